// The operations that plain values and tree views have in common.

import { NO_BYTES, viewsOf } from "./bytes.mjs";
import { oncePerCase } from "./cases.mjs";
import { isStackOverflow } from "./contract.mjs";
import { literal } from "./reproducer.mjs";

/** @import { ByteViews } from "@chainsafe/ssz" */
/** @import { Operation, Operations } from "./contract.mjs" */

/**
 * One of the library's ways to hold a value.
 * @template Held
 * @typedef {object} Holder
 * @property {(bytes: Uint8Array) => Held} decode
 * @property {(value: unknown) => Held} build
 * @property {() => Held} makeDefault
 * @property {(held: Held) => Uint8Array} encode
 * @property {(held: Held) => number} size
 * @property {(held: Held, output: ByteViews, offset: number) => number} write Gives the offset of the end.
 * @property {(held: Held) => Uint8Array} root
 */

/**
 * A holder's calls as expressions over `type`, `value`, `output` and `offset`.
 * @typedef {object} Spelling
 * @property {(bytes: string) => string} decode
 * @property {(value: string) => string} build
 * @property {string} makeDefault
 * @property {string} encode
 * @property {string} size
 * @property {string} write
 * @property {string} root
 */

/** Odd, so that nothing written after it is aligned. */
const PREFIX_SIZE = 3;
const DIRT = 0xff;
/** What a caller writes into its buffer once that is decoded. */
const NEXT_CONTENTS = 0xa5;

/**
 * @template Held
 * @param {Pick<Holder<Held>, "build">} holder
 * @param {Pick<Spelling, "build">} spelling
 * @param {(plain: Uint8Array) => unknown} parse
 * @returns {(finish: (held: Held) => Uint8Array, lines: string[]) => Operation}
 */
function builtOperation(holder, spelling, parse) {
  const valueOf = oncePerCase(({ plain }) => parse(plain));
  return (finish, lines) => ({
    prepare(input) {
      const value = valueOf(input);
      return () => finish(holder.build(value));
    },
    show: ({ plain }) => [`const value = ${spelling.build(literal(parse(plain)))};`, ...lines],
  });
}

/**
 * Decoding, encoding and roots, which every library has.
 * @template Held
 * @param {Omit<Holder<Held>, "size" | "write">} holder
 * @param {Omit<Spelling, "size" | "write">} spelling
 * @param {(plain: Uint8Array) => unknown} parse
 * @param {ReturnType<typeof builtOperation<Held>>} onBuilt Operations from one of these share their value.
 * @returns {Operations}
 */
export function codingOperations(holder, spelling, parse, onBuilt = builtOperation(holder, spelling, parse)) {
  /** @type {(finish: (held: Held) => Uint8Array, lines: string[]) => Operation} */
  const onDecoded = (finish, lines) => ({
    prepare({ bytes }) {
      // A copy, so that a decoder that writes to its input cannot spoil the next operation.
      const input = bytes.slice();
      return () => finish(holder.decode(input));
    },
    show: ({ bytes }) => [`const value = ${spelling.decode(literal(bytes))};`, ...lines],
  });
  const returnRoot = `return ${spelling.root};`;
  const returnEncoding = [
    "try {",
    `  return ${spelling.encode};`,
    "} catch (error) {",
    "  console.log(`decoded, but not encoded again: ${error}`);",
    "  return new Uint8Array();",
    "}",
  ];
  return {
    unmarshal: onDecoded((held) => encodeOrNothing(holder, held), returnEncoding),
    ...bufferOperations(holder, spelling, returnEncoding),
    root: onDecoded(holder.root, [returnRoot]),
    marshal: onBuilt(holder.encode, [`return ${spelling.encode};`]),
    "built-root": onBuilt(holder.root, [returnRoot]),
    "default-root": {
      prepare: () => () => holder.root(holder.makeDefault()),
      show: () => [`const value = ${spelling.makeDefault};`, returnRoot],
    },
  };
}

/**
 * Sockets and files give their users a Buffer, whose `slice` shares memory where a plain array's makes a copy.
 * @template Held
 * @param {Pick<Holder<Held>, "decode" | "encode">} holder
 * @param {Pick<Spelling, "decode">} spelling
 * @param {string[]} returnEncoding
 * @returns {Operations}
 */
function bufferOperations(holder, spelling, returnEncoding) {
  const decoded = oncePerCase(({ bytes }) => {
    const buffer = Buffer.from(bytes);
    return { held: holder.decode(buffer), buffer };
  });
  /** @type {(bytes: Uint8Array) => string[]} */
  const showDecoding = (bytes) => [`const buffer = Buffer.from(${literal(bytes)});`, `const value = ${spelling.decode("buffer")};`];
  return {
    // Its bit is the lower one, so it is answered before the buffer is overwritten.
    "input-kept": {
      prepare: (input) => () => decoded(input).buffer,
      show: ({ bytes }) => [...showDecoding(bytes), "return buffer;"],
    },
    "unmarshal-owned": {
      prepare: (input) => () => {
        const { held, buffer } = decoded(input);
        buffer.fill(NEXT_CONTENTS);
        return encodeOrNothing(holder, held);
      },
      show: ({ bytes }) => [...showDecoding(bytes), `buffer.fill(${NEXT_CONTENTS});`, ...returnEncoding],
    },
  };
}

/**
 * The coding operations, with sizes and writing into a buffer.
 * @template Held
 * @param {Holder<Held>} holder
 * @param {Spelling} spelling
 * @param {(plain: Uint8Array) => unknown} parse
 * @returns {Operations}
 */
export function baseOperations(holder, spelling, parse) {
  const onBuilt = builtOperation(holder, spelling, parse);
  return {
    ...codingOperations(holder, spelling, parse, onBuilt),
    size: onBuilt((held) => uint64(holder.size(held)), [
      "const size = Buffer.alloc(8);",
      `size.writeUIntLE(${spelling.size}, 0, 6);`,
      "return size;",
    ]),
    "marshal-append": onBuilt((held) => writeIntoDirt(holder, held), [
      `const offset = ${PREFIX_SIZE};`,
      `const uint8Array = new Uint8Array(offset + ${spelling.size}).fill(${DIRT});`,
      "const output = { uint8Array, dataView: new DataView(uint8Array.buffer) };",
      `return uint8Array.subarray(offset, ${spelling.write});`,
    ]),
  };
}

/**
 * @template Held
 * @param {Pick<Holder<Held>, "encode">} holder
 * @param {Held} held
 * @returns {Uint8Array}
 */
function encodeOrNothing(holder, held) {
  try {
    return holder.encode(held);
  } catch (error) {
    if (isStackOverflow(error)) throw error;
    return NO_BYTES;
  }
}

/**
 * @template Held
 * @param {Holder<Held>} holder
 * @param {Held} held
 * @returns {Uint8Array}
 */
function writeIntoDirt(holder, held) {
  const buffer = new Uint8Array(PREFIX_SIZE + holder.size(held)).fill(DIRT);
  return buffer.subarray(PREFIX_SIZE, holder.write(held, viewsOf(buffer), PREFIX_SIZE));
}

/**
 * @param {number} size
 * @returns {Uint8Array}
 */
function uint64(size) {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeUInt32LE(size % 2 ** 32);
  bytes.writeUInt32LE(Math.floor(size / 2 ** 32), 4);
  return bytes;
}
