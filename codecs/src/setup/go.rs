//! Running the Go adapter's builder, and the children that it compiles.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use sszdiff_schema::Type;

use super::tools::{cannot_write, output_of, run, write_files};
use super::{Installation, Language};
use crate::CodecError;
use crate::sources::Search;

pub(super) const ENDINGS_OF_SOURCES: &[&str] =
    &[".go", ".s", ".c", ".cc", ".cpp", ".h", ".syso", "go.mod", "go.sum", "modules.txt"];
/// The arguments for which `go` prints the settings that decide what it builds.
pub(super) const SETTINGS: &[&str] =
    &["env", "GOVERSION", "GOFLAGS", "CGO_ENABLED", "GOEXPERIMENT", "GOTOOLCHAIN", "GOWORK"];
/// Where in an installation the builder lists the local folders and files that it used.
const SOURCES_FILE: &str = "sources.json";

/// The adapter's own builder fetches the library, generates the structs and compiles them.
pub(super) fn build(
    installation: &Installation,
    checkout: Option<&Path>,
    work: &Path,
    types: &[Type],
    out: &Path,
) -> Result<(), CodecError> {
    let list = work.join("types.json");
    std::fs::write(&list, types.iter().map(Type::to_json).collect::<Value>().to_string())
        .map_err(cannot_write(&list))?;
    let sources = installation.dir.join(SOURCES_FILE);
    let mut command = compiler(&installation.version, &sources, checkout, work, out);
    run(command.args(["-codec", &installation.recipe.name, "-types"]).arg(list), "Go")
}

/// The same builder finds a client's types in its packages.
pub(super) fn build_client(
    installation: &Installation,
    description: &Value,
    checkout: Option<&Path>,
    work: &Path,
    out: &Path,
) -> Result<(), CodecError> {
    let file = work.join("client.json");
    std::fs::write(&file, description.to_string()).map_err(cannot_write(&file))?;
    eprintln!("compiling {} and looking for its types", installation.recipe.package);
    let sources = installation.dir.join(SOURCES_FILE);
    let mut command = compiler(&installation.version, &sources, checkout, work, out);
    output_of(command.arg("-client").arg(file), "Go").map(drop)
}

/// What the builder finds in a checkout for `init`, as JSON. It runs in the scratch folder `work`.
pub(crate) fn discover(checkout: &Path, work: &Path) -> Result<Vec<u8>, CodecError> {
    write_files(work, &Language::Go.files())?;
    output_of(builder(Some(checkout), work).arg("-discover"), "Go")
}

fn builder(checkout: Option<&Path>, work: &Path) -> Command {
    let mut command = Command::new("go");
    // With trimmed paths, Go's cache has the builder whichever folder it is run in.
    command.current_dir(work).env("GOWORK", "off");
    command.args(["run", "-trimpath", "-buildvcs=false", "./build"]);
    if let Some(checkout) = checkout {
        command.arg("-checkout").arg(checkout);
        if let Some(file) = work_files(checkout).into_iter().find(|file| file.is_file()) {
            command.arg("-work").arg(file);
        }
    }
    command
}

/// The builder writes the program to `out`, and the list of its local folders and files to `sources`.
pub(super) fn compiler(
    version: &str,
    sources: &Path,
    checkout: Option<&Path>,
    work: &Path,
    out: &Path,
) -> Command {
    let mut command = builder(checkout, work);
    command.arg("-out").arg(out).arg("-sources").arg(sources);
    if checkout.is_none() {
        command.args(["-version", version]);
    }
    command
}

/// The places where Go looks for a checkout's `go.work`, in order.
fn work_files(checkout: &Path) -> Vec<PathBuf> {
    match env::var_os("GOWORK").filter(|it| !it.is_empty() && it != "auto") {
        Some(choice) if choice == "off" => Vec::new(),
        Some(file) => vec![file.into()],
        None => checkout.ancestors().map(|folder| folder.join("go.work")).collect(),
    }
}

/// Adds the modules and embedded files of the last build, and each place where a `go.work` may appear.
pub(super) fn add_sources(installation: &Installation, checkout: &Path, search: &mut Search) {
    let listed = std::fs::read(installation.dir.join(SOURCES_FILE)).unwrap_or_default();
    let listed: Value = serde_json::from_slice(&listed).unwrap_or_default();
    let paths = |key: &str| {
        let paths = listed[key].as_array().into_iter().flatten();
        paths.filter_map(|path| Path::new(path.as_str()?).canonicalize().ok())
    };
    search.folders.extend(paths("folders"));
    search.files.extend(paths("files").chain(work_files(checkout)));
}
