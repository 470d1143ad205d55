// Operations that are written as source and compiled, so that a reproducer runs the code that the child ran.

import { literal } from "./reproducer.mjs";

/** @import { Case, Merkle, Operation, Ssz } from "./contract.mjs" */
/** @typedef {{type: unknown, ssz?: Ssz, merkle?: Merkle}} Scope */
/** @typedef {(value: unknown) => string} Constant Gives an expression for a value. */
/** @typedef {(input: Case, constant: Constant) => string[]} Writer Gives the lines of a function's body. */

/** The exports that such source may name, besides `type`. */
const SSZ_NAMES = ["BitArray", "PartialListCompositeType"];
const MERKLE_NAMES = ["computeDescriptor", "createNodeFromProof", "createProof"];

/**
 * @param {Scope} scope
 * @param {Writer} write
 * @returns {Operation}
 */
export function programOperation(scope, write) {
  return {
    // A copy, so that a decoder that writes to its input cannot spoil the next operation.
    prepare: (input) => compile(scope, (constant) => write({ ...input, bytes: input.bytes.slice() }, constant)),
    show: (input) => write(input, literal),
  };
}

/**
 * Constants are handed over beside the source. It is then short, and the engine has often compiled it before.
 * @param {Scope} scope
 * @param {(constant: Constant) => string[]} write
 * @returns {(argument?: unknown) => any} The source knows its one parameter as `argument`.
 */
export function compile({ ssz, merkle, type }, write) {
  /** @type {unknown[]} */
  const constants = [];
  const body = write((value) => `constants[${constants.push(value) - 1}]`).join("\n");
  const run = new Function("type", "constants", `{ ${SSZ_NAMES} }`, `{ ${MERKLE_NAMES} }`, "argument", body);
  return (argument) => run(type, constants, ssz ?? {}, merkle ?? {}, argument);
}

/**
 * @param {string} head Empty for a block that only keeps its variables to itself.
 * @param {string[]} lines
 * @returns {string[]}
 */
export function block(head, lines) {
  return [`${head} {`.trimStart(), ...lines.map((line) => `  ${line}`), "}"];
}

/**
 * @param {string} statement
 * @param {string} onThrow A statement.
 * @returns {string[]}
 */
export function guarded(statement, onThrow) {
  return ["try {", `  ${statement}`, "} catch {", `  ${onThrow}`, "}"];
}
