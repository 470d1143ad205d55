//! A Java client's class path.

use std::fs;
use std::path::{Path, PathBuf};

use crate::CodecError;

/// Where an installation of Teku has its jars.
pub(crate) const DEFAULT_CLASS_PATH: &str = "lib/*";

/// The jars and folders of a class path whose entries are relative to `installation`.
pub(crate) fn class_path(
    installation: &Path,
    entries: &[&str],
) -> Result<Vec<PathBuf>, CodecError> {
    let mut all = Vec::new();
    for entry in entries {
        let path = installation.join(entry);
        let mut found: Vec<_> = match path.parent().filter(|_| path.ends_with("*")) {
            None => path.exists().then_some(path.clone()).into_iter().collect(),
            Some(folder) => {
                let files =
                    fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path());
                files.filter(|file| file.extension().is_some_and(|it| it == "jar")).collect()
            }
        };
        if found.is_empty() {
            let path = path.display();
            return Err(CodecError(format!(
                "the class path has {path}, and nothing is there; build or unpack Teku first"
            )));
        }
        found.sort();
        all.extend(found);
    }
    Ok(all)
}
