//! A Rust library as a child: a crate of the same adapter sources that this binary is built from.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use sszdiff_exchange::{FILES_OF_A_LIBRARYS_CHILD, FILES_OF_EVERY_CHILD};
use sszdiff_rust_adapters::Library;
use sszdiff_schema::Type;

use super::Installation;
use super::tools::{cannot_write, digest, output_of, run};
use crate::CodecError;
use crate::rust::manifest;

const LIST_OF_SOURCES: &str = "child.d";

pub(super) fn files(library: Library) -> Vec<(&'static str, &'static str)> {
    [&FILES_OF_EVERY_CHILD[..], &FILES_OF_A_LIBRARYS_CHILD, &library.support_files()].concat()
}

pub(super) fn dependencies(
    installation: &Installation,
    library: Library,
    checkout: Option<&Path>,
) -> Result<String, CodecError> {
    let Some(checkout) = checkout else {
        return Ok(manifest::dependencies(library, &installation.version, &HashMap::new()));
    };
    let crates = crates_in(checkout, library.name())?;
    Ok(manifest::dependencies(library, &installation.version, &crates))
}

/// The folder of each crate of a checkout, among which `wanted` must be.
fn crates_in(checkout: &Path, wanted: &str) -> Result<HashMap<String, String>, CodecError> {
    let arguments = ["metadata", "--no-deps", "--format-version=1"];
    let metadata = output_of(Command::new("cargo").current_dir(checkout).args(arguments), "Rust")?;
    let metadata: Value = serde_json::from_slice(&metadata).unwrap_or_default();
    let packages = metadata["packages"].as_array().into_iter().flatten();
    let folder = |package: &Value| {
        Some((
            package["name"].as_str()?.into(),
            package["manifest_path"].as_str()?.strip_suffix("/Cargo.toml")?.into(),
        ))
    };
    let crates: HashMap<String, String> = packages.filter_map(folder).collect();
    if !crates.contains_key(wanted) {
        return Err(CodecError(format!(
            "cargo finds no crate named {wanted} in {}",
            checkout.display()
        )));
    }
    Ok(crates)
}

/// The libraries share most of their dependencies, and so one target folder, with a lock on it.
/// Cargo goes by the files' times, so a build writes its sources only once it has that lock.
pub(crate) fn locked_target(cache: &Path) -> Result<(PathBuf, fs::File), CodecError> {
    let target = cache.join("cargo-target");
    let lock = fs::create_dir_all(&target)
        .and_then(|()| fs::File::create(target.join("lock")))
        .and_then(|file| file.lock().map(|()| file))
        .map_err(cannot_write(&target))?;
    Ok((target, lock))
}

/// The same, emptied if Cargo would overlook a change to the checkout.
pub(super) fn shared_target(
    installation: &Installation,
) -> Result<(PathBuf, fs::File), CodecError> {
    let (target, lock) = locked_target(&installation.cache)?;
    if let Some(checkout) = &installation.checkout {
        let memo = target.join(format!("sources-{}.json", digest([&*checkout.to_string_lossy()])));
        let now = installation.known_sources().read();
        let earlier = serde_json::from_slice(&fs::read(&memo).unwrap_or_default());
        let last_build = memo.metadata().and_then(|it| it.modified());
        if let (Ok(earlier), Ok(last_build)) = (earlier, last_build)
            && now.has_backdated_change(&earlier, last_build)
        {
            // A checkout that names its platform is built in a folder of that name.
            let platforms = fs::read_dir(&target).into_iter().flatten().flatten();
            for folder in platforms.map(|it| it.path()).chain([target.clone()]) {
                let _ = fs::remove_dir_all(folder.join("release"));
            }
        }
        fs::write(&memo, serde_json::to_vec(&now).unwrap_or_default())
            .map_err(cannot_write(&memo))?;
    }
    Ok((target, lock))
}

/// Copies the program that Cargo has just built to `out`, and keeps Cargo's list of its sources.
pub(super) fn take_child(
    installation: &Installation,
    child: &Path,
    out: &Path,
) -> Result<(), CodecError> {
    let list = installation.dir.join(LIST_OF_SOURCES);
    fs::copy(child.with_extension("d"), &list).map_err(cannot_write(&list))?;
    fs::copy(child, out).map(drop).map_err(cannot_write(out))
}

/// The files that the last build read from local crates, and those crates' and workspaces' manifests.
pub(super) fn files_used(installation: &Installation) -> BTreeSet<PathBuf> {
    let list = fs::read_to_string(installation.dir.join(LIST_OF_SOURCES)).unwrap_or_default();
    // The list is a rule for Make, with a backslash before each space within a path.
    let list = list.replace("\\ ", "\0");
    let paths = list.split_whitespace().skip(1).map(|it| PathBuf::from(it.replace('\0', " ")));
    let mut files = BTreeSet::new();
    for path in paths.filter_map(|it| it.canonicalize().ok()) {
        let manifests = path.ancestors().map(|folder| folder.join("Cargo.toml"));
        files.extend(manifests.filter(|manifest| manifest.is_file()));
        files.insert(path);
    }
    files
}

pub(super) fn build(
    installation: &Installation,
    library: Library,
    dependencies: &str,
    work: &Path,
    types: &[Type],
    out: &Path,
) -> Result<(), CodecError> {
    let paths = library.description().files.iter().map(|(path, _)| Path::new(path));
    let adapters: String = paths
        .filter(|path| path.parent() == Some(Path::new("libraries")))
        .map(|path| format!("pub mod {}; ", path.file_stem().unwrap_or_default().display()))
        .collect();
    let main = format!(
        "#![allow(warnings)]\n\
         mod calls;\nmod description;\nmod exchange;\nmod generated_types;\nmod holder;\nmod in_process;\nmod libraries {{ {adapters}}}\nmod plain;\nmod subject;\nmod table;\n\n\
         #[global_allocator]\nstatic ALLOCATOR: in_process::WatchedAllocator = in_process::WatchedAllocator;\n\n\
         fn main() -> std::io::Result<()> {{\n    in_process::serve({:?}, {:?}, |key, _| generated_types::subject(key))\n}}\n",
        library.name(),
        installation.version,
    );
    let manifest = manifest::manifest(
        "child",
        &format!(
            "{dependencies}hex = \"0.4\"\nserde_json = \"1\"\n\n[profile.release]\nopt-level = 2\nlto = \"off\"\n"
        ),
    );
    let (target, _lock) = shared_target(installation)?;
    let cfgs =
        [Some("has_libraries"), (library.description().cfg_for_version)(&installation.version)];
    let settings: String = cfgs
        .iter()
        .flatten()
        .map(|cfg| format!("println!(\"cargo::rustc-cfg={cfg}\"); "))
        .collect();
    for (name, text) in [
        ("build.rs", format!("fn main() {{ {settings} }}\n")),
        ("main.rs", main),
        ("generated_types.rs", library.module(types)),
        ("Cargo.toml", manifest),
    ] {
        fs::write(work.join(name), text).map_err(cannot_write(work))?;
    }
    run(
        Command::new("cargo")
            .current_dir(work)
            .args(["build", "--release", "--target-dir"])
            .arg(&target),
        "Rust",
    )?;
    take_child(installation, &target.join("release/child"), out)
}
