// JSON, through `toJson` and `fromJson`.

import { fromJson, toJson } from "./bytes.mjs";
import { guarded, programOperation } from "./program.mjs";

/** @import { Operations, Shape, Subject } from "./contract.mjs" */
/** @typedef {Record<string, unknown>} Members */
/**
 * @typedef {object} Conversion
 * @property {(union: Members, convert: (payload: unknown) => unknown) => Members} union Of a union that is not compatible.
 * @property {boolean} [hasNames] Whether the fields come with the schema's names. They always leave numbered.
 */

/**
 * UnionType has a form of its own, which its reader demands by name: the selector is a number, and the payload is `value`.
 * @type {Conversion}
 */
const TO_LIBRARY = { union: ({ selector, data }, convert) => ({ selector: Number(selector), value: convert(data) }) };
/** @type {Conversion} */
const TO_SPEC = { union: ({ selector, value }, convert) => ({ selector: `${selector}`, data: convert(value) }) };

/**
 * @param {Subject} subject
 * @param {(bytes: string) => string} spellValue An expression for the decoded value.
 * @returns {Operations} None for a type with a lone byte, which the library has only as an integer.
 */
export function jsonOperations(subject, spellValue) {
  const { shape, hasNumberedFields } = subject;
  const shapes = shapesIn(shape);
  if (shapes.some(({ kind }) => kind === "byte")) return {};
  const hasOwnForm = shapes.some((part) => part.kind === "union" && !part.compatible);
  const write = programOperation(subject, ({ bytes }, constant) => [
    `const value = ${spellValue(constant(bytes))};`,
    "return Buffer.from(JSON.stringify(type.toJson(value)));",
  ]);
  return {
    "to-json": {
      show: write.show,
      prepare(input) {
        const call = write.prepare(input);
        return hasOwnForm ? () => toJson(converted(shape, fromJson(call()), TO_SPEC)) : call;
      },
      compare: (expected) => ({
        expected: JSON.stringify(hasNumberedFields ? converted(shape, fromJson(expected), { ...TO_LIBRARY, hasNames: true }) : fromJson(expected)),
        actual: "result.toString()",
        agrees: 'reason === "" && isDeepStrictEqual(JSON.parse(actual), JSON.parse(expected))',
      }),
    },
    "from-json": programOperation(subject, ({ extra }, constant) => {
      const texts = /** @type {{json: string, numbered: string}} */ (fromJson(extra));
      const text = hasNumberedFields ? texts.numbered : texts.json;
      const given = hasOwnForm ? JSON.stringify(converted(shape, JSON.parse(text), TO_LIBRARY)) : text;
      return [`const value = type.fromJson(JSON.parse(${constant(given)}));`, ...guarded("return type.serialize(value);", "return new Uint8Array();")];
    }),
  };
}

/**
 * The shape and all within it, but for the bytes of a sequence.
 * @param {Shape} shape
 * @returns {Shape[]}
 */
function shapesIn(shape) {
  if ("element" in shape) return shape.element.kind === "byte" ? [shape] : [shape, ...shapesIn(shape.element)];
  const parts = "fields" in shape ? shape.fields : "options" in shape ? shape.options : [];
  return [shape, ...parts.flatMap(({ type }) => (type === null ? [] : shapesIn(type)))];
}

/**
 * Whatever does not fit the shape stays as it is, for the library to refuse.
 * @param {Shape | null | undefined} shape
 * @param {unknown} json
 * @param {Conversion} conversion
 * @returns {unknown}
 */
function converted(shape, json, conversion) {
  if (!shape || typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) return "element" in shape ? json.map((item) => converted(shape.element, item, conversion)) : json;
  const members = /** @type {Members} */ (json);
  if (shape.kind === "container") {
    const fields = shape.fields.map(({ name, type }, index) => {
      const member = members[conversion.hasNames ? name : `f${index}`];
      return [`f${index}`, converted(type, member, conversion)];
    });
    return Object.fromEntries(fields);
  }
  if (shape.kind !== "union") return json;
  const option = shape.options.find(({ selector }) => selector === Number(members.selector));
  const convert = (/** @type {unknown} */ payload) => converted(option?.type, payload, conversion);
  return shape.compatible ? { ...members, data: convert(members.data) } : conversion.union(members, convert);
}
