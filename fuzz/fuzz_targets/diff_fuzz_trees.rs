//! Edits of trees, proofs and JSON.
//! Priority: medium
#![no_main]

sszdiff_fuzz::probe_target!("shape.*,ssv.*", ssv_codecs, probed);
