// The protocol's frames on standard input and output.

import { writeSync } from "node:fs";

const HEADER_SIZE = 8;
/** Node.js cannot move a descriptor, so sszdiff gives the frames one of their own, which no library prints to. */
const REPLIES = Number(process.env.SSZDIFF_REPLY_DESCRIPTOR ?? 1);

// Node.js makes a pipe non-blocking. A library's own `writeSync` would then throw when the pipe is full, and that would pass for a refusal.
for (const stream of [process.stdout, process.stderr]) Reflect.get(stream, "_handle")?.setBlocking?.(true);

/**
 * @param {string} tag
 * @param {Uint8Array} body
 * @returns {void}
 */
export function writeFrame(tag, body) {
  const header = Buffer.alloc(HEADER_SIZE, tag, "latin1");
  header.writeUInt32LE(body.length, 4);
  const frame = Buffer.concat([header, body]);
  for (let written = 0; written < frame.length; ) written += writeSync(REPLIES, frame, written);
}

/** @returns {AsyncGenerator<{tag: string, body: Buffer}>} */
export async function* readFrames() {
  /** @type {Buffer[]} */
  let pieces = [];
  let held = 0;
  let needed = HEADER_SIZE;
  for await (const piece of process.stdin) {
    pieces.push(piece);
    held += piece.length;
    // Joining only once enough has come keeps a large frame from being copied for every piece.
    if (held < needed) continue;
    let rest = Buffer.concat(pieces);
    for (needed = frameSize(rest); rest.length >= needed; needed = frameSize(rest)) {
      yield { tag: rest.toString("latin1", 0, 4), body: rest.subarray(HEADER_SIZE, needed) };
      rest = rest.subarray(needed);
    }
    pieces = [rest];
    held = rest.length;
  }
}

/**
 * The size of the first frame, as far as `bytes` tell.
 * @param {Buffer} bytes
 * @returns {number}
 */
function frameSize(bytes) {
  return HEADER_SIZE + (bytes.length < HEADER_SIZE ? 0 : bytes.readUInt32LE(4));
}
