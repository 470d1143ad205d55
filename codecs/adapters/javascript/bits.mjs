// The steps on single bits. A BitArray and its views have the same methods.

import { attempt, changing } from "./changes.mjs";
import { heldAs } from "./places.mjs";
import { block } from "./program.mjs";

/** @import { Scene, Ways } from "./steps.mjs" */

/** @type {Ways} */
export const BIT_STEPS = {
  "read-bits": ({ place }) =>
    [
      ["const flags = bits.toBoolArray();"],
      ["const flags = positions.map((at) => bits.get(at));"],
      flagsAt("bits.getTrueBitIndexes()"),
      flagsAt("bits.intersectValues(positions)"),
      // It gives null unless exactly one bit is set.
      [
        "const single = bits.getSingleTrueBit();",
        "const all = bits.getTrueBitIndexes();",
        ...flagsAt("single !== null ? [single] : all.length > 1 ? all : []"),
      ],
    ].map((lines) =>
      block("", [
        `const bits = ${place.source};`,
        "const positions = Array.from({ length: bits.bitLen }, (_, at) => at);",
        ...lines,
        "integer(flags.length, 8);",
        "pieces.push(Uint8Array.from(flags));",
      ]),
    ),
  "set-bit"(scene) {
    const { place, step } = scene;
    const set = [`${place.source}.set(${step.index}, ${step.bit});`];
    const merge = [`${place.source}.mergeOrWith(BitArray.fromSingleBit(${place.source}.bitLen, ${step.index}));`];
    return changing(scene, [set, rebuilt(scene, `with(${step.index}, ${step.bit})`), step.bit ? merge : set]);
  },
  "append-bit": (scene) => changing(scene, [rebuilt(scene, `concat(${scene.step.bit})`)]),
  "pop-bit": (scene) => changing(scene, [rebuilt(scene, "slice(0, -1)")]),
  "set-bit-past-end": (scene) => [attempt(scene, "set", `${scene.step.index}`, "true")],
};

/**
 * @param {string} indices An expression.
 * @returns {string[]}
 */
function flagsAt(indices) {
  return ["const flags = positions.map(() => false);", `for (const at of ${indices}) flags[at] = true;`];
}

/**
 * A BitArray keeps its length, so its users make another from an array.
 * @param {Scene} scene
 * @param {string} call Of a method of arrays.
 * @returns {string[]}
 */
function rebuilt({ place, form }, call) {
  return [place.assign(heldAs(place, `BitArray.fromBoolArray(${place.source}.toBoolArray().${call})`, form))];
}
