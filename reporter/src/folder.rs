//! A report folder: `issues/`, `runs/` and `findings.log`.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::files::{
    entries, is_partial, partial_name, read_json, size_on_disk, to_json, write_durably,
};
use crate::issue::ISSUE_FILE;
use crate::{
    Evidence, Issue, KnownList, Meter, Place, ReportError, RunRecord, Signature, StoredIssue,
};

const LOG_FILE: &str = "findings.log";
/// Where a damaged issue folder goes when its issue is written anew.
const DAMAGED_FOLDER: &str = "damaged";
const LATEST_FILE: &str = "latest";

/// Threads may share one, and processes may each open the same folder.
pub struct ReportFolder {
    dir: PathBuf,
    known: KnownList,
    max_issues: usize,
    /// The issues that have a folder or are about to, by id, and whether each is known.
    claimed: Mutex<HashMap<String, bool>>,
    issue_bytes: Meter,
    state_bytes: Meter,
    log_bytes: Meter,
}

impl ReportFolder {
    /// The usual number of issue folders after which findings are only counted.
    pub const DEFAULT_MAX_ISSUES: usize = 1000;

    /// Creates `dir` if need be. `known` decides which of its issues are known.
    pub fn open(dir: &Path, known: KnownList, max_issues: usize) -> Result<Self, ReportError> {
        fs::create_dir_all(dir.join("issues")).map_err(ReportError::writing(dir))?;
        let (whole, _) = StoredIssue::read_whole(&dir.join("issues"))?;
        let claimed = whole
            .into_iter()
            .map(|stored| stored.issue)
            .map(|issue| (issue.id, known.find(&issue.signature, &issue.codec_version).is_some()));
        Ok(Self {
            dir: dir.into(),
            claimed: Mutex::new(claimed.collect()),
            known,
            max_issues,
            issue_bytes: Meter::scan(&dir.join("issues")),
            state_bytes: Meter::scan(&dir.join("runs")),
            log_bytes: Meter::scan(&dir.join(LOG_FILE)),
        })
    }

    /// Keeps other campaigns out of `dir` while the result lives. The system drops the lock when
    /// the process ends, however it ends.
    pub fn lock(dir: &Path) -> Result<File, ReportError> {
        let file = lock_file(dir, "campaign.lock")?;
        // A campaign that was just killed may hold the lock for a moment longer.
        let deadline = Instant::now() + Duration::from_secs(1);
        let mut locked = file.try_lock();
        while matches!(locked, Err(TryLockError::WouldBlock)) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(20));
            locked = file.try_lock();
        }
        match locked {
            Err(TryLockError::WouldBlock) => {
                return Err(ReportError(format!(
                    "{} is in use by another campaign; choose another --report-dir",
                    dir.display()
                )));
            }
            locked => locked.map_err(ReportError::writing(dir))?,
        }
        let _writing = write_lock(dir)?;
        let leftovers = ["issues", "runs"]
            .iter()
            .flat_map(|store| fs::read_dir(dir.join(store)))
            .flatten()
            .flatten();
        for path in leftovers.map(|entry| entry.path()).filter(|path| is_partial(path)) {
            let _ = fs::remove_dir_all(&path).or_else(|_| fs::remove_file(&path));
        }
        Ok(file)
    }

    /// The folder's path.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// The known list that it was opened with.
    pub fn known(&self) -> &KnownList {
        &self.known
    }

    /// Where the issue's folder is, or would be.
    pub fn issue_dir(&self, signature: &Signature) -> PathBuf {
        self.dir.join("issues").join(signature.folder_name())
    }

    /// The bytes in each store, by name.
    pub fn store_bytes(&self) -> [(&'static str, u64); 3] {
        [
            ("issues", self.issue_bytes.bytes()),
            ("state", self.state_bytes.bytes()),
            ("log", self.log_bytes.bytes()),
        ]
    }

    /// True for the one caller that should go on to [`store`](Self::store) this issue. Known
    /// issues never use up the room of new ones.
    pub fn claim(&self, signature: &Signature, version: &str) -> bool {
        let known = self.known.find(signature, version).is_some();
        let mut claimed = self.claimed.lock().expect("no holder panics");
        let taken = claimed.values().filter(|is_known| known || !**is_known).count();
        taken < self.max_issues && claimed.insert(signature.id(), known).is_none()
    }

    /// Writes an issue's folder, unless it is there.
    pub fn store(&self, evidence: &Evidence) -> Result<(), ReportError> {
        self.store_with_places(evidence, &[])
    }

    /// As [`store`](Self::store), with the place of the stored input's hit and then, if that was
    /// shrunk, the place of the hit that was met.
    pub fn store_with_places(
        &self,
        evidence: &Evidence,
        places: &[Place],
    ) -> Result<(), ReportError> {
        let issue = Issue::new(evidence, places, &self.known);
        self.place(&issue, &issue.files(evidence, crate::readme::render(&issue, evidence)))
    }

    pub(crate) fn place(
        &self,
        issue: &Issue,
        files: &[(String, Vec<u8>)],
    ) -> Result<(), ReportError> {
        let _writing = write_lock(&self.dir)?;
        let dir = self.issue_dir(&issue.signature);
        if dir.exists() {
            if StoredIssue::read_checked(&dir).is_ok() {
                return Ok(());
            }
            self.set_aside(&dir)?;
        }
        let partial = partial_name(&dir);
        let write = |(name, bytes): &(String, Vec<u8>)| {
            let path = partial.join(name);
            path.parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| write_durably(&path, bytes))
        };
        let written = files.iter().try_for_each(write).and_then(|()| fs::rename(&partial, &dir));
        written
            .inspect_err(|_| _ = fs::remove_dir_all(&partial))
            .map_err(ReportError::writing(&dir))?;
        self.issue_bytes.replace(0, size_on_disk(&dir));
        self.log(issue).map_err(ReportError::writing(&self.dir.join(LOG_FILE)))
    }

    /// A damaged folder may still hold a user's notes, so it is moved and not removed.
    fn set_aside(&self, dir: &Path) -> Result<(), ReportError> {
        let damaged = self.dir.join(DAMAGED_FOLDER);
        let name = dir.file_name().unwrap_or_default().to_string_lossy();
        let mut places = (1..).map(|number: u64| damaged.join(format!("{name}.{number}")));
        let free = places.find(|place| !place.exists()).expect("numbers do not run out");
        self.issue_bytes.replace(size_on_disk(dir), 0);
        fs::create_dir_all(&damaged)
            .and_then(|()| fs::rename(dir, &free))
            .map_err(ReportError::writing(&free))
    }

    fn log(&self, issue: &Issue) -> io::Result<()> {
        let time = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let entry = serde_json::json!({"time": time, "id": issue.id, "signature": issue.signature, "type": issue.type_name, "known": issue.known});
        let line = format!("{entry}\n");
        let mut log = OpenOptions::new().create(true).append(true).open(self.dir.join(LOG_FILE))?;
        let whole_lines = log.metadata()?.len();
        log.write_all(line.as_bytes()).inspect_err(|_| _ = log.set_len(whole_lines))?;
        self.log_bytes.replace(0, line.len() as u64);
        Ok(())
    }

    /// Changes the `issue.json` of an issue that has a readable one. `change` says whether it did.
    pub(crate) fn update(
        &self,
        signature: &Signature,
        change: impl FnOnce(&mut Issue) -> bool,
    ) -> Result<(), ReportError> {
        let _writing = write_lock(&self.dir)?;
        let path = self.issue_dir(signature).join(ISSUE_FILE);
        let Ok(mut issue) = Issue::read(&path) else { return Ok(()) };
        if !change(&mut issue) {
            return Ok(());
        }
        // The partial file lies outside the issue's folder, where `lock` will clear it after a kill.
        let staged = partial_name(&self.issue_dir(signature));
        let json = to_json(&issue);
        let before = size_on_disk(&path);
        let written = write_durably(&staged, &json).and_then(|()| fs::rename(&staged, &path));
        written
            .inspect_err(|_| _ = fs::remove_file(&staged))
            .map_err(ReportError::writing(&path))?;
        self.issue_bytes.replace(before, json.len() as u64);
        Ok(())
    }

    /// Counts one hit for a source that keeps no run record, such as a fuzz target.
    pub fn add_hit(&self, signature: &Signature, source: &str) -> Result<(), ReportError> {
        self.update(signature, |issue| {
            issue.set_hits(source, issue.hits_by_run.get(source).unwrap_or(&0) + 1)
        })
    }

    /// Brings the issues' hits up to date with a run.
    pub fn save_hits(&self, run: &RunRecord) -> Result<(), ReportError> {
        for (id, tallied) in &run.totals.findings {
            let impact = self.known.impact(&tallied.signature, &tallied.codec_version);
            self.update(&tallied.signature, |issue| {
                let before = to_json(issue);
                // `known add` lists this version, so it goes with `known`.
                issue.codec_version.clone_from(&tallied.codec_version);
                issue.known = tallied.known;
                issue.impact = impact;
                if let Some(seen) = run.totals.seen.get(id) {
                    issue.seen.join(seen);
                }
                issue.set_hits(&run.id, tallied.hits);
                before != to_json(issue)
            })?;
        }
        Ok(())
    }

    /// Stores the run's record whole or not at all.
    pub fn save_run(&self, run: &RunRecord) -> Result<(), ReportError> {
        self.save_state(&format!("{}.json", run.id), &to_json(run))
    }

    /// Where [`save_state`](Self::save_state) puts the file `name`.
    pub fn state_path(&self, name: &str) -> PathBuf {
        self.dir.join("runs").join(name)
    }

    /// Stores a file that a resumed run needs, beside the runs' records.
    pub fn save_state(&self, name: &str, bytes: &[u8]) -> Result<(), ReportError> {
        self.state_bytes.write(&self.state_path(name), bytes)
    }

    /// Records a run that has done nothing yet, as the one that `--resume` continues.
    pub fn begin_run(
        &self,
        settings: BTreeMap<String, String>,
        arguments: serde_json::Value,
    ) -> Result<RunRecord, ReportError> {
        // The names suffice, so that a damaged record keeps no new run from starting.
        let prefix = RunRecord::id_prefix(&settings);
        let earlier = run_files(&self.dir)?;
        let ordinals = earlier
            .iter()
            .filter_map(|path| path.file_stem()?.to_str()?.strip_prefix(&prefix)?.parse().ok());
        let ordinal = ordinals.max().unwrap_or(0usize) + 1;
        let run = RunRecord { arguments, ..RunRecord::new(settings, ordinal) };
        self.save_run(&run)?;
        self.save_state(LATEST_FILE, run.id.as_bytes())?;
        Ok(run)
    }

    /// The run that `--resume` continues. `None` if `dir` has none.
    pub fn latest_run(dir: &Path) -> Result<Option<RunRecord>, ReportError> {
        let mut files = run_files(dir)?;
        // A kill can fall between a first run's record and the note that it is the latest.
        if let Ok(id) = fs::read_to_string(dir.join("runs").join(LATEST_FILE)) {
            files.retain(|path| path.file_stem().is_some_and(|stem| stem == id.trim()));
        }
        files.pop().map(read_run).transpose()
    }

    /// The record of every run in `dir`.
    pub fn runs(dir: &Path) -> Result<Vec<RunRecord>, ReportError> {
        run_files(dir)?.into_iter().map(read_run).collect()
    }
}

fn run_files(dir: &Path) -> Result<Vec<PathBuf>, ReportError> {
    let mut paths = entries(&dir.join("runs"))?;
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "json"));
    Ok(paths)
}

fn read_run(path: PathBuf) -> Result<RunRecord, ReportError> {
    match read_json::<RunRecord>(&path)? {
        run if path.file_stem().is_some_and(|stem| *stem == *run.id) => Ok(run),
        _ => Err(ReportError::reading(&path)("its id is not its name")),
    }
}

fn lock_file(dir: &Path, name: &str) -> Result<File, ReportError> {
    let open =
        |()| OpenOptions::new().create(true).truncate(false).write(true).open(dir.join(name));
    fs::create_dir_all(dir).and_then(open).map_err(ReportError::writing(dir))
}

/// Held for each change to an issue, since fuzz jobs in other processes share the folder.
fn write_lock(dir: &Path) -> Result<File, ReportError> {
    let file = lock_file(dir, "write.lock")?;
    file.lock().map_err(ReportError::writing(dir))?;
    Ok(file)
}
