// A client that enforces a soft limit as it decodes, as Lodestar does.
import * as lib from "@chainsafe/ssz";

const MAX_CONSOLIDATIONS = 2;

const bytes = (length) => new lib.ByteVectorType(length);
const uint64 = new lib.UintBigintType(8);
const record = (fields) => new lib.ContainerType(fields);
const many = (fields, limit) => new lib.ProgressiveListCompositeType(record(fields), { limit });
const deposit = { pubkey: bytes(48), withdrawal_credentials: bytes(32), amount: uint64, signature: bytes(96) };

const ExecutionRequests = new lib.ProgressiveContainerType(
  {
    deposits: many({ ...deposit, index: uint64 }),
    withdrawals: many({ source_address: bytes(20), validator_pubkey: bytes(48), amount: uint64 }),
    consolidations: many(
      { source_address: bytes(20), source_pubkey: bytes(48), target_pubkey: bytes(48) },
      MAX_CONSOLIDATIONS,
    ),
    builder_deposits: many(deposit),
    builder_exits: many({ source_address: bytes(20), pubkey: bytes(48) }),
  },
  [true, true, true, true, true],
);

const SignedVoluntaryExit = record({
  message: record({ epoch: uint64, validator_index: uint64 }),
  signature: bytes(96),
});

export const ssz = { gloas: { ExecutionRequests, SignedVoluntaryExit } };
