// A child of sszdiff for the JavaScript libraries: `node main.mjs CODEC`, or `node main.mjs client FILE PRESET`.
// Each codec has a file `CODEC.codec.mjs` that exports `load`.

import { existsSync } from "node:fs";

import { fromHex, fromJson, toJson } from "./bytes.mjs";
import { answerCases } from "./cases.mjs";
import { TypeRefused, Unsupported, exitWith } from "./contract.mjs";
import { readFrames, writeFrame } from "./frames.mjs";
import { allowance } from "./memory.mjs";
import { reproducer } from "./reproducer.mjs";

/** @import { Binding, Case, Codec, TypeRequest } from "./contract.mjs" */
/** @import { Shown } from "./reproducer.mjs" */
/** @typedef {{id: number, operation: string, bytes: string, plain: string, extra: string}} OperationRequest */
/** @typedef {OperationRequest & {expected: string | null, earlier?: OperationRequest[], calls?: boolean}} ShowRequest */

/** @type {(request: OperationRequest) => Case} */
const caseOf = ({ bytes, plain, extra }) => ({ bytes: fromHex(bytes), plain: fromHex(plain), extra: fromHex(extra) });

/** @type {Binding} */
const UNBOUND = { source: "", operations: {} };

/**
 * A library that refuses a legal type decodes none of its values. To skip the type would hide that.
 * @param {TypeRefused} refusal
 * @returns {Binding}
 */
function refusingEveryValue({ message: source, cause }) {
  const decode = () => {
    throw cause;
  };
  const show = () => ["type();", "return bytes(expected.slice(2));"];
  return { source: `() => ${source}`, operations: { unmarshal: { prepare: () => decode, show } } };
}

class Session {
  /** @type {Map<number, Binding>} */
  #bindings = new Map();
  #codec;
  #memoryLimit = Infinity;

  /** @param {Codec} codec */
  constructor(codec) {
    this.#codec = codec;
  }

  /**
   * @param {string} tag
   * @param {Buffer} body
   * @returns {Uint8Array}
   */
  reply(tag, body) {
    switch (tag) {
      case "CASE":
        return answerCases(body, (id) => this.#binding(id).operations, this.#memoryLimit);
      case "TYPE":
        return toJson(this.#bind(/** @type {TypeRequest} */ (fromJson(body))));
      case "SHOW":
        return toJson(this.#show(/** @type {ShowRequest} */ (fromJson(body))));
      default:
        return toJson(null);
    }
  }

  /**
   * @param {number} id
   * @returns {Binding}
   */
  #binding(id) {
    return this.#bindings.get(id) ?? UNBOUND;
  }

  /**
   * @param {TypeRequest} request
   * @returns {{operations: string[]} & Binding["notes"]}
   */
  #bind(request) {
    this.#memoryLimit = request.memory_limit ?? Infinity;
    this.#bindings.delete(request.id);
    try {
      this.#bindings.set(request.id, this.#codec.bind(request));
    } catch (error) {
      if (error instanceof Unsupported) return { operations: [], reason: error.message, symbol: error.symbol };
      if (!(error instanceof TypeRefused)) throw error;
      this.#bindings.set(request.id, refusingEveryValue(error));
    }
    const { operations, notes } = this.#binding(request.id);
    return { operations: Object.keys(operations), ...notes };
  }

  /**
   * @param {ShowRequest} request
   * @returns {{files: [string, string][], earlier?: number} | {calls: string[]} | null}
   */
  #show(request) {
    if (request.calls) return { calls: this.#binding(request.id).operations[request.operation]?.calls?.(caseOf(request)) ?? [] };
    const main = this.#spell(request);
    if (main === undefined) return null;
    const earlier = (request.earlier ?? []).flatMap((operation) => this.#spell(operation) ?? []);
    const files = reproducer(this.#codec, earlier, main, request.expected, allowance(this.#memoryLimit, caseOf(request)));
    return request.earlier ? { files, earlier: earlier.length } : { files };
  }

  /**
   * @param {OperationRequest} request
   * @returns {Shown | undefined} Undefined where the library cannot do the operation.
   */
  #spell(request) {
    const { id, operation } = request;
    const { source, operations } = this.#binding(id);
    const input = caseOf(request);
    try {
      const { show, compare, typeSource } = operations[operation] ?? {};
      return show && { operation, typeId: id, typeSource: typeSource?.(input) ?? source, body: show(input), compare };
    } catch (error) {
      if (error instanceof Unsupported) return undefined;
      throw error;
    }
  }
}

const name = process.argv[2];
const file = new URL(`./${name}.codec.mjs`, import.meta.url);
if (!existsSync(file)) {
  console.error(`usage: node main.mjs CODEC; there is no ${name}.codec.mjs`);
  process.exit(2);
}
try {
  /** @type {{load: (...rest: string[]) => Promise<Codec>}} */
  const { load } = await import(file.href);
  const codec = await load(...process.argv.slice(3));
  const session = new Session(codec);
  writeFrame("HELO", toJson({ protocol: 1, name, version: codec.version, cost: codec.cost, own_definitions: codec.hasOwnDefinitions }));
  for await (const { tag, body } of readFrames()) writeFrame(tag, session.reply(tag, body));
} catch (error) {
  exitWith(error);
}
