//! The requests that an execution payload makes of the beacon chain.

use ssz_types::{FixedVector, VariableList, typenum};

type MaxDeposits = typenum::U8192;
type MaxWithdrawals = typenum::U16;
type MaxConsolidations = typenum::U2;

type Address = FixedVector<u8, typenum::U20>;
type Bytes32 = FixedVector<u8, typenum::U32>;
type Pubkey = FixedVector<u8, typenum::U48>;
type Signature = FixedVector<u8, typenum::U96>;

#[derive(ssz_derive::Encode, ssz_derive::Decode, tree_hash_derive::TreeHash)]
pub struct DepositRequest {
    pub pubkey: Pubkey,
    pub withdrawal_credentials: Bytes32,
    pub amount: u64,
    pub signature: Signature,
    pub index: u64,
}

#[derive(ssz_derive::Encode, ssz_derive::Decode, tree_hash_derive::TreeHash)]
pub struct WithdrawalRequest {
    pub source_address: Address,
    pub validator_pubkey: Pubkey,
    pub amount: u64,
}

#[derive(ssz_derive::Encode, ssz_derive::Decode, tree_hash_derive::TreeHash)]
pub struct ConsolidationRequest {
    pub source_address: Address,
    pub source_pubkey: Pubkey,
    pub target_pubkey: Pubkey,
}

#[derive(ssz_derive::Encode, ssz_derive::Decode, tree_hash_derive::TreeHash)]
pub struct ExecutionRequests {
    pub deposits: VariableList<DepositRequest, MaxDeposits>,
    pub withdrawals: VariableList<WithdrawalRequest, MaxWithdrawals>,
    pub consolidations: VariableList<ConsolidationRequest, MaxConsolidations>,
}
