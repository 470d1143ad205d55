// A valid input for any type, made without a library.

/** @import { Shape } from "./contract.mjs" */

const OFFSET_SIZE = 4;

/**
 * The encoding of the type's default value.
 * @param {Shape} shape
 * @returns {Uint8Array}
 */
export function zeroEncoding(shape) {
  if (shape.size !== null) return new Uint8Array(shape.size);
  switch (shape.kind) {
    case "bitlist":
      return Uint8Array.of(1);
    case "union": {
      const [{ selector, type }] = shape.options;
      return new Uint8Array(Buffer.concat([Uint8Array.of(selector), ...(type ? [zeroEncoding(type)] : [])]));
    }
    case "container":
      return joined(shape.fields.map(({ type }) => type));
    case "vector":
      return joined(Array(shape.length).fill(shape.element));
    default:
      return new Uint8Array();
  }
}

/**
 * @param {Shape[]} parts
 * @returns {Uint8Array}
 */
function joined(parts) {
  const head = Buffer.alloc(parts.reduce((sum, { size }) => sum + (size ?? OFFSET_SIZE), 0));
  /** @type {Uint8Array[]} */
  const pieces = [head];
  let position = 0;
  let end = head.length;
  for (const part of parts) {
    if (part.size === null) {
      const piece = zeroEncoding(part);
      head.writeUInt32LE(end, position);
      pieces.push(piece);
      end += piece.length;
    }
    position += part.size ?? OFFSET_SIZE;
  }
  return new Uint8Array(Buffer.concat(pieces));
}
