use own_library::{SCHEMA, Vote};
use ssz::{Decode, Encode};
use sszdiff_test::{Differential, OwnType};
use tree_hash::TreeHash;

#[test]
fn votes_follow_the_spec() {
    let vote = OwnType::new(|bytes| Vote::from_ssz_bytes(bytes).ok(), Vote::as_ssz_bytes);
    let vote = vote.with_root(|vote| vote.tree_hash_root().0);
    Differential::new("mine").schema(SCHEMA).with("Vote", vote).assert_agrees(10_000);
}
