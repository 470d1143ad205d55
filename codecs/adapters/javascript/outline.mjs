// A type of @chainsafe/ssz as the protocol's definition, which sszdiff compares with the spec's.

import { elementOf, fieldsOf, isOfClass } from "./parts.mjs";

/** @import { LibraryType, Ssz } from "./contract.mjs" */

/**
 * The library's classes of each kind. They go by name, since older versions lack some.
 * @type {Record<string, string[]>}
 */
const CLASSES = {
  boolean: ["BooleanType"],
  uint: ["UintNumberType", "UintBigintType"],
  bitvector: ["BitVectorType"],
  bitlist: ["BitListType"],
  vector: ["ByteVectorType", "VectorBasicType", "VectorCompositeType"],
  list: ["ByteListType", "ListBasicType", "ListCompositeType"],
  container: ["ContainerType"],
};

/**
 * @param {Ssz} ssz
 * @param {LibraryType} type
 * @returns {Record<string, unknown>}
 */
export function outline(ssz, type) {
  for (const progressive of [true, false]) {
    /** @type {(name: string) => boolean} */
    const fits = (name) => isOfClass(ssz, type, progressive ? `Progressive${name}` : name);
    const kind = Object.keys(CLASSES).find((key) => CLASSES[key].some(fits));
    if (kind !== undefined) return { kind, progressive, ...details(ssz, kind, type) };
  }
  return {};
}

/**
 * @param {Ssz} ssz
 * @param {string} kind
 * @param {LibraryType} type
 * @returns {Record<string, unknown>}
 */
function details(ssz, kind, type) {
  if (kind === "boolean" || kind === "uint") return { size: type.fixedSize };
  if (kind === "container") {
    const fields = fieldsOf(type).map(({ fieldName, fieldType }) => ({ name: fieldName, type: outline(ssz, fieldType) }));
    return { fields, active_fields: Reflect.get(type, "activeFields")?.toBoolArray() };
  }
  const key = kind.endsWith("vector") ? "length" : "limit";
  const bound = ["", "Bytes", "Bits"].map((unit) => Reflect.get(type, key + unit)).find(Number.isInteger);
  const element = elementOf(type);
  return { [key]: bound === undefined ? undefined : `${BigInt(bound)}`, element: element ? outline(ssz, element) : { size: 1 } };
}
