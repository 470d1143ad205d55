// From a TYPE tree to a type of @chainsafe/ssz.

import { TypeRefused, Unsupported, allowingFor } from "./contract.mjs";
import { literal } from "./reproducer.mjs";

/** @import { ContainerShape, Definition, LibraryType, ListShape, Shape, Ssz, UnionShape, VectorShape } from "./contract.mjs" */
/** @typedef {{type: unknown, source: string}} Argument */

/**
 * @param {Ssz} ssz
 * @param {Shape} shape
 * @param {(part: Shape) => Definition} definePart
 * @returns {Definition}
 */
export function defineFromShape(ssz, shape, definePart = (part) => defineFromShape(ssz, part)) {
  switch (shape.kind) {
    case "boolean":
      return construct(ssz, "BooleanType");
    case "byte":
      return construct(ssz, "UintNumberType", count(1));
    case "uint":
      return construct(ssz, "UintBigintType", count(shape.bits / 8));
    case "bitvector":
      return construct(ssz, "BitVectorType", count(shape.length));
    case "bitlist":
      return list(ssz, "BitListType", shape.limit);
    case "vector":
    case "list":
      return sequence(ssz, shape, definePart);
    case "container":
      return container(ssz, shape, definePart);
    case "union":
      return union(ssz, shape, definePart);
    default:
      throw new Unsupported("a kind of type from a later protocol");
  }
}

/**
 * @param {Ssz} ssz
 * @param {VectorShape | ListShape} shape
 * @param {(part: Shape) => Definition} definePart
 * @returns {Definition}
 */
function sequence(ssz, shape, definePart) {
  if (shape.element.kind === "byte") {
    return shape.kind === "list" ? list(ssz, "ByteListType", shape.limit) : construct(ssz, "ByteVectorType", count(shape.length));
  }
  const element = definePart(shape.element);
  const family = element.type.isBasic ? "Basic" : "Composite";
  if (shape.kind === "list") return list(ssz, `List${family}Type`, shape.limit, element);
  return construct(ssz, `Vector${family}Type`, element, count(shape.length));
}

/**
 * @param {Ssz} ssz
 * @param {string} className
 * @param {string | null} limit
 * @param {Argument[]} leading
 * @returns {Definition}
 */
function list(ssz, className, limit, ...leading) {
  if (limit === null) return construct(ssz, `Progressive${className}`, ...leading);
  return allowingFor(limit === "0" && "it has a limit of 0", () => construct(ssz, className, ...leading, count(limit)));
}

/**
 * @param {Ssz} ssz
 * @param {ContainerShape} shape
 * @param {(part: Shape) => Definition} definePart
 * @param {object} [options] For a progressive container.
 * @returns {Definition}
 */
export function container(ssz, { fields, active_fields: active }, definePart, options = {}) {
  // A field is numbered by its place in the tree, so that the options of a compatible union agree on its name.
  const places = active?.flatMap((isActive, place) => (isActive ? [place] : []));
  const names = fields.map((_, index) => (places ? `place${places[index]}` : `f${index}`));
  const members = record(fields.map((field, index) => [names[index], definePart(field.type)]));
  if (active === null) return construct(ssz, "ContainerType", members);
  // In JSON, it goes by its position among the fields.
  const casingMap = Object.fromEntries(names.map((name, index) => [name, `f${index}`]));
  return construct(ssz, "ProgressiveContainerType", members, constant(active), constant({ ...options, casingMap }));
}

/**
 * @param {Ssz} ssz
 * @param {UnionShape} shape
 * @param {(part: Shape) => Definition} definePart
 * @returns {Definition}
 */
function union(ssz, { options, compatible }, definePart) {
  const parts = options.map(({ type }) => (type === null ? construct(ssz, "NoneType") : definePart(type)));
  if (compatible) {
    const bySelector = record(parts.map((part, index) => [`${options[index].selector}`, part]));
    return allowingFor(classicUnionIn(options), () => construct(ssz, "CompatibleUnionType", bySelector));
  }
  return construct(ssz, "UnionType", { type: parts.map((part) => part.type), source: `[${parts.map((part) => part.source).join(", ")}]` });
}

/**
 * The spec does not say when classic unions are compatible, and libraries take it that they never are.
 * @param {UnionShape["options"]} options Those of a compatible union.
 * @returns {string | false}
 */
export function classicUnionIn(options) {
  return options.some(({ type }) => holdsClassicUnion(type)) && "it has a classic union in a compatible one";
}

/**
 * @param {Shape | null} shape
 * @returns {boolean}
 */
function holdsClassicUnion(shape) {
  if (shape === null) return false;
  if (shape.kind === "union") return !shape.compatible || shape.options.some(({ type }) => holdsClassicUnion(type));
  if (shape.kind === "container") return shape.fields.some(({ type }) => holdsClassicUnion(type));
  return "element" in shape && holdsClassicUnion(shape.element);
}

/**
 * @param {[string, Argument][]} entries
 * @returns {Argument}
 */
export function record(entries) {
  const lines = entries.map(([key, part]) => `  ${key}: ${part.source.replaceAll("\n", "\n  ")},\n`);
  return { type: Object.fromEntries(entries.map(([key, part]) => [key, part.type])), source: `{\n${lines.join("")}}` };
}

/**
 * @param {unknown} value
 * @returns {Argument}
 */
export function constant(value) {
  return { type: value, source: literal(value) };
}

/**
 * @param {number | string} decimal
 * @returns {Argument}
 */
export function count(decimal) {
  if (BigInt(Number(decimal)) !== BigInt(decimal)) throw new Unsupported("it has a limit that no JavaScript number holds");
  return { type: Number(decimal), source: `${decimal}` };
}

/**
 * @param {Ssz} ssz
 * @param {string} className
 * @param {Argument[]} given
 * @returns {Definition}
 */
export function construct(ssz, className, ...given) {
  /** @type {(new (...values: unknown[]) => LibraryType) | undefined} */
  const Class = Reflect.get(ssz, className);
  if (Class === undefined) throw new Unsupported(`this version has no ${className}`);
  const source = `new ${className}(${given.map((argument) => argument.source).join(", ")})`;
  try {
    return { type: new Class(...given.map((argument) => argument.type)), source };
  } catch (cause) {
    throw new TypeRefused(source, { cause });
  }
}
