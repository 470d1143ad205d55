#![no_main]
use own_library::{SCHEMA, Vote};
use ssz::{Decode, Encode};
use sszdiff_test::{Differential, OwnType};

sszdiff_test::fuzz_target!({
    let vote = OwnType::new(|bytes| Vote::from_ssz_bytes(bytes).ok(), Vote::as_ssz_bytes);
    Differential::new("mine").schema(SCHEMA).with("Vote", vote).fuzz_target()
});
