//! A Rust library as a child: a crate of the same adapter sources that this binary is built from.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use sszdiff_rust_adapters::Library;
use sszdiff_schema::Type;

use super::Installation;
use super::tools::{cannot_write, run};
use crate::CodecError;
use crate::rust::manifest;

pub(super) fn files(library: Library) -> Vec<(&'static str, &'static str)> {
    macro_rules! own {
        ($($path:literal),*) => { [$(($path, include_str!(concat!("../", $path)))),*] };
    }
    let own = own!(
        "exchange/mod.rs",
        "exchange/answers.rs",
        "exchange/frames.rs",
        "exchange/operation.rs",
        "in_process/mod.rs",
        "in_process/allocator.rs",
        "in_process/edit.rs",
        "in_process/exercise.rs",
        "in_process/measure.rs",
        "in_process/panics.rs",
        "in_process/serve.rs"
    );
    [&own[..], &library.support_files()].concat()
}

pub(super) fn dependencies(
    installation: &Installation,
    library: Library,
    checkout: Option<&Path>,
) -> Result<String, CodecError> {
    let Some(checkout) = checkout else {
        return Ok(manifest::dependencies(library, &installation.version, &HashMap::new()));
    };
    let metadata = Command::new("cargo")
        .current_dir(checkout)
        .args(["metadata", "--no-deps", "--format-version=1"])
        .stderr(Stdio::inherit())
        .output();
    let metadata: Value = metadata
        .ok()
        .and_then(|output| serde_json::from_slice(&output.stdout).ok())
        .unwrap_or_default();
    let packages = metadata["packages"].as_array().into_iter().flatten();
    let folder = |package: &Value| {
        Some((
            package["name"].as_str()?.into(),
            package["manifest_path"].as_str()?.strip_suffix("/Cargo.toml")?.into(),
        ))
    };
    let crates: HashMap<String, String> = packages.filter_map(folder).collect();
    if !crates.contains_key(library.name()) {
        return Err(CodecError(format!(
            "cargo finds no crate named {} in {}",
            library.name(),
            checkout.display()
        )));
    }
    Ok(manifest::dependencies(library, &installation.version, &crates))
}

pub(super) fn build(
    installation: &Installation,
    library: Library,
    dependencies: &str,
    work: &Path,
    types: &[Type],
    out: &Path,
) -> Result<(), CodecError> {
    let adapters = library
        .support_files()
        .into_iter()
        .filter_map(|(path, _)| path.strip_prefix("libraries/")?.strip_suffix(".rs"));
    let adapters: String = adapters.map(|name| format!("pub mod {name}; ")).collect();
    let main = format!(
        "#![allow(warnings)]\n\
         mod exchange;\nmod generated_types;\nmod in_process;\nmod libraries {{ {adapters}}}\nmod plain;\nmod subject;\n\n\
         #[global_allocator]\nstatic ALLOCATOR: in_process::WatchedAllocator = in_process::WatchedAllocator;\n\n\
         fn main() -> std::io::Result<()> {{\n    in_process::serve({:?}, {:?}, generated_types::subject)\n}}\n",
        library.name(),
        installation.version,
    );
    let manifest = manifest::manifest(
        "child",
        &format!(
            "{dependencies}hex = \"0.4\"\nserde_json = \"1\"\n\n[profile.release]\nopt-level = 2\nlto = \"off\"\n"
        ),
    );
    // The libraries share most of their dependencies, and so one target folder. Cargo
    // goes by the files' times, so they are written only once it is this build's turn.
    let target = installation.dir.with_file_name("cargo-target");
    let _lock = fs::create_dir_all(&target)
        .and_then(|()| fs::File::create(target.join("lock")))
        .and_then(|file| file.lock().map(|()| file))
        .map_err(cannot_write(&target))?;
    for (name, text) in
        [("main.rs", main), ("generated_types.rs", library.module(types)), ("Cargo.toml", manifest)]
    {
        fs::write(work.join(name), text).map_err(cannot_write(work))?;
    }
    run(
        Command::new("cargo")
            .current_dir(work)
            .args(["build", "--release", "--target-dir"])
            .arg(&target),
        "Rust",
    )?;
    fs::copy(target.join("release/child"), out).map(drop).map_err(cannot_write(out))
}
