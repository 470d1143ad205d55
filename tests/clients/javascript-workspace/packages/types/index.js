import { BitListType, BitVectorType, ByteVectorType, ContainerType, UintBigintType } from "@chainsafe/ssz";
import { MAX_VALIDATORS_PER_COMMITTEE, SYNC_COMMITTEE_SIZE } from "@toy/limits";

/** The library's own encoder takes a bitlist of any length. */
class LimitedBits extends BitListType {
  value_serializeToBytes(output, offset, value) {
    if (value.bitLen > this.limitBits) throw new Error(`${value.bitLen} bits are over the limit`);
    return super.value_serializeToBytes(output, offset, value);
  }
}

const Uint64 = new UintBigintType(8);
const Root = new ByteVectorType(32);

const Checkpoint = new ContainerType({ epoch: Uint64, root: Root });
const AttestationData = new ContainerType({ slot: Uint64, index: Uint64, beaconBlockRoot: Root, source: Checkpoint, target: Checkpoint });
const PendingAttestation = new ContainerType({
  aggregationBits: new LimitedBits(MAX_VALIDATORS_PER_COMMITTEE),
  data: AttestationData,
  inclusionDelay: Uint64,
  proposerIndex: Uint64,
});
const SyncAggregate = new ContainerType({
  syncCommitteeBits: new BitVectorType(SYNC_COMMITTEE_SIZE),
  syncCommitteeSignature: new ByteVectorType(96),
});

export const ssz = { phase0: { Checkpoint, AttestationData, PendingAttestation }, altair: { SyncAggregate } };

/** The root as production takes it, through a tree. */
export function cachedRoot(type, value) {
  return type.toViewDU(value).hashTreeRoot();
}
