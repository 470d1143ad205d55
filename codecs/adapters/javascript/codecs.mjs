// The codecs by name. Each loads only its own package.

import { defineFromShape } from "./definitions.mjs";
import { clientDefinitions } from "./lodestar.mjs";
import { loadPackage } from "./packages.mjs";
import { valueOperations } from "./values.mjs";
import { viewOperations } from "./views.mjs";

/** @import { Codec, LibraryType, Operations, Shape, Ssz } from "./contract.mjs" */
/** @import { Client } from "./lodestar.mjs" */
/** @import { Merkle } from "./proofs.mjs" */

const SSZ = "@chainsafe/ssz";
const LODESTAR = "@lodestar/types";

/** @type {Map<string, () => Promise<Codec>>} */
export const CODECS = new Map([
  ["chainsafe", chainsafe],
  ["chainsafe-tree", chainsafeTree],
  ["lodestar", lodestar],
]);

/** @returns {Promise<Codec>} */
async function chainsafe() {
  const { module, version } = await loadPackage(SSZ);
  const ssz = /** @type {Ssz} */ (module);
  return drivenByShape(ssz, version, 64, (shape, type) => valueOperations(ssz, shape, type));
}

/** @returns {Promise<Codec>} */
async function chainsafeTree() {
  const installed = await loadPackage(SSZ);
  const ssz = /** @type {Ssz} */ (installed.module);
  const merkle = /** @type {Merkle} */ ((await loadPackage("@chainsafe/persistent-merkle-tree", installed)).module);
  return drivenByShape(ssz, installed.version, 96, (shape, type) => viewOperations(ssz, merkle, shape, type));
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

/** @returns {Promise<Codec>} */
async function lodestar() {
  const installed = await loadPackage(LODESTAR);
  const ssz = /** @type {Ssz} */ ((await loadPackage(SSZ, installed)).module);
  const params = /** @type {{ACTIVE_PRESET: string}} */ ((await loadPackage("@lodestar/params", installed)).module);
  const define = clientDefinitions(ssz, /** @type {Client} */ (installed.module), params.ACTIVE_PRESET);
  return {
    packageName: LODESTAR,
    version: installed.version,
    cost: 48,
    hasOwnDefinitions: true,
    environment: { LODESTAR_PRESET: params.ACTIVE_PRESET },
    bind(request) {
      const { type, source } = define(request);
      return { source, operations: valueOperations(ssz, request.type, type) };
    },
  };
}
