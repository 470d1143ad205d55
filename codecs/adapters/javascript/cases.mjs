// Answers the cases of a CASE frame.

import { NO_BYTES } from "./bytes.mjs";
import { Unsupported, isStackOverflow } from "./contract.mjs";
import { allowance, forgetGarbage, reservedBytes } from "./memory.mjs";

/** @import { Case, Operation, Operations } from "./contract.mjs" */

const OPERATION_BY_BIT = [
  "unmarshal", "root", "marshal", "size", "built-root", "default-root", "marshal-append", "marshal-stream",
  "unmarshal-stream", "unmarshal-reuse", "reuse-root", "root-stream", "prove", "prove-multi", "prove-compressed",
  "verify", "verify-multi", "root-keccak", "edit", "measure", "definition", "read", "to-json", "from-json", "equals",
  "path-index", "size-bounds", "partial-tree", "prove-compact", "edit-and-read", "tree-root", "input-kept",
  "unmarshal-owned", "threads",
];
/** A word of a case's operations has this many of them. Its last bit says that another word follows. */
const OPERATIONS_IN_A_WORD = 31;
const Status = { done: 0, refused: 1, unsupported: 2, panicked: 3, overMemory: 6 };
const ANSWER_HEADER_SIZE = 5;

class Answers {
  #buffer = Buffer.allocUnsafe(1 << 16);
  #length = 0;

  /**
   * @param {number} status
   * @param {Uint8Array} payload
   * @returns {void}
   */
  push(status, payload) {
    const start = this.#length;
    this.#length += ANSWER_HEADER_SIZE + payload.length;
    if (this.#length > this.#buffer.length) this.#buffer = Buffer.concat([this.#buffer], 2 * this.#length);
    this.#buffer[start] = status;
    this.#buffer.writeUInt32LE(payload.length, start + 1);
    this.#buffer.set(payload, start + ANSWER_HEADER_SIZE);
  }

  /**
   * @param {number} length One that `bytes` had before.
   * @returns {void}
   */
  truncate(length) {
    this.#length = length;
  }

  /** @returns {number} */
  get length() {
    return this.#length;
  }

  /** @returns {Uint8Array} */
  get bytes() {
    return this.#buffer.subarray(0, this.#length);
  }
}

/**
 * @param {Buffer} body
 * @param {(id: number) => Operations} operationsOf
 * @param {number} memoryLimit For an empty input.
 * @returns {Uint8Array}
 */
export function answerCases(body, operationsOf, memoryLimit) {
  const answers = new Answers();
  let position = 0;
  const integer = () => body.readUInt32LE((position += 4) - 4);
  const string = () => {
    const length = integer();
    return new Uint8Array(body.buffer, body.byteOffset + (position += length) - length, length);
  };
  let reserved = reservedBytes();
  while (position < body.length) {
    const operations = operationsOf(integer());
    /** @type {(Operation | undefined)[]} */
    const wanted = [];
    for (let first = 0, hasMore = true; hasMore; first += OPERATIONS_IN_A_WORD) {
      const word = integer();
      hasMore = word >>> OPERATIONS_IN_A_WORD === 1;
      for (let bit = first, rest = (word << 1) >>> 1; rest !== 0; bit++, rest >>>= 1) {
        if (rest & 1) wanted.push(operations[OPERATION_BY_BIT[bit]]);
      }
    }
    const input = { bytes: string(), plain: string(), extra: string(), results: undefined };
    const [start, before] = [answers.length, reserved];
    for (const operation of wanted) answer(operation, input, answers);
    reserved = reservedBytes();
    // Measuring each operation would slow every case down, so only a case that has reserved much is repeated for that.
    if (reserved - before > allowance(memoryLimit, input)) {
      answers.truncate(start);
      for (const operation of wanted) answer(operation, { ...input, results: undefined }, answers, allowance(memoryLimit, input));
      forgetGarbage();
      reserved = reservedBytes();
    }
  }
  return answers.bytes;
}

/**
 * Keeps the result of `work` for the other operations of the same case.
 * @template Result
 * @param {(input: Case) => Result} work
 * @returns {(input: Case) => Result}
 */
export function oncePerCase(work) {
  return (input) => {
    const results = (input.results ??= new Map());
    if (!results.has(work)) results.set(work, work(input));
    return /** @type {Result} */ (results.get(work));
  };
}

/**
 * @param {Operation | undefined} operation
 * @param {Case} input
 * @param {Answers} answers
 * @param {number} [allowed] The bytes that it may reserve, if that is to be measured.
 * @returns {void}
 */
function answer(operation, input, answers, allowed) {
  let call;
  try {
    call = operation?.prepare(input);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
  }
  if (call === undefined) return answers.push(Status.unsupported, NO_BYTES);
  if (allowed === undefined) return answers.push(...outcomeOf(call));
  forgetGarbage();
  const before = reservedBytes();
  const outcome = outcomeOf(call);
  const used = reservedBytes() - before;
  if (used > allowed) answers.push(Status.overMemory, Buffer.from(`${Math.floor(used / 2 ** 20)} MiB reserved`));
  else answers.push(...outcome);
}

/**
 * @param {() => Uint8Array} call
 * @returns {[status: number, payload: Uint8Array]}
 */
function outcomeOf(call) {
  try {
    return [Status.done, call()];
  } catch (error) {
    if (isStackOverflow(error)) return [Status.panicked, Buffer.from(`${siteOf(error)}\n${error.message}`)];
    return [Status.refused, Buffer.from(String(error))];
  }
}

/**
 * The innermost line of the library, without the folder that it is installed in.
 * @param {Error} error
 * @returns {string}
 */
function siteOf(error) {
  return /([^/\s]+\/lib\/(?:(?!\/lib\/)\S)+\.js:\d+):\d+/.exec(error.stack ?? "")?.[1] ?? "stack overflow";
}
