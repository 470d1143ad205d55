//! SSV's 112-byte BeaconVote.
#![no_main]

sszdiff_fuzz::ssz_target!("ssv.BeaconVote", ssv_codecs, beacon_vote);
