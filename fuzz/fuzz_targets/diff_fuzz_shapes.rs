//! Small types that put every kind of type at its edges.
#![no_main]

sszdiff_fuzz::ssz_target!("shape.*", rust_codecs, shapes);
