// The library's plain values: objects, arrays and integers, hashed afresh each time.

import { baseOperations } from "./base.mjs";
import { measureOperation } from "./measure.mjs";
import { plainParser } from "./plain.mjs";
import { readOperation } from "./reading.mjs";

/** @import { Holder, Spelling } from "./base.mjs" */
/** @import { LibraryType, Operations, Shape, Ssz } from "./contract.mjs" */

/** @type {Spelling} */
export const VALUE_SPELLING = {
  decode: (bytes) => `type.deserialize(${bytes})`,
  build: (value) => value,
  makeDefault: "type.defaultValue()",
  encode: "type.serialize(value)",
  size: "type.value_serializedSize(value)",
  write: "type.value_serializeToBytes(output, offset, value)",
  root: "type.hashTreeRoot(value)",
};

/**
 * @param {LibraryType} type
 * @returns {Holder<unknown>}
 */
export function valueHolder(type) {
  return {
    decode: (bytes) => type.deserialize(bytes),
    build: (value) => value,
    makeDefault: () => type.defaultValue(),
    encode: (value) => type.serialize(value),
    size: (value) => type.value_serializedSize(value),
    write: (value, output, offset) => type.value_serializeToBytes(output, offset, value),
    root: (value) => type.hashTreeRoot(value),
  };
}

/**
 * @param {Ssz} ssz
 * @param {Shape} shape
 * @param {LibraryType} type
 * @returns {Operations}
 */
export function valueOperations(ssz, shape, type) {
  const holder = valueHolder(type);
  return {
    ...baseOperations(holder, VALUE_SPELLING, plainParser(ssz, shape, type)),
    read: readOperation(shape, type, holder.decode, VALUE_SPELLING.decode),
    measure: measureOperation(holder),
  };
}
