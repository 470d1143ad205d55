// Answers the cases of a CASE frame.

import { NO_BYTES } from "./bytes.mjs";
import { Unsupported, isStackOverflow } from "./contract.mjs";

/** @import { Case, Operation, Operations } from "./contract.mjs" */

const OPERATION_BY_BIT = [
  "unmarshal", "root", "marshal", "size", "built-root", "default-root", "marshal-append", "marshal-stream",
  "unmarshal-stream", "unmarshal-reuse", "reuse-root", "root-stream", "prove", "prove-multi", "prove-compressed",
  "verify", "verify-multi", "root-keccak", "edit", "measure", "definition", "read", "to-json", "from-json", "equals",
  "path-index", "size-bounds", "partial-tree", "prove-compact", "edit-and-read",
];
const Status = { done: 0, refused: 1, unsupported: 2, panicked: 3 };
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

  /** @returns {Uint8Array} */
  get bytes() {
    return this.#buffer.subarray(0, this.#length);
  }
}

/**
 * @param {Buffer} body
 * @param {(id: number) => Operations} operationsOf
 * @returns {Uint8Array}
 */
export function answerCases(body, operationsOf) {
  const answers = new Answers();
  let position = 0;
  const integer = () => body.readUInt32LE((position += 4) - 4);
  const string = () => {
    const length = integer();
    return new Uint8Array(body.buffer, body.byteOffset + (position += length) - length, length);
  };
  while (position < body.length) {
    const operations = operationsOf(integer());
    const wanted = integer();
    const input = { bytes: string(), plain: string(), extra: string(), results: undefined };
    for (let bit = 0, rest = wanted; rest !== 0; bit++, rest >>>= 1) {
      if (rest & 1) answer(operations[OPERATION_BY_BIT[bit]], input, answers);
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
 * @returns {void}
 */
function answer(operation, input, answers) {
  let call;
  try {
    call = operation?.prepare(input);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
  }
  if (call === undefined) return answers.push(Status.unsupported, NO_BYTES);
  let result;
  try {
    result = call();
  } catch (error) {
    if (isStackOverflow(error)) return answers.push(Status.panicked, Buffer.from(`${siteOf(error)}\n${error.message}`));
    return answers.push(Status.refused, Buffer.from(String(error)));
  }
  answers.push(Status.done, result);
}

/**
 * The innermost line of the library, without the folder that it is installed in.
 * @param {Error} error
 * @returns {string}
 */
function siteOf(error) {
  return /([^/\s]+\/lib\/(?:(?!\/lib\/)\S)+\.js:\d+):\d+/.exec(error.stack ?? "")?.[1] ?? "stack overflow";
}
