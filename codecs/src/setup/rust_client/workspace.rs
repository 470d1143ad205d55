//! What a Rust checkout says of its own build: its crates, lock file, patches, profile and toolchain.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde_json::Value;
use toml::Table;

use super::Failure;
use super::cargo::{Cargo, library_name, read_toml};
use crate::CodecError;

pub(crate) struct Member {
    pub folder: PathBuf,
    pub has_library: bool,
    pub features: BTreeSet<String>,
    /// Without those of its tests.
    pub dependencies: BTreeSet<String>,
}

/// A release from the registry has at most a lock file.
#[derive(Default)]
pub(crate) struct Workspace {
    root: PathBuf,
    pub members: BTreeMap<String, Member>,
    manifest: Table,
    /// The `[[package]]` entries of its lock file, and that file's format.
    locked: Vec<Table>,
    lock_format: Option<toml::Value>,
}

/// The parts of a build's settings that bring in the client's own versions of crates.
#[derive(Default)]
pub(super) struct Sources {
    pub lock: Option<String>,
    /// The manifest's `[patch]` and `[replace]` tables.
    pub tables: Table,
    /// By crate, the git repository that the build takes it from.
    pub repositories: BTreeMap<String, String>,
}

fn text<'a>(table: &'a Table, key: &str) -> &'a str {
    table.get(key).and_then(toml::Value::as_str).unwrap_or_default()
}

/// The address in a lock file's `git+ADDRESS?REFERENCE#COMMIT`.
pub(super) fn repository_in(source: &str) -> Option<&str> {
    source.strip_prefix("git+")?.split(['?', '#']).next()
}

impl Workspace {
    pub fn read(cargo: &Cargo) -> Result<Self, CodecError> {
        let metadata = cargo.json(cargo.command("metadata").arg("--no-deps"))?;
        let root = PathBuf::from(metadata["workspace_root"].as_str().unwrap_or_default());
        let member = |package: &Value| {
            let dependencies = package["dependencies"].as_array()?.iter();
            let needed = dependencies.filter(|it| it["kind"] != "dev");
            let member = Member {
                folder: Path::new(package["manifest_path"].as_str()?).parent()?.into(),
                features: package["features"].as_object()?.keys().cloned().collect(),
                has_library: library_name(package).is_some(),
                dependencies: needed.filter_map(|it| Some(it["name"].as_str()?.into())).collect(),
            };
            Some((package["name"].as_str()?.into(), member))
        };
        let lock_file = root.join("Cargo.lock");
        let lock = if lock_file.exists() { read_toml(&lock_file)? } else { Table::new() };
        Ok(Self {
            members: metadata["packages"]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(member)
                .collect(),
            manifest: read_toml(&root.join("Cargo.toml"))?,
            root,
            ..Self::with_lock(lock)
        })
    }

    pub(super) fn with_lock(mut lock: Table) -> Self {
        Self {
            locked: lock.remove("package").and_then(|it| it.try_into().ok()).unwrap_or_default(),
            lock_format: lock.remove("version"),
            ..Self::default()
        }
    }

    /// The client's own release profile, which decides such things as whether overflow panics.
    pub(super) fn release_profile(&self) -> Table {
        let profile = self.manifest.get("profile").and_then(|it| it.get("release")?.as_table());
        profile.cloned().unwrap_or_default()
    }

    /// The names of the crates that `wanted` may need, by the lock file. Without one, any may be needed.
    fn needed_by(&self, wanted: &BTreeSet<String>) -> Option<BTreeSet<String>> {
        let mut needed = BTreeSet::new();
        let mut pending = Vec::from_iter(wanted.iter().cloned());
        while let Some(name) = pending.pop() {
            if !needed.insert(name.clone()) {
                continue;
            }
            // The lock file also lists what a member's tests need.
            pending
                .extend(self.members.get(&name).into_iter().flat_map(|it| it.dependencies.clone()));
            let is_other =
                |entry: &&Table| entry.contains_key("source") || !self.members.contains_key(&name);
            for entry in self.locked.iter().filter(|it| text(it, "name") == name).filter(is_other) {
                let listed = entry.get("dependencies").and_then(toml::Value::as_array);
                let names =
                    listed.into_iter().flatten().filter_map(|it| it.as_str()?.split(' ').next());
                pending.extend(names.map(String::from));
            }
        }
        (!self.locked.is_empty()).then_some(needed)
    }

    /// For a build of the crates `wanted`. A crate in `leave_out` comes from the registry instead.
    pub(super) fn sources(
        &self,
        wanted: &BTreeSet<String>,
        leave_out: &[String],
    ) -> Result<Sources, Failure> {
        let needed = self.needed_by(wanted);
        let mut sources = Sources::default();
        let mut patched = BTreeSet::new();
        let mut patches = Table::new();
        let tables =
            self.manifest.get("patch").and_then(toml::Value::as_table).into_iter().flatten();
        for (origin, table) in tables {
            let mut kept = Table::new();
            for (key, patch) in table.as_table().into_iter().flatten() {
                let name =
                    patch.get("package").and_then(toml::Value::as_str).unwrap_or(key).to_string();
                // Cargo fetches every patch, also one for a crate that it does not build.
                if needed.as_ref().is_none_or(|it| it.contains(&name)) && !leave_out.contains(&name)
                {
                    let repository = patch.get("git").and_then(toml::Value::as_str);
                    sources.repositories.extend(repository.map(|it| (name.clone(), it.into())));
                    kept.insert(key.clone(), self.with_whole_path(patch));
                }
                patched.insert(name);
            }
            patches.insert(origin.clone(), kept.into());
        }
        let mut locked = self.locked.clone();
        let mut origins = self.locked.iter().map(|entry| text(entry, "source"));
        let registry = origins.find(|source| source.starts_with("registry+"));
        let mut from_git = BTreeSet::new();
        for entry in &mut locked {
            let name = text(entry, "name").to_string();
            let Some(repository) = repository_in(text(entry, "source")).map(String::from) else {
                continue;
            };
            from_git.insert(name.clone());
            if !leave_out.contains(&name) {
                if needed.as_ref().is_some_and(|it| it.contains(&name)) {
                    sources.repositories.insert(name, repository);
                }
                continue;
            }
            // Cargo stays away from a repository only if the lock file has the crate that replaces it.
            entry.extend(registry.map(|it| ("source".to_string(), it.into())));
            if !patched.contains(&name) {
                let version = format!("={}", text(entry, "version"));
                let table = patches.entry(repository).or_insert(Table::new().into());
                table.as_table_mut().map(|it| it.insert(name, version.into()));
            }
        }
        let is_idle = |name: &&String| {
            *name != super::cargo::TOOLCHAIN
                && !patched.contains(*name)
                && !from_git.contains(*name)
        };
        if let Some(name) = leave_out.iter().find(is_idle) {
            let cause = format!(
                "`leave_out` names {name}, which the build neither patches nor takes from git"
            );
            return Err(CodecError(cause).into());
        }
        sources.tables.insert("patch".into(), patches.into());
        if let Some(replaced) = self.manifest.get("replace").and_then(toml::Value::as_table) {
            let replaced = replaced.iter().map(|(key, it)| (key.clone(), self.with_whole_path(it)));
            sources.tables.insert("replace".into(), Table::from_iter(replaced).into());
        }
        if !locked.is_empty() {
            let mut lock =
                Table::from_iter(self.lock_format.clone().map(|it| ("version".into(), it)));
            lock.insert("package".into(), locked.into());
            sources.lock = Some(lock.to_string());
        }
        Ok(sources)
    }

    fn with_whole_path(&self, dependency: &toml::Value) -> toml::Value {
        let mut dependency = dependency.clone();
        if let Some(toml::Value::String(path)) = dependency.get_mut("path") {
            *path = self.root.join(&*path).to_string_lossy().into();
        }
        dependency
    }
}
