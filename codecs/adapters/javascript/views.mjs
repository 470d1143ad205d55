// The library's tree views with deferred updates, in which Lodestar keeps its states.

import { baseOperations } from "./base.mjs";
import { cloneEditor, editOperation } from "./edits.mjs";
import { measureOperation } from "./measure.mjs";
import { elementOf } from "./parts.mjs";
import { plainParser } from "./plain.mjs";
import { proofOperations } from "./proofs.mjs";
import { readOperation } from "./reading.mjs";
import { VALUE_SPELLING, valueHolder } from "./values.mjs";

/** @import { CompositeType } from "@chainsafe/ssz" */
/** @import { Holder, Spelling } from "./base.mjs" */
/** @import { LibraryType, Operations, Shape, Ssz } from "./contract.mjs" */
/** @import { View } from "./edits.mjs" */
/** @import { Merkle } from "./proofs.mjs" */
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
 * @param {Ssz} ssz
 * @param {Merkle} merkle
 * @param {Shape} shape
 * @param {LibraryType} type
 * @returns {Operations}
 */
export function viewOperations(ssz, merkle, shape, type) {
  // A basic value is in a tree only as a part of something else.
  if (type.isBasic) return {};
  const parse = plainParser(ssz, shape, type);
  const viewType = /** @type {ViewType<View>} */ (type);
  const proofs = proofOperations(merkle, viewType);
  if (isBare(shape)) {
    const holder = bareHolder(viewType);
    return { ...baseOperations(holder, BARE_SPELLING, parse), ...proofs, measure: measureOperation(holder) };
  }
  const holder = viewHolder(viewType);
  const read = readOperation(shape, type, (bytes) => holder.decode(bytes).toValue(), (bytes) => `${VIEW_SPELLING.decode(bytes)}.toValue()`);
  const operations = { ...baseOperations(holder, VIEW_SPELLING, parse), ...proofs, read };
  if (shape.kind !== "container" && elementOf(type) === undefined) return { ...operations, measure: measureOperation(holder) };
  const whole = { shape, type };
  return { ...operations, edit: editOperation(ssz, whole), measure: measureOperation(holder, cloneEditor(ssz, whole)) };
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
