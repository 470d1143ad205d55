//! JavaScript libraries and clients.

pub(crate) mod exports;
mod origin;
mod sources;
pub(crate) mod workspace;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::{fs, io};

use origin::{COPY_FOLDER, Origin, copy_of, with_local_dependencies};
use serde_json::json;
pub(super) use sources::{add_sources, warn_of_stale_builds};

use super::Installation;
use super::tools::{cannot_write, output_of, run};
use crate::CodecError;
use crate::child::Launch;
use crate::sources::is_output;

const PROVIDER: &str = "Node.js 20 or later";
/// A list of the files that Node.js loads for a checkout that is imported where it lies.
const LOADED_FILES: &str = "loaded.json";
/// All that [`install`] writes in an installation's folder.
pub(super) const INSTALLED: [&str; 5] =
    ["node_modules", "package.json", "package-lock.json", COPY_FOLDER, LOADED_FILES];

pub(super) fn install(installation: &Installation, adapter: &Path) -> Result<(), CodecError> {
    let origin = Origin::of(installation)?;
    install_packages(installation, &origin)?;
    if !matches!(origin, Origin::Installed { .. }) {
        return Ok(());
    }
    let mut node = origin.command(&installation.dir, &adapter.join("loaded.mjs"));
    node.arg(installation.dir.join(LOADED_FILES));
    if let Some(client) = &installation.recipe.client {
        let symbols = client.symbols("mainnet")?;
        let modules = symbols.values().flatten().filter_map(|it| Some(it.split_once(':')?.0));
        node.args(["client", client.package.get_ref()]).args(BTreeSet::from_iter(modules));
        node.envs(client.preset_variable.iter().map(|it| (it.get_ref(), "mainnet")));
    } else {
        node.arg(&installation.recipe.name);
    }
    output_of(&mut node, PROVIDER).map(drop)
}

fn install_packages(installation: &Installation, origin: &Origin) -> Result<(), CodecError> {
    let dir = &installation.dir;
    for path in INSTALLED.map(|name| dir.join(name)) {
        let _ = fs::remove_dir_all(&path).or_else(|_| fs::remove_file(&path));
    }
    match origin {
        Origin::Release => install_release(installation),
        Origin::Packed(checkout) => {
            write(dir, "package.json", &json!({"private": true}).to_string())?;
            run(npm(dir, "install").arg("--install-links").arg(checkout), PROVIDER)
        }
        Origin::Locked { checkout, command } => {
            let cache = installation.cache.canonicalize().unwrap_or_default();
            for original in with_local_dependencies(checkout) {
                let cannot = |it| CodecError(format!("cannot copy {}: {it}", original.display()));
                copy(&original, &copy_of(&original, dir), &cache).map_err(cannot)?;
            }
            let mut manager = Command::new(command[0]);
            let provider = format!("{}, whose lock file the checkout has", command[0]);
            run(manager.args(&command[1..]).current_dir(copy_of(checkout, dir)), &provider)
        }
        Origin::Installed { .. } => Ok(()),
    }
}

fn install_release(installation: &Installation) -> Result<(), CodecError> {
    let Installation { dir, recipe, version, .. } = installation;
    if let Some(lock) = installation.shipped_lock() {
        let manifest = json!({"private": true, "dependencies": {&recipe.package: version}});
        write(dir, "package.json", &manifest.to_string())?;
        write(dir, "package-lock.json", lock)?;
        return run(&mut npm(dir, "ci"), PROVIDER);
    }
    write(dir, "package.json", &json!({"private": true}).to_string())?;
    let install = || {
        let mut npm = npm(dir, "install");
        // Reproducers carry the lock file to machines that have other registries.
        npm.args(["--package-lock", "--omit-lockfile-registry-resolved"]);
        npm.arg(format!("{}@{version}", recipe.package));
        npm
    };
    // Some releases came out before a dependency that they need, so the date may rule out too much.
    if let Some(day) =
        (*version != recipe.pinned).then(|| end_of_release_day(installation)).flatten()
        && output_of(install().arg(format!("--before={day}")), PROVIDER).is_ok()
    {
        return Ok(());
    }
    run(&mut install(), PROVIDER)
}

fn npm(dir: &Path, task: &str) -> Command {
    let mut npm = Command::new("npm");
    npm.current_dir(dir).args([task, "--no-audit", "--no-fund"]);
    npm
}

fn write(dir: &Path, name: &str, text: &str) -> Result<(), CodecError> {
    fs::write(dir.join(name), text).map_err(cannot_write(dir))
}

/// npm takes the newest dependencies that a release allows, and those may have dropped what it uses.
fn end_of_release_day(installation: &Installation) -> Option<String> {
    let arguments = ["view", &installation.recipe.package, "time", "--json"];
    let times = output_of(Command::new("npm").args(arguments), PROVIDER).ok()?;
    let times: serde_json::Value = serde_json::from_slice(&times).ok()?;
    Some(format!("{}T23:59:59Z", times[&installation.version].as_str()?.get(..10)?))
}

/// Leaves out Git's folder, reports, builds and the cache.
fn copy(from: &Path, to: &Path, cache: &Path) -> io::Result<()> {
    let kind = from.symlink_metadata()?.file_type();
    to.parent().map_or(Ok(()), fs::create_dir_all)?;
    if kind.is_symlink() {
        // A relative link that leaves the checkout would lead nowhere from the copy.
        let target = fs::read_link(from)?;
        let original = from.parent().unwrap_or(from).join(&target);
        std::os::unix::fs::symlink(if target.starts_with("..") { original } else { target }, to)?;
    } else if kind.is_file() {
        fs::copy(from, to)?;
    } else if kind.is_dir() && from != cache && !from.ends_with(".git") && !is_output(from) {
        for entry in fs::read_dir(from)? {
            let name = entry?.file_name();
            copy(&from.join(&name), &to.join(&name), cache)?;
        }
    }
    Ok(())
}

/// `codec` names the adapter's file for it.
pub(super) fn launch(
    installation: &Installation,
    adapter: &Path,
    codec: &str,
) -> Result<Launch, CodecError> {
    let mut launch = Origin::of(installation)?.launch(&installation.dir, &adapter.join("main.mjs"));
    launch.words.push(codec.into());
    Ok(launch)
}
