// Edits to a tree view.

import { fromHex, fromJson } from "./bytes.mjs";
import { Unsupported } from "./contract.mjs";
import { elementOf, fieldsOf } from "./parts.mjs";
import { plainParser } from "./plain.mjs";
import { literal } from "./reproducer.mjs";

/** @import { CompositeTypeAny, TreeViewDU } from "@chainsafe/ssz" */
/** @import { LibraryType, Operation, Shape, Ssz } from "./contract.mjs" */
/** @import { ViewType } from "./views.mjs" */

/**
 * A view, with the members that those of containers, vectors and lists add.
 * @typedef {TreeViewDU<CompositeTypeAny> & {
 *   length: number,
 *   get(index: number): View,
 *   set(index: number, part: unknown): void,
 *   push(part: unknown): void,
 *   sliceTo(index: number): View,
 *   toValue(): unknown,
 * }} View
 */
/**
 * @typedef {{op: "set", path: number[], plain: string} | {op: "append", path: number[], plain: string}
 *   | {op: "pop", path: number[]} | {op: "root"} | {op: "clone", edit_clone: boolean}} Step
 */
/** @typedef {{value: View, aside: View[], results: Uint8Array[]}} State */
/** @typedef {{shape: Shape, type: LibraryType}} Part */
/** @typedef {{apply: (state: State) => void, show: () => string[]}} Action */

/**
 * Where a part lies in the edited value. In a reproducer, `source` reads it, `assign` replaces it
 * and `typeSource` is its type.
 * @typedef {Part & {
 *   get: (state: State) => View,
 *   set: (state: State, part: unknown) => void,
 *   source: string,
 *   typeSource: string,
 *   assign: (part: string) => string,
 * }} Place
 */

/**
 * @param {Ssz} ssz
 * @param {Part} whole
 * @returns {Operation}
 */
export function editOperation(ssz, whole) {
  const type = /** @type {ViewType<View>} */ (whole.type);
  /** @type {(extra: Uint8Array) => Action[]} */
  const actionsOf = (extra) => /** @type {{steps: Step[]}} */ (fromJson(extra)).steps.map((step) => action(ssz, whole, step));
  return {
    prepare({ bytes, extra }) {
      const actions = actionsOf(extra);
      return () => {
        /** @type {State} */
        const state = { value: type.deserializeToViewDU(bytes), aside: [], results: [] };
        for (const { apply } of actions) apply(state);
        for (const view of [...state.aside, state.value]) state.results.push(view.hashTreeRoot(), view.serialize());
        return Buffer.concat(state.results);
      };
    },
    show: ({ bytes, extra }) => [
      "const aside = [];",
      "const results = [];",
      `let value = type.deserializeToViewDU(${literal(bytes)});`,
      ...actionsOf(extra).flatMap(({ show }) => show()),
      "for (const view of [...aside, value]) results.push(view.hashTreeRoot(), view.serialize());",
      "return Buffer.concat(results);",
    ],
  };
}

/**
 * For a step, a function that gives an edited clone of a view.
 * @param {Ssz} ssz
 * @param {Part} whole
 * @returns {(step: Step) => (view: View) => View}
 */
export function cloneEditor(ssz, whole) {
  return (step) => {
    const { apply } = action(ssz, whole, step);
    return (view) => {
      /** @type {State} */
      const state = { value: view.clone(), aside: [], results: [] };
      apply(state);
      return state.value;
    };
  };
}

/**
 * @param {Ssz} ssz
 * @param {Part} whole
 * @param {Step} step
 * @returns {Action}
 */
function action(ssz, whole, step) {
  switch (step.op) {
    case "set": {
      const place = placeAt(whole, step.path);
      const part = newPart(ssz, place, step.plain);
      return { apply: (state) => place.set(state, part.make()), show: () => [`${place.assign(part.source())};`] };
    }
    case "append": {
      const list = placeAt(whole, step.path);
      const part = newPart(ssz, inside(list, 0), step.plain);
      return { apply: (state) => list.get(state).push(part.make()), show: () => [`${list.source}.push(${part.source()});`] };
    }
    case "pop":
      return pop(placeAt(whole, step.path));
    case "root":
      return root(ssz);
    case "clone":
      return clone(step.edit_clone);
    default:
      throw new Unsupported("a step from a later protocol");
  }
}

/**
 * Roots between edits are hashed in a batch, as Lodestar hashes its states. The last ones go node by node.
 * @param {Ssz} ssz
 * @returns {Action}
 */
function root(ssz) {
  const method = "batchHashTreeRoot" in ssz.TreeViewDU.prototype ? "batchHashTreeRoot" : "hashTreeRoot";
  return { apply: (state) => state.results.push(state.value[method]()), show: () => [`results.push(value.${method}());`] };
}

/**
 * A clone holds only what has been committed.
 * @param {boolean} editsClone
 * @returns {Action}
 */
function clone(editsClone) {
  return {
    apply(state) {
      state.value.commit();
      const copy = state.value.clone();
      state.aside.push(editsClone ? state.value : copy);
      if (editsClone) state.value = copy;
    },
    show: () => ["value.commit();", ...(editsClone ? ["aside.push(value);", "value = value.clone();"] : ["aside.push(value.clone());"])],
  };
}

/**
 * A list is shortened by slicing it. A slice of a packed list cannot be empty, so a new list takes its place.
 * @param {Place} list
 * @returns {Action}
 */
function pop(list) {
  const type = /** @type {ViewType<View>} */ (list.type);
  const isPacked = inside(list, 0).type.isBasic;
  const slice = `${list.source}.sliceTo(${list.source}.length - 2)`;
  return {
    apply(state) {
      const view = list.get(state);
      list.set(state, isPacked && view.length === 1 ? type.defaultViewDU() : view.sliceTo(view.length - 2));
    },
    show: () => [`${list.assign(isPacked ? `${list.source}.length === 1 ? ${list.typeSource}.defaultViewDU() : ${slice}` : slice)};`],
  };
}

/**
 * @param {Ssz} ssz
 * @param {Place} place
 * @param {string} plain
 * @returns {{make: () => unknown, source: () => string}}
 */
function newPart(ssz, { shape, type, typeSource }, plain) {
  const value = plainParser(ssz, shape, type)(fromHex(plain));
  if (type.isBasic) return { make: () => value, source: () => literal(value) };
  const viewType = /** @type {ViewType<unknown>} */ (type);
  return { make: () => viewType.toViewDU(value), source: () => `${typeSource}.toViewDU(${literal(value)})` };
}

/**
 * @param {Part} whole
 * @param {number[]} path
 * @returns {Place}
 */
function placeAt(whole, path) {
  return path.reduce(inside, {
    ...whole,
    get: (state) => state.value,
    set: (state, part) => (state.value = /** @type {View} */ (part)),
    source: "value",
    typeSource: "type",
    assign: (part) => `value = ${part}`,
  });
}

/**
 * @param {Place} parent
 * @param {number} position
 * @returns {Place}
 */
function inside(parent, position) {
  if (parent.shape.kind === "container") {
    const { fieldName, fieldType } = fieldsOf(parent.type)[position];
    return {
      shape: parent.shape.fields[position].type,
      type: fieldType,
      get: (state) => Reflect.get(parent.get(state), fieldName),
      set: (state, part) => Reflect.set(parent.get(state), fieldName, part),
      source: `${parent.source}.${fieldName}`,
      typeSource: `${parent.typeSource}.fields.${fieldName}`,
      assign: (part) => `${parent.source}.${fieldName} = ${part}`,
    };
  }
  const element = elementOf(parent.type);
  if (!("element" in parent.shape) || element === undefined) throw new Unsupported("the library sets this type only whole");
  return {
    shape: parent.shape.element,
    type: element,
    get: (state) => parent.get(state).get(position),
    set: (state, part) => parent.get(state).set(position, part),
    source: `${parent.source}.get(${position})`,
    typeSource: `${parent.typeSource}.elementType`,
    assign: (part) => `${parent.source}.set(${position}, ${part})`,
  };
}
