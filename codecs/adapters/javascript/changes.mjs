// The steps that change a part, and those that try to where they must not.

import { Unsupported } from "./contract.mjs";
import { isSerializedList } from "./parts.mjs";
import { holdersOf, inside } from "./places.mjs";
import { block, guarded } from "./program.mjs";
import { withPartialList } from "./snapshots.mjs";
import { givenPart, offers } from "./steps.mjs";

/** @import { Scene, Way, Ways } from "./steps.mjs" */

/** @type {Ways} */
export const CHANGES = {
  set(scene) {
    const { place, form } = scene;
    // In a packed list, the library documents a `set` of such an integer as a bitwise or.
    if (form !== "Value" && Reflect.get(place.type, "setBitwiseOR")) return [];
    return changing(scene, [[place.assign(givenPart(scene, place))]]);
  },
  append(scene) {
    const canPush = isArray(scene) || offers(scene, "push");
    return changing(scene, [canPush && [`${scene.place.source}.push(${givenElement(scene)});`]]);
  },
  pop: (scene) => changing(scene, keepFirst(scene, `${scene.place.source}.length - 1`)),
  "slice-to": (scene) => changing(scene, keepFirst(scene, `${scene.step.end}`)),
  "slice-from"(scene) {
    const { place, step } = scene;
    const list = place.source;
    const fromEnd = `${step.start} < ${list}.length ? ${step.start} - ${list}.length : ${step.start}`;
    return changing(scene, [
      isArray(scene) && [place.assign(`${list}.slice(${step.start})`)],
      ...[`${step.start}`, fromEnd].map((start) => offers(scene, "sliceFrom") && [place.assign(`${list}.sliceFrom(${start})`)]),
      withPartialList(scene, step.start, [place.assign(`${place.typeSource}.getViewDU(partial.sliceFrom(${step.start}).node)`)]),
    ]);
  },
  // The library has no call that shares subtrees.
  rebase: () => [[]],
  "rebase-on": () => [[]],

  "append-past-limit": (scene) => [offers(scene, "push") && attempt(scene, "push", givenElement(scene))],
  "set-past-end": (scene) => [offers(scene, "set") && attempt(scene, "set", `${scene.step.index}`, givenElement(scene))],
  "read-past-end": (scene) => [
    (offers(scene, "get") || isSerializedList(scene.place.type)) && attempt(scene, "get", `${scene.step.index}`),
    offers(scene, "getReadonly") && attempt(scene, "getReadonly", `${scene.step.index}`),
    offers(scene, "getReadonlyByRange") && attempt(scene, "getReadonlyByRange", `${scene.step.index}`, "1"),
    scene.form === "Value" && isSerializedList(scene.place.type) && attempt(scene, "getSize", `${scene.step.index}`),
  ],
};

/**
 * The ways, each after what a change to the scene's part needs first.
 * @param {Scene} scene
 * @param {Way[]} ways
 * @returns {Way[]}
 */
export function changing({ place, form }, ways) {
  if (form !== "Value") return ways;
  if (holdersOf(place).some(({ type }) => isSerializedList(type))) throw new Unsupported("such a list cannot be edited");
  // A value that keeps its root for good may not change. Its clone has no root yet.
  const keepsRoot = [place, ...holdersOf(place)].some(({ type }) => Reflect.get(type, "cachePermanentRootStruct"));
  return ways.map((lines) => lines && (keepsRoot ? ["value = type.clone(value);", ...lines] : lines));
}

/**
 * Adds whether the library lets a call through. Nothing but that call can count as its refusal.
 * @param {Scene} scene
 * @param {string} method
 * @param {string[]} given
 * @returns {string[]}
 */
export function attempt({ place }, method, ...given) {
  return block("", [
    `const [part, ...given] = [${[place.source, ...given].join(", ")}];`,
    "let isAllowed = true;",
    ...guarded(`part.${method}(...given);`, "isAllowed = false;"),
    "integer(isAllowed, 1);",
  ]);
}

/**
 * A slice of a packed list cannot be empty, so a new list takes its place.
 * @param {Scene} scene
 * @param {string} count An expression.
 * @returns {Way[]}
 */
function keepFirst(scene, count) {
  const { place, form } = scene;
  const slice = `${place.source}.sliceTo(${count} - 1)`;
  const isPacked = inside(place, 0, form).type.isBasic;
  return [
    isArray(scene) && [place.assign(`${place.source}.slice(0, ${count})`)],
    offers(scene, "sliceTo") && [place.assign(isPacked ? `${count} === 0 ? ${place.typeSource}.defaultViewDU() : ${slice}` : slice)],
  ];
}

/**
 * @param {Scene} scene
 * @returns {boolean}
 */
function isArray({ place, form }) {
  return form === "Value" && !isSerializedList(place.type);
}

/**
 * @param {Scene} scene
 * @returns {string}
 */
function givenElement(scene) {
  return givenPart(scene, inside(scene.place, 0, scene.form));
}
