//! Codecs by name.

use std::sync::Arc;

use sszdiff_rust_adapters::Library;
use sszdiff_schema::did_you_mean;

use crate::{Codec, CodecError, RustCodec};

#[derive(Default)]
pub struct Registry {}

impl Registry {
    /// The Rust libraries that are compiled in.
    pub fn built_in() -> Vec<Arc<dyn Codec>> {
        Library::ALL.map(|library| Arc::new(RustCodec::compiled_in(library)) as _).into()
    }

    pub fn open(&self, name: &str) -> Result<Arc<dyn Codec>, CodecError> {
        let found = Self::built_in().into_iter().find(|codec| codec.info().name == name);
        found.ok_or_else(|| CodecError(format!("unknown codec `{name}`{}", did_you_mean(name, Library::ALL.map(Library::name)))))
    }
}
