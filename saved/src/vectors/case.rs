//! One case, before its files are read.

use std::path::{Path, PathBuf};

use sszdiff_schema::NamedType;

pub(super) const SERIALIZED: &str = "serialized.ssz_snappy";

pub(super) enum Source {
    /// A folder with [`SERIALIZED`] in it.
    Folder,
    /// A JSON file, or the member of one that has this id.
    Fixture(Option<String>),
    /// A fixture that has failed before any bytes were read, and why.
    Faulty(String),
}

/// One case of the official test vectors.
pub struct VectorCase {
    pub(super) path: PathBuf,
    pub(super) source: Source,
    /// `Ok(None)` for an invalid case whose type is illegal. `Err` says why a case is skipped.
    pub(super) ty: Result<Option<NamedType>, String>,
    pub(super) is_valid: bool,
}

impl VectorCase {
    /// Its folder or its file.
    #[doc(hidden)]
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// `None` if its type is unknown, or is illegal on purpose.
    pub fn ty(&self) -> Option<&NamedType> {
        self.ty.as_ref().ok()?.as_ref()
    }
}
