// The shapes that the modules hand to each other. See docs/protocol.md for those on the wire.

/** @typedef {typeof import("@chainsafe/ssz")} Ssz */
/** @typedef {typeof import("@chainsafe/persistent-merkle-tree")} Merkle */
/** @typedef {import("@chainsafe/ssz").Type<unknown>} LibraryType */

/** @typedef {{kind: "vector", element: Shape, length: number}} VectorShape */
/** @typedef {{kind: "list", element: Shape, limit: string | null}} ListShape */
/**
 * @typedef {object} ContainerShape
 * @property {"container"} kind
 * @property {string} name
 * @property {{name: string, type: Shape}[]} fields
 * @property {boolean[] | null} active_fields
 */
/** @typedef {{kind: "union", options: {selector: number, type: Shape | null}[], compatible: boolean}} UnionShape */
/**
 * The protocol's TYPE tree.
 * @typedef {{size: number | null} & ({kind: "boolean"} | {kind: "byte"} | {kind: "uint", bits: number}
 *   | {kind: "bitvector", length: number} | {kind: "bitlist", limit: string | null}
 *   | VectorShape | ListShape | ContainerShape | UnionShape)} Shape
 */

/** @typedef {{id: number, name: string, type: Shape, presets: string[], memory_limit?: number}} TypeRequest */
/** @typedef {{bytes: Uint8Array, plain: Uint8Array, extra: Uint8Array, results?: Map<Function, unknown>}} Case `results` is for `oncePerCase`. */

/**
 * A type of the library, with the expression that makes it in a reproducer.
 * @typedef {{type: LibraryType, source: string}} Definition
 */

/** @typedef {{shape: Shape, type: LibraryType}} Part */
/**
 * A type under test. `merkle` is there if it is held as a tree. Only a client's fields have their names.
 * @typedef {Part & {ssz: Ssz, merkle?: Merkle, hasNumberedFields?: boolean, calls?: import("./expressions.mjs").OwnCalls}} Subject
 */

/**
 * For a result that may be right without being the spec's bytes. `actual` is an expression over
 * `result`, and `agrees` one over `actual` and `expected`.
 * @typedef {{expected: unknown, actual: string, agrees: string}} Comparison
 */

/**
 * `prepare` does the adapter's own work on a case. Only what the call that it returns throws is
 * taken for the library's answer. `show` is that call as the lines of a function's body.
 * @typedef {object} Operation
 * @property {(input: Case) => () => Uint8Array} prepare
 * @property {(input: Case) => string[]} [show]
 * @property {(input: Case) => string[]} [calls] The call for each step of a sequence, by which a known entry can name it.
 * @property {(expected: Uint8Array) => Comparison} [compare]
 * @property {(input: Case) => string} [typeSource] The type that it takes for a case, if not the binding's.
 */
/** @typedef {Record<string, Operation>} Operations */

/**
 * @typedef {object} Codec
 * @property {Record<string, string>} modules What a reproducer imports whole, by the name that sources give it.
 * @property {Record<string, string | undefined>} [specifiers] How a reproducer imports a library, where that is not by its name.
 * @property {string} version
 * @property {number} cost
 * @property {boolean} [hasOwnDefinitions] Whether types are a client's own, looked up by name.
 * @property {Record<string, string>} environment The variables that a reproducer needs.
 * @property {(request: TypeRequest) => Binding} bind
 */

/**
 * @typedef {object} Binding
 * @property {string} source
 * @property {Operations} operations
 * @property {{definition?: unknown, symbol?: string, lacks?: Record<string, string>, reason?: string}} [notes] For a client's TYPE reply.
 */

/** The library has no way to express this type, value or request. Never thrown once a call has begun. */
export class Unsupported extends Error {
  /**
   * @param {string} reason
   * @param {string} [symbol] The path of a client's type that exists and cannot be used.
   */
  constructor(reason, symbol) {
    super(reason);
    this.symbol = symbol;
  }
}

/** Something that the user has to mend before any test. The message says what. */
export class SetupError extends Error {}

/**
 * @param {unknown} error
 * @returns {never}
 */
export function exitWith(error) {
  if (error instanceof Unsupported || error instanceof SetupError) console.error(error.message);
  // sszdiff shows the last lines, so the message comes once more after the stack.
  else console.error(error, `\nThe adapter failed, outside any operation of the library: ${error}`);
  process.exit(2);
}

/** A constructor of the library threw for a type that the spec allows. The message is the call, as source text. */
export class TypeRefused extends Error {}

/**
 * @template Result
 * @param {string | false} limitation Why the library is expected to refuse this type, if it is.
 * @param {() => Result} define
 * @returns {Result}
 */
export function allowingFor(limitation, define) {
  try {
    return define();
  } catch (cause) {
    throw limitation && cause instanceof TypeRefused ? new Unsupported(limitation) : cause;
  }
}

/**
 * @param {unknown} error
 * @returns {error is RangeError}
 */
export function isStackOverflow(error) {
  return error instanceof RangeError && error.message.includes("call stack size");
}
