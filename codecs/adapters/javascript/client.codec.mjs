// A package that has its own definitions of the catalogue's types, as its manifest describes it.

import { readFileSync } from "node:fs";

import { codingOperations } from "./base.mjs";
import { Unsupported } from "./contract.mjs";
import { defineFromShape } from "./definitions.mjs";
import { checkSyntax, ownCalls, tryOut } from "./expressions.mjs";
import { follow, importsOf, loadClient } from "./modules.mjs";
import { offered } from "./offers.mjs";
import { outline } from "./outline.mjs";
import { MERKLE, SSZ, loadPackage } from "./packages.mjs";
import { isOfClass } from "./parts.mjs";
import { valueOperations } from "./values.mjs";
import { viewOperations } from "./views.mjs";
import { zeroEncoding } from "./zero.mjs";

/** @import { Holder, Spelling } from "./base.mjs" */
/** @import { Binding, Codec, Definition, LibraryType, Merkle, Shape, Ssz, TypeRequest } from "./contract.mjs" */
/** @import { Expressions, OwnCalls } from "./expressions.mjs" */
/** @import { Client } from "./modules.mjs" */
/**
 * @typedef {object} Description
 * @property {string} package
 * @property {string | null} calls
 * @property {string | null} preset_variable
 * @property {boolean} [json] Whether the types are meant to have the spec's JSON.
 * @property {Record<string, string[]>} symbols The paths to try for each name of the catalogue or of a schema.
 * @property {Record<string, Expressions>} [expressions] By the same names.
 */
/** @typedef {Definition & {symbol?: string}} Found `symbol` is the path at which the client has it. */

const CATALOGUE_NAME = /^\w+\.\w+$/;
const FOREIGN = "it is no type of @chainsafe/ssz";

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
  const { symbols, expressions = {} } = description;
  checkSyntax(expressions);
  const client = await loadClient(description.package, Object.values(symbols).flat().flatMap((path) => path.split(":").slice(0, -1)));
  const ssz = /** @type {Ssz | undefined} */ (client.library?.module);
  const hasViews = description.calls === "views";
  const trees = hasViews ? await loadPackage(MERKLE, client.library ?? client.own) : undefined;
  const merkle = /** @type {Merkle | undefined} */ (trees?.module);
  const define = definitions(ssz, client, symbols, preset);
  return {
    modules: importsOf(client),
    specifiers: { [SSZ]: client.library?.specifier, [MERKLE]: trees?.specifier },
    version: client.own.version,
    cost: hasViews ? 72 : 24,
    hasOwnDefinitions: true,
    environment: description.preset_variable === null ? {} : { [description.preset_variable]: preset },
    bind(request) {
      const { name, type: shape } = request;
      const found = define(request);
      const { type, source, symbol } = found;
      const calls = ownCalls(name, Object.hasOwn(expressions, name) ? expressions[name] : {}, client.own.module, type);
      if (ssz === undefined || !isOfClass(ssz, type, "Type")) return bindForeign(request, found, calls);
      if (!hasViews && !calls.holder.encode && (calls.absent.includes("encode") || typeof type.serialize !== "function")) {
        // A type with no encoder still shows what it decoded, through the encoders of its parts.
        calls.absent.push("encode");
        calls.holder.encode = (value) => ssz.Type.prototype.serialize.call(type, value);
        calls.spelling.encode = "Type.prototype.serialize.call(type, value)";
      }
      const subject = { ssz, shape, type, calls };
      const all = merkle ? viewOperations({ ...subject, merkle }) : valueOperations(subject);
      const { operations, lacks } = offered({ ...subject, symbol }, hasViews, all);
      if (!description.json) for (const operation of ["to-json", "from-json"]) delete lacks[operation];
      tryOut(name, calls, sampleOf(ssz, type, hasViews));
      return { source, operations, notes: { symbol, lacks, definition: outline(ssz, type) } };
    },
  };
}

/**
 * The type's own default value, which it takes even if its definition is not the spec's.
 * @param {Ssz} ssz
 * @param {LibraryType} type
 * @param {boolean} hasViews
 * @returns {Parameters<typeof tryOut>[2]}
 */
function sampleOf(ssz, type, hasViews) {
  const value = () => (hasViews ? Reflect.get(type, "defaultViewDU").call(type) : type.defaultValue());
  const isView = (/** @type {unknown} */ held) => isOfClass(ssz, held, "TreeView") || isOfClass(ssz, held, "TreeViewDU");
  return {
    value,
    bytes: () => ssz.Type.prototype.serialize.call(type, type.defaultValue()),
    misfit: (held) => isView(held) !== isView(value()) && `it must give ${hasViews ? "a view" : "a plain value"}, as \`calls\` says`,
  };
}

/**
 * A type of another library, or of none. Nothing is known of its values, so only decoded ones are encoded and hashed.
 * @param {TypeRequest} request
 * @param {Found} found
 * @param {OwnCalls} calls
 * @returns {Binding}
 */
function bindForeign({ name, type: shape }, { source, symbol }, calls) {
  const { decode, encode, root } = calls.holder;
  if (!decode || !(encode || root)) throw new Unsupported(`${FOREIGN}, and \`[expressions]\` does not give its calls`, symbol);
  const bytes = () => zeroEncoding(shape);
  tryOut(name, calls, { bytes, value: () => decode(bytes()), misfit: () => false });
  const all = codingOperations(/** @type {Holder<unknown>} */ (calls.holder), /** @type {Spelling} */ (calls.spelling), () => undefined);
  const lacks = { ...(!encode && { unmarshal: "it has no `marshal` expression" }), ...(!root && { root: "it has no `root` expression" }) };
  return { source, operations: { ...(encode && { unmarshal: all.unmarshal }), ...(root && { root: all.root }) }, notes: { symbol, lacks } };
}

/**
 * A type of the catalogue or of the manifest's schemas is found by its name. Any other is put together from the client's
 * containers and, if it has Lodestar's names for them, its basic types.
 * @param {Ssz | undefined} ssz
 * @param {Client} client
 * @param {Record<string, string[]>} symbols
 * @param {string} preset
 * @returns {(request: TypeRequest) => Found}
 */
function definitions(ssz, client, symbols, preset) {
  /** @type {(paths: string[]) => Found} The first that exists, whatever it is. The next would be an earlier fork's. */
  const firstOf = (paths) => {
    const found = paths.map((symbol) => ({ symbol, ...follow(client, symbol) })).find(({ value }) => value !== undefined);
    if (found === undefined) throw new Unsupported("the client has no definition of this type");
    return { ...found, type: /** @type {LibraryType} */ (found.value) };
  };
  /** @type {(name: string) => string[]} */
  const pathsOf = (name) => (Object.hasOwn(symbols, name) ? symbols[name] : []);
  /** @type {(paths: string[]) => Found} */
  const part = (paths) => {
    const found = firstOf(paths);
    if (ssz === undefined || !isOfClass(ssz, found.type, "Type")) throw new Unsupported(FOREIGN, found.symbol);
    return found;
  };

  /** @type {(shape: Shape) => Definition} */
  const unnamed = (shape) => {
    switch (shape.kind) {
      case "boolean":
        return part(["ssz.Boolean"]);
      case "byte":
        return part(["ssz.Byte"]);
      case "uint":
        return part([`ssz.${UINT_BY_BITS[shape.bits]}`]);
      case "container":
        return part(pathsOf(shape.name));
      case "union":
        throw new Unsupported("the client has no unions");
      default:
        if (ssz === undefined) throw new Unsupported("the client has no definition of this type");
        return defineFromShape(ssz, shape, unnamed);
    }
  };

  return ({ name, type: shape, presets }) => {
    if (!CATALOGUE_NAME.test(name) && !Object.hasOwn(symbols, name)) return unnamed(shape);
    const found = firstOf(pathsOf(name));
    if (!presets.includes(preset)) throw new Unsupported("the client is set to another preset");
    return found;
  };
}
