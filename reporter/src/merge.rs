//! Joining report folders. Runs and hits are kept by run id and only ever raised, so merging a
//! folder again changes nothing.

use std::path::Path;

use crate::files::entries;
use crate::{ReportError, ReportFolder, RunRecord, StoredIssue};

impl ReportFolder {
    /// Damaged issue folders are passed over; [`StoredIssue::read_whole`] names them.
    pub fn merge(&self, other: &Path) -> Result<(), ReportError> {
        let own_runs = Self::runs(self.dir())?;
        for StoredIssue { issue, dir } in StoredIssue::read_whole(other)?.0 {
            let mut files = Vec::new();
            read_files(&dir, &dir, &mut files)?;
            self.place(&issue, &files)?;
            self.update(&issue.signature, |own| {
                let raised: Vec<_> = issue
                    .hits_by_run
                    .iter()
                    .filter(|(run, hits)| own.hits_by_run.get(*run) < Some(hits))
                    .collect();
                for (run, hits) in raised.iter() {
                    own.set_hits(run, **hits);
                }
                let before = (own.known, own.seen.clone());
                own.seen.join(&issue.seen);
                // The folders may have had other known lists. An issue that is new in one stays new.
                own.known &= issue.known;
                !raised.is_empty() || before != (own.known, own.seen.clone())
            })?;
        }
        for run in Self::runs(other)? {
            let progress = |run: &RunRecord| (run.totals.iterations, !run.interrupted);
            if own_runs.iter().all(|own| own.id != run.id || progress(own) < progress(&run)) {
                self.save_run(&run)?;
            }
        }
        Ok(())
    }
}

fn read_files(
    root: &Path,
    folder: &Path,
    files: &mut Vec<(String, Vec<u8>)>,
) -> Result<(), ReportError> {
    // A reproducer that has been run leaves its build beside it, which is no part of the issue.
    let takes_subfolders = folder == root;
    for path in entries(folder)? {
        // A folder from anyone must not have other files of this machine copied.
        if path.is_symlink() {
            continue;
        }
        if path.is_dir() && takes_subfolders {
            read_files(root, &path, files)?;
        } else if path.is_file() {
            let name = path.strip_prefix(root).unwrap_or(&path).to_string_lossy().into_owned();
            files.push((name, std::fs::read(&path).map_err(ReportError::reading(&path))?));
        }
    }
    Ok(())
}
