//! Every SSV wire type.
//! Priority: high
#![no_main]

sszdiff_fuzz::ssz_target!("ssv.*", ssv_codecs, ssv);
