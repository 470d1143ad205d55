//! A light client's types, which only encode, decode or hash.

use serde::{Deserialize, Deserializer};
use ssz_derive::{Decode, Encode};
use tree_hash::Hash256;
use tree_hash_derive::TreeHash;

fn quoted<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
}

/// Its values come only from JSON.
#[derive(Deserialize, Encode, TreeHash)]
pub struct PendingPartialWithdrawal {
    #[serde(deserialize_with = "quoted")]
    validator_index: u64,
    #[serde(deserialize_with = "quoted")]
    amount: u64,
    #[serde(deserialize_with = "quoted")]
    withdrawable_epoch: u64,
}

#[derive(Decode)]
pub struct BlobIdentifier {
    pub block_root: Hash256,
    pub index: u64,
}

#[derive(TreeHash)]
pub struct SigningData {
    pub object_root: Hash256,
    pub domain: Hash256,
}
