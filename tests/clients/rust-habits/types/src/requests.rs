//! Types that a macro makes, with a fork in their names and a preset as their parameter.

use ssz_derive::{Decode, Encode};
use ssz_types::{FixedVector, VariableList};
use tree_hash_derive::TreeHash;
use typenum::{U, U16, U20, U32, U48, U96, U8192, Unsigned};

pub trait Preset {
    type MaxConsolidations: Unsigned;
}

pub struct MainnetPreset;

impl Preset for MainnetPreset {
    type MaxConsolidations = U<{ toy_limits::MAX_CONSOLIDATIONS }>;
}

macro_rules! record {
    ($name:ident { $($field:ident: $ty:ty),* }) => {
        #[derive(Encode, Decode, TreeHash)]
        pub struct $name { $(pub $field: $ty),* }
    };
}

type Bytes<N> = FixedVector<u8, N>;

record!(DepositRequest {
    pubkey: Bytes<U48>,
    withdrawal_credentials: Bytes<U32>,
    amount: u64,
    signature: Bytes<U96>,
    index: u64
});
record!(WithdrawalRequest { source_address: Bytes<U20>, validator_pubkey: Bytes<U48>, amount: u64 });
record!(ConsolidationRequest {
    source_address: Bytes<U20>,
    source_pubkey: Bytes<U48>,
    target_pubkey: Bytes<U48>
});

#[derive(Encode, Decode, TreeHash)]
pub struct ExecutionRequestsElectra<P: Preset> {
    pub deposits: VariableList<DepositRequest, U8192>,
    pub withdrawals: VariableList<WithdrawalRequest, U16>,
    pub consolidations: VariableList<ConsolidationRequest, P::MaxConsolidations>,
}
