//! The files of a user's own code that go into a child, each with a digest of its contents.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// A folder with one of these is a build's output, a Python environment or a report folder.
const MARKS_OF_OUTPUT: [&str; 3] = ["CACHEDIR.TAG", "pyvenv.cfg", "write.lock"];

pub(crate) fn is_output(folder: &Path) -> bool {
    MARKS_OF_OUTPUT.iter().any(|mark| folder.join(mark).exists())
}

/// Where sources are. A checkout also holds logs and reports, which must not count as a change.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Search {
    /// In these, each file counts whose name has one of `endings`.
    pub folders: BTreeSet<PathBuf>,
    pub endings: Vec<String>,
    /// Further files, such as those that a program embeds.
    pub files: BTreeSet<PathBuf>,
    /// sszdiff's cache, which CI services like to keep within a checkout.
    pub skipped: PathBuf,
}

/// The state of the sources at one time.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Sources {
    pub search: Search,
    /// By path. A file that cannot be read is left out.
    digests: BTreeMap<String, String>,
}

impl Search {
    /// The files that there are now.
    pub fn paths(&self) -> Vec<PathBuf> {
        let skipped = self.skipped.canonicalize().ok();
        let is_kept = |file: &&PathBuf| skipped.as_ref().is_none_or(|it| !file.starts_with(it));
        let mut paths: Vec<_> = self.files.iter().filter(is_kept).cloned().collect();
        let mut pending = Vec::from_iter(self.folders.iter().cloned());
        // Links can lead in a circle.
        let mut visited: HashSet<PathBuf> = skipped.into_iter().collect();
        while let Some(folder) = pending.pop() {
            if !folder.canonicalize().is_ok_and(|real| visited.insert(real)) {
                continue;
            }
            let mut entries: Vec<_> =
                fs::read_dir(&folder).into_iter().flatten().flatten().collect();
            entries.sort_by_key(fs::DirEntry::file_name);
            for entry in entries {
                let name = entry.file_name().to_string_lossy().into_owned();
                let path = entry.path();
                if path.is_dir() {
                    if !is_output(&path) && !name.starts_with('.') && name != "node_modules" {
                        pending.push(path);
                    }
                } else if self.endings.iter().any(|ending| name.ends_with(ending)) {
                    paths.push(path);
                }
            }
        }
        paths
    }

    pub fn read(&self) -> Sources {
        let paths = BTreeSet::from_iter(self.paths());
        let digests = paths.into_iter().filter(|path| path.is_file()).filter_map(|path| {
            let digest = hex::encode(&Sha256::digest(fs::read(&path).ok()?)[..12]);
            Some((path.to_string_lossy().into_owned(), digest))
        });
        Sources { digests: digests.collect(), search: self.clone() }
    }
}

impl Sources {
    /// It is the same wherever the checkout lies, so that shards on several machines agree on it.
    pub fn digest(&self) -> Option<String> {
        let with_name = |(path, digest): (&String, &String)| {
            format!("{} {digest}\n", Path::new(path).file_name().unwrap_or_default().display())
        };
        let mut lines: Vec<_> = self.digests.iter().map(with_name).collect();
        lines.sort();
        (!lines.is_empty()).then(|| hex::encode(&Sha256::digest(lines.concat())[..6]))
    }

    /// The files of `self` that `later` has with other contents, or not at all.
    pub fn altered_in<'a>(&'a self, later: &'a Self) -> impl Iterator<Item = &'a str> {
        let altered =
            self.digests.iter().filter(|(path, own)| later.digests.get(*path) != Some(own));
        altered.map(|(path, _)| path.as_str())
    }

    /// Names a file that has been changed, removed or added since these were read.
    pub fn change(&self) -> Option<String> {
        let now = self.search.read();
        let changed: BTreeSet<_> = self.altered_in(&now).chain(now.altered_in(self)).collect();
        let first = changed.first()?;
        Some(match changed.len() - 1 {
            0 => format!("{first} has changed"),
            more => format!("{first} and {more} more files have changed"),
        })
    }

    /// Whether a file differs from `earlier`, which were built at `built`, and has a time before that,
    /// as after `cp -p`, `mv` or `tar`. A tool that goes by times would not build it again.
    pub fn has_backdated_change(&self, earlier: &Self, built: SystemTime) -> bool {
        let is_backdated = |file: fs::Metadata| file.modified().is_ok_and(|time| time < built);
        earlier.altered_in(self).any(|path| fs::metadata(path).is_ok_and(is_backdated))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_sources_count_as_a_change() {
        let dir = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            fs::create_dir_all(dir.path().join(name).parent().unwrap()).unwrap();
            fs::write(dir.path().join(name), text).unwrap();
        };
        write("spec/types.go", "a");
        write("preset.yaml", "a");
        std::os::unix::fs::symlink(dir.path(), dir.path().join("spec/loop")).unwrap();
        let search = Search {
            folders: [dir.path().into()].into(),
            endings: vec![".go".into()],
            files: [dir.path().join("preset.yaml")].into(),
            skipped: dir.path().join("cache"),
        };
        let built = search.read();
        for other in ["log.txt", "report/write.lock", "report/main.go", "cache/a.go", ".git/a.go"] {
            write(other, "b");
        }
        assert_eq!(built.change(), None);
        for source in ["preset.yaml", "spec/types.go", "spec/added.go"] {
            let built = search.read();
            write(source, "b");
            assert!(built.change().unwrap().ends_with(&format!("{source} has changed")));
            assert_ne!(built.digest(), search.read().digest());
        }
        let time = SystemTime::now() - std::time::Duration::from_secs(3600);
        assert!(!search.read().has_backdated_change(&built, time));
        let file = fs::File::options().write(true).open(dir.path().join("preset.yaml")).unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
        assert!(search.read().has_backdated_change(&built, time));
    }
}
