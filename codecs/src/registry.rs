//! Codecs by name.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sszdiff_rust_adapters::Library;
use sszdiff_rust_adapters::subsets::Subset;
use sszdiff_schema::{NamedType, Type, did_you_mean};

use crate::client::Manifest;
use crate::rust::{Extend, Extended, types_to_build};
use crate::setup::{Installation, LOCAL, Language, OWN_FOLDER, RECIPES, Rebuild, Recipe};
use crate::{ChildCodec, Codec, CodecError, CodecInfo, Draft, Matches, RustCodec};

const COMMAND_PREFIX: &str = "cmd:";

/// A row of `sszdiff codecs`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listed {
    /// What `--codecs` takes.
    pub name: String,
    /// That of the library.
    pub language: &'static str,
    /// The library's release.
    pub version: String,
    /// Whether it is compiled in or has been set up.
    pub ready: bool,
}

/// Finds codecs by name, and sets them up in a cache folder.
pub struct Registry {
    cache: PathBuf,
    preset: Vec<String>,
    schemas: Vec<PathBuf>,
}

impl Default for Registry {
    /// The cache is `$SSZDIFF_CACHE`, or else `sszdiff` in `$XDG_CACHE_HOME` or `~/.cache`.
    fn default() -> Self {
        let variable =
            |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let shared = variable("XDG_CACHE_HOME")
            .unwrap_or_else(|| std::env::home_dir().unwrap_or_default().join(".cache"));
        let cache = variable("SSZDIFF_CACHE").unwrap_or(shared.join("sszdiff"));
        Self {
            cache: std::path::absolute(&cache).unwrap_or(cache),
            preset: Vec::new(),
            schemas: Vec::new(),
        }
    }
}

impl Registry {
    /// The preset that a client's own definitions are to use.
    pub fn with_preset(self, preset: &str) -> Self {
        self.with_preset_layers(&[preset])
    }

    /// As [`with_preset`](Self::with_preset), for what [`Preset::load_layers`] takes.
    pub fn with_preset_layers(self, layers: &[impl AsRef<str>]) -> Self {
        Self { preset: layers.iter().map(|layer| layer.as_ref().into()).collect(), ..self }
    }

    /// Schema files whose types a manifest may name, besides those in its own `schema`.
    #[doc(hidden)]
    pub fn with_schemas(self, schemas: &[PathBuf]) -> Self {
        Self { schemas: schemas.into(), ..self }
    }

    /// Those files, after the manifest's own.
    #[doc(hidden)]
    pub fn schemas_of(&self, manifest: &Path) -> Result<Vec<PathBuf>, CodecError> {
        Ok(Manifest::read(manifest, &self.schemas)?.schema_files)
    }

    /// The Rust libraries that are compiled in.
    pub fn built_in() -> Vec<Arc<dyn Codec>> {
        Self::built_in_for(Library::subject)
    }

    /// The same, with only the types of one fuzz target.
    #[doc(hidden)]
    pub fn built_in_for(types: Subset) -> Vec<Arc<dyn Codec>> {
        Library::ALL.map(|library| Arc::new(RustCodec::compiled_in(library, types)) as _).into()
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
        let folders = [self.cache.clone(), self.cache.join(OWN_FOLDER)];
        let entries = folders.iter().flat_map(std::fs::read_dir).flatten().flatten();
        let cached: BTreeSet<_> = entries.map(|entry| entry.file_name()).collect();
        let cached = cached.iter().filter_map(|name| name.to_str()?.split_once('@'));
        let mut installations = Vec::new();
        for recipe in RECIPES.iter() {
            let others = cached.clone().filter(|it| it.0 == recipe.name && it.1 != recipe.pinned);
            let versions = [&*recipe.pinned].into_iter().chain(others.map(|(_, version)| version));
            installations
                .extend(versions.filter_map(|it| self.of_version(recipe.clone(), it).ok()));
        }
        let own: BTreeSet<_> = cached.map(|(name, _)| name).collect();
        installations.extend(
            own.iter().filter_map(|name| Installation::from_cache(&self.cache, name, None).ok()?),
        );
        installations.retain(|it| it.version == it.recipe.pinned || it.is_ready());
        let listed = installations.into_iter().map(|it| Listed {
            name: it.name(),
            language: it.recipe.language.name(),
            ready: it.is_ready(),
            version: it.version,
        });
        listed.collect()
    }

    fn installation(&self, choice: &str) -> Result<Installation, CodecError> {
        match choice.split_once('@') {
            Some((name, version)) => self.of_version(self.recipe(name)?, version),
            None => match Installation::from_cache(&self.cache, choice, None)? {
                Some(own) => Ok(own),
                None => {
                    let recipe = self.recipe(choice)?;
                    Installation::new(&self.cache, recipe.clone(), &recipe.pinned)
                }
            },
        }
    }

    fn of_version(&self, recipe: Recipe, version: &str) -> Result<Installation, CodecError> {
        let release = Installation::new(&self.cache, recipe, version)?;
        let own =
            Installation::from_cache(&self.cache, &release.recipe.name, Some(&release.version));
        Ok(own?.unwrap_or(release))
    }

    fn recipe(&self, name: &str) -> Result<Recipe, CodecError> {
        if let Some(shipped) = RECIPES.iter().find(|recipe| recipe.name == name) {
            return Ok(shipped.clone());
        }
        if let Some(own) = Installation::from_cache(&self.cache, name, None)? {
            return Ok(own.recipe);
        }
        Err(CodecError(match name {
            "karalabe-ssz" | "ssv-spec" => format!(
                "sszdiff has no adapter for `{name}`; `sszdiff init` writes a manifest for a client's checkout, and `--codecs cmd:PROGRAM` runs an adapter of your own"
            ),
            _ if self.cache.join(format!("{name}@manifest")).is_dir() => {
                format!(
                    "an earlier sszdiff set up `{name}`; run `sszdiff setup` on its manifest again"
                )
            }
            _ => format!(
                "unknown codec `{name}`{}",
                did_you_mean(name, self.list().into_iter().map(|it| it.name))
            ),
        }))
    }

    fn of_manifest(&self, client: Manifest) -> Result<Installation, CodecError> {
        let checkout = client.checkout_path()?;
        Installation::of_manifest(&self.cache, client, checkout)
    }

    /// The client of a manifest, which is built unless its last build is of the same code.
    #[doc(hidden)]
    pub fn open_manifest(&self, file: &Path) -> Result<(Arc<dyn Codec>, Matches), CodecError> {
        self.open_client(Manifest::read(file, &self.schemas)?)
    }

    /// A manifest for the checkout `dir`, to be written at `file`.
    #[doc(hidden)]
    pub fn draft_manifest(&self, dir: &Path, file: &Path) -> Result<Draft, CodecError> {
        Draft::of(dir, file, &self.schemas, &self.cache)
    }

    /// As [`open_manifest`](Self::open_manifest), without whatever cannot be had.
    #[doc(hidden)]
    pub fn open_draft(&self, draft: &Draft) -> Result<(Arc<dyn Codec>, Matches), CodecError> {
        self.open_client(draft.manifest()?)
    }

    fn open_client(&self, client: Manifest) -> Result<(Arc<dyn Codec>, Matches), CodecError> {
        let installation = self.of_manifest(client)?;
        let (on_mainnet, matches) = installation.install(Rebuild::IfChanged)?;
        // That child is running already, and some take seconds to start.
        let child = match self.preset.iter().all(|layer| layer == "mainnet") {
            true => on_mainnet,
            false => installation.child(&[], &self.preset)?,
        };
        Ok((child.shared(), matches.unwrap_or_default()))
    }

    /// Installs `NAME`, `NAME@VERSION`, `NAME@PATH` or a client's `FILE.toml`. A checkout of a
    /// shipped codec then goes by `NAME@local`.
    pub fn setup(&self, choice: &str) -> Result<CodecInfo, CodecError> {
        Ok(self.setup_with_matches(choice)?.0)
    }

    /// As [`setup`](Self::setup), and for a client also which of the catalogue's types it has.
    pub fn setup_with_matches(
        &self,
        choice: &str,
    ) -> Result<(CodecInfo, Option<Matches>), CodecError> {
        let installation = match choice.split_once('@') {
            _ if choice.to_lowercase().ends_with(".toml") => {
                self.of_manifest(Manifest::read(Path::new(choice), &self.schemas)?)?
            }
            Some((name, path)) if path.contains('/') || path.starts_with('.') => {
                let checkout = Path::new(path).canonicalize().map_err(|error| {
                    CodecError(format!("cannot read the checkout {path}: {error}"))
                })?;
                Installation::of_checkout(&self.cache, self.recipe(name)?, checkout)?
            }
            Some((name, LOCAL)) => {
                return Err(CodecError(format!(
                    "name the checkout, as in `sszdiff setup {name}@../{name}`"
                )));
            }
            _ => self.installation(choice)?,
        };
        if installation.is_compiled_in() {
            return Ok((CodecInfo::new(&installation.name(), &installation.version), None));
        }
        let (child, matches) = installation.install(Rebuild::Always).map_err(|error| {
            if !choice.contains('@') || installation.checkout.is_some() || choice.ends_with(".toml")
            {
                return error;
            }
            // The tools have shown their output, and a child's last line names its cause.
            let cause = error.0.trim_end().lines().last().unwrap_or_default().trim_end_matches('.');
            let supported = installation.recipe.supported_releases();
            CodecError(format!("{cause}. Supported releases: {supported}"))
        })?;
        Ok((child.info().clone(), matches))
    }

    /// The codec for a name, a `NAME@VERSION` or a command, ready for `types`.
    pub fn open(
        &self,
        choice: &str,
        types: &[NamedType],
        extend: Extend,
    ) -> Result<Arc<dyn Codec>, CodecError> {
        if let Some(command) = Self::command_of(choice) {
            return Ok(ChildCodec::from_command(command)?.on_preset(&self.preset).shared());
        }
        let installation = self.installation(choice)?;
        let mut types: Vec<Type> = types.iter().map(|named| named.ty.clone()).collect();
        // No library is asked about such a type, so none needs a build for it.
        types.retain(|ty| !ty.holds_progressive_limit());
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
        let types = types_to_build(library, types, extend);
        let compiled_in = Arc::new(RustCodec::compiled_in(library, Library::subject));
        if types.is_empty() {
            return Ok(compiled_in);
        }
        match installation.child(&types, &self.preset) {
            Ok(child) => Ok(Arc::new(Extended { compiled_in, child })),
            // No one has asked for this build, and the spec's answer does not need it.
            Err(error) if extend == Extend::Never => {
                eprintln!(
                    "warning: {choice} lacks the minimal preset, which could not be built: {error}"
                );
                Ok(compiled_in)
            }
            Err(error) => Err(error),
        }
    }
}
