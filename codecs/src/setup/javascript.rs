use std::path::{Path, PathBuf};
use std::process::Command;

use super::Installation;
use super::tools::{cannot_write, output_of, run};
use crate::CodecError;
use crate::child::Launch;
use crate::sources::Search;

const PROVIDER: &str = "Node.js 20 or later";

pub(super) fn install(
    installation: &Installation,
    checkout: Option<&Path>,
) -> Result<(), CodecError> {
    let manifest = installation.dir.join("package.json");
    std::fs::write(&manifest, "{\"private\": true}\n").map_err(cannot_write(&manifest))?;
    let package = checkout.map_or_else(
        || format!("{}@{}", installation.recipe.package, installation.version).into(),
        PathBuf::from,
    );
    // A checkout is packed and installed like a release, so that its dependencies come with it.
    let arguments = ["install", "--no-audit", "--no-fund", "--install-links"];
    let _ = std::fs::remove_dir_all(installation.dir.join("node_modules"));
    let _ = std::fs::remove_file(installation.dir.join("package-lock.json"));
    let npm = || {
        let mut npm = Command::new("npm");
        npm.current_dir(&installation.dir).args(arguments).arg(&package);
        npm
    };
    let is_other_release = checkout.is_none() && installation.version != installation.recipe.pinned;
    // Some releases came out before a dependency that they need, so the date may rule out too much.
    if let Some(day) = is_other_release.then(|| end_of_release_day(installation)).flatten()
        && output_of(npm().arg(format!("--before={day}")), PROVIDER).is_ok()
    {
        return Ok(());
    }
    run(&mut npm(), PROVIDER)
}

/// npm takes the newest dependencies that a release allows, and those may have dropped what it uses.
fn end_of_release_day(installation: &Installation) -> Option<String> {
    let arguments = ["view", &installation.recipe.package, "time", "--json"];
    let times = output_of(Command::new("npm").args(arguments), PROVIDER).ok()?;
    let times: serde_json::Value = serde_json::from_slice(&times).ok()?;
    Some(format!("{}T23:59:59Z", times[&installation.version].as_str()?.get(..10)?))
}

pub(super) fn launch(installation: &Installation, adapter: &Path) -> Launch {
    let words = ["node".into(), adapter.join("main.mjs"), installation.recipe.name.clone().into()];
    Launch { words: words.map(Into::into).into(), ..Launch::default() }
}

/// npm copies each local package into the installation. Only its JSON files that were copied count.
pub(super) fn add_sources(installation: &Installation, search: &mut Search) {
    let lock = std::fs::read(installation.dir.join("package-lock.json")).unwrap_or_default();
    let lock: serde_json::Value = serde_json::from_slice(&lock).unwrap_or_default();
    for (copy, package) in lock["packages"].as_object().into_iter().flatten() {
        let original = package["resolved"].as_str().and_then(|it| it.strip_prefix("file:"));
        let Some(Ok(original)) = original.map(|it| installation.dir.join(it).canonicalize()) else {
            continue;
        };
        let copy = installation.dir.join(copy);
        let folders = [copy.clone()].into();
        let data = Search { folders, endings: vec![".json".into()], ..Search::default() }.paths();
        let within = data.iter().filter_map(|path| path.strip_prefix(&copy).ok());
        search.files.extend(within.map(|path| original.join(path)));
        if original.is_dir() {
            search.folders.insert(original);
        } else {
            search.files.insert(original);
        }
    }
}
