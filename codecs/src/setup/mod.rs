//! Installing libraries into the cache folder, and building children for them.

mod builds;
mod go;
mod javascript;
mod python;
mod rust;
mod tools;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use sszdiff_rust_adapters::Library;
use sszdiff_schema::{Catalogue, Preset, Type};

use crate::child::Launch;
use crate::{ChildCodec, CodecError};
use tools::{cannot_write, digest, write_files};

/// Each adapter's files, by language and path.
const ADAPTERS: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/adapters.rs"));
const RECORD_FILE: &str = "installed.json";
pub(crate) const LOCAL: &str = "local";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Language {
    Rust(Library),
    Go,
    JavaScript,
    Python,
}

/// A codec that sszdiff has an adapter for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub name: &'static str,
    pub language: Language,
    pub package: &'static str,
    pub pinned: &'static str,
}

pub(crate) fn recipes() -> Vec<Recipe> {
    let rust = Library::ALL.map(|library| {
        (library.name(), Language::Rust(library), library.name(), library.version())
    });
    let others = [
        ("fastssz", Language::Go, "github.com/ferranbt/fastssz", "v1.0.0"),
        ("dynamic-ssz", Language::Go, "github.com/pk910/dynamic-ssz", "v1.4.0"),
        ("dynamic-ssz-gen", Language::Go, "github.com/pk910/dynamic-ssz", "v1.4.0"),
        ("chainsafe", Language::JavaScript, "@chainsafe/ssz", "1.9.3"),
        ("chainsafe-tree", Language::JavaScript, "@chainsafe/ssz", "1.9.3"),
        ("lodestar", Language::JavaScript, "@lodestar/types", "1.50.0"),
        ("remerkleable", Language::Python, "eth-remerkleable", "0.1.31"),
        ("py-ssz", Language::Python, "ssz", "0.6.0"),
        ("pyspec", Language::Python, "eth-ssz-specs", "0.1.0"),
    ];
    rust.into_iter()
        .chain(others)
        .map(|(name, language, package, pinned)| Recipe { name, language, package, pinned })
        .collect()
}

impl Language {
    pub fn name(self) -> &'static str {
        match self {
            Self::Rust(_) => "Rust",
            Self::Go => "Go",
            Self::JavaScript => "JavaScript",
            Self::Python => "Python",
        }
    }

    fn files(self) -> Vec<(&'static str, &'static str)> {
        match self {
            Self::Rust(library) => rust::files(library),
            _ => ADAPTERS
                .iter()
                .filter(|(language, ..)| self.name().eq_ignore_ascii_case(language))
                .map(|(_, path, text)| (*path, *text))
                .collect(),
        }
    }
}

/// One version of one codec, and its folder in the cache.
#[derive(Clone, Debug)]
pub(crate) struct Installation {
    pub recipe: Recipe,
    /// [`LOCAL`] for a checkout.
    pub version: String,
    pub dir: PathBuf,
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
        Ok(Self { recipe, dir: cache.join(format!("{}@{version}", recipe.name)), version })
    }

    /// The name that the codec is chosen and reported by.
    pub fn name(&self) -> String {
        if self.version == self.recipe.pinned {
            self.recipe.name.into()
        } else {
            format!("{}@{}", self.recipe.name, self.version)
        }
    }

    pub fn is_compiled_in(&self) -> bool {
        matches!(self.recipe.language, Language::Rust(_)) && self.version == self.recipe.pinned
    }

    pub fn is_ready(&self) -> bool {
        self.is_compiled_in() || self.dir.join(RECORD_FILE).exists()
    }

    fn checkout(&self) -> Option<PathBuf> {
        let record: Value =
            serde_json::from_slice(&fs::read(self.dir.join(RECORD_FILE)).ok()?).ok()?;
        record["checkout"].as_str().map(PathBuf::from)
    }

    /// Keeps other processes from changing the folder while the result lives.
    fn lock(&self) -> Result<File, CodecError> {
        let open = |()| File::create(self.dir.join("lock"));
        fs::create_dir_all(&self.dir)
            .and_then(open)
            .and_then(|file| file.lock().map(|()| file))
            .map_err(cannot_write(&self.dir))
    }

    /// The folder with this release's adapter. Its name holds a digest, so that releases of sszdiff
    /// can share an installed library.
    fn adapter(&self) -> Result<PathBuf, CodecError> {
        let files = self.recipe.language.files();
        let dir = self.dir.join(format!(
            "adapter-{}",
            digest(files.iter().flat_map(|(path, text)| [*path, *text]))
        ));
        if !dir.exists() {
            let (_lock, partial) = (self.lock()?, self.dir.join("partial-adapter"));
            if !dir.exists() {
                write_files(&partial, &files)?;
                fs::rename(&partial, &dir).map_err(cannot_write(&dir))?;
            }
        }
        Ok(dir)
    }

    /// Fetches the library, or takes it from `checkout`, and proves that its child starts.
    pub fn install(&self, checkout: Option<&Path>) -> Result<ChildCodec, CodecError> {
        let record = self.dir.join(RECORD_FILE);
        if checkout.is_some() || !record.exists() {
            let _lock = self.lock()?;
            let _ = (fs::remove_file(&record), fs::remove_dir_all(self.dir.join(builds::FOLDER)));
            match self.recipe.language {
                Language::Python => python::install(self, checkout)?,
                Language::JavaScript => javascript::install(self, checkout)?,
                Language::Go | Language::Rust(_) => {}
            }
        }
        // Go builds the whole catalogue in about the time that Rust takes for these.
        let patterns = if self.recipe.language == Language::Go { "*" } else { "ssv.*,shape.*" };
        let types =
            Catalogue::new(Preset::mainnet()).select(patterns).expect("the catalogue is tested");
        let child = self.child_from(
            checkout,
            &types.into_iter().map(|named| named.ty).collect::<Vec<_>>(),
            "mainnet",
        )?;
        fs::write(&record, json!({"checkout": checkout.map(Path::to_string_lossy)}).to_string())
            .map_err(cannot_write(&record))?;
        Ok(child)
    }

    /// A child that has those of `types` that the library can express. It may have to be built.
    pub fn child(&self, types: &[Type], preset: &str) -> Result<ChildCodec, CodecError> {
        self.child_from(self.checkout().as_deref(), types, preset)
    }

    fn child_from(
        &self,
        checkout: Option<&Path>,
        types: &[Type],
        preset: &str,
    ) -> Result<ChildCodec, CodecError> {
        let adapter = self.adapter()?;
        let binary = |path: PathBuf| Launch { words: vec![path.into()], ..Launch::default() };
        let mut rust_library = None;
        let launch = match self.recipe.language {
            Language::Python => python::launch(self, &adapter),
            Language::JavaScript => javascript::launch(self, &adapter, preset),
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
        let mut child = ChildCodec::installed(&self.name(), launch)?;
        child.rust = rust_library;
        Ok(child)
    }
}
