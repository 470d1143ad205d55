// What a type says of its values' JSON and equality, and of its own paths and sizes.

import { fromHex, fromJson } from "./bytes.mjs";
import { Unsupported } from "./contract.mjs";
import { jsonOperations } from "./json.mjs";
import { fieldsOf, isOfClass } from "./parts.mjs";
import { holdersOf, placeAt } from "./places.mjs";
import { plainParser } from "./plain.mjs";
import { programOperation } from "./program.mjs";

/** @import { Operation, Operations, Subject } from "./contract.mjs" */
/** @import { Place } from "./places.mjs" */
/** @import { Scope } from "./program.mjs" */

/**
 * @param {Subject} subject
 * @param {(bytes: string) => string} spellValue An expression for the decoded value.
 * @returns {Operations}
 */
export function questionOperations(subject, spellValue) {
  const parse = plainParser(subject.ssz, subject.shape, subject.type);
  return {
    ...jsonOperations(subject, spellValue),
    equals: programOperation(subject, ({ bytes, extra }, constant) => [
      `const value = ${spellValue(constant(bytes))};`,
      `const other = ${constant(parse(fromHex(/** @type {{plain: string}} */ (fromJson(extra)).plain)))};`,
      "return Uint8Array.of(type.equals(value, other));",
    ]),
    "size-bounds": sizeBounds(subject, "type.minSize", "type.maxSize"),
    ...(subject.type.isBasic ? {} : { "path-index": pathIndex(subject) }),
  };
}

/**
 * @param {Scope} scope
 * @param {string} least An expression.
 * @param {string} greatest
 * @returns {Operation}
 */
export function sizeBounds(scope, least, greatest) {
  return {
    ...programOperation(scope, () => [
      `const bounds = [${least}, ${greatest}].map((size) => (size > 2n ** 64n - 1n ? 2n ** 64n - 1n : BigInt(size)));`,
      "return new Uint8Array(BigUint64Array.from(bounds).buffer);",
    ]),
    compare: (expected) => ({
      expected: [0, 8].map((offset) => Buffer.from(expected).readBigUInt64LE(offset)),
      actual: "[0, 8].map((offset) => result.readBigUInt64LE(offset))",
      agrees: 'reason === "" && actual[0] <= expected[0] && actual[1] >= expected[1]',
    }),
  };
}

/**
 * @param {Subject} subject
 * @returns {Operation}
 */
function pathIndex(subject) {
  return programOperation(subject, ({ extra }, constant) => {
    const { path, length } = /** @type {{path: number[], length: boolean}} */ (fromJson(extra));
    if (length) throw new Unsupported("no path names a list's length");
    const place = placeAt(subject, path, "View");
    // The library documents that a path stops at these.
    if (holdersOf(place).some(({ type }) => isOfClass(subject.ssz, type, "ContainerNodeStructType"))) {
      throw new Unsupported("the library takes this container only whole");
    }
    return [`return Buffer.from(type.getPathInfo(${constant(jsonPath(place, path))}).gindex.toString());`];
  });
}

/**
 * A field may be named by its key in JSON too. Those at odd positions are.
 * @param {Place} place
 * @param {number[]} path
 * @returns {(string | number)[]}
 */
function jsonPath(place, path) {
  return holdersOf(place)
    .reverse()
    .map(({ shape, type }, depth) => (shape.kind === "container" && path[depth] % 2 === 1 ? fieldsOf(type)[path[depth]].jsonKey : place.properties[depth]));
}
