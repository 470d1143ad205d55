// The calls that a client's manifest spells out, in place of the library's usual ones.

import { fail } from "node:assert";

import { SetupError } from "./contract.mjs";

/** @import { Holder, Spelling } from "./base.mjs" */
/** @typedef {{unmarshal?: string, marshal?: string, root?: string}} Expressions An empty one says that there is no such call. */
/** @typedef {"decode" | "encode" | "root"} Call */
/**
 * @typedef {object} OwnCalls
 * @property {Partial<Pick<Holder<any>, Call>>} holder
 * @property {Partial<Pick<Spelling, Call>>} spelling
 * @property {Call[]} absent
 */

/** @type {Record<Call, keyof Expressions>} */
const KEY_OF_CALL = { decode: "unmarshal", encode: "marshal", root: "root" };

/**
 * An expression as a function of its one variable. The line break ends any comment in it.
 * @param {keyof Expressions} key
 * @param {string} expression
 * @returns {string}
 */
function asFunction(key, expression) {
  const text = `(${expression.replaceAll("{type}", "type")}${expression.includes("//") ? "\n" : ""})`;
  return key === "unmarshal" ? `((bytes) => ${text} ?? fail("the decoder gave no value"))` : `((value) => ${text})`;
}

/**
 * @param {string} name
 * @param {keyof Expressions} key
 * @param {string} expression
 * @returns {Function} It takes `fail`, `client` and `type`, and gives the call.
 */
function compiled(name, key, expression) {
  try {
    return new Function("fail", "client", "type", `"use strict"; return ${asFunction(key, expression)};`);
  } catch (error) {
    throw new SetupError(`the \`${key}\` expression for ${name} does not parse: ${error}\n  ${expression}`);
  }
}

/**
 * @param {Record<string, Expressions>} byName
 * @returns {void}
 */
export function checkSyntax(byName) {
  for (const [name, expressions] of Object.entries(byName)) {
    for (const key of Object.values(KEY_OF_CALL)) if (expressions[key]) compiled(name, key, expressions[key]);
  }
}

/**
 * @param {string} name
 * @param {Expressions} expressions
 * @param {unknown} client
 * @param {unknown} type
 * @returns {OwnCalls}
 */
export function ownCalls(name, expressions, client, type) {
  /** @type {OwnCalls} */
  const calls = { holder: {}, spelling: {}, absent: [] };
  for (const [call, key] of /** @type {[Call, keyof Expressions][]} */ (Object.entries(KEY_OF_CALL))) {
    const expression = expressions[key];
    if (expression === "") calls.absent.push(call);
    if (!expression) continue;
    const run = compiled(name, key, expression)(fail, client, type);
    const source = asFunction(key, expression);
    if (call === "decode") {
      calls.holder.decode = run;
      calls.spelling.decode = (bytes) => `${source}(${bytes})`;
    } else {
      calls.holder[call] = (value) => requireBytes(run(value));
      calls.spelling[call] = `${source}(value)`;
    }
  }
  return calls;
}

class NotBytes extends TypeError {}

/**
 * @param {unknown} result
 * @returns {Uint8Array}
 */
function requireBytes(result) {
  if (result instanceof Uint8Array) return result;
  throw new NotBytes(`it gives ${Object.prototype.toString.call(result)}, where a Uint8Array is due`);
}

/**
 * JavaScript finds a mistyped name only as it runs, and that would pass for the client's refusal of every value.
 * So each expression is tried once. Whatever else it throws is left for the sweep to judge.
 * @param {string} name
 * @param {OwnCalls} calls
 * @param {{bytes: () => Uint8Array, value: () => unknown, misfit: (value: unknown) => string | false}} sample
 * @returns {void}
 */
export function tryOut(name, { holder: { decode, encode, root } }, { bytes, value, misfit }) {
  /** @type {(call: Call, argument: () => any, run: ((argument: any) => unknown) | undefined) => void} */
  const attempt = (call, argument, run) => {
    let mistake;
    try {
      const result = run?.(argument());
      mistake = run && call === "decode" && (result instanceof Promise ? "it gives a promise" : misfit(result));
    } catch (error) {
      const isMissingCall = error instanceof TypeError && /is not a (function|constructor)|properties of undefined/.test(error.message);
      if (error instanceof NotBytes) mistake = error.message;
      else if (error instanceof ReferenceError || isMissingCall) mistake = String(error);
    }
    if (mistake) throw new SetupError(`the \`${KEY_OF_CALL[call]}\` expression for ${name} does not work: ${mistake}`);
  };
  attempt("decode", bytes, decode);
  attempt("encode", value, encode);
  attempt("root", value, root);
}
