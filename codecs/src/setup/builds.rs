//! Compiled children, cached by the types that they were built for.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use sszdiff_schema::Type;

use super::Installation;
use super::tools::{cannot_write, digest, write_files};
use crate::CodecError;

pub(super) const FOLDER: &str = "builds";
pub(super) const WORK_FOLDER: &str = "work";

const SEAL_ENDING: &str = "sha256";

fn digest_of(child: &Path) -> Option<String> {
    Some(hex::encode(Sha256::digest(fs::read(child).ok()?)))
}

/// Notes what a finished build holds.
pub(super) fn seal(child: &Path) -> Result<(), CodecError> {
    let file = child.with_extension(SEAL_ENDING);
    fs::write(&file, digest_of(child).unwrap_or_default()).map_err(cannot_write(&file))
}

/// Whether a build is as it was sealed. One that is not gets built again.
pub(super) fn is_whole(child: &Path) -> bool {
    let sealed = fs::read_to_string(child.with_extension(SEAL_ENDING));
    sealed.is_ok_and(|sealed| Some(sealed) == digest_of(child))
}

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
    let mut children = lists.into_iter().filter(covers).map(|list| list.with_extension("child"));
    if let Some(child) = children.find(|child| is_whole(child)) {
        return Ok(child);
    }
    // The build would be kept as one of the sources that `setup` recorded.
    installation.require_recorded_sources()?;
    let all = Type::traceable(types);
    let structures: String = all.iter().map(|ty| format!("{}\n", ty.structure())).collect();
    let child = builds.join(digest([&*structures])).with_extension("child");
    let work = installation.dir.join(WORK_FOLDER);
    eprintln!("building {} for {} types; later runs reuse it", installation.name(), all.len());
    fs::create_dir_all(&builds).map_err(cannot_write(&builds))?;
    write_files(&work, &installation.recipe.language.files())?;
    // Go refuses to write over a file that is no program.
    let _ = fs::remove_file(&child);
    build(&work, &all, &child)?;
    seal(&child)?;
    // The list comes last, so a build that was cut short is never found.
    fs::write(child.with_extension("types"), structures).map_err(cannot_write(&builds))?;
    Ok(child)
}
