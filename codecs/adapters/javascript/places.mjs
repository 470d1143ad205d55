// Where a part lies in a value or a view, as source.

import { Unsupported } from "./contract.mjs";
import { elementOf, fieldsOf, isSerializedList } from "./parts.mjs";
import { member } from "./reproducer.mjs";

/** @import { Part } from "./contract.mjs" */
/** @typedef {"Value" | "View" | "ViewDU"} Form How a value is held, as the names of the library's methods have it. */
/**
 * @typedef {object} Location
 * @property {string} source Reads the part.
 * @property {string} typeSource
 * @property {(part: string) => string} assign A statement that replaces the part.
 * @property {(string | number)[]} properties The path in the library's terms.
 * @property {Place} [parent]
 */
/** @typedef {Part & Location} Place */

/**
 * @param {Part} whole The variable `value` holds it.
 * @param {number[]} path
 * @param {Form} form
 * @returns {Place}
 */
export function placeAt({ shape, type }, path, form) {
  /** @type {Place} */
  const top = { shape, type, source: "value", typeSource: "type", assign: (part) => `value = ${part};`, properties: [] };
  return path.reduce((parent, position) => inside(parent, position, form), top);
}

/**
 * @param {Place} parent
 * @param {number} position
 * @param {Form} form
 * @returns {Place}
 */
export function inside(parent, position, form) {
  if (parent.shape.kind === "container") {
    const fields = fieldsOf(parent.type);
    if (fields?.length !== parent.shape.fields.length) throw new Unsupported("the client's type has other fields");
    const { fieldName, fieldType } = fields[position];
    return {
      parent,
      shape: parent.shape.fields[position].type,
      type: fieldType,
      source: member(parent.source, fieldName),
      typeSource: member(`${parent.typeSource}.fields`, fieldName),
      assign: (part) => `${member(parent.source, fieldName)} = ${part};`,
      properties: [...parent.properties, fieldName],
    };
  }
  const element = elementOf(parent.type);
  if (!("element" in parent.shape) || element === undefined) throw new Unsupported("the library takes this type only whole");
  const source = form === "Value" && !isSerializedList(parent.type) ? `${parent.source}[${position}]` : `${parent.source}.get(${position})`;
  return {
    parent,
    shape: parent.shape.element,
    type: element,
    source,
    typeSource: `${parent.typeSource}.elementType`,
    assign: (part) => (form === "Value" ? `${source} = ${part};` : `${parent.source}.set(${position}, ${part});`),
    properties: [...parent.properties, position],
  };
}

/**
 * The places that hold this one, the nearest first.
 * @param {Place} place
 * @returns {Place[]}
 */
export function holdersOf({ parent }) {
  return parent === undefined ? [] : [parent, ...holdersOf(parent)];
}

/**
 * An expression for a plain value as the place takes it.
 * @param {Place} place
 * @param {string} value
 * @param {Form} form
 * @returns {string}
 */
export function heldAs(place, value, form) {
  return form === "Value" || place.type.isBasic ? value : `${place.typeSource}.to${form}(${value})`;
}
