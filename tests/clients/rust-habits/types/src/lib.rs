//! Types as Rust clients write them.

mod one_way;
mod requests;

pub use one_way::*;
pub use requests::*;
use ssz_derive::{Decode, Encode};
use tree_hash::{Hash256, TreeHash};
use tree_hash_derive::TreeHash;

/// It has a cache, which is no part of its SSZ.
#[derive(Encode, Decode, TreeHash)]
pub struct Checkpoint {
    pub epoch: u64,
    pub root: Hash256,
    #[ssz(skip_serializing, skip_deserializing)]
    #[tree_hash(skip_hashing)]
    cached_root: Option<Hash256>,
}

impl Checkpoint {
    /// The root that production uses.
    pub fn cached_root(&mut self) -> Hash256 {
        let root = if keys::HASHES { self.tree_hash_root() } else { Hash256::ZERO };
        *self.cached_root.get_or_insert(root)
    }
}

#[derive(Encode, Decode, TreeHash)]
pub struct Fork {
    previous_version: [u8; 4],
    current_version: [u8; 4],
    epoch: u64,
}

/// Its fields have other names than the spec's.
#[derive(Encode, Decode, TreeHash)]
pub struct PendingConsolidation {
    pub source: u64,
    pub target: u64,
}

/// Its calls are written by hand, and its fields are declared in another order.
pub struct VoluntaryExit {
    pub validator_index: u64,
    pub epoch: u64,
}

impl ssz::Encode for VoluntaryExit {
    fn is_ssz_fixed_len() -> bool {
        true
    }

    fn ssz_fixed_len() -> usize {
        16
    }

    fn ssz_bytes_len(&self) -> usize {
        16
    }

    fn ssz_append(&self, buffer: &mut Vec<u8>) {
        (self.epoch, self.validator_index).ssz_append(buffer);
    }
}

impl ssz::Decode for VoluntaryExit {
    fn is_ssz_fixed_len() -> bool {
        true
    }

    fn ssz_fixed_len() -> usize {
        16
    }

    fn from_ssz_bytes(bytes: &[u8]) -> Result<Self, ssz::DecodeError> {
        println!("decoding {}", hex::encode(bytes));
        let (epoch, validator_index) = ssz::Decode::from_ssz_bytes(bytes)?;
        Ok(Self { validator_index, epoch })
    }
}
