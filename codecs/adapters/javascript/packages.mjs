// Imports installed packages as their own dependents do, through the resolver of Node.js.

import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { SetupError } from "./contract.mjs";
import { origin } from "./origin.mjs";

/** @typedef {{name?: string, version?: string, exports?: unknown, dependencies?: object, peerDependencies?: object}} Manifest */
/** @typedef {{entry: string, specifier: string}} Location `entry` is a URL, and `specifier` leads there from the home folder. */
/** @typedef {Location & {module: unknown, version: string}} Package */

export const SSZ = "@chainsafe/ssz";
export const MERKLE = "@chainsafe/persistent-merkle-tree";

const HOME = pathToFileURL(join(origin.home, "package.json")).href;

/**
 * Imports a module that `dependent` or one of its dependencies can see.
 * @param {string} specifier
 * @param {Location} [dependent]
 * @returns {Promise<Package>}
 */
export async function loadPackage(specifier, dependent) {
  try {
    const found = dependent ? (locate(specifier, dependent) ?? missing(specifier)) : fromHome(specifier);
    return { ...found, module: await import(found.entry), version: manifestOf(found.entry).version ?? "local" };
  } catch (error) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (error);
    if (!code?.endsWith("MODULE_NOT_FOUND")) throw error;
    // For a missing file Node.js quotes a path, where it quotes a package's name. Yarn gives the path on a later line.
    const file = /^(?:Cannot find \w+ '(?=[./])|Source path: )(.+?)(?:'(?: imported from |$|\.)|$)/m.exec(message)?.[1];
    if (file !== undefined) throw new SetupError(`${file} is missing; ${origin.advice.build}`);
    throw new SetupError(`${message.split("\n")[0]}; ${origin.advice.install}`);
  }
}

/**
 * @param {string} specifier
 * @returns {never}
 */
function missing(specifier) {
  throw Object.assign(new Error(`Cannot find package '${specifier}'`), { code: "ERR_MODULE_NOT_FOUND" });
}

/**
 * Whether the package's `exports` has the module. Any other failure is left for loading it, which explains more.
 * @param {string} specifier
 */
export function isExported(specifier) {
  try {
    fromHome(specifier);
    return true;
  } catch (error) {
    return Reflect.get(Object(error), "code") !== "ERR_PACKAGE_PATH_NOT_EXPORTED";
  }
}

/**
 * A package can import itself by name only if it has `exports`.
 * @param {string} specifier
 * @returns {Location}
 */
function fromHome(specifier) {
  const { name, exports } = manifestOf(HOME);
  if (exports !== undefined || name === undefined || !`${specifier}/`.startsWith(`${name}/`)) {
    return { entry: import.meta.resolve(specifier, HOME), specifier };
  }
  const entry = pathToFileURL(createRequire(HOME).resolve(`.${specifier.slice(name.length) || "/"}`)).href;
  return { entry, specifier: entry.replace(new URL(".", HOME).href, "./") };
}

/**
 * Under pnpm and Yarn a package sees only what it names itself, so the nearest dependency that sees the module is asked.
 * @param {string} specifier
 * @param {Location} dependent
 * @returns {Location | undefined}
 */
export function locate(specifier, dependent) {
  const askers = new Set([dependent.entry]);
  for (const asker of askers) {
    const entry = resolved(specifier, asker);
    if (entry !== undefined) return { entry, specifier: resolved(specifier, HOME) === entry ? specifier : entry };
    const { dependencies, peerDependencies } = manifestOf(asker);
    for (const name of Object.keys({ ...dependencies, ...peerDependencies })) askers.add(resolved(name, asker) ?? asker);
  }
  return undefined;
}

/**
 * @param {string} specifier
 * @param {string} asker
 * @returns {string | undefined}
 */
function resolved(specifier, asker) {
  try {
    return import.meta.resolve(specifier, asker);
  } catch {
    return undefined;
  }
}

/**
 * That of the package which holds a file. One with no name only says what kind of module a folder has.
 * @param {string} url
 * @returns {Manifest}
 */
export function manifestOf(url) {
  if (!url.startsWith("file:")) return {};
  for (let file = new URL("package.json", url); file.pathname !== "/package.json"; file = new URL("../package.json", file)) {
    /** @type {Manifest} */
    const manifest = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
    if (manifest.name !== undefined || file.href === HOME) return manifest;
  }
  return {};
}
