//! Installing libraries into the cache folder, and building children for them.

mod builds;
mod clients;
mod go;
mod javascript;
mod python;
mod recipes;
mod rust;
mod rust_client;
mod tools;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};
use sszdiff_schema::{Catalogue, Preset, Type};

use crate::child::{Launch, Remembered};
use crate::client::Manifest;
use crate::{ChildCodec, Codec, CodecError, Limits};
pub use clients::Matches;
pub(crate) use recipes::{Language, RECIPES, Recipe};
use tools::{cannot_write, digest, write_files};

const RECORD_FILE: &str = "installed.json";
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
        Ok(Self { dir: cache.join(format!("{}@{version}", recipe.name)), recipe, version })
    }

    /// For a user's manifest. One that has a shipped client's name is another version of that.
    pub fn of_manifest(cache: &Path, client: Manifest) -> Result<Self, CodecError> {
        let recipe = Recipe::from(client.clone());
        let own = Self::new(cache, recipe.clone(), &recipe.pinned)?;
        let Some(shipped) = RECIPES.iter().find(|shipped| shipped.name == recipe.name) else {
            if recipe.name == "all" {
                return Err(client.error(&client.name, "`all` is no name for a codec"));
            }
            let recipe = Recipe { pinned: own.version.clone(), ..recipe };
            return Ok(Self { dir: cache.join(format!("{}@{OWN}", recipe.name)), recipe, ..own });
        };
        if shipped.client.is_none() || own.version == shipped.pinned {
            return Err(client.error(&client.name, "a shipped codec has this name; choose another"));
        }
        Ok(Self { recipe: Recipe { pinned: shipped.pinned.clone(), ..recipe }, ..own })
    }

    /// What was set up from a user's manifest as `name`, or as `name@version`.
    pub fn from_cache(cache: &Path, name: &str, version: Option<&str>) -> Option<Self> {
        let record = record_in(&cache.join(format!("{name}@{}", version.unwrap_or(OWN))))?;
        let file = Path::new(record["manifest_file"].as_str()?);
        Self::of_manifest(cache, Manifest::parse(file, record["manifest"].as_str()?).ok()?).ok()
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
        self.is_compiled_in() || self.dir.join(RECORD_FILE).exists()
    }

    pub fn checkout(&self) -> Option<PathBuf> {
        record_in(&self.dir)?["checkout"].as_str().map(PathBuf::from)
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
            let _lock = self.lock()?;
            let partial = self.dir.join("partial-adapter");
            if !dir.exists() {
                write_files(&partial, &files)?;
                fs::rename(&partial, &dir).map_err(cannot_write(&dir))?;
            }
        }
        Ok(dir)
    }

    /// Fetches the library, or takes it from `checkout`, and proves that its child starts. A client
    /// comes with what was found in it.
    pub fn install(
        &self,
        checkout: Option<&Path>,
    ) -> Result<(ChildCodec, Option<Matches>), CodecError> {
        let client = self.recipe.client.as_ref();
        let is_shipped =
            |client| RECIPES.iter().flat_map(|it| &it.client).any(|it| Arc::ptr_eq(it, client));
        let is_from_manifest = client.is_some_and(|client| !is_shipped(client));
        let file = self.dir.join(RECORD_FILE);
        if checkout.is_some() || is_from_manifest || !file.exists() {
            let _lock = self.lock()?;
            let _ = (fs::remove_file(&file), fs::remove_dir_all(self.dir.join(builds::FOLDER)));
            let fetched = match self.recipe.language {
                Language::Python => python::install(self, checkout),
                Language::JavaScript => javascript::install(self, checkout),
                Language::Go | Language::Rust(_) | Language::RustClient => Ok(()),
            };
            fetched.map_err(|cause| match client {
                Some(client) => client.error(client.origin(), cause),
                None => cause,
            })?;
        }
        // Go builds the whole catalogue in about the time that Rust takes for these.
        let patterns = if self.recipe.language == Language::Go { "*" } else { "ssv.*,shape.*" };
        let types =
            Catalogue::new(Preset::mainnet()).select(patterns).expect("the catalogue is tested");
        let types: Vec<_> = types.into_iter().map(|named| named.ty).collect();
        let child = self.child_from(checkout, &types, &[])?;
        let matches = client.map(|client| clients::survey(client, &child)).transpose()?;
        if client.is_none() {
            self.remember_types(&child)?;
        }
        let mut record = json!({"checkout": checkout.map(Path::to_string_lossy)});
        if is_from_manifest && let Some(client) = client {
            record["manifest"] = json!(client.source);
            record["manifest_file"] = json!(client.file.to_string_lossy());
        }
        fs::write(&file, record.to_string()).map_err(cannot_write(&file))?;
        Ok((child, matches))
    }

    /// Its name follows from the child's command, which names the adapter's version and the build.
    fn remembered_file(&self, child: &ChildCodec) -> PathBuf {
        let name = format!("types-{}.json", digest([&*child.command_line()]));
        self.dir.join(builds::FOLDER).join(name)
    }

    fn remember_types(&self, child: &ChildCodec) -> Result<(), CodecError> {
        let mut asked = child.clone();
        asked.remembered = Arc::default();
        let types = Catalogue::new(Preset::mainnet()).all().expect("the catalogue is tested");
        let remembered = Remembered::from_asking(&mut *asked.session(Limits::default())?, &types)?;
        let file = self.remembered_file(child);
        fs::create_dir_all(self.dir.join(builds::FOLDER))
            .and_then(|()| fs::write(&file, json!(remembered).to_string()))
            .map_err(cannot_write(&file))
    }

    /// A child that has those of `types` that the library can express. It may have to be built.
    pub fn child(&self, types: &[Type], preset: &[String]) -> Result<ChildCodec, CodecError> {
        self.child_from(self.checkout().as_deref(), types, preset)
    }

    fn child_from(
        &self,
        checkout: Option<&Path>,
        types: &[Type],
        preset: &[String],
    ) -> Result<ChildCodec, CodecError> {
        if let Some(client) = &self.recipe.client {
            return self.client_child(client, checkout, preset);
        }
        let adapter = self.adapter()?;
        let binary = |path: PathBuf| Launch { words: vec![path.into()], ..Launch::default() };
        let mut rust_library = None;
        let launch = match self.recipe.language {
            Language::Python => python::launch(self, &adapter),
            Language::JavaScript => javascript::launch(self, &adapter),
            Language::RustClient => unreachable!("a client has a manifest"),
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
        // Tells a JavaScript or Python child what its reproducers are to install. It is empty for a release.
        let checkout = checkout.unwrap_or(Path::new("")).to_string_lossy();
        launch.environment.push(("SSZDIFF_CHECKOUT".into(), checkout.into()));
        ChildCodec::installed(&self.name(), launch)
    }
}

fn record_in(dir: &Path) -> Option<Value> {
    serde_json::from_slice(&fs::read(dir.join(RECORD_FILE)).ok()?).ok()
}
