//! Joining report folders. Runs and hits are kept by run id and only ever raised, so merging a
//! folder again changes nothing.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use crate::files::{entries, to_json};
use crate::{Issue, ReportError, ReportFolder, RunRecord, StoredIssue};

/// Among a folder's state, it says that the folder is meant to hold every shard.
const MERGED_FILE: &str = "merged";

impl ReportFolder {
    /// Damaged issue folders are passed over; [`StoredIssue::read_whole`] names them.
    pub fn merge(&self, other: &Path) -> Result<(), ReportError> {
        self.merge_all(&[other])
    }

    /// As [`merge`](Self::merge) for each. Every file of this folder is read and written once.
    #[doc(hidden)]
    pub fn merge_all(&self, others: &[&Path]) -> Result<(), ReportError> {
        let mut issues: BTreeMap<String, Issue> = BTreeMap::new();
        for other in others {
            for StoredIssue { issue, dir } in StoredIssue::read_whole(other)?.0 {
                if let Some(joined) = issues.get_mut(&issue.id) {
                    join(joined, &issue);
                    continue;
                }
                let mut files = Vec::new();
                read_files(&dir, &dir, &mut files)?;
                self.place(&issue, &files)?;
                issues.insert(issue.id.clone(), issue);
            }
        }
        for issue in issues.values() {
            self.update(&issue.signature, |own| {
                let before = to_json(own);
                join(own, issue);
                before != to_json(own)
            })?;
        }
        let progress = |run: &RunRecord| (run.totals.iterations, !run.interrupted);
        let mut own_progress: HashMap<_, _> =
            Self::runs(self.dir())?.iter().map(|run| (run.id.clone(), progress(run))).collect();
        for other in others {
            for run in Self::runs(other)? {
                if own_progress.get(&run.id).is_none_or(|own| *own < progress(&run)) {
                    self.save_run(&run)?;
                    own_progress.insert(run.id.clone(), progress(&run));
                }
            }
        }
        self.save_state(MERGED_FILE, &[])
    }
}

fn join(own: &mut Issue, other: &Issue) {
    for (run, hits) in &other.hits_by_run {
        let own_hits = own.hits_by_run.entry(run.clone()).or_default();
        let more = hits.saturating_sub(*own_hits);
        *own_hits += more;
        own.hits += more;
    }
    own.seen.join(&other.seen);
    // The folders may have had other known lists. An issue that is new in one stays new.
    own.known &= other.known;
}

/// One line for each campaign of which a merged folder lacks shards. Runs are shards of one campaign
/// if all their other settings are equal.
pub(crate) fn missing_shards(dir: &Path, runs: &[RunRecord]) -> Vec<String> {
    if !dir.join("runs").join(MERGED_FILE).exists() {
        return Vec::new();
    }
    let mut campaigns: BTreeMap<_, BTreeSet<usize>> = BTreeMap::new();
    for mut settings in runs.iter().map(|run| run.settings.clone()) {
        let shard = settings.remove("shard").unwrap_or_default();
        let (index, count) = shard.split_once('/').unwrap_or(("0", "1"));
        let count: usize = count.parse().unwrap_or(1);
        campaigns.entry((settings, count)).or_default().extend(index.parse::<usize>());
    }
    campaigns.retain(|(_, count), shards| shards.len() < *count);
    let in_words = |((settings, count), shards): ((BTreeMap<String, String>, _), BTreeSet<_>)| {
        let seed = settings.get("seed").map_or("", String::as_str);
        let missing = (0..count).filter(|index| !shards.contains(index));
        let missing: Vec<_> = missing.take(100).map(|index| index.to_string()).collect();
        format!(
            "of the {count} shards with seed {seed} and the same settings, the folder lacks {}: {}",
            count - shards.len(),
            missing.join(", ")
        )
    };
    campaigns.into_iter().map(in_words).collect()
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
