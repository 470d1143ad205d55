// Programs that do one operation, after any earlier ones, with the library alone.

import { readFileSync } from "node:fs";
import { basename } from "node:path";

import { fromHex, toHex } from "./bytes.mjs";
import { origin } from "./origin.mjs";

/** @import { Codec, Comparison, Operation } from "./contract.mjs" */
/**
 * An operation as source text. `body` is the lines of a function that returns its result.
 * @typedef {{operation: string, typeId: number, typeSource: string, body: string[], compare?: Operation["compare"]}} Shown
 */

/** For each package, what a program's use of one of its exports looks like. */
const IMPORTS = {
  "@chainsafe/persistent-merkle-tree": /\b(?<!\.)(?:computeDescriptor|createProof|createNodeFromProof)(?=\()/g,
  "@chainsafe/ssz": /(?<=new )\w+Type\b|\b(?:BitArray|SerializedList)(?=[.(])|\bType(?=\.prototype)/g,
  "node:assert": /(?<=\?\? )fail(?=\()/g,
  "node:util": /\bisDeepStrictEqual\b/g,
};
const LONGEST_INLINE = 100;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/**
 * @param {Codec} codec
 * @param {Shown[]} earlier
 * @param {Shown} main
 * @param {string | null} expected
 * @param {number} allowedMemory
 * @returns {[string, string][]}
 */
export function reproducer(codec, earlier, main, expected, allowedMemory) {
  const subject = [
    `const type = ${main.typeSource};`,
    ...earlierSections(earlier, main),
    `function run() {\n${indent(main.body.join("\n"))}\n}`,
  ].join("\n\n");
  const comparison = comparisonOf(main, expected);
  const program = `${importsOf(codec, subject + comparison.agrees)}
const bytes = (hex) => new Uint8Array(Buffer.from(hex, "hex"));

${subject}

const expected = ${literal(comparison.expected)};
let actual;
let reason = "";
const reservedBefore = process.memoryUsage().arrayBuffers;
try {
  const result = Buffer.from(run());
  actual = ${comparison.actual};
} catch (error) {
  actual = /call stack size/.test(error.message) ? "stack overflow" : "refused";
  reason = \` (\${error})\`;
}
const reserved = process.memoryUsage().arrayBuffers - reservedBefore;
if (reserved > ${allowedMemory}) actual = \`reserved \${reserved} bytes\`;
console.log(\`spec:    \${expected}\`);
console.log(\`library: \${actual}\${reason}\`);
console.log(${comparison.agrees} ? "AGREES" : "DIVERGES");
`;
  const variables = Object.entries(codec.environment).map(([name, value]) => `${name}=${quoted(value)} `);
  // A program on standard input imports from the working folder.
  const script = `#!/bin/sh
set -eu
cd "$(dirname "$0")"
program=$PWD/repro.mjs
${origin.script.slice(0, -1).join("\n")}
${variables.join("")}${origin.script.at(-1)} --input-type=module <"$program"
`;
  /** @type {[string, string][]} */
  const others = origin.files.map((path) => [basename(path), readFileSync(path, "utf8")]);
  return [["repro.mjs", program], ["run.sh", script], ...others];
}

/**
 * @param {Shown} main
 * @param {string | null} expected
 * @returns {Comparison}
 */
function comparisonOf({ compare }, expected) {
  if (compare && expected !== null) return compare(fromHex(expected));
  return { expected: expected === null ? "refused" : `0x${expected}`, actual: '`0x${result.toString("hex")}`', agrees: "actual === expected" };
}

/**
 * The part of a program that declares the earlier operations and runs them.
 * @param {Shown[]} earlier
 * @param {Shown} main
 * @returns {string[]}
 */
function earlierSections(earlier, main) {
  if (earlier.length === 0) return [];
  // A type object has buffers of its own, so operations share one exactly where they did in the child.
  const keyOf = (/** @type {Shown} */ { typeId, typeSource }) => `${typeId} ${typeSource}`;
  const names = new Map([[keyOf(main), "type"]]);
  const declarations = [];
  const functions = [];
  for (const shown of earlier) {
    const { operation, typeSource, body } = shown;
    const key = keyOf(shown);
    if (!names.has(key)) {
      names.set(key, `type${names.size + 1}`);
      declarations.push(`const ${names.get(key)} = ${typeSource};`);
    }
    const lines = key === keyOf(main) ? body : [`const type = ${names.get(key)};`, ...body];
    functions.push(`// ${operation}\n() => {\n${indent(lines.join("\n"))}\n},`);
  }
  const running = `const earlier = [
${indent(functions.join("\n"))}
];
for (const operation of earlier) {
  try {
    operation();
  } catch {
    // Only the state that it leaves in the library matters.
  }
}`;
  return [...declarations, running];
}

/**
 * A value of the library as an expression.
 * @param {unknown} value
 * @returns {string}
 */
export function literal(value) {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Uint8Array) return `bytes("${toHex(value)}")`;
  if (Array.isArray(value)) return enclose("[", value.map(literal), "]");
  if ("bitLen" in value && "uint8Array" in value) return `new BitArray(${literal(value.uint8Array)}, ${value.bitLen})`;
  if ("toArray" in value && typeof value.toArray === "function") return `SerializedList.fromArray(${literal(value.toArray())})`;
  return enclose("{ ", Object.entries(value).map(([key, part]) => `${IDENTIFIER.test(key) ? key : JSON.stringify(key)}: ${literal(part)}`), " }");
}

/**
 * An expression for a property, whose name is the client's own text.
 * @param {string} holder
 * @param {string} key
 * @returns {string}
 */
export function member(holder, key) {
  return IDENTIFIER.test(key) ? `${holder}.${key}` : `${holder}[${JSON.stringify(key)}]`;
}

/**
 * @param {string} open
 * @param {string[]} items
 * @param {string} close
 * @returns {string}
 */
function enclose(open, items, close) {
  const inline = items.join(", ");
  if (inline.length <= LONGEST_INLINE) return open + inline + close;
  return `${open.trim()}\n${indent(items.join(",\n"))},\n${close.trim()}`;
}

/**
 * @param {Codec} codec
 * @param {string} code
 * @returns {string}
 */
function importsOf(codec, code) {
  const wholeModules = Object.entries(codec.modules)
    .filter(([name]) => new RegExp(`\\b${name}\\b`).test(code))
    .map(([name, path]) => `import * as ${name} from ${JSON.stringify(path)};\n`);
  const statements = Object.entries(IMPORTS).map(([packageName, use]) => {
    const names = [...new Set(code.match(use))].sort();
    return names.length > 0 ? `import { ${names.join(", ")} } from ${JSON.stringify(codec.specifiers?.[packageName] ?? packageName)};\n` : "";
  });
  return [...wholeModules, ...statements].join("");
}

/**
 * @param {string} text
 * @returns {string}
 */
function indent(text) {
  return text.replace(/^/gm, "  ");
}

/**
 * @param {string} word
 * @returns {string}
 */
function quoted(word) {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
