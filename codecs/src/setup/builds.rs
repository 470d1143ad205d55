//! Compiled children, cached by the types that they were built for.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use sszdiff_schema::Type;

use super::Installation;
use super::tools::{cannot_write, digest, write_files};
use crate::CodecError;

pub(super) const FOLDER: &str = "builds";
pub(super) const WORK_FOLDER: &str = "work";

/// The path of a child that covers `types`. If there is none, `build` gets a folder with the
/// adapter's files, the types to generate, and the path to write to.
pub(super) fn find_or_build(
    installation: &Installation,
    adapter: &Path,
    types: &[Type],
    build: impl FnOnce(&Path, &[Type], &Path) -> Result<(), CodecError>,
) -> Result<PathBuf, CodecError> {
    let builds = installation.dir.join(FOLDER).join(adapter.file_name().unwrap_or_default());
    let _lock = installation.lock()?;
    let covers = |list: &PathBuf| {
        let listed = fs::read_to_string(list).unwrap_or_default();
        let listed: HashSet<&str> = listed.lines().collect();
        !listed.is_empty() && types.iter().all(|ty| listed.contains(&*ty.structure().to_string()))
    };
    let mut lists: Vec<_> =
        fs::read_dir(&builds).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    lists.retain(|path| path.extension().is_some_and(|ending| ending == "types"));
    // The oldest is the one from `setup`. It has the small types that findings shrink to, and a
    // later build must not change which child a resumed run gets.
    lists.sort_by_key(|list| list.metadata().and_then(|metadata| metadata.modified()).ok());
    if let Some(list) = lists.into_iter().find(covers) {
        return Ok(list.with_extension("child"));
    }
    let all = Type::traceable(types);
    let structures: String = all.iter().map(|ty| format!("{}\n", ty.structure())).collect();
    let child = builds.join(digest([&*structures])).with_extension("child");
    let work = installation.dir.join(WORK_FOLDER);
    eprintln!("building {} for {} types; later runs reuse it", installation.name(), all.len());
    fs::create_dir_all(&builds).map_err(cannot_write(&builds))?;
    write_files(&work, &installation.recipe.language.files())?;
    build(&work, &all, &child)?;
    // The list comes last, so a build that was cut short is never found.
    fs::write(child.with_extension("types"), structures).map_err(cannot_write(&builds))?;
    Ok(child)
}
