// Sequences of edits and reads, on a plain value or on the library's two kinds of tree view.

import { BIT_STEPS } from "./bits.mjs";
import { fromJson } from "./bytes.mjs";
import { CHANGES } from "./changes.mjs";
import { Unsupported } from "./contract.mjs";
import { placeAt } from "./places.mjs";
import { block, compile, programOperation } from "./program.mjs";
import { gathered } from "./reading.mjs";
import { READS } from "./reads.mjs";
import { commit } from "./steps.mjs";

/** @import { Operation, Subject } from "./contract.mjs" */
/** @import { Form } from "./places.mjs" */
/** @import { Constant } from "./program.mjs" */
/** @import { Step, Ways } from "./steps.mjs" */
/** @import { View } from "./views.mjs" */

/**
 * For a tree, a step's way also chooses the class of view: TreeViewDU below this number, and TreeView from it on.
 * TreeViewDU gets most ways, because each change of class drops the caches in which a fault could show.
 */
const FIRST_VIEW_WAY = 90;
const WAY_COUNT = 120;

/** @type {Ways} */
const STEPS = {
  ...CHANGES,
  ...READS,
  ...BIT_STEPS,
  // Roots between edits are usually hashed in a batch, as Lodestar hashes its states. The last ones go node by node.
  root({ subject, form }) {
    if (form === "Value") {
      const intoDirt = ["const output = new Uint8Array(96).fill(0xff);", "type.hashTreeRootInto(value, output, 32);", "pieces.push(output.subarray(32, 64));"];
      return [["pieces.push(type.hashTreeRoot(value));"], "hashTreeRootInto" in subject.type && block("", intoDirt)];
    }
    const hasBatches = form === "ViewDU" && "batchHashTreeRoot" in subject.ssz.TreeViewDU.prototype;
    return [hasBatches && ["pieces.push(value.batchHashTreeRoot());"], ["pieces.push(value.hashTreeRoot());"]];
  },
  clone(scene) {
    const clones = { Value: ["type.clone(value)"], View: ["value.clone()"], ViewDU: ["value.clone()", "value.clone(true)"] };
    return clones[scene.form].map((clone) => [
      ...commit(scene),
      ...(scene.step.edit_clone ? ["aside.push(value);", `value = ${clone};`] : [`aside.push(${clone});`]),
    ]);
  },
  equals(scene) {
    const both = ["value", "aside.at(-1)"].map((held) => (scene.form === "Value" ? held : `type.toValueFromView(${held})`));
    return [[...commit(scene), `integer(type.equals(${both.join(", ")}), 1);`]];
  },
};

/**
 * @param {Subject} subject
 * @returns {Operation}
 */
export function editOperation(subject) {
  const isTree = subject.merkle !== undefined;
  const operation = programOperation(subject, ({ bytes, extra }, constant) => {
    /** @type {Form} */
    let held = isTree ? "ViewDU" : "Value";
    const lines = ["const aside = [];", `let value = type.${isTree ? "deserializeToViewDU" : "deserialize"}(${constant(bytes)});`];
    for (const step of /** @type {{steps: Step[]}} */ (fromJson(extra)).steps) {
      const { form, call } = callFor(subject, step, constant);
      if (form !== held) lines.push(`value = type.to${form}From${held}(value);`);
      lines.push(...call);
      held = form;
    }
    const results = isTree ? "each.hashTreeRoot(), each.serialize()" : "type.hashTreeRoot(each), type.serialize(each)";
    return gathered([...lines, `for (const each of [...aside, value]) pieces.push(${results});`]);
  });
  /** @type {(step: Step) => string} */
  const nameCall = (step) => {
    const { form, call } = callFor(subject, step, () => "given");
    return `${form}: ${call.map((line) => line.trim()).join(" ")}`;
  };
  return { ...operation, calls: ({ extra }) => /** @type {{steps: Step[]}} */ (fromJson(extra)).steps.map(nameCall) };
}

/**
 * For a step, a function that gives an edited clone of a view.
 * @param {Subject} subject
 * @returns {(step: Step) => (view: View) => View}
 */
export function cloneEditor(subject) {
  return (step) => compile(subject, (constant) => ["let value = argument.clone();", ...callFor(subject, step, constant).call, "return value;"]);
}

/**
 * Each call has a range of ways.
 * @param {Subject} subject
 * @param {Step} step
 * @param {Constant} constant
 * @returns {{form: Form, call: string[]}}
 */
function callFor(subject, step, constant) {
  if (!Object.hasOwn(STEPS, step.op)) throw new Unsupported("a step from a later protocol");
  const way = step.way ?? 0;
  const ofView = (way - FIRST_VIEW_WAY) / (WAY_COUNT - FIRST_VIEW_WAY);
  /** @type {[Form, number][]} The forms to try, each with how far along its calls the way lies. */
  let choices = [["Value", way / WAY_COUNT]];
  if (subject.merkle) choices = way < FIRST_VIEW_WAY ? [["ViewDU", way / FIRST_VIEW_WAY]] : [["View", ofView], ["ViewDU", ofView]];
  for (const [form, fraction] of choices) {
    const place = placeAt(subject, step.path ?? [], form);
    const calls = STEPS[step.op]({ subject, step, place, form, constant }).filter((call) => call !== false);
    if (calls.length > 0) return { form, call: calls[Math.floor(fraction * calls.length)] };
  }
  throw new Unsupported("the library has no call for this step");
}
