//! The Cargo package that a Rust client's child is built in, and what the compiler says of it.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::CodecError;
use crate::client::Manifest;
use crate::rust::manifest;
use crate::setup::rust::crates_in;
use crate::setup::tools::{cannot_write, output_of};

pub(super) const GENERATED: &str = "generated_types.rs";

/// The errors on each line of the generated file: their codes and messages.
pub(super) type Complaints = BTreeMap<usize, Vec<(String, String)>>;

/// The `[dependencies]` that bring in the client, and the very `ethereum_ssz` and `tree_hash` whose
/// traits it implements.
pub(super) fn dependencies(
    client: &Manifest,
    version: &str,
    checkout: Option<&Path>,
    work: &Path,
) -> Result<String, CodecError> {
    let package = client.package.get_ref();
    let local = checkout.map_or(Ok(HashMap::new()), |checkout| crates_in(checkout, package))?;
    let features = Value::from_iter(client.features.iter().map(|it| &**it.get_ref()));
    let also = client.also.iter().map(|(name, version)| (name.get_ref(), &**version.get_ref()));
    let mut patches = String::from("[patch.crates-io]\n");
    let mut lines = String::from("[dependencies]\n");
    for (name, version) in [(package, version)].into_iter().chain(also) {
        // A JSON string is a TOML string too.
        let source = match local.get(name) {
            Some(folder) => format!("path = {}", Value::from(&**folder)),
            None => format!("version = \"={version}\""),
        };
        if local.contains_key(name) {
            let _ = writeln!(patches, "{name} = {{ {source} }}");
        }
        let features =
            if name == package { format!(", features = {features}") } else { String::new() };
        let _ = writeln!(lines, "{name} = {{ {source}{features} }}");
    }
    let mut text = format!("{patches}\n{lines}");
    write_manifest(work, &text)?;
    let metadata = ["metadata", "--format-version=1"];
    let metadata = output_of(Command::new("cargo").current_dir(work).args(metadata), "Rust")?;
    let metadata: Value = serde_json::from_slice(&metadata).unwrap_or_default();
    for name in ["ethereum_ssz", "tree_hash"] {
        match source_of(&metadata, package, name) {
            Some(source) => text += &format!("{name} = {{ {source} }}\n"),
            None if name == "tree_hash" => {}
            None => {
                return Err(CodecError(format!(
                    "{package} does not use {name}; it may need `features`"
                )));
            }
        }
    }
    Ok(text)
}

/// Where the build has `name` from. Of several, this takes the one that `package` itself uses.
fn source_of(metadata: &Value, package: &str, name: &str) -> Option<String> {
    let packages = metadata["packages"].as_array()?;
    let client = &packages.iter().find(|it| it["name"] == package)?["id"];
    let node = metadata["resolve"]["nodes"].as_array()?.iter().find(|it| it["id"] == *client)?;
    let is_direct =
        |it: &&Value| node["dependencies"].as_array().is_some_and(|all| all.contains(&it["id"]));
    let mut named = packages.iter().filter(|it| it["name"] == name);
    let found = named.clone().find(is_direct).or_else(|| named.next())?;
    let Some(source) = found["source"].as_str() else {
        return Some(format!(
            "path = {}",
            Value::from(found["manifest_path"].as_str()?.strip_suffix("/Cargo.toml")?)
        ));
    };
    let Some(git) = source.strip_prefix("git+") else {
        return Some(format!("version = \"={}\"", found["version"].as_str()?));
    };
    let git = git.split('#').next()?;
    let (url, reference) = git.split_once('?').unwrap_or((git, ""));
    let reference =
        reference.split_once('=').map(|(key, it)| format!(", {key} = {}", Value::from(it)));
    Some(format!("git = {}{}", Value::from(url), reference.unwrap_or_default()))
}

pub(super) fn write_manifest(work: &Path, dependencies: &str) -> Result<(), CodecError> {
    let profile = "[profile.release]\nopt-level = 2\nlto = \"off\"\n";
    let text = manifest::manifest(
        "child",
        &format!("{dependencies}hex = \"0.4\"\nserde = \"1\"\nserde_json = \"1\"\n\n{profile}"),
    );
    std::fs::write(work.join("Cargo.toml"), text).map_err(cannot_write(work))
}

/// Builds with these lines as the generated file. An error anywhere else is the client's own.
pub(super) fn compile(
    work: &Path,
    target: &Path,
    lines: &[String],
) -> Result<Complaints, CodecError> {
    std::fs::write(work.join(GENERATED), lines.join("\n")).map_err(cannot_write(work))?;
    let mut cargo = Command::new("cargo");
    cargo.current_dir(work).args(["build", "--release", "--message-format=json", "--target-dir"]);
    let output = cargo.arg(target).stdin(Stdio::null()).output();
    let output = output.map_err(|error| CodecError(format!("cannot run `cargo`: {error}")))?;
    let mut complaints = Complaints::new();
    for line in output.stdout.split(|byte| *byte == b'\n') {
        let record: Value = serde_json::from_slice(line).unwrap_or_default();
        let error = &record["message"];
        let spans = error["spans"].as_array().map_or(&[][..], Vec::as_slice);
        let span = spans.iter().find(|span| span["is_primary"] == true);
        let Some(span) = span.filter(|_| error["level"] == "error") else { continue };
        let text = |value: &Value| value.as_str().unwrap_or_default().to_string();
        if span["file_name"] != GENERATED {
            let rendered = text(&error["rendered"]);
            return Err(CodecError(format!(
                "the package does not compile:\n{}",
                rendered.trim_end()
            )));
        }
        let index = span["line_start"].as_u64().unwrap_or(1) as usize - 1;
        complaints
            .entry(index)
            .or_default()
            .push((text(&error["code"]["code"]), text(&error["message"])));
    }
    if !output.status.success() && complaints.is_empty() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(CodecError(format!("`cargo build` failed:\n{}", said.trim_end())));
    }
    Ok(complaints)
}
