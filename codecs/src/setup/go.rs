use std::path::Path;
use std::process::Command;

use serde_json::Value;
use sszdiff_schema::Type;

use super::Installation;
use super::tools::{cannot_write, run};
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
    let mut command = Command::new("go");
    command
        .current_dir(work)
        .env("GOWORK", "off")
        .args(["run", "./build", "-codec", installation.recipe.name, "-types"])
        .arg(list)
        .arg("-out")
        .arg(out);
    match checkout {
        Some(checkout) => command.arg("-checkout").arg(checkout),
        None => command.args(["-version", &installation.version]),
    };
    run(&mut command, "Go")
}
