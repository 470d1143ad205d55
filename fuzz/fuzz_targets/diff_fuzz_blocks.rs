//! The signed blocks of every fork.
#![no_main]

sszdiff_fuzz::ssz_target!("*.SignedBeaconBlock", rust_codecs, blocks);
