//! The bare loop's body for BeaconVote: structs as a client writes them, and nothing of ours.

use std::hint::black_box;

mod sigma {
    use alloy_primitives::B256;
    use ssz_derive::{Decode, Encode};
    use tree_hash_derive::TreeHash;

    #[derive(Encode, Decode, TreeHash)]
    pub struct Checkpoint {
        epoch: u64,
        root: B256,
    }
    #[derive(Encode, Decode, TreeHash)]
    pub struct BeaconVote {
        block_root: B256,
        source: Checkpoint,
        target: Checkpoint,
    }
}

mod lambda {
    use libssz_derive::{HashTreeRoot, SszDecode, SszEncode};

    #[derive(SszEncode, SszDecode, HashTreeRoot)]
    pub struct Checkpoint {
        epoch: u64,
        root: [u8; 32],
    }
    #[derive(SszEncode, SszDecode, HashTreeRoot)]
    pub struct BeaconVote {
        block_root: [u8; 32],
        source: Checkpoint,
        target: Checkpoint,
    }
}

pub fn bare(bytes: &[u8]) {
    use libssz::{SszDecode, SszEncode};
    use libssz_merkle::HashTreeRoot;
    use ssz::{Decode, Encode};
    use tree_hash::TreeHash;
    let vote = sigma::BeaconVote::from_ssz_bytes(black_box(bytes)).unwrap();
    black_box((vote.as_ssz_bytes(), vote.tree_hash_root()));
    let vote = lambda::BeaconVote::from_ssz_bytes(black_box(bytes)).unwrap();
    black_box((vote.to_ssz(), vote.hash_tree_root(&libssz_merkle::Sha2Hasher)));
}
