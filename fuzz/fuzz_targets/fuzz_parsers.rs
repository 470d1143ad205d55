//! This project's own parsers: schemas, presets, the known list, paths, saved values and fixtures.
//! Priority: low
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| sszdiff_fuzz::parse_every_way(data));
