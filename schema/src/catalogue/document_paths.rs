//! What a document's place on disk says: its fork, and the documents whose names it uses.

use std::path::{Path, PathBuf};

use super::source::Source;
use crate::notation::parse_document;
use crate::text;

const MAX_NEIGHBOURS: usize = 64;

pub(super) fn is_document(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    ending == "md" || ending == "markdown"
}

/// The folders of a document below the last one named `specs`, outermost first.
fn folders_below_specs(path: &Path) -> Option<Vec<String>> {
    let path = std::path::absolute(path).ok().filter(|path| is_document(path))?;
    let folders = path.parent()?.iter().map(|name| name.to_string_lossy().into_owned());
    let mut folders: Vec<String> = folders.collect();
    let specs = folders.iter().rposition(|name| name == "specs")?;
    Some(folders.split_off(specs + 1))
}

pub(super) fn is_of_fork(path: &Path, fork: &str) -> bool {
    folders_below_specs(path).is_some_and(|folders| folders.first().is_some_and(|it| it == fork))
}

/// The documents that supply the names which `path` lacks, apart from those that are `given`.
pub(super) fn neighbours_of(path: &Path, given: &[&Path]) -> Vec<Source> {
    let mut paths = [in_same_spec_folder(path), required_eips(path)].concat();
    paths.retain(|path| is_document(path) && path.is_file() && !given.contains(&path.as_path()));
    let read = |path: &Path| {
        let module = parse_document(&text::read(path, text::MAX_TEXT_BYTES).ok()?);
        Some(Source::document(&path.display().to_string(), module, None))
    };
    paths.iter().take(MAX_NEIGHBOURS).filter_map(|path| read(path)).collect()
}

/// The documents of one fork or feature use each other's names.
fn in_same_spec_folder(path: &Path) -> Vec<PathBuf> {
    if folders_below_specs(path).is_none_or(|folders| folders.is_empty()) {
        return Vec::new();
    }
    let entries = std::fs::read_dir(path.with_file_name(".")).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| path.with_file_name(entry.file_name())).collect();
    paths.sort();
    paths
}

/// Those that an EIP's front matter lists, as in `requires: 6404, 6466`.
fn required_eips(path: &Path) -> Vec<PathBuf> {
    // A pipe could not be read a second time.
    if !(is_document(path) && path.is_file()) {
        return Vec::new();
    }
    let document = text::read(path, text::MAX_TEXT_BYTES).unwrap_or_default();
    let front_matter = document.strip_prefix("---").and_then(|rest| rest.split("\n---").next());
    let required =
        front_matter.unwrap_or_default().lines().find_map(|it| it.strip_prefix("requires:"));
    let numbers =
        required.unwrap_or_default().split(',').filter_map(|it| it.trim().parse::<u32>().ok());
    numbers.map(|number| path.with_file_name(format!("eip-{number}.md"))).collect()
}
