//! The readers of `sszdiff-saved`, with the engine's error type, as released programs call them.

use std::io::Read;
use std::path::Path;

use sszdiff_saved::{InputFormat, SavedValue, VectorCase};
use sszdiff_schema::{Catalogue, NamedType};

use crate::error::Error;

/// See [`sszdiff_saved::read_input`].
pub fn read_input(path: &Path) -> Result<Vec<u8>, Error> {
    Ok(sszdiff_saved::read_input(path)?)
}

/// See [`sszdiff_saved::vector_cases`].
pub fn vector_cases<'a>(
    root: &Path,
    catalogue_for: &dyn Fn(&str) -> &'a Catalogue,
) -> Result<Vec<VectorCase>, Error> {
    Ok(sszdiff_saved::vector_cases(root, catalogue_for)?)
}

/// See [`sszdiff_saved::SavedFile`], which has the same methods.
pub struct SavedFile(sszdiff_saved::SavedFile);

#[allow(missing_docs, reason = "the inner type documents each")]
impl SavedFile {
    pub fn open(path: &Path, format: Option<InputFormat>) -> Result<Self, Error> {
        Ok(Self(sszdiff_saved::SavedFile::open(path, format)?))
    }

    pub fn read(
        name: &Path,
        source: impl Read + 'static,
        format: InputFormat,
    ) -> Result<Self, Error> {
        Ok(Self(sszdiff_saved::SavedFile::read(name, source, format)?))
    }

    pub fn needs_type(&self) -> bool {
        self.0.needs_type()
    }

    pub fn stated_fork(&self) -> Option<&str> {
        self.0.stated_fork()
    }

    pub fn values(
        &mut self,
        named: Option<&NamedType>,
    ) -> impl Iterator<Item = Result<SavedValue, Error>> + use<'_> {
        self.0.values(named).map(|value| Ok(value?))
    }
}
