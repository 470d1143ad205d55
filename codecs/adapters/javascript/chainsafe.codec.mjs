// @chainsafe/ssz, as plain values.

import { SSZ, loadPackage } from "./packages.mjs";
import { SPECIAL_OPERATIONS, drivenByShape, requireTypeClasses } from "./shapes.mjs";
import { valueOperations } from "./values.mjs";

/** @import { Codec } from "./contract.mjs" */

/** These calls are the same for values and trees. So this codec asks the special classes, and the tree codec the general ones. */
const SPECIAL_QUESTIONS = ["to-json", "from-json", "equals", "path-index", "size-bounds"];

/** @returns {Promise<Codec>} */
export async function load() {
  const { module, version, specifier } = await loadPackage(SSZ);
  const ssz = requireTypeClasses(module, version);
  return drivenByShape(ssz, version, { cost: 64, specifiers: { [SSZ]: specifier }, hasViews: false }, valueOperations, [...SPECIAL_OPERATIONS, ...SPECIAL_QUESTIONS]);
}
