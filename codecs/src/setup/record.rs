//! What the cache knows of an installation, and which of several with one name a user means.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::tools::cannot_write;
use crate::CodecError;
use crate::sources::Sources;

const FILE: &str = "installed.json";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Record {
    /// Set before a build, and cleared after it. A name whose build has failed then stands for
    /// nothing, and not for an earlier build or another job's.
    pub is_unfinished: bool,
    pub checkout: Option<PathBuf>,
    /// The path and the text of a user's manifest.
    pub manifest: Option<(PathBuf, String)>,
    /// That manifest's schema files, with those of `--schema`.
    pub schemas: Vec<PathBuf>,
    pub sources: Sources,
    /// The compiler's version and flags.
    pub compiler: String,
    /// A digest of the packages that were installed in the cache.
    pub packages: String,
    /// Each working folder that it was set up from, and when that last was.
    pub set_up_from: BTreeMap<String, SystemTime>,
}

impl Record {
    pub fn read(dir: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(dir.join(FILE)).ok()?).ok()
    }

    /// Other processes read it without a lock, so it is replaced whole.
    pub fn write(&mut self, dir: &Path) -> Result<(), CodecError> {
        self.set_up_from.insert(working_folder().to_string_lossy().into(), SystemTime::now());
        let partial = dir.join(FILE).with_extension("partial");
        let written = serde_json::to_vec(&self).map_err(std::io::Error::from);
        let written = written.and_then(|json| fs::write(&partial, json));
        written.and_then(|()| fs::rename(&partial, dir.join(FILE))).map_err(cannot_write(dir))
    }

    /// Of the installations in the subfolders of `dir`, the last that was set up from the working
    /// folder or the nearest one above it. Jobs that share a cache so keep to their own checkouts.
    pub fn chosen_in(dir: &Path, name: &str) -> Result<Option<Self>, CodecError> {
        let folders = fs::read_dir(dir).into_iter().flatten().flatten();
        let mut records: Vec<_> = folders.filter_map(|it| Self::read(&it.path())).collect();
        for folder in working_folder().ancestors() {
            let time = |record: &&Self| record.set_up_from.get(&*folder.to_string_lossy()).copied();
            if let Some(last) = records.iter().filter(|it| time(it).is_some()).max_by_key(time) {
                return Ok(Some(last.clone()));
            }
        }
        if records.len() > 1 {
            let mut origins: Vec<_> = records.iter().map(Self::origin).collect();
            origins.sort();
            return Err(CodecError(format!(
                "codec `{name}` has been set up from {}, and none of them from this folder; run `sszdiff setup` here",
                origins.join(" and ")
            )));
        }
        Ok(records.pop())
    }

    fn origin(&self) -> String {
        let manifest = self.manifest.as_ref().map(|(file, _)| file);
        manifest.or(self.checkout.as_ref()).map_or(String::new(), |it| it.display().to_string())
    }
}

fn working_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_default()
}
