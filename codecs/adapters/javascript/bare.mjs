// Prints how many times a second @chainsafe/ssz alone does all that a valid BeaconVote asks of it, for
// scripts/bench_processes.py. The decoded value stands in for the built one, so building counts as the
// protocol's cost.

import { viewsOf } from "./bytes.mjs";
import { loadPackage } from "./packages.mjs";

/** @import { Ssz } from "./contract.mjs" */

const WARM_UP_MILLISECONDS = 500;
const MEASURED_MILLISECONDS = 1000;

const ssz = /** @type {Ssz} */ ((await loadPackage("@chainsafe/ssz")).module);
const checkpoint = new ssz.ContainerType({ epoch: new ssz.UintBigintType(8), root: new ssz.ByteVectorType(32) });
const vote = new ssz.ContainerType({ blockRoot: new ssz.ByteVectorType(32), source: checkpoint, target: checkpoint });
const input = Uint8Array.from({ length: 112 }, (_, index) => index);

/** @returns {void} */
function answerOneCase() {
  // unmarshal, root and read
  vote.serialize(vote.deserialize(input));
  vote.hashTreeRoot(vote.deserialize(input));
  const value = vote.deserialize(input);
  // marshal, built-root, size and marshal-append
  vote.serialize(value);
  vote.hashTreeRoot(value);
  vote.value_serializeToBytes(viewsOf(new Uint8Array(vote.value_serializedSize(value))), 0, value);
}

/**
 * @param {number} milliseconds
 * @returns {number}
 */
function rateOver(milliseconds) {
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < milliseconds; count++) answerOneCase();
  return (1000 * count) / (performance.now() - start);
}

rateOver(WARM_UP_MILLISECONDS);
console.log(rateOver(MEASURED_MILLISECONDS).toFixed());
