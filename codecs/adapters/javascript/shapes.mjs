// What the two codecs of @chainsafe/ssz share: the library's types, made from a TYPE tree.

import { Unsupported } from "./contract.mjs";
import { defineFromShape } from "./definitions.mjs";
import { offered } from "./offers.mjs";
import { SSZ } from "./packages.mjs";
import { withSpecialClasses } from "./special.mjs";

/** @import { Codec, Operations, Ssz, Subject } from "./contract.mjs" */

/**
 * The operations that take the library's special classes, where the others take its general ones. So each kind of
 * work is done with both. A value that the special classes cannot hold goes to the general ones.
 */
export const SPECIAL_OPERATIONS = ["root", "default-root", "marshal-append", "read"];

/**
 * @param {unknown} module
 * @param {string} version
 * @returns {Ssz}
 */
export function requireTypeClasses(module, version) {
  if ("UintBigintType" in /** @type {object} */ (module)) return /** @type {Ssz} */ (module);
  throw new Unsupported(`${SSZ} ${version} has another set of type classes`);
}

/**
 * @param {Ssz} ssz
 * @param {string} version
 * @param {Pick<Codec, "cost" | "specifiers"> & {hasViews: boolean}} traits
 * @param {(subject: Subject) => Operations} operationsOf
 * @param {string[]} specialOperations
 * @returns {Codec}
 */
export function drivenByShape(ssz, version, { cost, specifiers, hasViews }, operationsOf, specialOperations) {
  return {
    modules: {},
    specifiers,
    version,
    cost,
    environment: {},
    bind({ type: shape }) {
      const general = defineFromShape(ssz, shape);
      const operations = withSpecialClasses(ssz, shape, general, (type) => operationsOf({ ssz, shape, type, hasNumberedFields: true }), specialOperations);
      return { source: general.source, operations: offered({ ssz, type: general.type }, hasViews, operations).operations };
    },
  };
}
