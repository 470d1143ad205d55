//! Every SSV wire type.
#![no_main]

sszdiff_fuzz::ssz_target!("ssv.*", ssv_codecs, ssv);
