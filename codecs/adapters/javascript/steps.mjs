// What the writers of a sequence's steps have in common.

import { fromHex } from "./bytes.mjs";
import { heldAs } from "./places.mjs";
import { plainParser } from "./plain.mjs";

/** @import { CompositeTypeAny } from "@chainsafe/ssz" */
/** @import { Subject } from "./contract.mjs" */
/** @import { Form, Place } from "./places.mjs" */
/** @import { Constant } from "./program.mjs" */

/**
 * A step of the protocol. Each has only the keys that its `op` needs.
 * @typedef {object} Step
 * @property {string} op
 * @property {number} [way]
 * @property {number[]} [path]
 * @property {string} plain
 * @property {number} index
 * @property {number} start
 * @property {number} end
 * @property {boolean} bit
 * @property {boolean} edit_clone
 */
/**
 * A step, with the part that it is about and the form in which `value` is held for it.
 * @typedef {{subject: Subject, step: Step, place: Place, form: Form, constant: Constant}} Scene
 */
/** @typedef {string[] | false} Way The lines of one call that does a step, or false if the library lacks it. */
/** @typedef {Record<string, (scene: Scene) => Way[]>} Ways For each `op`. The first way is the usual one. */

/**
 * The step's plain form as an expression that `place` takes.
 * @param {Scene} scene
 * @param {Place} place
 * @returns {string}
 */
export function givenPart({ subject, step, form, constant }, place) {
  return heldAs(place, constant(plainParser(subject.ssz, place.shape, place.type)(fromHex(step.plain))), form);
}

/**
 * Whether the view of the vector or list has a method. That differs by form, kind and release.
 * @param {Scene} scene
 * @param {string} method
 * @param {Place} [place]
 * @returns {boolean}
 */
export function offers({ subject: { merkle }, form, place: own }, method, place = own) {
  if (form === "Value" || merkle === undefined) return false;
  const type = /** @type {CompositeTypeAny} */ (place.type);
  // The smallest tree that has a length. A default value may take megabytes.
  const node = merkle.zeroNode(1);
  return method in /** @type {object} */ (form === "View" ? type.getView(new merkle.Tree(node)) : type.getViewDU(node));
}

/**
 * For the calls that are documented to see only what has been committed.
 * @param {Scene} scene
 * @returns {string[]}
 */
export function commit({ form }) {
  return form === "ViewDU" ? ["value.commit();"] : [];
}
