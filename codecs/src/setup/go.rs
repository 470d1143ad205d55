use std::path::Path;
use std::process::Command;

use serde_json::Value;
use sszdiff_schema::Type;

use super::Installation;
use super::tools::{cannot_write, output_of, run};
use crate::CodecError;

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
