import { ContainerType, ListCompositeType } from "@chainsafe/ssz";

import { Address, Bytes32, Pubkey, Signature, Uint64 } from "./basic.js";

const MAX_DEPOSITS = 8192;
const MAX_WITHDRAWALS = 16;
const MAX_CONSOLIDATIONS = 2;

/** The library's own encoder takes a list of any length. */
class LimitedList extends ListCompositeType {
  value_serializeToBytes(output, offset, value) {
    if (value.length > this.limit) throw new Error(`${value.length} elements are over the limit`);
    return super.value_serializeToBytes(output, offset, value);
  }
}

export const DepositRequest = new ContainerType({
  pubkey: Pubkey,
  withdrawalCredentials: Bytes32,
  amount: Uint64,
  signature: Signature,
  index: Uint64,
});

export const WithdrawalRequest = new ContainerType({ sourceAddress: Address, validatorPubkey: Pubkey, amount: Uint64 });

export const ConsolidationRequest = new ContainerType({ sourceAddress: Address, sourcePubkey: Pubkey, targetPubkey: Pubkey });

export const ExecutionRequests = new ContainerType({
  deposits: new LimitedList(DepositRequest, MAX_DEPOSITS),
  withdrawals: new LimitedList(WithdrawalRequest, MAX_WITHDRAWALS),
  consolidations: new LimitedList(ConsolidationRequest, MAX_CONSOLIDATIONS),
});
