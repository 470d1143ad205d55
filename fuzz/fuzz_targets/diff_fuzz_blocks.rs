//! The signed blocks of every fork.
//! Priority: medium
#![no_main]

sszdiff_fuzz::ssz_target!("*.SignedBeaconBlock", rust_codecs, blocks);
