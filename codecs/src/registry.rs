//! Codecs by name.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sszdiff_rust_adapters::{Declarations, Library};
use sszdiff_schema::{Catalogue, NamedType, Preset, Type, did_you_mean};

use crate::rust::Extended;
use crate::setup::{Installation, LOCAL, Language, recipes};
use crate::{ChildCodec, Codec, CodecError, CodecInfo, RustCodec};

const COMMAND_PREFIX: &str = "cmd:";

/// For which types a compiled-in library gets a child built, which takes a minute the first time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extend {
    Never,
    /// Types outside the built-in catalogue and presets.
    ForeignTypes,
    AllTypes,
}

/// A row of `sszdiff codecs`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listed {
    pub name: String,
    pub language: &'static str,
    pub version: String,
    pub ready: bool,
}

pub struct Registry {
    cache: PathBuf,
    preset: String,
}

impl Default for Registry {
    /// The cache is `$SSZDIFF_CACHE`, or else `sszdiff` in `$XDG_CACHE_HOME` or `~/.cache`.
    fn default() -> Self {
        let variable =
            |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let shared = variable("XDG_CACHE_HOME")
            .unwrap_or_else(|| std::env::home_dir().unwrap_or_default().join(".cache"));
        let cache = variable("SSZDIFF_CACHE").unwrap_or(shared.join("sszdiff"));
        Self { cache: std::path::absolute(&cache).unwrap_or(cache), preset: "mainnet".into() }
    }
}

impl Registry {
    /// The preset that a client's own definitions are to use.
    pub fn with_preset(self, preset: &str) -> Self {
        Self { preset: preset.into(), ..self }
    }

    /// The Rust libraries that are compiled in.
    pub fn built_in() -> Vec<Arc<dyn Codec>> {
        Library::ALL.map(|library| Arc::new(RustCodec::compiled_in(library)) as _).into()
    }

    /// The choices in a comma-separated list. A command may hold commas, and so takes the rest.
    pub fn split(list: &str) -> Vec<&str> {
        let (names, command) = list.split_at(list.find(COMMAND_PREFIX).unwrap_or(list.len()));
        names
            .split(',')
            .chain([command])
            .map(str::trim)
            .filter(|choice| !choice.is_empty())
            .collect()
    }

    /// The command in a choice that is one: it starts with `cmd:`, or its name holds a slash or a space.
    pub fn command_of(choice: &str) -> Option<&str> {
        let name = choice.split('@').next().unwrap_or_default();
        choice.strip_prefix(COMMAND_PREFIX).or(name.contains(['/', ' ']).then_some(choice))
    }

    /// Every codec at its pinned version, and any other version that is set up.
    pub fn list(&self) -> Vec<Listed> {
        let mut cached: Vec<_> = std::fs::read_dir(&self.cache)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.file_name())
            .collect();
        cached.sort();
        let mut listed = Vec::new();
        for recipe in recipes() {
            let versions = cached
                .iter()
                .filter_map(|name| name.to_str()?.strip_prefix(recipe.name)?.strip_prefix('@'));
            let versions = [recipe.pinned]
                .into_iter()
                .chain(versions.filter(|version| *version != recipe.pinned));
            let installations =
                versions.filter_map(|version| Installation::new(&self.cache, recipe, version).ok());
            listed.extend(
                installations.filter(|it| it.version == recipe.pinned || it.is_ready()).map(|it| {
                    Listed {
                        name: it.name(),
                        language: recipe.language.name(),
                        ready: it.is_ready(),
                        version: it.version,
                    }
                }),
            );
        }
        listed
    }

    fn installation(&self, choice: &str) -> Result<Installation, CodecError> {
        let (name, version) =
            choice.split_once('@').map_or((choice, None), |(name, version)| (name, Some(version)));
        match recipes().into_iter().find(|recipe| recipe.name == name) {
            Some(recipe) => {
                Installation::new(&self.cache, recipe, version.unwrap_or(recipe.pinned))
            }
            None if ["karalabe-ssz", "ssv-spec"].contains(&name) => Err(CodecError(format!(
                "sszdiff has no adapter for `{name}`; `--codecs cmd:PROGRAM` runs one of your own"
            ))),
            None => Err(CodecError(format!(
                "unknown codec `{name}`{}",
                did_you_mean(name, recipes().iter().map(|recipe| recipe.name))
            ))),
        }
    }

    /// Installs `NAME`, `NAME@VERSION` or `NAME@PATH`. A checkout then goes by `NAME@local`.
    pub fn setup(&self, choice: &str) -> Result<CodecInfo, CodecError> {
        let (installation, checkout) = match choice.split_once('@') {
            Some((name, path)) if path.contains('/') || path.starts_with('.') => {
                let checkout = Path::new(path).canonicalize().map_err(|error| {
                    CodecError(format!("cannot read the checkout {path}: {error}"))
                })?;
                (self.installation(&format!("{name}@{LOCAL}"))?, Some(checkout))
            }
            Some((name, LOCAL)) => {
                return Err(CodecError(format!(
                    "name the checkout, as in `sszdiff setup {name}@../{name}`"
                )));
            }
            _ => (self.installation(choice)?, None),
        };
        if installation.is_compiled_in() {
            return Ok(CodecInfo::new(&installation.name(), &installation.version));
        }
        Ok(installation.install(checkout.as_deref())?.info().clone())
    }

    /// The codec for a name, a `NAME@VERSION` or a command, ready for `types`.
    pub fn open(
        &self,
        choice: &str,
        types: &[NamedType],
        extend: Extend,
    ) -> Result<Arc<dyn Codec>, CodecError> {
        if let Some(command) = Self::command_of(choice) {
            return Ok(ChildCodec::from_command(command)?.shared());
        }
        let installation = self.installation(choice)?;
        let mut types: Vec<Type> = types.iter().map(|named| named.ty.clone()).collect();
        let (Language::Rust(library), true) =
            (installation.recipe.language, installation.is_compiled_in())
        else {
            if !installation.is_ready() {
                let argument = installation.name().replace(&format!("@{LOCAL}"), "@PATH");
                return Err(CodecError(format!(
                    "codec `{choice}` is not set up; run `sszdiff setup {argument}`"
                )));
            }
            return Ok(installation.child(&types, &self.preset)?.shared());
        };
        let mut declarations = Declarations::new(library);
        types.retain(|ty| {
            extend != Extend::Never
                && library.subject(ty.structure()).is_none()
                && declarations.declare(ty).is_some()
        });
        if extend == Extend::ForeignTypes && !types.is_empty() {
            let catalogue = [Preset::mainnet(), Preset::minimal()]
                .into_iter()
                .flat_map(|preset| Catalogue::new(preset).all())
                .flatten();
            let catalogue: HashSet<_> = catalogue.map(|named| named.ty.structure()).collect();
            types.retain(|ty| !catalogue.contains(&ty.structure()));
        }
        let compiled_in = Arc::new(RustCodec::compiled_in(library));
        if types.is_empty() {
            return Ok(compiled_in);
        }
        Ok(Arc::new(Extended { compiled_in, child: installation.child(&types, &self.preset)? }))
    }
}
