// @chainsafe/ssz, as tree views.

import { MERKLE, SSZ, loadPackage } from "./packages.mjs";
import { SPECIAL_OPERATIONS, drivenByShape, requireTypeClasses } from "./shapes.mjs";
import { viewOperations } from "./views.mjs";

/** @import { Codec, Merkle } from "./contract.mjs" */

/** @returns {Promise<Codec>} */
export async function load() {
  const installed = await loadPackage(SSZ);
  const ssz = requireTypeClasses(installed.module, installed.version);
  const trees = await loadPackage(MERKLE, installed);
  const merkle = /** @type {Merkle} */ (trees.module);
  const specifiers = { [SSZ]: installed.specifier, [MERKLE]: trees.specifier };
  return drivenByShape(ssz, installed.version, { cost: 96, specifiers, hasViews: true }, (subject) => viewOperations({ ...subject, merkle }), SPECIAL_OPERATIONS);
}
