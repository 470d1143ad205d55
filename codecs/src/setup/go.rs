use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use sszdiff_schema::Type;

use super::Installation;
use super::tools::{cannot_write, output_of, run};
use crate::CodecError;
use crate::sources::Search;

pub(super) const ENDINGS_OF_SOURCES: &[&str] = &[".go", ".s", ".c", ".h", "go.mod", "go.sum"];
/// The arguments for which `go` prints the settings that decide what it builds.
pub(super) const SETTINGS: &[&str] =
    &["env", "GOVERSION", "GOFLAGS", "CGO_ENABLED", "GOEXPERIMENT", "GOTOOLCHAIN", "GOWORK"];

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
    let mut command = builder(installation, checkout, work, out);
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
    output_of(builder(installation, checkout, work, out).arg("-client").arg(file), "Go").map(drop)
}

fn builder(
    installation: &Installation,
    checkout: Option<&Path>,
    work: &Path,
    out: &Path,
) -> Command {
    let mut command = Command::new("go");
    command.current_dir(work).env("GOWORK", "off").args(["run", "./build", "-out"]).arg(out);
    match checkout {
        Some(checkout) => command.arg("-checkout").arg(checkout),
        None => command.args(["-version", &installation.version]),
    };
    command
}

pub(super) fn add_sources(_: &Installation, checkout: &Path, search: &mut Search) {
    search.folders.extend(replaced_modules(checkout));
    search.files.extend(search.folders.iter().flat_map(|it| embedded_files(it)));
}

fn go_in(module: &Path, arguments: &[&str]) -> Vec<u8> {
    let mut go = Command::new("go");
    output_of(go.current_dir(module).env("GOWORK", "off").args(arguments), "Go").unwrap_or_default()
}

/// The folders that the `replace` lines of a module's `go.mod` name.
fn replaced_modules(module: &Path) -> Vec<PathBuf> {
    let file: Value =
        serde_json::from_slice(&go_in(module, &["mod", "edit", "-json"])).unwrap_or_default();
    let targets = file["Replace"].as_array().into_iter().flatten().map(|it| &it["New"]);
    let local = targets.filter(|it| it["Version"].is_null());
    local.filter_map(|it| module.join(it["Path"].as_str()?).canonicalize().ok()).collect()
}

fn embedded_files(module: &Path) -> Vec<PathBuf> {
    let template = "{{range .EmbedFiles}}{{$.Dir}}/{{.}}\n{{end}}";
    let listed = go_in(module, &["list", "-e", "-find", "-mod=readonly", "-f", template, "./..."]);
    String::from_utf8_lossy(&listed)
        .lines()
        .filter(|it| !it.is_empty())
        .map(PathBuf::from)
        .collect()
}
