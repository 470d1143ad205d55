// Which operations a type of @chainsafe/ssz has the methods for. That differs by release and, in a client, by type.

import { Unsupported } from "./contract.mjs";

/** @import { Operations, Subject } from "./contract.mjs" */

const FOR_QUESTIONS = { "to-json": "toJson", "from-json": "fromJson", equals: "equals", "path-index": "getPathInfo" };

/**
 * The methods of the type that each operation calls, besides those that `unmarshal` does.
 * @type {Record<string, string>}
 */
const FOR_VALUES = {
  ...FOR_QUESTIONS,
  unmarshal: "deserialize serialize",
  root: "hashTreeRoot",
  "built-root": "hashTreeRoot",
  "default-root": "hashTreeRoot defaultValue",
  size: "value_serializedSize",
  "marshal-append": "value_serializedSize value_serializeToBytes",
  "edit-and-read": "hashTreeRoot clone equals",
  measure: "hashTreeRoot value_serializeToBytes",
};

/** @type {Record<string, string>} */
const FOR_VIEWS = {
  ...FOR_QUESTIONS,
  unmarshal: "deserializeToViewDU",
  marshal: "toViewDU",
  "built-root": "toViewDU",
  "default-root": "defaultViewDU",
  size: "toViewDU tree_serializedSize",
  "marshal-append": "toViewDU tree_serializedSize",
  "partial-tree": "deserializeToView createFromProof",
};

/**
 * The same for the methods that all views share.
 * @type {Record<string, string>}
 */
const OF_VIEWS = { root: "hashTreeRoot", "built-root": "hashTreeRoot", "default-root": "hashTreeRoot", "marshal-append": "serializeToBytes", measure: "hashTreeRoot serializeToBytes" };

/**
 * Keeps the operations whose methods are there, and gives the reason for each of the others.
 * @param {Pick<Subject, "ssz" | "type"> & {symbol?: string}} subject
 * @param {boolean} hasViews
 * @param {Operations} all
 * @returns {{operations: Operations, lacks: Record<string, string>}}
 */
export function offered({ ssz, type, symbol }, hasViews, all) {
  /** @type {(holder: object, names: string | undefined) => string | undefined} */
  const firstMissing = (holder, names) => names?.split(" ").find((name) => typeof Reflect.get(holder, name) !== "function");
  /** @type {Operations} */
  const operations = {};
  /** @type {Record<string, string>} */
  const lacks = {};
  for (const [name, operation] of Object.entries(all)) {
    const missing = hasViews
      ? (firstMissing(type, FOR_VIEWS[name]) ?? firstMissing(ssz.TreeViewDU.prototype, OF_VIEWS[name]))
      : firstMissing(type, FOR_VALUES[name]);
    if (missing === undefined) operations[name] = operation;
    else lacks[name] = `it has no method ${missing}`;
  }
  if ("unmarshal" in lacks) throw new Unsupported(lacks.unmarshal, symbol);
  return { operations, lacks };
}
