// Conversions to and from bytes.

export const NO_BYTES = new Uint8Array(0);

const decoder = new TextDecoder();

/**
 * A plain array, since a Buffer's `slice` would share memory with the library.
 * @param {string} text
 * @returns {Uint8Array}
 */
export function fromHex(text) {
  return new Uint8Array(Buffer.from(text, "hex"));
}

/**
 * @param {Uint8Array} bytes
 * @returns {string}
 */
export function toHex(bytes) {
  return Buffer.from(bytes).toString("hex");
}

/**
 * @param {Uint8Array} bytes
 * @returns {unknown}
 */
export function fromJson(bytes) {
  return JSON.parse(decoder.decode(bytes));
}

/**
 * @param {unknown} value
 * @returns {Uint8Array}
 */
export function toJson(value) {
  return Buffer.from(JSON.stringify(value));
}

/**
 * @param {Uint8Array} bytes
 * @returns {import("@chainsafe/ssz").ByteViews}
 */
export function viewsOf(bytes) {
  return { uint8Array: bytes, dataView: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
}
