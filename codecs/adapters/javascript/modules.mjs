// The modules in which a client has its types, and the paths into them.

import { SSZ, isExported, loadPackage, locate } from "./packages.mjs";
import { member } from "./reproducer.mjs";

/** @import { Package } from "./packages.mjs" */
/**
 * @typedef {object} Client
 * @property {Package} own The manifest's package.
 * @property {Map<string, Package>} others By specifier, the further modules that the manifest's paths name.
 * @property {Package | undefined} library Its copy of `@chainsafe/ssz`, if it has one.
 */

/**
 * @param {string} packageName
 * @param {string[]} specifiers
 * @returns {Promise<Client>}
 */
export async function loadClient(packageName, specifiers) {
  const own = await loadPackage(packageName);
  /** @type {Map<string, Package>} */
  const others = new Map();
  for (const specifier of new Set(specifiers)) {
    if (!specifier.startsWith(`${packageName}/`)) {
      others.set(specifier, await loadPackage(specifier, own));
      continue;
    }
    // A path such as `my-types/{fork}:{name}` is tried for every fork, and a package exports only those that it has.
    if (isExported(specifier)) others.set(specifier, await loadPackage(specifier));
  }
  return { own, others, library: locate(SSZ, own) && (await loadPackage(SSZ, own)) };
}

/**
 * The modules by the names that sources give them.
 * @param {Client} client
 * @returns {Record<string, string>}
 */
export function importsOf({ own, others }) {
  return Object.fromEntries([["client", own.specifier], ...[...others.values()].map(({ specifier }, index) => [`module${index}`, specifier])]);
}

/**
 * The export at a path between dots, whatever the case of its letters. A path may start with a module and a colon.
 * @param {Client} client
 * @param {string} path
 * @returns {{value: unknown, source: string}}
 */
export function follow({ own, others }, path) {
  const [steps, specifier] = path.split(":").reverse();
  let value = specifier === undefined ? own.module : others.get(specifier)?.module;
  let source = specifier === undefined ? "client" : `module${[...others.keys()].indexOf(specifier)}`;
  for (const step of steps.split(".")) {
    const keys = Object(value) === value ? Object.keys(Object(value)) : [];
    const key = keys.includes(step) ? step : keys.find((other) => other.toLowerCase() === step.toLowerCase());
    if (key === undefined) return { value: undefined, source };
    value = Reflect.get(Object(value), key);
    source = member(source, key);
  }
  return { value, source };
}
