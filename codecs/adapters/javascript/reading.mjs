// From the library's values back to plain form, by field name and without its encoder.

import { elementOf, fieldsOf, optionOf } from "./parts.mjs";
import { literal } from "./reproducer.mjs";

/** @import { LibraryType, Operation, Shape } from "./contract.mjs" */

/** The start of every writer. It is source, so that a reproducer runs the code that the child ran. */
const PRELUDE = [
  "const pieces = [];",
  "const integer = (value, size) => {",
  "  const piece = new Uint8Array(size);",
  "  let rest = value === Infinity ? 2n ** 64n - 1n : BigInt(value);",
  "  for (let at = 0; rest > 0n && at < size; at++, rest >>= 8n) piece[at] = Number(rest & 255n);",
  "  pieces.push(piece);",
  "};",
];

/**
 * The lines of a function's body that gives the plain form of `value`.
 * @param {Shape} shape
 * @param {LibraryType} type
 * @returns {string[]}
 */
export function plainWriterSource(shape, type) {
  return [...PRELUDE, ...statements(shape, type, "value", 0), "return Buffer.concat(pieces);"];
}

/**
 * @param {Shape} shape
 * @param {LibraryType} type
 * @param {(bytes: Uint8Array) => unknown} decode Gives a plain value.
 * @param {(bytes: string) => string} spellDecode
 * @returns {Operation}
 */
export function readOperation(shape, type, decode, spellDecode) {
  /** @type {Function | undefined} */
  let compiled;
  return {
    prepare({ bytes }) {
      const write = (compiled ??= new Function("value", plainWriterSource(shape, type).join("\n")));
      const input = bytes.slice();
      return () => write(decode(input));
    },
    show: ({ bytes }) => [`const value = ${spellDecode(literal(bytes))};`, ...plainWriterSource(shape, type)],
  };
}

/**
 * @param {Shape} shape
 * @param {LibraryType} type
 * @param {string} value An expression.
 * @param {number} depth Keeps the variables of nested loops apart.
 * @returns {string[]}
 */
function statements(shape, type, value, depth) {
  switch (shape.kind) {
    case "boolean":
    case "byte":
      return [`integer(${value}, 1);`];
    case "uint":
      return [`integer(${value}, ${shape.bits / 8});`];
    case "bitvector":
      return [`pieces.push(${value}.uint8Array);`];
    case "bitlist":
      return [`integer(${value}.bitLen, 8);`, `pieces.push(${value}.uint8Array);`];
    case "vector":
    case "list": {
      const count = shape.kind === "list" ? [`integer(${value}.length, 8);`] : [];
      const element = elementOf(type);
      if (element === undefined) return [...count, `pieces.push(${value});`];
      const item = `item${depth}`;
      return [...count, ...block(`for (const ${item} of ${value})`, statements(shape.element, element, item, depth + 1))];
    }
    case "container": {
      const fields = fieldsOf(type) ?? [];
      // A client may use the inner container for one that holds nothing else.
      if (shape.fields.length === 1 && fields.length > 1) return statements(shape.fields[0].type, type, value, depth);
      // A client's type with other fields is sent no value that has it.
      if (fields.length !== shape.fields.length) return [];
      return fields.flatMap(({ fieldName, fieldType }, index) =>
        statements(shape.fields[index].type, fieldType, `${value}[${JSON.stringify(fieldName)}]`, depth),
      );
    }
    case "union": {
      const payload = `${value}.${shape.compatible ? "data" : "value"}`;
      const options = shape.options.flatMap(({ selector, type: option }) =>
        option === null ? [] : block(`if (${value}.selector === ${selector})`, statements(option, optionOf(type, selector), payload, depth)),
      );
      return [`integer(${value}.selector, 1);`, ...options];
    }
  }
}

/**
 * @param {string} head
 * @param {string[]} lines
 * @returns {string[]}
 */
function block(head, lines) {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), "}"];
}
