//! Importing a checkout's package before it has a manifest, to see which types it exports.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::origin::Origin;
use super::{PROVIDER, install_packages};
use crate::CodecError;
use crate::setup::tools::output_of;
use crate::setup::{Installation, LOCAL, Language, Recipe};

/// What `exports.mjs` writes.
#[derive(Deserialize)]
pub(crate) struct Exports {
    pub types: Vec<ExportedType>,
    /// The environment variables that the package read as it was imported.
    pub variables: Vec<String>,
    /// Of all the types' definitions.
    pub digest: String,
}

#[derive(Deserialize)]
pub(crate) struct ExportedType {
    pub path: String,
    pub fields: Vec<String>,
    /// Whether an earlier path leads to the same type.
    pub is_alias: bool,
}

/// A package that is ready to be imported.
pub(crate) struct Importer {
    installation: Installation,
    origin: Origin,
    adapter: PathBuf,
    _lock: fs::File,
}

impl Importer {
    pub fn new(cache: &Path, checkout: &Path, package: &str) -> Result<Self, CodecError> {
        let recipe = Recipe {
            name: "javascript-exports".into(),
            language: Language::JavaScript,
            package: package.into(),
            pinned: LOCAL.into(),
            earliest: None,
            client: None,
        };
        let installation = Installation::of_checkout(cache, recipe, checkout.into())?;
        let origin = Origin::of(&installation)?;
        let adapter = installation.adapter()?;
        let lock = installation.lock()?;
        install_packages(&installation, &origin)?;
        Ok(Self { installation, origin, adapter, _lock: lock })
    }

    /// `setting` is an environment variable and its value.
    pub fn exports(&self, setting: Option<(&str, &str)>) -> Result<Exports, CodecError> {
        let Installation { dir, recipe, .. } = &self.installation;
        let file = dir.join("exports.json");
        let _ = fs::remove_file(&file);
        let mut node = self.origin.command(dir, &self.adapter.join("exports.mjs"));
        output_of(node.arg(&file).arg(&recipe.package).envs(setting), PROVIDER)?;
        serde_json::from_slice(&fs::read(&file).unwrap_or_default())
            .map_err(|_| CodecError("it ends the process as it is imported".into()))
    }
}
