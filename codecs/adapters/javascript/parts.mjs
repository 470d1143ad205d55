// What a type of the library is made of. Older versions lack some classes, so none is named here.

/** @import { LibraryType } from "./contract.mjs" */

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
 * @returns {{fieldName: string, fieldType: LibraryType}[]}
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
