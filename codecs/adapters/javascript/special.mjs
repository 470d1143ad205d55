// The library's classes for special cases: integers as numbers, containers held whole in one node, lists that
// stay encoded, and roots that are kept. Clients pick them for speed, and each has code of its own.

import { oncePerCase } from "./cases.mjs";
import { Unsupported } from "./contract.mjs";
import { constant, construct, container, count, defineFromShape, record } from "./definitions.mjs";
import { numbersCanHold } from "./numbers.mjs";

/** @import { Case, ContainerShape, Definition, LibraryType, ListShape, Operation, Operations, Shape, Ssz } from "./contract.mjs" */
/** @typedef {Operation & Required<Pick<Operation, "typeSource">>} Sourced */

const KEEPS_ROOT = { cachePermanentRootStruct: true };

/**
 * These take the special classes for half of all values. Which half depends on the value alone, and not on
 * the request, so the classes stay the same while the judge drops steps or paths to find the one to blame.
 */
const WITH_EITHER_SET = ["edit-and-read", "partial-tree"];
/** A Profile without optional fields differs from a container only in its tree, which these never show. */
const WITHOUT_ROOTS = ["marshal-append", "read", "to-json", "from-json", "equals", "size-bounds"];

/**
 * @param {Ssz} ssz
 * @param {Shape} shape
 * @param {Definition} general
 * @param {(type: LibraryType) => Operations} operationsOf
 * @param {string[]} names The operations that take the special classes for every value that those can hold.
 * @returns {Operations}
 */
export function withSpecialClasses(ssz, shape, general, operationsOf, names) {
  const operations = operationsOf(general.type);
  const special = defineSpecial(ssz, shape);
  if (special.source === general.source) return operations;
  const profile = defineProfile(ssz, shape);
  const fitsNumbers = oncePerCase(({ bytes }) => numbersCanHold(shape, general.type, bytes));
  const ofSpecial = operationsOf(special.type);
  const ofProfile = profile ? operationsOf(profile.type) : {};
  for (const name of [...names, ...WITH_EITHER_SET].filter((it) => it in operations)) {
    const preferred = profile && WITHOUT_ROOTS.includes(name) ? withSource(ofProfile[name], profile) : withSource(ofSpecial[name], special);
    /** @type {(input: Case) => boolean} */
    const fits = (input) => (names.includes(name) || hasOddSum(input.bytes)) && fitsNumbers(input);
    operations[name] = preferring(preferred, fits, withSource(operations[name], general));
  }
  return operations;
}

/**
 * @param {Operation} operation
 * @param {Definition} definition
 * @returns {Sourced}
 */
function withSource(operation, { source }) {
  return { ...operation, typeSource: () => source };
}

/**
 * @param {Sourced} preferred
 * @param {(input: Case) => boolean} fits
 * @param {Sourced} usual Also takes what `preferred` does not support.
 * @returns {Operation}
 */
function preferring(preferred, fits, usual) {
  /** @type {(input: Case) => {operation: Sourced, call: () => Uint8Array}} */
  const choose = (input) => {
    try {
      if (fits(input)) return { operation: preferred, call: preferred.prepare(input) };
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
    }
    return { operation: usual, call: usual.prepare(input) };
  };
  return {
    compare: usual.compare,
    prepare: (input) => choose(input).call,
    show: (input) => choose(input).operation.show?.(input) ?? [],
    calls: (input) => choose(input).operation.calls?.(input) ?? [],
    typeSource: (input) => choose(input).operation.typeSource(input),
  };
}

/**
 * The length counts too, so that zeros are not all on one side.
 * @param {Uint8Array} bytes
 * @returns {boolean}
 */
function hasOddSum(bytes) {
  return bytes.reduce((sum, byte) => sum + byte, bytes.length) % 2 === 1;
}

/**
 * @param {Ssz} ssz
 * @param {Shape} shape
 * @returns {Definition}
 */
function defineSpecial(ssz, shape) {
  const definePart = (/** @type {Shape} */ part) => defineSpecial(ssz, part);
  if (shape.kind === "uint" && shape.bits === 64) return construct(ssz, "UintNumberType", count(8), constant({ clipInfinity: true }));
  if (shape.kind === "uint" && shape.bits < 64) return construct(ssz, "UintNumberType", count(shape.bits / 8));
  if (shape.kind === "container") return specialContainer(ssz, shape, definePart);
  if (shape.kind === "list" && shape.element.kind !== "byte") return specialList(ssz, shape, definePart(shape.element));
  // UnionType hands its options a tree node for a value. Other options would only fail at that in other ways.
  if (shape.kind === "union" && !shape.compatible) return defineFromShape(ssz, shape);
  return defineFromShape(ssz, shape, definePart);
}

/**
 * @param {Ssz} ssz
 * @param {ContainerShape} shape
 * @param {(part: Shape) => Definition} definePart
 * @returns {Definition}
 */
function specialContainer(ssz, shape, definePart) {
  if (shape.active_fields !== null) return container(ssz, shape, definePart, KEEPS_ROOT);
  const fields = shape.fields.map((field) => definePart(field.type));
  const isFlat = fields.every(({ type }) => !Reflect.get(type, "isViewMutable"));
  const members = record(fields.map((field, index) => [`f${index}`, field]));
  return construct(ssz, isFlat ? "ContainerNodeStructType" : "ContainerType", members, constant(KEEPS_ROOT));
}

/**
 * @param {Ssz} ssz
 * @param {ListShape} shape
 * @param {Definition} element
 * @returns {Definition}
 */
function specialList(ssz, { element: part, limit }, element) {
  const rest = [...(limit === null ? [] : [count(limit)]), constant(KEEPS_ROOT)];
  const prefix = limit === null ? "Progressive" : "";
  const isOfNumbers = element.type instanceof ssz.UintNumberType && element.type.byteLength === 8;
  if (isOfNumbers && limit !== null && "ListUintNum64Type" in ssz) return construct(ssz, "ListUintNum64Type", ...rest);
  if (part.kind === "list" && part.element.kind === "byte" && "SerializedListType" in ssz) return construct(ssz, `${prefix}SerializedListType`, element, ...rest);
  return construct(ssz, `${prefix}List${element.type.isBasic ? "Basic" : "Composite"}Type`, element, ...rest);
}

/**
 * The whole value is made a Profile, and so is a container that is its only field. A nested one of variable size
 * is known not to decode, so nesting in more types would only keep their other parts from being tested.
 * @param {Ssz} ssz
 * @param {Shape} shape
 * @returns {Definition | undefined}
 */
function defineProfile(ssz, shape) {
  if (shape.kind !== "container" || shape.active_fields !== null || !("ProfileType" in ssz)) return undefined;
  const definePart = (/** @type {Shape} */ part) => (shape.fields.length === 1 && defineProfile(ssz, part)) || defineSpecial(ssz, part);
  const members = record(shape.fields.map((field, index) => [`f${index}`, definePart(field.type)]));
  return construct(ssz, "ProfileType", members, constant(ssz.BitArray.fromBoolArray(shape.fields.map(() => true))));
}
