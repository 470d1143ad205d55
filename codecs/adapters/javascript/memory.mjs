// Memory that a library reserves. The system grants a buffer of gigabytes that is never touched, and the process
// does not grow by it, so sszdiff cannot see that from outside.

import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** @import { Case } from "./contract.mjs" */

const ALLOWANCE_PER_INPUT_BYTE = 256;

/** @returns {number} The size of all buffers, with those that are garbage and not yet collected. */
export function reservedBytes() {
  return getHeapStatistics().external_memory;
}

/**
 * @param {number} limit For an empty input.
 * @param {Case} input
 * @returns {number}
 */
export function allowance(limit, { bytes, plain, extra }) {
  return limit + ALLOWANCE_PER_INPUT_BYTE * (Math.max(bytes.length, plain.length) + extra.length);
}

/**
 * Frees the garbage now. If it were freed during a measurement, it would hide what is reserved meanwhile.
 * @returns {void}
 */
export function forgetGarbage() {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  // Buffers are freed by another thread, for which the second collection waits.
  collect();
  collect();
}
