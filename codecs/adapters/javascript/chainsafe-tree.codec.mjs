// @chainsafe/ssz, as tree views.

import { loadPackage } from "./packages.mjs";
import { SPECIAL_OPERATIONS, SSZ, drivenByShape, requireTypeClasses } from "./shapes.mjs";
import { viewOperations } from "./views.mjs";

/** @import { Codec, Merkle } from "./contract.mjs" */

/** @returns {Promise<Codec>} */
export async function load() {
  const installed = await loadPackage(SSZ);
  const ssz = requireTypeClasses(installed.module, installed.version);
  const merkle = /** @type {Merkle} */ ((await loadPackage("@chainsafe/persistent-merkle-tree", installed)).module);
  return drivenByShape(ssz, installed.version, { cost: 96, hasViews: true }, (subject) => viewOperations({ ...subject, merkle }), SPECIAL_OPERATIONS);
}
