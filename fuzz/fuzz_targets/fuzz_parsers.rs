//! This project's own parsers: the notation, presets, the known list, paths and hex.
//! Priority: low
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| sszdiff_fuzz::parse_every_way(data));
