//! What the targets share. The checks and the mutations are the engine's.

#[cfg(feature = "go")]
mod go;
mod parser_examples;
mod parsers;

use std::sync::Arc;

pub use parser_examples::write_examples_if_asked;
pub use parsers::parse_every_way;
use sszdiff_codecs::{Codec, Registry};
use sszdiff_engine::{Error, FuzzTarget};
pub use sszdiff_rust_adapters::subsets;
use sszdiff_schema::{Catalogue, Preset};

#[global_allocator]
static ALLOCATOR: sszdiff_codecs::WatchedAllocator = sszdiff_codecs::WatchedAllocator;

pub fn rust_codecs(types: subsets::Subset) -> Vec<Arc<dyn Codec>> {
    Registry::built_in_for(types)
}

/// With the `go` feature, fastssz or a client too.
pub fn ssv_codecs(types: subsets::Subset) -> Vec<Arc<dyn Codec>> {
    let codecs = rust_codecs(types).into_iter();
    #[cfg(feature = "go")]
    let codecs = codecs.chain([go::codec()]);
    codecs.collect()
}

pub fn target(
    patterns: &str,
    codecs: &[Arc<dyn Codec>],
    with_mode: fn(FuzzTarget) -> Result<FuzzTarget, Error>,
) -> FuzzTarget {
    let types = Catalogue::new(Preset::mainnet()).select(patterns).map_err(Into::into);
    let names: Vec<_> = codecs
        .iter()
        .map(|codec| format!("{} {}", codec.info().name, codec.info().version))
        .collect();
    eprintln!("sszdiff: {patterns} on {}", names.join(", "));
    let target = types.and_then(|types| FuzzTarget::new(types, codecs)).and_then(with_mode);
    target.unwrap_or_else(|error| exit_with(&error))
}

/// For a target that cannot be set up, since a panic would pass for a finding.
fn exit_with(error: &dyn std::fmt::Display) -> ! {
    eprintln!("error: {error}");
    std::process::exit(2)
}

/// A target's codecs, with the types of the named [`subsets`].
#[macro_export]
macro_rules! codecs {
    ($codecs:ident, $($subset:ident),+) => {
        $crate::$codecs(|library, structure| {
            None$(.or_else(|| $crate::subsets::$subset(library, structure)))+
        })
    };
}

/// A target whose inputs are SSZ, valid or not.
#[macro_export]
macro_rules! ssz_target {
    ($types:literal, $($codecs:ident),+) => {
        sszdiff_engine::fuzz_target!($crate::target($types, &$crate::codecs!($($codecs),+), Ok));
    };
}

/// A target whose inputs are the choices from which valid values are built.
#[macro_export]
macro_rules! value_target {
    ($types:literal, $($codecs:ident),+) => {
        sszdiff_engine::fuzz_target!($crate::target($types, &$crate::codecs!($($codecs),+), |target| {
            Ok(target.building_values())
        }));
    };
}

/// A target whose inputs are valid values, each with a probe.
#[macro_export]
macro_rules! probe_target {
    ($types:literal, $($codecs:ident),+) => {
        sszdiff_engine::fuzz_target!($crate::target($types, &$crate::codecs!($($codecs),+), |target| {
            target.asking_probes()
        }));
    };
}
