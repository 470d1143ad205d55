//! The files of a JavaScript checkout that go into its child.

use std::fs;
use std::path::{Path, PathBuf};

use super::LOADED_FILES;
use super::origin::{Origin, with_local_dependencies};
use super::workspace::{LOCK_FILES, PLUG_AND_PLAY, Package, Workspace};
use crate::setup::Installation;
use crate::sources::Search;

/// Where the package managers note what they have installed. An installation can swap one package's
/// folder for another, and change no file that was loaded.
const RECORDS_OF_INSTALLATION: [&str; 5] = [
    "node_modules/.package-lock.json",
    "node_modules/.pnpm/lock.yaml",
    "node_modules/.yarn-integrity",
    "node_modules/.yarn-state.yml",
    PLUG_AND_PLAY,
];

pub(in crate::setup) fn add_sources(installation: &Installation, search: &mut Search) {
    let Ok(origin) = Origin::of(installation) else { return };
    search.endings.extend([".mts", ".cts", ".patch"].map(String::from));
    let root = match origin {
        Origin::Release => return,
        Origin::Installed { workspace, .. } => {
            let loaded = fs::read(installation.dir.join(LOADED_FILES)).unwrap_or_default();
            let loaded: Vec<PathBuf> = serde_json::from_slice(&loaded).unwrap_or_default();
            let mut folders = Vec::from_iter(loaded.iter().filter_map(|it| it.parent()));
            folders.sort();
            folders.dedup();
            add_packages(folders.into_iter().filter_map(package_around).collect(), search);
            search.files.extend(loaded);
            workspace.root
        }
        Origin::Locked { checkout, .. } => {
            add_packages(with_local_dependencies(&checkout), search);
            checkout
        }
        Origin::Packed(checkout) => {
            add_packed(installation, search);
            checkout
        }
    };
    let names = LOCK_FILES.iter().map(|(file, _)| file).chain(&RECORDS_OF_INSTALLATION);
    search.files.extend(names.map(|name| root.join(name)));
}

/// Its folder or, under Plug'n'Play, its archive.
fn package_around(folder: &Path) -> Option<PathBuf> {
    let is_package = |it: &Path| Package::read(it).is_some_and(|it| it.name().is_some());
    folder.ancestors().find(|it| it.is_file() || is_package(it)).map(PathBuf::from)
}

/// Of JSON files, only those count that have contents now. A later one may be sszdiff's own output.
fn add_packages(packages: Vec<PathBuf>, search: &mut Search) {
    let (folders, archives) = packages.into_iter().partition(|path| path.is_dir());
    let data = Search { folders, endings: vec![".json".into()], files: archives, ..search.clone() };
    let has_contents = |path: &PathBuf| path.metadata().is_ok_and(|file| file.len() > 0);
    search.files.extend(data.paths().into_iter().filter(has_contents));
    search.folders.extend(data.folders);
}

/// npm copies each local package into the installation. Only its JSON files that were copied count.
fn add_packed(installation: &Installation, search: &mut Search) {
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

/// It is a warning and no error, since times mislead where a build was restored from a cache.
pub(in crate::setup) fn warn_of_stale_builds(installation: &Installation, search: &Search) {
    let Some(Ok(workspace)) = installation.checkout.as_deref().map(Workspace::around) else {
        return;
    };
    let newest = |folder: &Path, endings: &[&str]| {
        let endings = endings.iter().map(|it| it.to_string()).collect();
        let search = Search { folders: [folder.into()].into(), endings, ..Search::default() };
        let files =
            search.paths().into_iter().filter(|it| !it.to_string_lossy().ends_with(".d.ts"));
        files.filter_map(|path| Some((path.metadata().ok()?.modified().ok()?, path))).max()
    };
    for Package { folder, manifest } in &workspace.packages {
        if search.folders.contains(folder)
            && manifest["scripts"]["build"].is_string()
            && let Some((written, source)) = newest(&folder.join("src"), &[".ts", ".mts", ".cts"])
            && newest(folder, &[".js", ".mjs", ".cjs", ".tsbuildinfo"])
                .is_some_and(|(built, _)| built < written)
        {
            eprintln!(
                "warning: {} is newer than its package's build, which is what gets tested; run `{} run build`",
                source.display(),
                workspace.manager()
            );
        }
    }
}
