//! Edits of trees, proofs and JSON.
#![no_main]

sszdiff_fuzz::probe_target!("shape.*,ssv.*", ssv_codecs, probed);
