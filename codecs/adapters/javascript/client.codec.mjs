// A package that has its own definitions of the catalogue's types, as its manifest describes it.

import { readFileSync } from "node:fs";

import { Unsupported } from "./contract.mjs";
import { defineFromShape } from "./definitions.mjs";
import { offered } from "./offers.mjs";
import { outline } from "./outline.mjs";
import { loadPackage } from "./packages.mjs";
import { valueOperations } from "./values.mjs";
import { viewOperations } from "./views.mjs";

/** @import { Codec, Definition, Merkle, Shape, Ssz, TypeRequest } from "./contract.mjs" */
/**
 * @typedef {object} Description
 * @property {string} package
 * @property {string | null} calls
 * @property {string | null} preset_variable
 * @property {boolean} [json] Whether the types are meant to have the spec's JSON.
 * @property {Record<string, string[]>} symbols The paths to try for each name of the catalogue.
 */
/** @typedef {Definition & {symbol?: string}} Found `symbol` is the path at which the client has it. */

const CATALOGUE_NAME = /^\w+\.\w+$/;

/**
 * Lodestar's names for its integers.
 * @type {Record<number, string>}
 */
const UINT_BY_BITS = { 8: "Uint8", 16: "Uint16", 32: "Uint32", 64: "UintNum64", 128: "UintBn128", 256: "UintBn256" };

/**
 * @param {string} descriptionFile
 * @param {string} preset
 * @returns {Promise<Codec>}
 */
export async function load(descriptionFile, preset) {
  /** @type {Description} */
  const description = JSON.parse(readFileSync(descriptionFile, "utf8"));
  const installed = await loadPackage(description.package);
  const library = await loadPackage("@chainsafe/ssz", installed);
  const ssz = /** @type {Ssz} */ (library.module);
  const hasViews = description.calls === "views";
  const merkle = hasViews && /** @type {Merkle} */ ((await loadPackage("@chainsafe/persistent-merkle-tree", library)).module);
  const define = definitions(ssz, installed.module, description.symbols, preset);
  return {
    packageName: description.package,
    modules: { client: description.package },
    version: installed.version,
    cost: hasViews ? 72 : 24,
    hasOwnDefinitions: true,
    environment: description.preset_variable === null ? {} : { [description.preset_variable]: preset },
    bind(request) {
      const { type, source, symbol } = define(request);
      const subject = { ssz, shape: request.type, type };
      const all = merkle ? viewOperations({ ...subject, merkle }) : valueOperations(subject);
      const { operations, lacks } = offered({ ...subject, symbol }, hasViews, all);
      if (!description.json) for (const name of ["to-json", "from-json"]) delete lacks[name];
      return { source, operations, notes: { symbol, lacks, definition: outline(ssz, type) } };
    },
  };
}

/**
 * A type of the catalogue is found by its name. Any other is put together from the client's
 * containers and, if it has Lodestar's names for them, its basic types.
 * @param {Ssz} ssz
 * @param {unknown} module
 * @param {Record<string, string[]>} symbols
 * @param {string} preset
 * @returns {(request: TypeRequest) => Found}
 */
function definitions(ssz, module, symbols, preset) {
  /** @type {(paths: string[]) => Found} The first that exists, whatever it is. The next would be an earlier fork's. */
  const firstOf = (paths) => {
    const found = paths.map((symbol) => ({ symbol, ...follow(module, symbol) })).find(({ value }) => value !== undefined);
    if (found === undefined) throw new Unsupported("the client has no definition of this type");
    const { value, source, symbol } = found;
    if (!(value instanceof ssz.Type)) throw new Unsupported("it is no type of @chainsafe/ssz", symbol);
    return { type: value, source, symbol };
  };
  /** @type {(name: string) => Found} */
  const named = (name) => firstOf(Object.hasOwn(symbols, name) ? symbols[name] : []);

  /** @type {(shape: Shape) => Definition} */
  const unnamed = (shape) => {
    switch (shape.kind) {
      case "boolean":
        return firstOf(["ssz.Boolean"]);
      case "byte":
        return firstOf(["ssz.Byte"]);
      case "uint":
        return firstOf([`ssz.${UINT_BY_BITS[shape.bits]}`]);
      case "container":
        return named(shape.name);
      case "union":
        throw new Unsupported("the client has no unions");
      default:
        return defineFromShape(ssz, shape, unnamed);
    }
  };

  return ({ name, type: shape, presets }) => {
    if (!CATALOGUE_NAME.test(name)) return unnamed(shape);
    const found = named(name);
    if (!presets.includes(preset)) throw new Unsupported("the client is set to another preset");
    return found;
  };
}

/**
 * The export at a path between dots, whatever the case of its letters.
 * @param {unknown} module
 * @param {string} path
 * @returns {{value: unknown, source: string}}
 */
function follow(module, path) {
  let value = module;
  let source = "client";
  for (const step of path.split(".")) {
    const keys = typeof value === "object" && value !== null ? Object.keys(value) : [];
    const key = keys.includes(step) ? step : keys.find((own) => own.toLowerCase() === step.toLowerCase());
    value = key === undefined ? undefined : Reflect.get(/** @type {object} */ (value), key);
    source += `.${key}`;
  }
  return { value, source };
}
