// The library's plain values: objects, arrays and integers, hashed afresh each time.

import { baseOperations } from "./base.mjs";
import { editOperation } from "./edits.mjs";
import { measureOperation } from "./measure.mjs";
import { plainParser } from "./plain.mjs";
import { questionOperations } from "./questions.mjs";
import { readOperation } from "./reading.mjs";

/** @import { Holder, Spelling } from "./base.mjs" */
/** @import { LibraryType, Operations, Subject } from "./contract.mjs" */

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
 * @param {Subject} subject
 * @returns {Operations}
 */
export function valueOperations(subject) {
  const { ssz, shape, type } = subject;
  const holder = { ...valueHolder(type), ...subject.calls?.holder };
  const spelling = { ...VALUE_SPELLING, ...subject.calls?.spelling };
  return {
    ...baseOperations(holder, spelling, plainParser(ssz, shape, type)),
    ...questionOperations(subject, spelling.decode),
    "edit-and-read": editOperation(subject),
    read: readOperation(subject, holder.decode, spelling.decode),
    measure: measureOperation(holder),
  };
}
