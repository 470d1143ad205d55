// What a type of the library is made of. Older versions lack some classes, so none is named here.

/** @import { LibraryType, Part } from "./contract.mjs" */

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
