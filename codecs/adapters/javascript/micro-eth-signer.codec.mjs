// The SSZ coders of micro-eth-signer.

import { codingOperations } from "./base.mjs";
import { TypeRefused, Unsupported, allowingFor } from "./contract.mjs";
import { classicUnionIn, constant, count, record } from "./definitions.mjs";
import { loadPackage } from "./packages.mjs";
import { parseWith } from "./plain.mjs";
import { sizeBounds } from "./questions.mjs";

/** @import { Codec, Shape } from "./contract.mjs" */
/** @import { Reader } from "./plain.mjs" */
/** @typedef {{decode: (bytes: Uint8Array) => unknown, encode: (value: unknown) => Uint8Array, merkleRoot: (value: unknown) => Uint8Array, default: unknown, size?: number}} Coder */
/** @typedef {{type: unknown, source: string}} Argument */
/** @typedef {Argument & {read: Reader}} Defined */

const PACKAGE = "micro-eth-signer";

/** @returns {Promise<Codec>} */
export async function load() {
  const { module, version } = await loadPackage(`${PACKAGE}/ssz.js`);
  return {
    modules: { micro: `${PACKAGE}/ssz.js` },
    version,
    cost: 96,
    environment: {},
    bind({ type: shape }) {
      const { type: coder, source, read } = define(/** @type {object} */ (module), shape);
      const type = /** @type {Coder} */ (coder);
      const holder = {
        decode: (/** @type {Uint8Array} */ bytes) => type.decode(bytes),
        build: (/** @type {unknown} */ plain) => plain,
        makeDefault: () => type.default,
        encode: (/** @type {unknown} */ held) => type.encode(held),
        root: (/** @type {unknown} */ held) => type.merkleRoot(held),
      };
      const spelling = {
        decode: (/** @type {string} */ bytes) => `type.decode(${bytes})`,
        build: (/** @type {string} */ plain) => plain,
        makeDefault: "type.default",
        encode: "type.encode(value)",
        root: "type.merkleRoot(value)",
      };
      const operations = codingOperations(holder, spelling, (plain) => parseWith(read, plain));
      // The library tells a size only where it is fixed.
      if (type.size !== undefined) operations["size-bounds"] = sizeBounds({ type }, "type.size", "type.size");
      return { source, operations };
    },
  };
}

/**
 * @param {object} library
 * @param {Shape} shape
 * @returns {Defined}
 */
function define(library, shape) {
  /** @type {(name: string) => any} */
  const exported = (name) => {
    if (!(name in library)) throw new Unsupported(`this version has no ${name}`);
    return Reflect.get(library, name);
  };
  /** @type {(read: Reader, name: string, ...given: Argument[]) => Defined} */
  const call = (read, name, ...given) => {
    const source = `micro.${name}(${given.map((argument) => argument.source).join(", ")})`;
    const make = exported(name);
    try {
      return { read, source, type: make(...given.map((argument) => argument.type)) };
    } catch (cause) {
      throw new TypeRefused(source, { cause });
    }
  };
  /** @type {(read: Reader, name: string) => Defined} */
  const basic = (read, name) => ({ read, type: exported(name), source: `micro.${name}` });
  /** @type {(cursor: Parameters<Reader>[0]) => number} */
  const lengthAt = (cursor) => ("length" in shape ? shape.length : cursor.count());
  /** @type {Reader} */
  const bits = (cursor) => {
    const length = lengthAt(cursor);
    const packed = cursor.bytes(Math.ceil(length / 8));
    return Array.from({ length }, (_, at) => ((packed[at >> 3] >> (at & 7)) & 1) === 1);
  };
  switch (shape.kind) {
    case "boolean":
      return basic((cursor) => cursor.byte() === 1, "boolean");
    case "byte":
      return basic((cursor) => cursor.byte(), "byte");
    case "uint":
      return basic((cursor) => (shape.bits < 64 ? cursor.number(shape.bits / 8) : cursor.bigint(shape.bits / 8)), `uint${shape.bits}`);
    case "bitvector":
      return call(bits, "bitvector", count(shape.length));
    case "bitlist": {
      const { limit } = shape;
      if (limit === null) return call(bits, "progressiveBitlist");
      return allowingFor(limit === "0" && "it has a bitlist of limit 0", () => call(bits, "bitlist", count(limit)));
    }
    case "vector":
    case "list": {
      const bound = shape.kind === "vector" ? shape.length : shape.limit;
      if (shape.element.kind === "byte" && bound !== null) return call((cursor) => cursor.bytes(lengthAt(cursor)), `byte${shape.kind}`, count(bound));
      const element = define(library, shape.element);
      /** @type {Reader} */
      const read = (cursor) => Array.from({ length: lengthAt(cursor) }, () => element.read(cursor));
      return bound === null ? call(read, "progressiveList", element) : call(read, shape.kind, count(bound), element);
    }
    case "container": {
      // A field is numbered by its place in the tree, so that the options of a compatible union agree on its name.
      const places = shape.active_fields?.flatMap((isActive, place) => (isActive ? [place] : []));
      /** @type {[string, Defined][]} */
      const fields = shape.fields.map((field, index) => [`f${places?.[index] ?? index}`, define(library, field.type)]);
      /** @type {Reader} */
      const read = (cursor) => Object.fromEntries(fields.map(([name, field]) => [name, field.read(cursor)]));
      if (shape.active_fields === null) return call(read, "container", record(fields));
      return call(read, "progressiveContainer", constant(shape.active_fields), record(fields));
    }
    case "union": {
      const none = { type: null, source: "null", read: () => null };
      /** @type {[string, Defined][]} */
      const options = shape.options.map(({ selector, type }) => [`${selector}`, type === null ? none : define(library, type)]);
      const bySelector = Object.fromEntries(options);
      /** @type {Reader} */
      const read = (cursor) => {
        const selector = cursor.byte();
        return { selector, [shape.compatible ? "data" : "value"]: bySelector[selector].read(cursor) };
      };
      if (!shape.compatible) return call(read, "union", ...Object.values(bySelector));
      return allowingFor(classicUnionIn(shape.options), () => call(read, "compatibleUnion", record(options)));
    }
    default:
      throw new Unsupported("a kind of type from a later protocol");
  }
}
