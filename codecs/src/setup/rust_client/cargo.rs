//! Running Cargo as the client's developers do: in the checkout, whose settings and toolchain then apply.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use toml::Table;

use super::Failure;
use crate::CodecError;
use crate::setup::tools::{output_of, whole_output_of};

/// Its name in `leave_out`.
pub(super) const TOOLCHAIN: &str = "toolchain";
/// rustup's choice of toolchain, which outranks a checkout's file. `cargo run` sets it too.
const CHOICE: &str = "RUSTUP_TOOLCHAIN";
/// A child's sources need Rust 1.88.
const LEAST_MINOR_VERSION: u32 = 88;

pub(crate) struct Cargo {
    folder: PathBuf,
    toolchain: Toolchain,
    /// What `rustc -vV` says.
    pub version: String,
}

enum Toolchain {
    /// The checkout asks for none.
    Any,
    OfCheckout,
    /// This one, in place of the checkout's.
    Other(String),
}

/// The toolchain that the nearest file names, which may be only that name.
fn wanted_toolchain(folder: &Path) -> Option<String> {
    let is_choice = |file: &PathBuf| file.file_stem() == Some(OsStr::new("rust-toolchain"));
    let file = settings_files(folder).filter(is_choice).find(|file| file.is_file())?;
    match read_toml(&file) {
        Ok(table) => Some(table.get("toolchain")?.get("channel")?.as_str()?.into()),
        Err(_) => Some(std::fs::read_to_string(file).ok()?.trim().into()),
    }
}

impl Cargo {
    pub fn new(folder: &Path, leave_out: &[String]) -> Result<Self, Failure> {
        let wanted = wanted_toolchain(folder);
        let toolchain = match &wanted {
            _ if leave_out.iter().any(|name| name == TOOLCHAIN) => {
                let mut rustup = Command::new("rustup");
                let said =
                    output_of(rustup.current_dir("/").args(["show", "active-toolchain"]), "rustup");
                let said = String::from_utf8_lossy(&said.unwrap_or_default()).into_owned();
                Toolchain::Other(said.split_whitespace().next().unwrap_or("stable").into())
            }
            Some(_) => Toolchain::OfCheckout,
            None => Toolchain::Any,
        };
        let mut cargo = Self { folder: folder.into(), toolchain, version: String::new() };
        let said = output_of(cargo.tool("rustc").arg("-vV"), "Rust");
        let wanted = wanted.filter(|_| matches!(cargo.toolchain, Toolchain::OfCheckout));
        let said = if wanted.is_some() { said.unwrap_or_default() } else { said? };
        cargo.version = String::from_utf8_lossy(&said).into();
        let release = cargo.fact("release");
        let is_recent =
            release.split('.').nth(1).and_then(|it| it.parse().ok()) >= Some(LEAST_MINOR_VERSION);
        let unavailable = |why| Err(Failure::Unavailable { name: TOOLCHAIN.into(), why });
        match wanted {
            // Without rustup, nothing heeds the file.
            Some(wanted)
                if release.is_empty()
                    || wanted.starts_with("1.")
                        && !release.starts_with(wanted.split('-').next().unwrap_or_default()) =>
            {
                unavailable(format!(
                    "the checkout asks for Rust {wanted}, which is not installed (`rustup toolchain install {wanted}`)"
                ))
            }
            Some(wanted) if !is_recent => unavailable(format!(
                "the checkout asks for Rust {wanted}, and sszdiff needs 1.{LEAST_MINOR_VERSION} or later"
            )),
            None if !is_recent => {
                let cause = format!(
                    "this is Rust {release}, and sszdiff needs 1.{LEAST_MINOR_VERSION} or later"
                );
                Err(CodecError(cause).into())
            }
            _ => Ok(cargo),
        }
    }

    /// A line of `rustc -vV`, such as `host`.
    pub fn fact(&self, key: &str) -> &str {
        let mut lines = self.version.lines().filter_map(|line| line.split_once(": "));
        lines.find(|(own, _)| *own == key).map_or("", |(_, value)| value)
    }

    fn tool(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        command.current_dir(&self.folder).env("RUSTUP_AUTO_INSTALL", "0");
        match &self.toolchain {
            Toolchain::Any => &mut command,
            Toolchain::OfCheckout => command.env_remove(CHOICE),
            Toolchain::Other(name) => command.env(CHOICE, name),
        };
        command
    }

    pub fn command(&self, subcommand: &str) -> Command {
        let mut command = self.tool("cargo");
        command.arg(subcommand);
        if subcommand != "metadata" && matches!(self.toolchain, Toolchain::Other(_)) {
            command.arg("--ignore-rust-version");
        }
        command
    }

    /// The output of `cargo metadata`.
    pub fn json(&self, metadata: &mut Command) -> Result<Value, CodecError> {
        let output = whole_output_of(metadata.args(["--format-version=1", "--quiet"]), "Rust")?;
        let parsed = String::from_utf8_lossy(&output).parse();
        parsed.map_err(|error| CodecError(format!("cannot read Cargo's metadata: {error}")))
    }

    /// A script that runs the package beside it in the same way.
    pub fn script(&self, is_in_checkout: bool) -> String {
        let folder = shell_words::quote(&self.folder.to_string_lossy()).into_owned();
        let enter = if is_in_checkout { format!("cd {folder}\n") } else { String::new() };
        let (choice, flag) = match &self.toolchain {
            Toolchain::Any => (String::new(), ""),
            Toolchain::OfCheckout => (format!("unset {CHOICE}\n"), ""),
            Toolchain::Other(name) => (
                format!("export {CHOICE}={}\n", shell_words::quote(name)),
                " --ignore-rust-version",
            ),
        };
        format!(
            "#!/bin/sh\nset -e\nhere=$(cd \"$(dirname \"$0\")\" && pwd)\ntouch \"$here/main.rs\"\n\
             {enter}{choice}cargo run --quiet --release{flag} --manifest-path \"$here/Cargo.toml\"\n"
        )
    }
}

/// Where Cargo and rustup look for settings, in a folder and in each above it.
const SETTINGS: [&str; 5] =
    ["Cargo.lock", ".cargo/config.toml", ".cargo/config", "rust-toolchain.toml", "rust-toolchain"];

/// The files besides its sources that decide how a checkout is built. Most do not exist.
pub(crate) fn settings_files(checkout: &Path) -> impl Iterator<Item = PathBuf> {
    checkout.ancestors().flat_map(|folder| SETTINGS.map(|name| folder.join(name)))
}

pub(super) fn read_toml(file: &Path) -> Result<Table, CodecError> {
    let unreadable = |cause: String| CodecError(format!("cannot read {}: {cause}", file.display()));
    let text = std::fs::read_to_string(file).map_err(|error| unreadable(error.to_string()))?;
    text.parse().map_err(|error: toml::de::Error| unreadable(error.message().into()))
}

/// The name by which code uses a package, from Cargo's metadata.
pub(super) fn library_name(package: &Value) -> Option<&str> {
    let is_library = |kind: &Value| kind == "lib" || kind == "rlib";
    let mut targets = package["targets"].as_array()?.iter();
    let library =
        targets.find(|it| it["kind"].as_array().is_some_and(|it| it.iter().any(is_library)));
    library?["name"].as_str()
}
