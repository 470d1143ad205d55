//! What the targets share. The checks and the mutations are the engine's.

#[cfg(feature = "go")]
mod go;
mod parsers;

use std::sync::Arc;

pub use parsers::parse_every_way;
use sszdiff_codecs::{Codec, Registry};
use sszdiff_engine::FuzzTarget;
use sszdiff_schema::{Catalogue, Preset};

#[global_allocator]
static ALLOCATOR: sszdiff_codecs::WatchedAllocator = sszdiff_codecs::WatchedAllocator;

pub fn rust_codecs() -> Vec<Arc<dyn Codec>> {
    Registry::built_in()
}

/// With the `go` feature, fastssz too.
pub fn ssv_codecs() -> Vec<Arc<dyn Codec>> {
    let codecs = rust_codecs().into_iter();
    #[cfg(feature = "go")]
    let codecs = codecs.chain([go::codec()]);
    codecs.collect()
}

/// Exits with the cause if the target cannot be set up, since a panic would pass for a finding.
pub fn target(patterns: &str, codecs: &[Arc<dyn Codec>]) -> FuzzTarget {
    let types = Catalogue::new(Preset::mainnet()).select(patterns).map_err(Into::into);
    let names: Vec<_> = codecs
        .iter()
        .map(|codec| format!("{} {}", codec.info().name, codec.info().version))
        .collect();
    eprintln!("sszdiff: {patterns} on {}", names.join(", "));
    types.and_then(|types| FuzzTarget::new(types, codecs)).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        std::process::exit(2)
    })
}

/// A target whose inputs are SSZ, valid or not.
#[macro_export]
macro_rules! ssz_target {
    ($types:literal, $codecs:ident) => {
        sszdiff_engine::fuzz_target!($crate::target($types, &$crate::$codecs()));
    };
}

/// A target whose inputs are the choices from which valid values are built.
#[macro_export]
macro_rules! value_target {
    ($types:literal, $codecs:ident) => {
        sszdiff_engine::fuzz_target!($crate::target($types, &$crate::$codecs()).building_values());
    };
}
