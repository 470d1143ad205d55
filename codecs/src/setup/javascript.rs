use std::path::{Path, PathBuf};
use std::process::Command;

use super::Installation;
use super::tools::{cannot_write, run};
use crate::CodecError;
use crate::child::Launch;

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
    run(
        Command::new("npm").current_dir(&installation.dir).args(arguments).arg(package),
        "Node.js 20 or later",
    )
}

pub(super) fn launch(installation: &Installation, adapter: &Path, preset: &str) -> Launch {
    let words = ["node".into(), adapter.join("main.mjs"), installation.recipe.name.into()];
    let preset = if preset == "minimal" { preset } else { "mainnet" };
    Launch {
        words: words.map(Into::into).into(),
        environment: vec![("LODESTAR_PRESET".into(), preset.into())],
    }
}
