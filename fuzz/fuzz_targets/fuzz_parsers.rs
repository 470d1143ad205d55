//! This project's own parsers: schemas, presets, the known list, paths, saved values and fixtures.
#![no_main]

use sszdiff_fuzz::{parse_every_way, write_examples_if_asked};

libfuzzer_sys::fuzz_target!(init: write_examples_if_asked(), |data: &[u8]| parse_every_way(data));

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, _seed: u32| {
    sszdiff_engine::FuzzTarget::stop_when_time_is_up();
    libfuzzer_sys::fuzzer_mutate(data, size, max_size)
});
