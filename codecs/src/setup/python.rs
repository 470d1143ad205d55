//! Python libraries. Two of them import as `ssz`, so each codec has an environment of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::Installation;
use super::tools::run;
use crate::CodecError;
use crate::child::Launch;

const PROVIDER: &str = "Python 3.12 or later, or name one in SSZDIFF_PYTHON";
pub(super) const ENVIRONMENT: &str = "venv";

/// `SSZDIFF_PYTHON`, or the first Python 3.12 or later on the PATH or under pyenv.
fn interpreter() -> Result<PathBuf, CodecError> {
    if let Some(chosen) = std::env::var_os("SSZDIFF_PYTHON") {
        return Ok(chosen.into());
    }
    let pyenv = std::env::var_os("PYENV_ROOT")
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".pyenv")));
    let versions = pyenv.and_then(|root| std::fs::read_dir(root.join("versions")).ok());
    let mut under_pyenv: Vec<_> = versions
        .into_iter()
        .flatten()
        .flatten()
        .map(|version| version.path().join("bin/python3"))
        .collect();
    under_pyenv.sort();
    let is_recent = |python: &PathBuf| {
        let check = Command::new(python)
            .args(["-c", "import sys; sys.exit(sys.version_info < (3, 12))"])
            .stderr(Stdio::null())
            .status();
        check.is_ok_and(|status| status.success())
    };
    let found = ["python3.12", "python3", "python3.13"]
        .map(PathBuf::from)
        .into_iter()
        .chain(under_pyenv)
        .find(is_recent);
    found
        .ok_or_else(|| CodecError(format!("no suitable Python is on the PATH; install {PROVIDER}")))
}

pub(super) fn install(
    installation: &Installation,
    checkout: Option<&Path>,
) -> Result<(), CodecError> {
    let environment = installation.dir.join(ENVIRONMENT);
    run(Command::new(interpreter()?).args(["-m", "venv", "--clear"]).arg(&environment), PROVIDER)?;
    let requirement = checkout.map_or_else(
        || format!("{}=={}", installation.recipe.package, installation.version).into(),
        PathBuf::from,
    );
    // Earlier releases take for granted the pkg_resources that environments once came with.
    let of_its_time =
        (installation.version != installation.recipe.pinned).then_some("setuptools<81");
    let mut pip = Command::new(environment.join("bin/python"));
    pip.args(["-m", "pip", "install", "--disable-pip-version-check"]);
    let locked = installation.shipped_lock().into_iter().flat_map(str::lines);
    run(pip.arg(requirement).args(of_its_time).args(locked), PROVIDER)
}

pub(super) fn launch(installation: &Installation, adapter: &Path) -> Launch {
    // -E keeps PYTHONPATH from putting another `ssz` before the installed one. -B keeps the
    // cache as `setup` left it, so that any change to it is damage.
    let words = [
        installation.dir.join(ENVIRONMENT).join("bin/python"),
        "-EB".into(),
        adapter.join("main.py"),
        installation.recipe.name.clone().into(),
    ];
    Launch { words: words.map(Into::into).into(), ..Launch::default() }
}
