use ssz_derive::{Decode, Encode};
use tree_hash_derive::TreeHash;

#[derive(Encode, Decode, TreeHash)]
pub struct Vote {
    pub slot: u64,
    pub is_final: bool,
    pub root: [u8; 32],
}

pub const SCHEMA: &str = "
class Vote(Container):
    slot: Uint64
    is_final: Boolean
    root: Bytes32
";
