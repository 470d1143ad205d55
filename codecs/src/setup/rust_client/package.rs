//! The Cargo package that a Rust client's child is built in. It has the client's own versions of all crates.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use toml::{Table, toml};

use super::Failure;
use super::cargo::{Cargo, library_name};
use super::libraries::{LIBRARIES, Library};
use super::workspace::{Sources, Workspace, repository_in};
use crate::CodecError;
use crate::setup::tools::{cannot_write, whole_output_of};

/// What a child's own sources use. A lock file that has these decides their versions.
const OWN_DEPENDENCIES: [(&str, &str); 3] = [("hex", "0.4"), ("serde", "1"), ("serde_json", "1")];

/// What a manifest asks of the build.
#[derive(Default)]
pub(crate) struct Request<'a> {
    pub package: &'a str,
    /// Of the package and of further crates, for those that are not in the checkout.
    pub versions: BTreeMap<&'a str, &'a str>,
    /// The package's own, or `crate/feature`.
    pub features: Vec<&'a str>,
    pub leave_out: &'a [String],
    /// The first names of the paths in the manifest. Those that are crates become dependencies.
    pub mentioned: BTreeSet<String>,
}

pub(crate) struct Package<'a> {
    pub cargo: &'a Cargo,
    pub work: &'a Path,
    pub target: &'a Path,
    /// The name of the client's crate.
    pub client: String,
    manifest: Table,
    metadata: Value,
}

fn at_path(folder: &Path) -> Table {
    Table::from_iter([("path".into(), folder.to_string_lossy().into_owned().into())])
}

fn at_version(requirement: String) -> Table {
    Table::from_iter([("version".into(), requirement.into())])
}

/// A dependency on exactly this package of Cargo's metadata, which turns none of its features on.
fn dependency_on(package: &Value) -> Option<Table> {
    let mut table = match package["source"].as_str() {
        None => at_path(Path::new(package["manifest_path"].as_str()?).parent()?),
        Some(source) => match repository_in(source) {
            None => at_version(format!("={}", package["version"].as_str()?)),
            Some(repository) => {
                let reference =
                    source.split('#').next()?.split_once('?').and_then(|it| it.1.split_once('='));
                let reference =
                    reference.map(|(key, it)| (key.into(), it.replace("%2F", "/").into()));
                [("git".into(), repository.into())].into_iter().chain(reference).collect()
            }
        },
    };
    table.insert("default-features".into(), false.into());
    Some(table)
}

/// The client's profile, without what only makes a build slow or keeps a panic from being caught.
fn profile(workspace: &Workspace) -> Table {
    let mut profile = workspace.release_profile();
    profile.remove("codegen-units");
    profile.extend(toml! {
        opt-level = 2
        lto = "off"
        debug = false
        panic = "unwind"
        incremental = true
    });
    Table::from_iter([("release".into(), profile.into())])
}

impl<'a> Package<'a> {
    /// Writes `Cargo.toml` and `Cargo.lock` into `work`, and fetches the crates.
    pub fn resolve(
        request: &Request,
        workspace: &Workspace,
        cargo: &'a Cargo,
        work: &'a Path,
        target: &'a Path,
    ) -> Result<Self, Failure> {
        let client = request.package.to_string();
        let mut dependencies = BTreeMap::new();
        for (name, version) in &request.versions {
            dependencies.insert(name.to_string(), at_version(format!("={version}")));
        }
        for (name, member) in workspace.members.iter().filter(|(_, it)| it.has_library) {
            let is_mentioned = request.mentioned.contains(&name.replace('-', "_"));
            let is_needed =
                workspace.members.get(&client).is_some_and(|it| it.dependencies.contains(name));
            // One that the client needs is added below, with the features that the client gives it.
            if *name == client || dependencies.contains_key(name) || is_mentioned && !is_needed {
                dependencies.insert(name.clone(), at_path(&member.folder));
            }
        }
        if !workspace.members.is_empty()
            && workspace.members.get(&client).is_none_or(|it| !it.has_library)
        {
            return Err(CodecError(format!(
                "cargo finds no library named {client} in the checkout"
            ))
            .into());
        }
        let mut sources =
            workspace.sources(&dependencies.keys().cloned().collect(), request.leave_out)?;
        let mut manifest =
            crate::rust::manifest::manifest("child", "").parse::<Table>().expect("it is TOML");
        manifest.insert("profile".into(), profile(workspace).into());
        patch_for_releases(&mut sources.tables, &dependencies);
        manifest.extend(sources.tables.clone());
        let mut package = Self { cargo, work, target, client, manifest, metadata: Value::Null };
        let (of_others, own): (Vec<&str>, Vec<&str>) =
            request.features.iter().partition(|it| it.contains('/'));
        dependencies
            .entry(package.client.clone())
            .or_default()
            .insert("features".into(), own.into());
        package.fetch(&dependencies, &sources)?;

        let mentioned = request.mentioned.iter().filter_map(|name| package.library(name));
        for found in mentioned.chain(crates_in(&package)) {
            let name = found["name"].as_str().unwrap_or_default().into();
            dependencies.entry(name).or_insert(dependency_on(found).unwrap_or_default());
        }
        for (name, version) in OWN_DEPENDENCIES {
            dependencies.insert(name.into(), at_version(version.into()));
        }
        for (name, feature) in of_others.iter().filter_map(|it| it.split_once('/')) {
            let unknown = || {
                CodecError(format!(
                    "`features` names {name}, which {} does not use",
                    package.client
                ))
            };
            let found = package.named(name).and_then(dependency_on).ok_or_else(unknown)?;
            let features = dependencies.entry(name.into()).or_insert(found).entry("features");
            if let Some(list) = features.or_insert(Vec::<&str>::new().into()).as_array_mut() {
                list.push(feature.into());
            }
        }
        package.fetch(&dependencies, &sources)?;
        Ok(package)
    }

    fn fetch(
        &mut self,
        dependencies: &BTreeMap<String, Table>,
        sources: &Sources,
    ) -> Result<(), Failure> {
        self.manifest.insert("dependencies".into(), dependencies.clone().into());
        self.write("Cargo.toml", &self.manifest.to_string())?;
        // Cargo drops from the lock file what an earlier, smaller build did not need.
        if let Some(lock) = &sources.lock {
            self.write("Cargo.lock", lock)?;
        }
        let mut command = self.command("metadata");
        let fetched = self.cargo.json(command.args(["--filter-platform", self.cargo.fact("host")]));
        self.metadata = fetched.map_err(|error| {
            let mut named = sources
                .repositories
                .iter()
                .filter(|(_, it)| error.0.contains(it.trim_end_matches(".git")));
            match named.next() {
                Some((name, repository)) => Failure::Unavailable {
                    name: name.clone(),
                    why: format!(
                        "the checkout takes {name} from {repository}, which cannot be fetched"
                    ),
                },
                None => error.into(),
            }
        })?;
        Ok(())
    }

    pub fn write(&self, name: &str, text: &str) -> Result<(), CodecError> {
        fs::write(self.work.join(name), text).map_err(cannot_write(self.work))
    }

    pub fn command(&self, subcommand: &str) -> Command {
        let mut command = self.cargo.command(subcommand);
        command.arg("--manifest-path").arg(self.work.join("Cargo.toml"));
        command.env("CARGO_TARGET_DIR", self.target);
        command
    }

    fn packages(&self) -> impl Iterator<Item = &Value> + Clone {
        self.metadata["packages"].as_array().into_iter().flatten()
    }

    /// Whether the client's crate itself depends on a package.
    pub fn is_direct(&self, package: &Value) -> bool {
        let clients = Vec::from_iter(
            self.packages().filter(|it| it["name"] == *self.client).map(|it| &it["id"]),
        );
        let nodes = self.metadata["resolve"]["nodes"].as_array().into_iter().flatten();
        let mut of_client = nodes.filter(|node| clients.contains(&&node["id"]));
        of_client.any(|node| {
            node["dependencies"].as_array().is_some_and(|it| it.contains(&package["id"]))
        })
    }

    /// Of several, this takes the one that the client itself uses, and else one of its checkout.
    fn chosen(&self, is_it: impl Fn(&Value) -> bool) -> Option<&Value> {
        let found = self.packages().filter(|it| is_it(it));
        found.min_by_key(|it| (!self.is_direct(it), !it["source"].is_null()))
    }

    pub fn named(&self, name: &str) -> Option<&Value> {
        self.chosen(|package| package["name"] == name)
    }

    /// The package that code calls by this name.
    pub fn library(&self, name: &str) -> Option<&Value> {
        self.chosen(|package| library_name(package) == Some(name))
    }

    /// The name by which code uses the client's crate.
    pub fn client_library(&self) -> &str {
        self.named(&self.client).and_then(library_name).unwrap_or_default()
    }

    /// The path of the built program.
    pub fn build(&self) -> Result<PathBuf, CodecError> {
        compiled(self.command("build").arg("--release"))?;
        self.output("release/child")
    }

    /// A checkout may name a platform to build for, and the output then has a folder of that name.
    pub fn output(&self, path: &str) -> Result<PathBuf, CodecError> {
        let paths =
            [self.target.into(), self.target.join(self.cargo.fact("host"))].map(|it| it.join(path));
        let written =
            paths.into_iter().filter_map(|it| Some((it.metadata().ok()?.modified().ok()?, it)));
        let newest = written.max().map(|(_, path)| path);
        newest.ok_or_else(|| CodecError(format!("Cargo wrote no {path} for this machine")))
    }
}

/// Runs a command of Cargo's that compiles. An error has the first thing that went wrong.
pub(super) fn compiled(command: &mut Command) -> Result<(), CodecError> {
    const SHOWN_LINES: usize = 30;
    whole_output_of(command.env("CARGO_TERM_COLOR", "never"), "Rust").map(drop).map_err(|said| {
        let start = said.0.find("\nerror").map_or(0, |at| at + 1);
        let lines: Vec<_> = said.0[start..].lines().take(SHOWN_LINES).collect();
        CodecError(format!("the client does not compile:\n{}", lines.join("\n")))
    })
}

/// A release among the dependencies may itself depend on a crate of the checkout, and must get that one.
fn patch_for_releases(tables: &mut Table, dependencies: &BTreeMap<String, Table>) {
    let (local, released): (Vec<_>, Vec<_>) =
        dependencies.iter().partition(|it| it.1.contains_key("path"));
    let Some(patches) = tables.get_mut("patch").and_then(toml::Value::as_table_mut) else { return };
    if !released.is_empty()
        && let Some(table) =
            patches.entry("crates-io").or_insert(Table::new().into()).as_table_mut()
    {
        table.extend(local.into_iter().map(|(name, it)| (name.clone(), it.clone().into())));
    }
}

impl Library {
    /// One that the client's crate depends on, and else one that a dependency of it does. A client
    /// with a crate of its own named `ssz` has none of the latter.
    pub fn of(package: &Package) -> Option<&'static Self> {
        let used = LIBRARIES.iter().filter_map(|library| {
            let found =
                package.named(library.unmarshal.package).or(package.named(library.root.package))?;
            let name = library_name(found)?;
            (package.library(name) == Some(found)).then_some((library, package.is_direct(found)))
        });
        used.min_by_key(|(_, is_direct)| !is_direct).map(|(library, _)| library)
    }
}

/// The packages of the client's library, from Cargo's metadata.
fn crates_in<'a>(package: &'a Package) -> impl Iterator<Item = &'a Value> {
    let names =
        Library::of(package).into_iter().flat_map(|it| [it.unmarshal.package, it.root.package]);
    names.filter_map(|name| package.named(name))
}
