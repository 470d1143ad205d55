// From plain form to the values that the library's users write, without its decoder.

import { viewsOf } from "./bytes.mjs";
import { Unsupported } from "./contract.mjs";
import { MAX_SAFE_INTEGER, MAX_UINT64 } from "./numbers.mjs";
import { elementOf, fieldsOf, isSerializedList, optionOf } from "./parts.mjs";

/** @import { ContainerShape, LibraryType, ListShape, Shape, Ssz, UnionShape, VectorShape } from "./contract.mjs" */
/** @typedef {(cursor: Cursor) => unknown} Reader */

/** Made once: most random values have such an integer, and a stack trace costs more than the operation. */
const UNSAFE_INTEGER = new Unsupported("no number holds this integer");

class Cursor {
  #position = 0;
  #data;

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.#data = viewsOf(bytes);
  }

  /** @returns {boolean} */
  get isAtEnd() {
    return this.#position === this.#data.uint8Array.length;
  }

  /** @returns {number} */
  byte() {
    return this.#data.dataView.getUint8(this.#position++);
  }

  /**
   * @param {number} length
   * @returns {Uint8Array}
   */
  bytes(length) {
    return this.#data.uint8Array.slice(this.#position, (this.#position += length));
  }

  /**
   * @param {number} size At most 4 bytes.
   * @returns {number}
   */
  number(size) {
    let value = 0;
    for (let index = 0; index < size; index++) value += this.byte() * 256 ** index;
    return value;
  }

  /**
   * @param {number} size
   * @returns {bigint}
   */
  bigint(size) {
    if (size < 8) return BigInt(this.number(size));
    const low = this.#data.dataView.getBigUint64((this.#position += 8) - 8, true);
    return size === 8 ? low : low | (this.bigint(size - 8) << 64n);
  }

  /** @returns {number} */
  count() {
    return Number(this.bigint(8));
  }
}

/**
 * The shape gives the layout of plain form, and the type how the library holds each part.
 * @param {Ssz} ssz
 * @param {Shape} shape
 * @param {LibraryType} type
 * @returns {(plain: Uint8Array) => unknown}
 */
export function plainParser(ssz, shape, type) {
  const read = lazyReader(ssz, shape, type);
  return (plain) => parseWith(read, plain);
}

/**
 * @param {Reader} read
 * @param {Uint8Array} plain
 * @returns {unknown}
 */
export function parseWith(read, plain) {
  const cursor = new Cursor(plain);
  const value = read(cursor);
  if (!cursor.isAtEnd) throw new Error("the plain form does not fit its type");
  return value;
}

/**
 * A client's type may not fit the shape. It is then sent no value that has such a part.
 * @param {Ssz} ssz
 * @param {Shape} shape
 * @param {LibraryType} type
 * @returns {Reader}
 */
function lazyReader(ssz, shape, type) {
  /** @type {Reader | undefined} */
  let read;
  return (cursor) => (read ??= reader(ssz, shape, type))(cursor);
}

/**
 * @param {Ssz} ssz
 * @param {Shape} shape
 * @param {LibraryType} type
 * @returns {Reader}
 */
function reader(ssz, shape, type) {
  switch (shape.kind) {
    case "boolean":
      return (cursor) => cursor.byte() === 1;
    case "byte":
      return integerReader(1, type);
    case "uint":
      return integerReader(shape.bits / 8, type);
    case "bitvector":
    case "bitlist":
      return (cursor) => {
        const length = shape.kind === "bitvector" ? shape.length : cursor.count();
        return new ssz.BitArray(cursor.bytes(Math.ceil(length / 8)), length);
      };
    case "vector":
    case "list":
      return sequenceReader(ssz, shape, type);
    case "container":
      return containerReader(ssz, shape, type);
    case "union":
      return unionReader(ssz, shape, type);
  }
}

/**
 * @param {number} size
 * @param {LibraryType} type
 * @returns {Reader}
 */
function integerReader(size, type) {
  if (typeof type.defaultValue() === "bigint") return (cursor) => cursor.bigint(size);
  if (size < 8) return (cursor) => cursor.number(size);
  const hasInfinity = Reflect.get(type, "clipInfinity") === true;
  return (cursor) => {
    const value = cursor.bigint(size);
    if (value <= MAX_SAFE_INTEGER) return Number(value);
    if (hasInfinity && value === MAX_UINT64) return Infinity;
    // Rounding here would be the adapter's loss of precision, not the library's.
    throw UNSAFE_INTEGER;
  };
}

/**
 * @param {Ssz} ssz
 * @param {VectorShape | ListShape} shape
 * @param {LibraryType} type
 * @returns {Reader}
 */
function sequenceReader(ssz, shape, type) {
  /** @type {(cursor: Cursor) => number} */
  const readLength = shape.kind === "vector" ? () => shape.length : (cursor) => cursor.count();
  const element = elementOf(type);
  if (element === undefined) return (cursor) => cursor.bytes(readLength(cursor));
  const readElement = lazyReader(ssz, shape.element, element);
  return (cursor) => {
    const elements = [];
    for (let left = readLength(cursor); left > 0; left--) elements.push(readElement(cursor));
    return isSerializedList(type) ? ssz.SerializedList.fromArray(/** @type {Uint8Array[]} */ (elements)) : elements;
  };
}

/**
 * @param {Ssz} ssz
 * @param {ContainerShape} shape
 * @param {LibraryType} type
 * @returns {Reader}
 */
function containerReader(ssz, shape, type) {
  // A client may use the inner container for one that holds nothing else.
  if (shape.fields.length === 1 && fieldsOf(type).length > 1) return reader(ssz, shape.fields[0].type, type);
  const fields = fieldsOf(type).map(({ fieldName, fieldType }, index) => ({
    fieldName,
    read: reader(ssz, shape.fields[index].type, fieldType),
  }));
  return (cursor) => {
    /** @type {Record<string, unknown>} */
    const value = {};
    for (const { fieldName, read } of fields) value[fieldName] = read(cursor);
    return value;
  };
}

/**
 * @param {Ssz} ssz
 * @param {UnionShape} shape
 * @param {LibraryType} type
 * @returns {Reader}
 */
function unionReader(ssz, shape, type) {
  /** @type {Reader[]} */
  const readers = [];
  for (const { selector, type: option } of shape.options) {
    readers[selector] = option === null ? () => null : reader(ssz, option, optionOf(type, selector));
  }
  return (cursor) => {
    const selector = cursor.byte();
    const payload = readers[selector](cursor);
    return shape.compatible ? { selector, data: payload } : { selector, value: payload };
  };
}
