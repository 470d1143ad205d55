// Lists of which a snapshot stands for the first elements, as the deposit contract's tree is kept.

import { block } from "./program.mjs";
import { commit, offers } from "./steps.mjs";

/** @import { Scene, Way } from "./steps.mjs" */

/**
 * Lines that make `partial`, a copy of the scene's list that has only the elements from `start` on, and then use it.
 * @param {Scene} scene
 * @param {number} start
 * @param {string[]} use
 * @returns {Way}
 */
export function withPartialList(scene, start, use) {
  const { source, typeSource } = scene.place;
  const half = Math.floor(start / 2);
  return (
    offers(scene, "toSnapshot") &&
    block("", [
      ...commit(scene),
      `const list = ${source};`,
      `const partialType = new PartialListCompositeType(${typeSource}.elementType, ${typeSource}.limit);`,
      // A node takes its later snapshots from the list that it grew from an earlier one.
      `let partial = partialType.toPartialViewDU(list.toSnapshot(${half}));`,
      `for (let at = ${half}; at < ${start}; at++) partial.push(list.getReadonly(at));`,
      `partial = partialType.toPartialViewDU(partial.toSnapshot(${start}));`,
      `for (let at = ${start}; at < list.length; at++) partial.push(list.getReadonly(at));`,
      ...use,
    ])
  );
}
