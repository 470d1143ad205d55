// Whether a client's definition is of the same draft of the spec as a TYPE tree.

import { elementOf, fieldsOf } from "./parts.mjs";

/** @import { ContainerShape, LibraryType, ListShape, Shape, Ssz, VectorShape } from "./contract.mjs" */
/**
 * Lengths and limits are compared only `withBounds`. Without, a difference in them is left to show as a finding.
 * @typedef {{withBounds: boolean}} Strictness
 */

/** The property in which a class of the library keeps its length or its limit. */
const BOUNDS = ["length", "lengthBytes", "lengthBits", "limit", "limitBytes", "limitBits"];

/**
 * @param {Ssz} ssz
 * @param {Shape} shape
 * @param {LibraryType} type
 * @param {Strictness} strictness
 * @returns {boolean}
 */
export function describes(ssz, shape, type, strictness) {
  if (strictness.withBounds && !hasSameBound(shape, type)) return false;
  switch (shape.kind) {
    case "boolean":
      return isOneOf(ssz, type, "BooleanType");
    case "byte":
    case "uint":
      return isOneOf(ssz, type, "UintNumberType", "UintBigintType") && type.fixedSize === integerSize(shape);
    case "bitvector":
      return isOneOf(ssz, type, "BitVectorType");
    case "bitlist":
      return isOneOf(ssz, type, shape.limit === null ? "ProgressiveBitListType" : "BitListType");
    case "vector":
    case "list":
      return describesSequence(ssz, shape, type, strictness);
    case "container":
      return describesContainer(ssz, shape, type, strictness);
    default:
      return false;
  }
}

/**
 * @param {Ssz} ssz
 * @param {VectorShape | ListShape} shape
 * @param {LibraryType} type
 * @param {Strictness} strictness
 * @returns {boolean}
 */
function describesSequence(ssz, shape, type, strictness) {
  const prefix = shape.kind === "list" && shape.limit === null ? "Progressive" : "";
  const noun = shape.kind === "list" ? "List" : "Vector";
  const element = elementOf(type);
  if (element === undefined) return isOneOf(ssz, type, `${prefix}Byte${noun}Type`) && integerSize(shape.element) === 1;
  const isAlike = isOneOf(ssz, type, `${prefix}${noun}BasicType`, `${prefix}${noun}CompositeType`);
  return isAlike && describes(ssz, shape.element, element, strictness);
}

/**
 * @param {Ssz} ssz
 * @param {ContainerShape} shape
 * @param {LibraryType} type
 * @param {Strictness} strictness
 * @returns {boolean}
 */
function describesContainer(ssz, shape, type, strictness) {
  if (!isOneOf(ssz, type, shape.active_fields === null ? "ContainerType" : "ProgressiveContainerType")) return false;
  const fields = fieldsOf(type);
  return (
    fields.length === shape.fields.length &&
    shape.fields.every(
      (field, index) =>
        withoutCasing(field.name) === withoutCasing(fields[index].fieldName) && describes(ssz, field.type, fields[index].fieldType, strictness),
    )
  );
}

/**
 * A progressive list has no bound of its own: one that a client adds is a finding, not another type.
 * @param {Shape} shape
 * @param {LibraryType} type
 * @returns {boolean}
 */
function hasSameBound(shape, type) {
  if (shape.kind === "container") return String(shape.active_fields) === String(Reflect.get(type, "activeFields")?.toBoolArray() ?? null);
  const bound = "length" in shape ? shape.length : "limit" in shape ? shape.limit : null;
  return bound === null || BOUNDS.some((key) => Reflect.get(type, key) === Number(bound));
}

/**
 * @param {Shape} shape
 * @returns {number | undefined}
 */
function integerSize(shape) {
  if (shape.kind === "byte") return 1;
  return shape.kind === "uint" ? shape.bits / 8 : undefined;
}

/**
 * Classes go by name, since older versions lack some.
 * @param {Ssz} ssz
 * @param {LibraryType} type
 * @param {string[]} classNames
 * @returns {boolean}
 */
function isOneOf(ssz, type, ...classNames) {
  return classNames.some((name) => name in ssz && type instanceof Reflect.get(ssz, name));
}

/**
 * @param {string} name
 * @returns {string}
 */
function withoutCasing(name) {
  return name.replaceAll("_", "").toLowerCase();
}
