// @chainsafe/ssz, as plain values.

import { loadPackage } from "./packages.mjs";
import { SPECIAL_OPERATIONS, SSZ, drivenByShape, requireTypeClasses } from "./shapes.mjs";
import { valueOperations } from "./values.mjs";

/** @import { Codec } from "./contract.mjs" */

/** These calls are the same for values and trees. So this codec asks the special classes, and the tree codec the general ones. */
const SPECIAL_QUESTIONS = ["to-json", "from-json", "equals", "path-index", "size-bounds"];

/** @returns {Promise<Codec>} */
export async function load() {
  const { module, version } = await loadPackage(SSZ);
  const ssz = requireTypeClasses(module, version);
  return drivenByShape(ssz, version, { cost: 64, hasViews: false }, valueOperations, [...SPECIAL_OPERATIONS, ...SPECIAL_QUESTIONS]);
}
