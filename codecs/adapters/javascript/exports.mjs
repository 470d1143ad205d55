// Lists the types of @chainsafe/ssz that a package exports, for `sszdiff init`: `node exports.mjs OUTPUT PACKAGE`.

import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";

import { exitWith } from "./contract.mjs";
import { outline } from "./outline.mjs";
import { SSZ, loadPackage, locate, manifestOf } from "./packages.mjs";
import { fieldsOf, isOfClass } from "./parts.mjs";

/** @import { LibraryType, Ssz } from "./contract.mjs" */
/** @typedef {{path: string, type: LibraryType}} Exported */

/** `default.ssz.fulu.Checkpoint` has this many steps. */
const DEEPEST = 4;
/** What a manifest's path can have between two dots. */
const STEP = /^[A-Za-z_][\w$]*$/;

/**
 * @param {Ssz} ssz
 * @param {unknown} holder
 * @param {string} prefix
 * @param {unknown[]} above The holders that lead here.
 * @returns {Generator<Exported>}
 */
function* typesIn(ssz, holder, prefix, above = []) {
  for (const key of Object.keys(Object(holder)).filter((step) => STEP.test(step))) {
    const value = valueAt(holder, key);
    if (isOfClass(ssz, value, "Type")) yield { path: prefix + key, type: /** @type {LibraryType} */ (value) };
    else if (isNamespace(value) && above.length + 1 < DEEPEST && ![holder, ...above].includes(value)) {
      yield* typesIn(ssz, value, `${prefix}${key}.`, [holder, ...above]);
    }
  }
}

/**
 * @param {unknown} holder
 * @param {string} key
 * @returns {unknown} Undefined if a getter throws.
 */
function valueAt(holder, key) {
  try {
    return Reflect.get(Object(holder), key);
  } catch {
    return undefined;
  }
}

/**
 * @param {unknown} value
 * @returns {boolean}
 */
function isNamespace(value) {
  return typeof value === "object" && value !== null && [null, Object.prototype].includes(Object.getPrototypeOf(value));
}

/**
 * The package's other entry points are imported only if its main one has no types, since an import runs code.
 * @param {string} name
 * @returns {Promise<{ssz?: Ssz, found: Exported[]}>}
 */
async function exportedBy(name) {
  const own = await loadPackage(name);
  if (locate(SSZ, own) === undefined) return { found: [] };
  const ssz = /** @type {Ssz} */ ((await loadPackage(SSZ, own)).module);
  const found = [...typesIn(ssz, own.module, "")];
  const subpaths = Object.keys(manifestOf(own.entry).exports ?? {}).filter((key) => /^\.\/[\w/-]+$/.test(key));
  for (const specifier of found.length > 0 ? [] : subpaths.map((subpath) => name + subpath.slice(1))) {
    found.push(...typesIn(ssz, (await loadPackage(specifier)).module, `${specifier}:`));
  }
  return { ssz, found };
}

/** @type {Set<string>} */
const variables = new Set();
process.env = new Proxy(process.env, {
  get(environment, name) {
    if (typeof name === "string") variables.add(name);
    return Reflect.get(environment, name);
  },
  set: (environment, name, value) => Reflect.set(environment, name, value),
});

const [output, packageName] = process.argv.slice(2);
const { ssz, found } = await exportedBy(packageName).catch(exitWith);
const digest = createHash("sha256");
const seen = new Set();
const types = found.map(({ path, type }) => {
  const isAlias = seen.has(type);
  seen.add(type);
  if (ssz && !isAlias) digest.update(JSON.stringify(outline(ssz, type)));
  return { path, fields: fieldsOf(type)?.map(({ fieldName }) => fieldName) ?? [], is_alias: isAlias };
});
writeFileSync(output, JSON.stringify({ types, variables: [...variables], digest: digest.digest("hex") }));
// A package may have left a timer running.
process.exit(0);
