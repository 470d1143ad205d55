// Which values fit the library's classes that hold a Uint64 as a number.

/** @import { LibraryType, Shape } from "./contract.mjs" */

export const MAX_UINT64 = 2n ** 64n - 1n;
export const MAX_SAFE_INTEGER = BigInt(Number.MAX_SAFE_INTEGER);

/**
 * Those classes are not asked themselves, so that one which refuses too much is found out.
 * @param {Shape} shape
 * @param {LibraryType} general The same type with bigints.
 * @param {Uint8Array} bytes A valid value.
 * @returns {boolean}
 */
export function numbersCanHold(shape, general, bytes) {
  try {
    return fits(shape, general.deserialize(bytes.slice()));
  } catch {
    // `unmarshal` reports that the value is not decoded. Nothing is known of it here.
    return false;
  }
}

/**
 * @param {Shape} shape
 * @param {any} value
 * @returns {boolean}
 */
function fits(shape, value) {
  switch (shape.kind) {
    case "uint":
      // The largest value is held as Infinity.
      return shape.bits !== 64 || value <= MAX_SAFE_INTEGER || value === MAX_UINT64;
    case "vector":
    case "list": {
      const { element } = shape;
      if (element.kind === "byte") return true;
      const lacksInfinity = shape.kind === "list" && shape.limit !== null && element.kind === "uint" && element.bits === 64;
      return value.every((/** @type {any} */ item) => (lacksInfinity ? item <= MAX_SAFE_INTEGER : fits(element, item)));
    }
    case "container":
      return Object.values(value).every((field, index) => fits(shape.fields[index].type, field));
    case "union": {
      // The options of a classic union keep their bigints.
      const option = shape.compatible && shape.options.find(({ selector }) => selector === value.selector)?.type;
      return !option || fits(option, value.data);
    }
    default:
      return true;
  }
}
