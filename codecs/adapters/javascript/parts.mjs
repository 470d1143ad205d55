// What a type of the library is made of. Older versions lack some classes, so none is named here.

/** @import { LibraryType, Part, Ssz } from "./contract.mjs" */

/**
 * A client and its dependencies may each have a copy of the library, so a class of that name counts too.
 * @param {Ssz} ssz
 * @param {unknown} value
 * @param {string} name
 * @returns {boolean}
 */
export function isOfClass(ssz, value, name) {
  const Class = Reflect.get(ssz, name);
  if (Class === undefined) return false;
  if (value instanceof Class) return true;
  for (let shared = Object.getPrototypeOf(Object(value)); shared !== null; shared = Object.getPrototypeOf(shared)) {
    if (shared.constructor?.name === name) return name !== "Type" || "value_serializeToBytes" in Object(value);
  }
  return false;
}

/**
 * Undefined for byte arrays, which the library holds whole.
 * @param {LibraryType} type
 * @returns {LibraryType | undefined}
 */
export function elementOf(type) {
  return Reflect.get(type, "elementType");
}

/**
 * @param {LibraryType} type
 * @returns {{fieldName: string, fieldType: LibraryType, jsonKey: string}[]}
 */
export function fieldsOf(type) {
  return Reflect.get(type, "fieldsEntries");
}

/**
 * @param {LibraryType} type
 * @param {number} selector
 * @returns {LibraryType}
 */
export function optionOf(type, selector) {
  return (Reflect.get(type, "selectorToType") ?? Reflect.get(type, "types"))[selector];
}

/**
 * Whether its plain values are lists of byte lists that stay encoded, and so cannot be edited.
 * @param {LibraryType} type
 * @returns {boolean}
 */
export function isSerializedList(type) {
  return "merkleizeElements" in type;
}

/**
 * Whether a view of it is an object with methods. For integers, bytes and plain unions it is the plain value.
 * @param {Part} part
 * @returns {boolean}
 */
export function hasViewClass({ shape, type }) {
  return Reflect.get(type, "isViewMutable") === true && (shape.kind !== "union" || shape.compatible);
}
