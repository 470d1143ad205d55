import { ContainerType, UintBigintType } from "@chainsafe/ssz";

const Uint64 = new UintBigintType(8);

/** The schema calls these fields `source` and `target`. */
export const Vote = new ContainerType({ from: Uint64, "to-slot": Uint64 });

/** It is written by hand, with no library. */
export class Slot {
  static parse(bytes) {
    if (bytes.length !== 8) return null;
    return Object.assign(new Slot(), { number: Buffer.from(bytes).readBigUInt64LE() });
  }

  toBytes() {
    return new Uint8Array(BigUint64Array.of(this.number).buffer);
  }
}
