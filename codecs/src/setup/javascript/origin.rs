//! Where a JavaScript child imports its package from, and how a reproducer gets to the same code.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::json;

use super::workspace::{PLUG_AND_PLAY, Package, Workspace};
use crate::CodecError;
use crate::child::Launch;
use crate::setup::Installation;

pub(super) const COPY_FOLDER: &str = "copy";

pub(super) enum Origin {
    /// A release, which npm installs in the cache.
    Release,
    /// A checkout that is installed. It is imported where it lies, from the folder `home`.
    Installed { workspace: Workspace, home: PathBuf },
    /// A lone package with a lock file. `command` installs a copy of it in the cache.
    Locked { checkout: PathBuf, command: &'static [&'static str] },
    /// A lone package with no lock file, which npm packs and installs like a release.
    Packed(PathBuf),
}

impl Origin {
    pub(super) fn of(installation: &Installation) -> Result<Self, CodecError> {
        let Some(checkout) = installation.checkout.clone() else { return Ok(Self::Release) };
        let workspace = Workspace::around(&checkout)?;
        if workspace.is_installed() {
            let home = workspace.home_of(&installation.recipe.package, &checkout)?;
            return Ok(Self::Installed { workspace, home });
        }
        // To install one package of a workspace alone would take its siblings from the registry.
        if workspace.has_members() {
            return Err(CodecError(format!(
                "the workspace is not installed; run `{} install` in {}, and build it",
                workspace.manager(),
                workspace.root.display()
            )));
        }
        Ok(match workspace.locked_install() {
            Some(command) => Self::Locked { checkout, command },
            None => Self::Packed(checkout),
        })
    }

    /// How to run a script of the adapter. `dir` is the installation's folder. `origin.mjs` reads the variable.
    pub(super) fn launch(&self, dir: &Path, script: &Path) -> Launch {
        let (home, root) = match self {
            Self::Release | Self::Packed(_) => (dir.into(), dir.into()),
            Self::Installed { workspace, home } => (home.clone(), workspace.root.clone()),
            Self::Locked { checkout, .. } => (copy_of(checkout, dir), copy_of(checkout, dir)),
        };
        let advice = |task: &str| match self {
            Self::Installed { workspace, .. } => {
                format!("run `{} {task}` in {}", workspace.manager(), root.display())
            }
            Self::Release => "run `sszdiff setup` again".into(),
            _ => "install and build the checkout".into(),
        };
        let shipped = ["package.json", "package-lock.json"].map(|name| dir.join(name));
        let shipped = shipped.iter().filter(|_| matches!(self, Self::Release));
        let origin = json!({
            "home": home.to_string_lossy(),
            "advice": {"install": advice("install"), "build": advice("run build")},
            "files": Vec::from_iter(shipped.map(|path| path.to_string_lossy())),
            "script": self.script(&root),
        });
        let mut words: Vec<OsString> = vec![
            "node".into(),
            // This lets `import.meta.resolve` start from another folder than the adapter's.
            "--experimental-import-meta-resolve".into(),
            // A decoded state outgrows the usual 16 MB for new objects, and the collector then copies it.
            "--max-semi-space-size=64".into(),
        ];
        for (flag, file) in loaders_in(&root) {
            words.extend([flag.into(), root.join(file).into()]);
        }
        words.push(script.into());
        Launch {
            words,
            environment: vec![("SSZDIFF_ORIGIN".into(), origin.to_string())],
            has_reply_descriptor: true,
        }
    }

    /// The same for a script that is no child.
    pub(super) fn command(&self, dir: &Path, script: &Path) -> Command {
        let Launch { words, environment, .. } = self.launch(dir, script);
        let mut node = Command::new(&words[0]);
        node.args(&words[1..]).envs(environment);
        node
    }

    /// The lines of a reproducer's `run.sh` that lead to a folder from which the package can be
    /// imported. The last one starts Node.js there.
    fn script(&self, root: &Path) -> Vec<String> {
        const NPM_FLAGS: &str = "--prefix . --no-audit --no-fund --ignore-scripts";
        let quoted = |path: &Path| shell_words::quote(&path.to_string_lossy()).into_owned();
        let mut lines = match self {
            Self::Release => vec![format!("npm ci {NPM_FLAGS} >&2")],
            Self::Packed(checkout) => vec![format!(
                "npm install {NPM_FLAGS} --no-save --install-links {} >&2",
                quoted(checkout)
            )],
            Self::Installed { workspace, home } => vec![
                "# The checkout is imported as it is installed and built now.".into(),
                format!("root={}", quoted(&workspace.root)),
                format!("cd {}", quoted(home)),
            ],
            Self::Locked { checkout, command } => {
                let locals = with_local_dependencies(checkout);
                let relative = locals.iter().map(|it| format!(".{}", quoted(it)));
                vec![
                    "copy=$(mktemp -d)".into(),
                    "trap 'rm -rf \"$copy\"' EXIT".into(),
                    format!(
                        "tar -cf - -C / --exclude .git {} | tar -xf - -C \"$copy\"",
                        Vec::from_iter(relative).join(" ")
                    ),
                    format!("root=\"$copy\"{}", quoted(checkout)),
                    "cd \"$root\"".into(),
                    format!("{} >&2", command.join(" ")),
                ]
            }
        };
        let flags = loaders_in(root).map(|(flag, file)| format!(" {flag} \"$root/{file}\""));
        lines.push(format!("node{}", String::from_iter(flags)));
        lines
    }
}

/// The flags by which Node.js finds packages that Yarn has installed with Plug'n'Play.
fn loaders_in(root: &Path) -> impl Iterator<Item = (&'static str, &'static str)> {
    let loaders = [("--require", PLUG_AND_PLAY), ("--experimental-loader", ".pnp.loader.mjs")];
    loaders.into_iter().filter(|(_, file)| root.join(file).is_file())
}

/// A copy keeps its whole path, so that relative paths between copies still hold.
pub(super) fn copy_of(original: &Path, dir: &Path) -> PathBuf {
    dir.join(COPY_FOLDER).join(original.strip_prefix("/").unwrap_or(original))
}

/// The checkout, and the folders and archives outside it that it depends on by path.
pub(super) fn with_local_dependencies(checkout: &Path) -> Vec<PathBuf> {
    let mut found = vec![checkout.to_path_buf()];
    let mut pending = found.clone();
    while let Some(folder) = pending.pop() {
        let package = Package::read(&folder);
        for (_, requirement) in package.iter().flat_map(Package::dependencies) {
            let mut protocols = ["file:", "link:", "portal:"].iter();
            let path = protocols.find_map(|protocol| requirement.strip_prefix(protocol));
            let path = path.or(requirement.starts_with('.').then_some(requirement));
            if let Some(Ok(path)) = path.map(|path| folder.join(path).canonicalize())
                && !found.iter().any(|known| path.starts_with(known))
            {
                found.push(path.clone());
                pending.push(path);
            }
        }
    }
    found
}
