// Times and memory, for `sszdiff bench`.

import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

import { fromJson, toJson, viewsOf } from "./bytes.mjs";

/** @import { Holder } from "./base.mjs" */
/** @import { Operation } from "./contract.mjs" */
/** @import { Step } from "./steps.mjs" */

const LEAST_SAMPLES = 3;
/** A sample of quick calls is a batch of about this many milliseconds, so that the clock's own time is lost in it. */
const BATCH_MILLISECONDS = 1;
/** The heap's size wavers by some kilobytes, so values are piled up until they hold this much, or the time is up. */
const WEIGHING = { bytes: 1 << 21, milliseconds: 1000 };

/**
 * @template Held
 * @param {Holder<Held>} holder
 * @param {(step: Step) => (held: Held) => Held} [cloneEditor]
 * @returns {Operation}
 */
export function measureOperation(holder, cloneEditor) {
  /** @type {(held: Held) => Held} */
  const hashed = (held) => {
    holder.root(held);
    return held;
  };
  return {
    prepare({ bytes, extra }) {
      const { seconds, edit } = /** @type {{seconds: number, edit: Step | null}} */ (fromJson(extra));
      const editClone = edit ? cloneEditor?.(edit) : undefined;
      const output = viewsOf(new Uint8Array(bytes.length));
      return () => {
        const decode = () => holder.decode(bytes);
        const held = hashed(decode());
        return toJson({
          unmarshal: timings(seconds, () => bytes, holder.decode),
          marshal: timings(seconds, () => held, holder.encode),
          marshal_reused: timings(seconds, () => held, (value) => holder.write(value, output, 0)),
          root: timings(seconds, decode, holder.root),
          held_bytes: bytesOfEach(() => hashed(decode())),
          clone_bytes: editClone ? bytesOfEach(() => hashed(editClone(held))) : null,
        });
      };
    },
  };
}

/**
 * Nanoseconds for one call of `work`, on inputs that are made while the clock is stopped.
 * @template Input
 * @param {number} seconds
 * @param {() => Input} makeInput
 * @param {(input: Input) => unknown} work
 * @returns {number[]}
 */
function timings(seconds, makeInput, work) {
  const deadline = performance.now() + seconds * 1e3;
  /** @type {number[]} */
  const samples = [];
  let batchSize = 1;
  while (samples.length < LEAST_SAMPLES || performance.now() < deadline) {
    const inputs = Array.from({ length: batchSize }, makeInput);
    const start = performance.now();
    // Keeping the results stops the compiler from dropping the calls.
    const results = inputs.map(work);
    const milliseconds = performance.now() - start;
    if (milliseconds < BATCH_MILLISECONDS && performance.now() < deadline) batchSize *= 2;
    else samples.push((milliseconds * 1e6) / results.length);
  }
  return samples;
}

/**
 * Null if the values are too small to show in the heap's size.
 * @param {() => unknown} make
 * @returns {number | null}
 */
function bytesOfEach(make) {
  const kept = [make()];
  const before = liveBytes();
  const deadline = performance.now() + WEIGHING.milliseconds;
  let growth;
  do {
    for (let left = 3 * kept.length; left > 0; left--) kept.push(make());
    growth = liveBytes() - before;
  } while (growth < WEIGHING.bytes && performance.now() < deadline);
  return growth > 0 ? Math.round(growth / (kept.length - 1)) : null;
}

/** @type {(() => void) | undefined} */
let collectGarbage;

/** @returns {number} */
function liveBytes() {
  if (collectGarbage === undefined) {
    // A context made after the flag is set has `gc`, so node need not be started with it.
    setFlagsFromString("--expose-gc");
    collectGarbage = /** @type {() => void} */ (runInNewContext("gc"));
  }
  // The memory of array buffers is freed in the background, which the second collection waits for.
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
