// The codecs by name. Each loads only its own package.

import { client } from "./client.mjs";
import { Unsupported } from "./contract.mjs";
import { defineFromShape } from "./definitions.mjs";
import { microEthSigner } from "./micro.mjs";
import { loadPackage } from "./packages.mjs";
import { withSpecialClasses } from "./special.mjs";
import { valueOperations } from "./values.mjs";
import { viewOperations } from "./views.mjs";

/** @import { Codec, Merkle, Operations, Ssz, Subject } from "./contract.mjs" */

const SSZ = "@chainsafe/ssz";

/**
 * The operations that take the library's special classes, where the others take its general ones. An operation
 * keeps to one set so that a fault shows again in a smaller input, and each kind of work is done with both.
 */
const SPECIAL_OPERATIONS = ["root", "default-root", "marshal-append", "read"];
/** These are the same for values and trees, so each codec asks them of one set. */
const SPECIAL_QUESTIONS = ["to-json", "from-json", "equals", "path-index", "size-bounds"];

/** @type {Map<string, (...rest: string[]) => Promise<Codec>>} */
export const CODECS = new Map([
  ["chainsafe", chainsafe],
  ["chainsafe-tree", chainsafeTree],
  ["micro-eth-signer", microEthSigner],
  ["client", client],
]);

/** @returns {Promise<Codec>} */
async function chainsafe() {
  const { module, version } = await loadPackage(SSZ);
  const ssz = requireTypeClasses(module, version);
  return drivenByShape(ssz, version, 64, valueOperations, [...SPECIAL_OPERATIONS, ...SPECIAL_QUESTIONS]);
}

/** @returns {Promise<Codec>} */
async function chainsafeTree() {
  const installed = await loadPackage(SSZ);
  const ssz = requireTypeClasses(installed.module, installed.version);
  const merkle = /** @type {Merkle} */ ((await loadPackage("@chainsafe/persistent-merkle-tree", installed)).module);
  return drivenByShape(ssz, installed.version, 96, (subject) => viewOperations({ ...subject, merkle }), SPECIAL_OPERATIONS);
}

/**
 * @param {unknown} module
 * @param {string} version
 * @returns {Ssz}
 */
function requireTypeClasses(module, version) {
  if ("UintBigintType" in /** @type {object} */ (module)) return /** @type {Ssz} */ (module);
  throw new Unsupported(`${SSZ} ${version} has another set of type classes`);
}

/**
 * @param {Ssz} ssz
 * @param {string} version
 * @param {number} cost
 * @param {(subject: Subject) => Operations} operationsOf
 * @param {string[]} specialOperations
 * @returns {Codec}
 */
function drivenByShape(ssz, version, cost, operationsOf, specialOperations) {
  return {
    packageName: SSZ,
    version,
    cost,
    environment: {},
    bind({ type: shape }) {
      const general = defineFromShape(ssz, shape);
      const operations = withSpecialClasses(ssz, shape, general, (type) => operationsOf({ ssz, shape, type, hasNumberedFields: true }), specialOperations);
      return { source: general.source, operations };
    },
  };
}
