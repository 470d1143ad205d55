//! Each fork has its own `Checkpoint`, so that a test can break one alone.

use ssz_types::FixedVector;
use ssz_types::typenum::U32;

#[derive(ssz_derive::Encode, ssz_derive::Decode, tree_hash_derive::TreeHash)]
pub struct Checkpoint {
    pub epoch: u64,
    pub root: FixedVector<u8, U32>,
}
