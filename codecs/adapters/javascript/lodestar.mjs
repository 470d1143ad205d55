// Finds Lodestar's own definition of a type.

import { Unsupported } from "./contract.mjs";
import { defineFromShape } from "./definitions.mjs";
import { describes } from "./likeness.mjs";

/** @import { Definition, LibraryType, Shape, Ssz, TypeRequest } from "./contract.mjs" */
/** @import { Strictness } from "./likeness.mjs" */
/** @typedef {{ssz: Record<string, unknown>}} Client */

const CATALOGUE_NAME = /^\w+\.\w+$/;

/** @type {Record<number, string>} */
const UINT_BY_BITS = { 8: "Uint8", 16: "Uint16", 32: "Uint32", 64: "UintNum64", 128: "UintBn128", 256: "UintBn256" };

/**
 * A type of the catalogue is found by its name. Any other is taken for a part of one, to which
 * sszdiff traces a wrong answer, and is put together from the client's primitives and containers.
 * @param {Ssz} ssz
 * @param {Client} client
 * @param {string} preset
 * @returns {(request: TypeRequest) => Definition}
 */
export function clientDefinitions(ssz, client, preset) {
  /** @type {(...path: string[]) => Definition | undefined} */
  const find = (...path) => {
    const found = path.reduce(ownMember, client.ssz);
    return found instanceof ssz.Type ? { type: /** @type {LibraryType} */ (found), source: `ssz.${path.join(".")}` } : undefined;
  };

  /** @type {(name: string, shape: Shape, strictness: Strictness) => Definition} */
  const defineNamed = (name, shape, strictness) => {
    const found = required(find(...name.split(".")));
    if (!describes(ssz, shape, found.type, strictness)) throw new Unsupported("the client's definition has another shape");
    return found;
  };

  /** @type {(shape: Shape) => Definition} */
  const definePart = (shape) => {
    switch (shape.kind) {
      case "boolean":
        return required(find("Boolean"));
      case "byte":
        return required(find("Byte"));
      case "uint":
        return required(find(UINT_BY_BITS[shape.bits]));
      case "container":
        // A part comes without its presets, so only the very same type stands for it.
        return defineNamed(shape.name, shape, { withBounds: true });
      case "union":
        throw new Unsupported("the client has no unions");
      default:
        return defineFromShape(ssz, shape, definePart);
    }
  };

  return ({ name, type: shape, presets }) => {
    if (!CATALOGUE_NAME.test(name)) return definePart(shape);
    if (!presets.includes(preset)) throw new Unsupported("the client is set to another preset");
    return defineNamed(name, shape, { withBounds: false });
  };
}

/**
 * @param {unknown} owner
 * @param {string} key
 * @returns {unknown}
 */
function ownMember(owner, key) {
  return typeof owner === "object" && owner !== null && Object.hasOwn(owner, key) ? Reflect.get(owner, key) : undefined;
}

/**
 * @param {Definition | undefined} found
 * @returns {Definition}
 */
function required(found) {
  if (found === undefined) throw new Unsupported("the client has no definition of this type");
  return found;
}
