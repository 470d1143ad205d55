// The codecs by name. Each loads only its own package.

import { client } from "./client.mjs";
import { Unsupported } from "./contract.mjs";
import { defineFromShape } from "./definitions.mjs";
import { microEthSigner } from "./micro.mjs";
import { loadPackage } from "./packages.mjs";
import { valueOperations } from "./values.mjs";
import { viewOperations } from "./views.mjs";

/** @import { Codec, LibraryType, Operations, Shape, Ssz } from "./contract.mjs" */
/** @import { Merkle } from "./proofs.mjs" */

const SSZ = "@chainsafe/ssz";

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
  return drivenByShape(ssz, version, 64, (shape, type) => valueOperations(ssz, shape, type));
}

/** @returns {Promise<Codec>} */
async function chainsafeTree() {
  const installed = await loadPackage(SSZ);
  const ssz = requireTypeClasses(installed.module, installed.version);
  const merkle = /** @type {Merkle} */ ((await loadPackage("@chainsafe/persistent-merkle-tree", installed)).module);
  return drivenByShape(ssz, installed.version, 96, (shape, type) => viewOperations(ssz, merkle, shape, type));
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
 * @param {(shape: Shape, type: LibraryType) => Operations} operationsOf
 * @returns {Codec}
 */
function drivenByShape(ssz, version, cost, operationsOf) {
  return {
    packageName: SSZ,
    version,
    cost,
    environment: {},
    bind({ type: shape }) {
      const { type, source } = defineFromShape(ssz, shape);
      return { source, operations: operationsOf(shape, type) };
    },
  };
}
