//! Cargo manifests for a Rust library outside this binary.

use std::collections::HashMap;
use std::fmt::Write;

use serde_json::Value;
use sszdiff_rust_adapters::Library;

/// The `[dependencies]` for `library` at `version`. Crates in `checkout`, by name and folder, stand
/// in for the registry's, also where other crates depend on them.
pub(crate) fn dependencies(
    library: Library,
    version: &str,
    checkout: &HashMap<String, String>,
) -> String {
    let mut lines = String::from("[dependencies]\n");
    let mut patches = String::new();
    for required in library.requirements() {
        let source = match checkout.get(required.name) {
            // A JSON string is a TOML string too.
            Some(folder) => format!("path = {}", Value::from(&**folder)),
            None if required.follows_library && checkout.is_empty() => {
                format!("version = \"={version}\"")
            }
            None => format!("version = \"{}\"", required.version),
        };
        let _ = writeln!(lines, "{} = {{ {source}{} }}", required.name, required.options);
        if checkout.contains_key(required.name) {
            let _ = writeln!(patches, "{} = {{ {source} }}", required.name);
        }
    }
    if patches.is_empty() { lines } else { format!("[patch.crates-io]\n{patches}\n{lines}") }
}

/// A package whose only source is `main.rs` beside it, and which belongs to no enclosing workspace.
pub(crate) fn manifest(name: &str, dependencies: &str) -> String {
    format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[[bin]]\nname = \"{name}\"\npath = \"main.rs\"\n\n[workspace]\n\n{dependencies}"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stated_versions_are_those_compiled_in() {
        let manifest = include_str!("../../rust/Cargo.toml");
        for required in Library::ALL.into_iter().flat_map(Library::requirements) {
            let line = manifest
                .lines()
                .find(|line| line.starts_with(&format!("{} = ", required.name)))
                .unwrap();
            assert!(
                line.replace("\"=", "\"").contains(&format!("\"{}\"", required.version)),
                "{line}"
            );
        }
    }
}
