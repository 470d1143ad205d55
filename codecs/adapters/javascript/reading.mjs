// From the library's values and views back to plain form, by field name and without its encoder.

import { elementOf, fieldsOf, optionOf } from "./parts.mjs";
import { block } from "./program.mjs";
import { literal } from "./reproducer.mjs";

/** @import { Operation, Part } from "./contract.mjs" */

/** Declares what the lines of `writePlain` use. */
const PRELUDE = [
  "const pieces = [];",
  "const integer = (value, size) => {",
  "  if (Number.isInteger(value) && !Number.isSafeInteger(value)) throw new RangeError(`${value} is a rounded number`);",
  "  let rest = value === Infinity ? 2n ** 64n - 1n : BigInt(value);",
  "  if (BigInt.asUintN(8 * size, rest) !== rest) throw new RangeError(`${value} does not fit ${size} bytes`);",
  "  const words = Buffer.allocUnsafe(Math.max(size, 8));",
  "  for (let at = 0; at < size; at += 8, rest >>= 64n) words.writeBigUInt64LE(BigInt.asUintN(64, rest), at);",
  "  pieces.push(size < 8 ? words.subarray(0, size) : words);",
  "};",
];

/**
 * A function's body that gives all that the lines add to `pieces`, or write with `integer`.
 * @param {string[]} lines
 * @returns {string[]}
 */
export function gathered(lines) {
  return [...PRELUDE, ...lines, "return Buffer.concat(pieces);"];
}

/**
 * @param {Part} whole
 * @param {(bytes: Uint8Array) => unknown} decode Gives a plain value.
 * @param {(bytes: string) => string} spellDecode
 * @returns {Operation}
 */
export function readOperation(whole, decode, spellDecode) {
  const body = () => gathered(writePlain(whole, "value"));
  /** @type {Function | undefined} */
  let compiled;
  return {
    prepare({ bytes }) {
      const write = (compiled ??= new Function("value", body().join("\n")));
      const input = bytes.slice();
      return () => write(decode(input));
    },
    show: ({ bytes }) => [`const value = ${spellDecode(literal(bytes))};`, ...body()],
  };
}

/**
 * Lines that add the plain form of a value to `pieces`.
 * @param {Part} part
 * @param {string} value An expression.
 * @param {boolean} [isView] Whether it is a view, and is to be read through its getters.
 * @param {number} [depth] Keeps the variables of nested loops apart.
 * @returns {string[]}
 */
export function writePlain({ shape, type }, value, isView = false, depth = 0) {
  switch (shape.kind) {
    case "boolean":
    case "byte":
      return [`integer(${value}, 1);`];
    case "uint":
      return [`integer(${value}, ${shape.bits / 8});`];
    case "bitvector":
    case "bitlist": {
      const count = shape.kind === "bitlist" ? [`integer(${value}.bitLen, 8);`] : [];
      // A later edit changes these bytes in place.
      return [...count, `pieces.push(${value}.uint8Array.slice());`];
    }
    case "vector":
    case "list": {
      const count = shape.kind === "list" ? [`integer(${value}.length, 8);`] : [];
      const element = elementOf(type);
      if (element === undefined) return [...count, `pieces.push(${value});`];
      const item = `item${depth}`;
      const items = isView ? `Array.from({ length: ${value}.length }, (_, at) => ${value}.get(at))` : value;
      return [...count, ...block(`for (const ${item} of ${items})`, writePlain({ shape: shape.element, type: element }, item, isView, depth + 1))];
    }
    case "container": {
      const fields = fieldsOf(type) ?? [];
      // A client may use the inner container for one that holds nothing else.
      if (shape.fields.length === 1 && fields.length > 1) return writePlain({ shape: shape.fields[0].type, type }, value, isView, depth);
      // A client's type with other fields is sent no value that has it.
      if (fields.length !== shape.fields.length) return [];
      return fields.flatMap(({ fieldName, fieldType }, index) =>
        writePlain({ shape: shape.fields[index].type, type: fieldType }, `${value}[${JSON.stringify(fieldName)}]`, isView, depth),
      );
    }
    case "union": {
      // The view of a union has its payload as a plain value.
      const payload = `${value}.${shape.compatible ? "data" : "value"}`;
      const options = shape.options.flatMap(({ selector, type: option }) =>
        option === null
          ? []
          : block(`if (${value}.selector === ${selector})`, writePlain({ shape: option, type: optionOf(type, selector) }, payload, false, depth)),
      );
      return [`integer(${value}.selector, 1);`, ...options];
    }
  }
}
