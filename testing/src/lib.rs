//! Tests and fuzzes your own Rust SSZ types against the spec.
//!
//! This crate depends on no SSZ library, so the version under test is the one that your crate chooses.
//! [`OwnType`] says how one of your types is decoded, encoded and hashed. [`Differential`] pairs it
//! with an SSZ type, and is then a test or, with [`fuzz_target!`], a `cargo fuzz` target.

pub use sszdiff_engine::{Differential, FuzzTarget, OwnType, fuzz_target};
