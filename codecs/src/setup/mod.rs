//! Installing libraries into the cache folder, and building children for them.

mod builds;
mod clients;
pub(crate) mod go;
mod install;
pub(crate) mod java;
pub(crate) mod javascript;
mod linked;
mod own_code;
mod packages;
mod python;
mod recipes;
mod record;
pub(crate) mod rust;
pub(crate) mod rust_client;
pub(crate) mod tools;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sszdiff_schema::Type;

use crate::child::{Launch, Remembered};
use crate::client::Manifest;
use crate::{ChildCodec, CodecError};
pub use clients::Matches;
pub(crate) use install::Rebuild;
pub use linked::LinkedClient;
pub(crate) use recipes::{Language, RECIPES, Recipe};
use record::Record;
use tools::{cannot_write, digest, write_files};

/// The folder for all that is built from users' own code, with a subfolder for each name.
pub(crate) const OWN_FOLDER: &str = "own";
pub(crate) const LOCAL: &str = "local";
/// Stands for the version in the name of the folder that a user's own client has.
const OWN: &str = "manifest";

/// One version of one codec, and its folder in the cache.
#[derive(Clone, Debug)]
pub(crate) struct Installation {
    pub recipe: Recipe,
    /// [`LOCAL`] for a checkout.
    pub version: String,
    pub dir: PathBuf,
    pub checkout: Option<PathBuf>,
    cache: PathBuf,
}

impl Installation {
    pub fn new(cache: &Path, recipe: Recipe, version: &str) -> Result<Self, CodecError> {
        // A version goes into a path, a command and a manifest.
        if !version.starts_with(|c: char| c.is_ascii_alphanumeric())
            || !version.chars().all(|c| c.is_ascii_alphanumeric() || "._-+".contains(c))
        {
            return Err(CodecError(format!(
                "`{version}` is no version: it has letters, digits and ._-+"
            )));
        }
        let version = match (recipe.language, version.trim_start_matches('v')) {
            (Language::Go, number) if number.contains('.') => format!("v{number}"),
            (_, number) if number.starts_with(|c: char| c.is_ascii_digit()) => number.into(),
            _ => version.into(),
        };
        let dir = cache.join(format!("{}@{version}", recipe.name));
        Ok(Self { dir, recipe, version, checkout: None, cache: cache.into() })
    }

    /// For a checkout of a shipped codec.
    pub fn of_checkout(
        cache: &Path,
        recipe: Recipe,
        checkout: PathBuf,
    ) -> Result<Self, CodecError> {
        Ok(Self::new(cache, recipe, LOCAL)?.in_own_folder(LOCAL, Some(checkout)))
    }

    /// For a user's manifest. One that has a shipped client's name is another version of that.
    pub fn of_manifest(
        cache: &Path,
        client: Manifest,
        checkout: Option<PathBuf>,
    ) -> Result<Self, CodecError> {
        let recipe = Recipe::from(client.clone());
        let own = Self::new(cache, recipe.clone(), &recipe.pinned)?;
        let Some(shipped) = RECIPES.iter().find(|shipped| shipped.name == recipe.name) else {
            if recipe.name == "all" {
                return Err(client.error(&client.name, "`all` is no name for a codec"));
            }
            let recipe = Recipe { pinned: own.version.clone(), ..recipe };
            return Ok(Self { recipe, ..own }.in_own_folder(OWN, checkout));
        };
        if shipped.client.as_ref().is_some_and(|it| it.source == client.source) {
            return Self::new(cache, shipped.clone(), &shipped.pinned);
        }
        if shipped.client.is_none() || own.version == shipped.pinned {
            return Err(client.error(&client.name, "a shipped codec has this name; choose another"));
        }
        let version = own.version.clone();
        let recipe = Recipe { pinned: shipped.pinned.clone(), ..recipe };
        Ok(Self { recipe, ..own }.in_own_folder(&version, checkout))
    }

    /// Each checkout and each manifest has a folder of its own, so no two share a build.
    fn in_own_folder(self, version: &str, checkout: Option<PathBuf>) -> Self {
        let manifest = self.own_manifest().and_then(|it| std::path::absolute(&it.file).ok());
        let origin = [manifest, checkout.clone()].map(|it| format!("{it:?}"));
        let of_name = self.cache.join(OWN_FOLDER).join(format!("{}@{version}", self.recipe.name));
        Self { dir: of_name.join(digest(origin.iter().map(String::as_str))), checkout, ..self }
    }

    /// What was set up from a user's own code as `name`, or as `name@version`.
    pub fn from_cache(
        cache: &Path,
        name: &str,
        version: Option<&str>,
    ) -> Result<Option<Self>, CodecError> {
        let dir = cache.join(OWN_FOLDER).join(format!("{name}@{}", version.unwrap_or(OWN)));
        let shown = version.map_or(name.into(), |version| format!("{name}@{version}"));
        let Some(Record { checkout, manifest, schemas, .. }) = Record::chosen_in(&dir, &shown)?
        else {
            return Ok(None);
        };
        if let Some((file, source)) = manifest {
            return Self::of_manifest(cache, Manifest::parse(&file, &source, &schemas)?, checkout)
                .map(Some);
        }
        let shipped = RECIPES.iter().find(|recipe| recipe.name == name).cloned();
        shipped.zip(checkout).map(|(recipe, it)| Self::of_checkout(cache, recipe, it)).transpose()
    }

    /// Its manifest, unless that is a shipped one.
    fn own_manifest(&self) -> Option<&Manifest> {
        let client = self.recipe.client.as_ref()?;
        let mut shipped = RECIPES.iter().flat_map(|it| &it.client);
        (!shipped.any(|it| Arc::ptr_eq(it, client))).then_some(client)
    }

    /// The version that the known list goes by.
    fn reported_version(&self) -> &str {
        let client = self.recipe.client.as_ref().filter(|client| client.checkout.is_some());
        let stated = client.and_then(|client| client.version.as_ref());
        let version = stated.map_or(&self.version, |version| version.get_ref());
        if self.recipe.language == Language::Go { version.trim_start_matches('v') } else { version }
    }

    /// The name that the codec is chosen and reported by.
    pub fn name(&self) -> String {
        if self.version == self.recipe.pinned {
            self.recipe.name.clone()
        } else {
            format!("{}@{}", self.recipe.name, self.version)
        }
    }

    pub fn is_compiled_in(&self) -> bool {
        matches!(self.recipe.language, Language::Rust(_)) && self.version == self.recipe.pinned
    }

    pub fn is_ready(&self) -> bool {
        // Format 2's cache did not record a checkout's folder.
        let lacks_checkout = self.version == LOCAL && self.checkout.is_none();
        self.is_compiled_in()
            || !lacks_checkout && Record::read(&self.dir).is_some_and(|it| !it.is_unfinished)
    }

    /// Keeps other processes from changing the folder while the result lives.
    fn lock(&self) -> Result<File, CodecError> {
        self.lock_named("lock")
    }

    fn lock_named(&self, name: &str) -> Result<File, CodecError> {
        let path = self.dir.join(name);
        let created = fs::create_dir_all(&self.dir).and_then(|()| File::create(&path));
        // In a read-only cache the file is there from `setup`, and reading is enough to lock it.
        let file = created.or_else(|error| File::open(&path).map_err(|_| error));
        let file = file.map_err(cannot_write(&self.dir))?;
        // Some network file systems give a reader only a shared lock.
        file.lock().or_else(|_| file.lock_shared()).map_err(cannot_write(&self.dir))?;
        Ok(file)
    }

    /// The folder with this release's adapter. Its name holds a digest, so that releases of sszdiff
    /// can share an installed library.
    fn adapter(&self) -> Result<PathBuf, CodecError> {
        let files = self.recipe.language.files();
        let dir = self.dir.join(format!(
            "adapter-{}",
            digest(files.iter().flat_map(|(path, text)| [*path, *text]))
        ));
        let is_whole = || {
            let has = |path, text: &str| fs::read(path).is_ok_and(|it| it == text.as_bytes());
            files.iter().all(|(path, text)| has(dir.join(path), text))
        };
        if !is_whole() {
            let _lock = self.lock()?;
            if !is_whole() {
                write_files(&dir, &files)?;
            }
        }
        Ok(dir)
    }

    /// The lock file that sszdiff ships for this release of the package, if it has one.
    fn shipped_lock(&self) -> Option<&'static str> {
        let name = format!("locks/{}@{}", self.recipe.package.replace('/', "+"), self.version);
        let mut files = self.recipe.language.files().into_iter();
        files.find(|(path, _)| path.rsplit_once('.').is_some_and(|it| it.0 == name)).map(|it| it.1)
    }

    /// A child that has those of `types` that the library can express. It may have to be built.
    pub fn child(&self, types: &[Type], preset: &[String]) -> Result<ChildCodec, CodecError> {
        let checkout = self.checkout.as_deref();
        if let Some(client) = &self.recipe.client {
            return self.client_child(client, checkout, preset);
        }
        let adapter = self.adapter()?;
        let binary = |path: PathBuf| Launch { words: vec![path.into()], ..Launch::default() };
        let mut rust_library = None;
        let launch = match self.recipe.language {
            Language::Python => python::launch(self, &adapter),
            Language::JavaScript => javascript::launch(self, &adapter, &self.recipe.name)?,
            Language::RustClient | Language::Java => unreachable!("a client has a manifest"),
            Language::Go => {
                binary(builds::find_or_build(self, &adapter, types, |work, types, out| {
                    go::build(self, checkout, work, types, out)
                })?)
            }
            Language::Rust(library) => {
                let dependencies =
                    &rust_library.insert((library, rust::dependencies(self, library, checkout)?)).1;
                binary(builds::find_or_build(self, &adapter, types, |work, types, out| {
                    rust::build(self, library, dependencies, work, types, out)
                })?)
            }
        };
        let mut child = self.start(launch, checkout)?;
        child.remembered = Arc::new(Remembered::read(&self.remembered_file(&child)));
        child.rust = rust_library;
        Ok(child)
    }

    fn start(&self, mut launch: Launch, checkout: Option<&Path>) -> Result<ChildCodec, CodecError> {
        // Tells a Python child what its reproducers are to install. It is empty for a release.
        let checkout = checkout.unwrap_or(Path::new("")).to_string_lossy();
        launch.environment.push(("SSZDIFF_CHECKOUT".into(), checkout.into()));
        // A Go library may print as it is initialised, before any code of the child's runs.
        launch.has_reply_descriptor |= self.recipe.language == Language::Go;
        let record = Record::read(&self.dir).unwrap_or_default();
        let child = ChildCodec::installed(&self.name(), launch).map_err(|error| {
            if record.is_unfinished || record.packages == self.digest_of_packages() {
                return error;
            }
            let name = self.name();
            CodecError(format!(
                "codec `{name}` is damaged in the cache; set it up again with `sszdiff setup`"
            ))
        })?;
        Ok(child.built_from(record.sources))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shipped_codec_whose_dependencies_would_drift_has_a_lock_that_names_no_mirror() {
        const CARGOS_DEFAULT: &str = "registry+https://github.com/rust-lang/crates.io-index";
        let would_drift = |it: &&Recipe| {
            matches!(it.language, Language::JavaScript | Language::Python | Language::RustClient)
        };
        for recipe in RECIPES.iter().filter(would_drift) {
            let pinned = Installation::new(Path::new(""), recipe.clone(), &recipe.pinned).unwrap();
            let lock = pinned.shipped_lock().unwrap_or_else(|| panic!("{}", recipe.name));
            let lock = lock.replace(CARGOS_DEFAULT, "");
            assert!(lock.contains(&recipe.pinned) && !lock.contains("://"), "{}", recipe.name);
        }
    }
}
