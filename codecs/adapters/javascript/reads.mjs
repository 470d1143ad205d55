// The steps that read a part, or the elements of a vector or list.

import { hasViewClass, isSerializedList } from "./parts.mjs";
import { inside } from "./places.mjs";
import { block } from "./program.mjs";
import { writePlain } from "./reading.mjs";
import { withPartialList } from "./snapshots.mjs";
import { commit, offers } from "./steps.mjs";

/** @import { Scene, Way, Ways } from "./steps.mjs" */

/** @type {Ways} */
export const READS = {
  read: (scene) => (scene.form !== "Value" && hasViewClass(scene.place) ? readView(scene) : readValue(scene)),
  "read-all": readAll,
  "read-range"(scene) {
    const { start, end } = scene.step;
    const list = scene.place.source;
    const hasRange = offers(scene, "getReadonlyByRange");
    /** @type {(count: string) => string} The library refuses an empty range. */
    const range = (count) => (end > start ? `${list}.getReadonlyByRange(${start}, ${count})` : "[]");
    return [
      hasRange && elements(scene, range(`${end - start}`)),
      // A range is cut off at the list's end.
      hasRange && [...commit(scene), ...elements(scene, range(`${end - start} + (${list}.length === ${end})`))],
      ...oneByOne(scene, start, `${end}`),
      withPartialList(scene, start, eachOf(scene, start, `${end}`, "partial.get(at)")),
      withPartialList(scene, start, [`const cut = partial.sliceTo(${end - 1});`, ...eachOf(scene, start, "cut.length", "cut.getReadonly(at)")]),
    ];
  },
  iterate(scene) {
    const { place, step, form } = scene;
    /** @type {(method: string) => string[]} */
    const visit = (method) => ["const visited = [];", `${place.source}.${method}((item, at) => (visited[at] = item));`];
    const rest = `visited.slice(${step.start})`;
    return [
      form === "Value" && elements(scene, `[...${place.source}].slice(${step.start})`),
      offers(scene, "forEach") && block("", [...visit("forEach"), ...elements(scene, rest)]),
      offers(scene, "forEachValue") && block("", [...commit(scene), ...visit("forEachValue"), ...elements(scene, rest, false)]),
      ...oneByOne(scene, step.start, `${place.source}.length`),
      withPartialList(scene, step.start, ["partial.commit();", ...elements(scene, `partial.clone().toValue().slice(${step.start})`, false)]),
    ];
  },
};

/**
 * @param {Scene} scene
 * @returns {Way[]}
 */
function readValue(scene) {
  const { source, typeSource } = scene.place;
  const copies = [`${typeSource}.clone(${source})`, `${typeSource}.deserialize(${typeSource}.serialize(${source}), { reuseBytes: true })`];
  return [source, ...copies].map((value) => part(scene, value));
}

/**
 * @param {Scene} scene
 * @returns {Way[]}
 */
function readView(scene) {
  const { source, typeSource, parent, properties } = scene.place;
  const isReadonly = parent !== undefined && "element" in parent.shape && offers(scene, "getReadonly", parent);
  return [
    part(scene, source, true),
    [...commit(scene), ...part(scene, `${source}.toValue()`)],
    part(scene, `${typeSource}.toValueFrom${scene.form}(${source})`),
    part(scene, `${typeSource}.deserialize(${source}.serialize())`),
    isReadonly && part(scene, `${parent.source}.getReadonly(${properties.at(-1)})`, true),
  ];
}

/**
 * @param {Scene} scene
 * @returns {Way[]}
 */
function readAll(scene) {
  const { source, type } = scene.place;
  if (scene.form === "Value") return [elements(scene, isSerializedList(type) ? `${source}.toArray()` : source)];
  // A release that has no `forEach` yet documents that `getAllReadonly` needs a commit.
  const first = offers(scene, "forEach") ? [] : commit(scene);
  // Each of these calls may be given the array to fill.
  return ["", `new Array(${source}.length)`].flatMap((output) => [
    offers(scene, "getAll") && elements(scene, `${source}.getAll(${output})`),
    offers(scene, "getAllReadonly") && [...first, ...elements(scene, `${source}.getAllReadonly(${output})`)],
    offers(scene, "getAllReadonlyValues") && [...commit(scene), ...elements(scene, `${source}.getAllReadonlyValues(${output})`, false)],
  ]);
}

/**
 * @param {Scene} scene
 * @param {number} start
 * @param {string} end An expression.
 * @returns {Way[]}
 */
function oneByOne(scene, start, end) {
  const { source, type } = scene.place;
  const each = (/** @type {string} */ element) => eachOf(scene, start, end, element);
  if (scene.form !== "Value") return ["get", "getReadonly"].map((method) => offers(scene, method) && each(`${source}.${method}(at)`));
  if (!isSerializedList(type)) return [each(`${source}[at]`)];
  return [each(`${source}.get(at)`), each(`${source}.bytes.subarray(${source}.offsets[at]).subarray(0, ${source}.getSize(at))`)];
}

/**
 * @param {Scene} scene
 * @param {number} start
 * @param {string} end An expression.
 * @param {string} element An expression for the element `at`.
 * @returns {string[]}
 */
function eachOf(scene, start, end, element) {
  return elements(scene, `Array.from({ length: ${end} - ${start} }, (_, at) => ${start} + at).map((at) => ${element})`);
}

/**
 * @param {Scene} scene
 * @param {string} value An expression for the scene's part.
 * @param {boolean} [isView]
 * @returns {string[]}
 */
function part({ place }, value, isView = false) {
  return block("", [`const part = ${value};`, ...writePlain(place, "part", isView)]);
}

/**
 * @param {Scene} scene
 * @param {string} items An expression for an array of the part's elements.
 * @param {boolean} [areViews]
 * @returns {string[]}
 */
function elements({ place, form }, items, areViews = form !== "Value") {
  const write = writePlain(inside(place, 0, form), "item", areViews);
  return block("", [`const items = ${items};`, "integer(items.length, 8);", ...block("for (const item of items)", write)]);
}
