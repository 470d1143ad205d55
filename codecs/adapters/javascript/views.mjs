// The library's tree views with deferred updates, in which Lodestar keeps its states.

import { baseOperations } from "./base.mjs";
import { Unsupported } from "./contract.mjs";
import { cloneEditor, editOperation } from "./edits.mjs";
import { measureOperation } from "./measure.mjs";
import { elementOf } from "./parts.mjs";
import { plainParser } from "./plain.mjs";
import { compactProofOperations, partialTreeOperation, proofOperations } from "./proofs.mjs";
import { questionOperations } from "./questions.mjs";
import { readOperation } from "./reading.mjs";
import { VALUE_SPELLING, valueHolder } from "./values.mjs";

/** @import { CompositeType, CompositeTypeAny, TreeViewDU } from "@chainsafe/ssz" */
/** @import { Holder, Spelling } from "./base.mjs" */
/** @import { Merkle, Operations, Shape, Subject } from "./contract.mjs" */
/** @typedef {TreeViewDU<CompositeTypeAny>} View */
/**
 * @template Held
 * @typedef {CompositeType<unknown, unknown, Held>} ViewType
 */

/** @type {Spelling} */
const VIEW_SPELLING = {
  decode: (bytes) => `type.deserializeToViewDU(${bytes})`,
  build: (value) => `type.toViewDU(${value})`,
  makeDefault: "type.defaultViewDU()",
  encode: "value.serialize()",
  size: "type.tree_serializedSize(value.node)",
  write: "value.serializeToBytes(output, offset)",
  root: "value.hashTreeRoot()",
};

/** @type {Spelling} */
const BARE_SPELLING = {
  ...VALUE_SPELLING,
  decode: VIEW_SPELLING.decode,
  build: (value) => `type.getViewDU(type.value_toTree(${value}))`,
  makeDefault: VIEW_SPELLING.makeDefault,
  root: "type.commitViewDU(value).root",
};

/**
 * @param {Subject & {merkle: Merkle}} subject
 * @returns {Operations}
 */
export function viewOperations(subject) {
  const { ssz, merkle, shape, type, calls } = subject;
  if (type.isBasic) throw new Unsupported("a basic value is in a tree only as a part of another");
  const parse = plainParser(ssz, shape, type);
  const viewType = /** @type {ViewType<View>} */ (type);
  const proofs = { ...proofOperations(merkle, viewType), ...compactProofOperations(subject) };
  if (isBare(shape)) {
    const holder = { ...bareHolder(viewType), ...calls?.holder };
    const spelling = { ...BARE_SPELLING, ...calls?.spelling };
    const questions = questionOperations(subject, spelling.decode);
    return { ...baseOperations(holder, spelling, parse), ...proofs, ...questions, measure: measureOperation(holder) };
  }
  const holder = { ...viewHolder(viewType), ...calls?.holder };
  const spelling = { ...VIEW_SPELLING, ...calls?.spelling };
  const spellValue = (/** @type {string} */ bytes) => `${spelling.decode(bytes)}.toValue()`;
  const edit = editOperation(subject);
  const operations = {
    ...baseOperations(holder, spelling, parse),
    ...proofs,
    ...questionOperations(subject, spellValue),
    read: readOperation(subject, (bytes) => holder.decode(bytes).toValue(), spellValue),
    "edit-and-read": edit,
  };
  if (shape.kind !== "container" && elementOf(type) === undefined) return { ...operations, measure: measureOperation(holder) };
  return { ...operations, edit, "partial-tree": partialTreeOperation(subject), measure: measureOperation(holder, cloneEditor(subject)) };
}

/**
 * Whether the library's view of this type is a plain value, read from the tree and committed to a new one.
 * @param {Shape} shape
 * @returns {boolean}
 */
function isBare(shape) {
  return "element" in shape ? shape.element.kind === "byte" : shape.kind === "union" && !shape.compatible;
}

/**
 * @param {ViewType<View>} type
 * @returns {Holder<View>}
 */
function viewHolder(type) {
  return {
    decode: (bytes) => type.deserializeToViewDU(bytes),
    build: (value) => type.toViewDU(value),
    makeDefault: () => type.defaultViewDU(),
    encode: (view) => view.serialize(),
    size: (view) => type.tree_serializedSize(view.node),
    write: (view, output, offset) => view.serializeToBytes(output, offset),
    root: (view) => view.hashTreeRoot(),
  };
}

/**
 * @param {ViewType<unknown>} type
 * @returns {Holder<unknown>}
 */
function bareHolder(type) {
  return {
    ...valueHolder(type),
    decode: (bytes) => type.deserializeToViewDU(bytes),
    // `toViewDU` hands a byte array back as it is, and no tree would be tested.
    build: (value) => type.getViewDU(type.value_toTree(value)),
    makeDefault: () => type.defaultViewDU(),
    root: (value) => type.commitViewDU(value).root,
  };
}
