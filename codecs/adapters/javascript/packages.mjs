// Finds installed packages.
//
// A bare import will not do for a library's own dependencies: npm links a local checkout, and
// leaves them inside it.

import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** @typedef {string | {[condition: string]: Exports | undefined}} Exports */
/** @typedef {{module: unknown, version: string, entry: string}} Package */

/**
 * @param {string} name
 * @param {Package} [dependent] The package whose copy of `name` is wanted.
 * @param {string} [subpath] Which of its exports.
 * @returns {Promise<Package>}
 */
export async function loadPackage(name, dependent, subpath = ".") {
  const folders = createRequire(dependent?.entry ?? import.meta.url).resolve.paths(name) ?? [];
  const path = folders.map((folder) => join(folder, name, "package.json")).find(existsSync);
  if (path === undefined) throw new Error(`${name} is not installed; run \`npm install\` for the codec's package`);
  /** @type {{version: string, exports?: Exports, main?: string}} */
  const manifest = JSON.parse(readFileSync(path, "utf8"));
  const file = importedFile(manifest.exports, subpath) ?? (subpath === "." ? (manifest.main ?? "index.js") : subpath);
  const entry = pathToFileURL(realpathSync(join(path, "..", file))).href;
  return { module: await import(entry), version: manifest.version, entry };
}

/**
 * @param {Exports | undefined} exports
 * @param {string} subpath
 * @returns {string | undefined}
 */
function importedFile(exports, subpath) {
  return typeof exports === "object" ? importedFile(exports[subpath] ?? exports.import ?? exports.default, subpath) : exports;
}
