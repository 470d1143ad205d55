//! Small types that put every constructor at its edges.
//! Priority: high
#![no_main]

sszdiff_fuzz::ssz_target!("shape.*", rust_codecs, shapes);
