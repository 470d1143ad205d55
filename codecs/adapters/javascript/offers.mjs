// Which operations a type of @chainsafe/ssz has the methods for. That differs by release and, in a client, by type.

import { Unsupported } from "./contract.mjs";

/** @import { Operations, Subject } from "./contract.mjs" */
/** @import { Call } from "./expressions.mjs" */
/**
 * What an operation needs, as words. `decode`, `encode` and `root` are the calls that a manifest can replace.
 * A word with a dot before it is a method that all views share, and any other is a method of the type.
 * @typedef {Record<string, string>} Needs
 */

/** @type {Needs} */
const FOR_BOTH = {
  unmarshal: "decode",
  "input-kept": "decode",
  "unmarshal-owned": "decode",
  root: "decode root",
  read: "decode",
  "to-json": "decode toJson",
  "from-json": "encode serialize fromJson",
  equals: "decode equals",
  "path-index": "getPathInfo",
  "size-bounds": "",
};

/** @type {Needs} */
const FOR_VALUES = {
  ...FOR_BOTH,
  marshal: "encode",
  "built-root": "root",
  "default-root": "root defaultValue",
  size: "encode value_serializedSize",
  "marshal-append": "encode value_serializedSize value_serializeToBytes",
  "edit-and-read": "decode encode root deserialize serialize hashTreeRoot clone equals",
  measure: "decode encode root value_serializeToBytes",
};

/** @type {Needs} */
const FOR_VIEWS = {
  ...FOR_BOTH,
  marshal: "encode toViewDU",
  "built-root": "root toViewDU",
  "default-root": "root defaultViewDU",
  size: "encode toViewDU tree_serializedSize",
  "marshal-append": "encode toViewDU tree_serializedSize .serializeToBytes",
  "partial-tree": "decode root deserializeToView createFromProof",
  measure: "decode encode root .serializeToBytes",
};
/** Edits and proofs, which make the library's own calls. */
const FOR_OTHERS_ON_VIEWS = "decode encode root deserializeToViewDU";

/** @type {Record<Call, string>} */
const NAME_OF_CALL = { decode: "decoder", encode: "encoder", root: "hash tree root" };
/** @type {Record<Call, [ofValues: string, ofViews: string]>} */
const USUAL_METHODS = { decode: ["deserialize", "deserializeToViewDU"], encode: ["serialize", ".serialize"], root: ["hashTreeRoot", ".hashTreeRoot"] };

/**
 * Keeps the operations whose methods are there, and gives the reason for each of the others.
 * @param {Pick<Subject, "ssz" | "type" | "calls"> & {symbol?: string}} subject
 * @param {boolean} hasViews
 * @param {Operations} all
 * @returns {{operations: Operations, lacks: Record<string, string>}}
 */
export function offered({ ssz, type, calls, symbol }, hasViews, all) {
  /** @type {(word: string) => string | undefined} */
  const lackOf = (word) => {
    if (Object.hasOwn(USUAL_METHODS, word)) {
      const call = /** @type {Call} */ (word);
      if (calls?.absent.includes(call)) return `it has no ${NAME_OF_CALL[call]}`;
      return calls?.holder[call] ? undefined : lackOf(USUAL_METHODS[call][Number(hasViews)]);
    }
    const [holder, name] = word.startsWith(".") ? [ssz.TreeViewDU.prototype, word.slice(1)] : [type, word];
    return word === "" || typeof Reflect.get(holder, name) === "function" ? undefined : `it has no method ${name}`;
  };
  /** @type {Operations} */
  const operations = {};
  /** @type {Record<string, string>} */
  const lacks = {};
  for (const [name, operation] of Object.entries(all)) {
    const needs = hasViews ? (FOR_VIEWS[name] ?? FOR_OTHERS_ON_VIEWS) : FOR_VALUES[name];
    const lack = needs.split(" ").map(lackOf).find(Boolean);
    if (lack === undefined) operations[name] = operation;
    else lacks[name] = lack;
  }
  if (["read", "marshal", "built-root"].every((name) => !(name in operations))) throw new Unsupported(lacks.unmarshal, symbol);
  return { operations, lacks };
}
