import { ContainerType, ProgressiveContainerType, ProgressiveListCompositeType } from "@chainsafe/ssz";

import { Address, Bytes32, Pubkey, Signature, Uint64 } from "./basic.js";
import { ConsolidationRequest, DepositRequest, WithdrawalRequest } from "./electra.js";

export const BuilderDepositRequest = new ContainerType({
  pubkey: Pubkey,
  withdrawalCredentials: Bytes32,
  amount: Uint64,
  signature: Signature,
});

export const BuilderExitRequest = new ContainerType({ sourceAddress: Address, pubkey: Pubkey });

export const ExecutionRequests = new ProgressiveContainerType(
  {
    deposits: new ProgressiveListCompositeType(DepositRequest),
    withdrawals: new ProgressiveListCompositeType(WithdrawalRequest),
    consolidations: new ProgressiveListCompositeType(ConsolidationRequest),
    builderDeposits: new ProgressiveListCompositeType(BuilderDepositRequest),
    builderExits: new ProgressiveListCompositeType(BuilderExitRequest),
  },
  [true, true, true, true, true],
);
