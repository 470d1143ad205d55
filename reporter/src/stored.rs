//! Reading issue folders, which may have been damaged since they were written.

use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};
use sszdiff_reference::View;
use sszdiff_schema::{Catalogue, NamedType, text};

use crate::files::entries;
use crate::issue::{INPUT_FILE, ISSUE_FILE, SCHEMA_FILE, digest};
use crate::{Issue, ReportError};

/// An issue and the folder that holds it.
#[derive(Clone, Debug, Serialize)]
pub struct StoredIssue {
    /// The contents of its `issue.json`.
    #[serde(flatten)]
    pub issue: Issue,
    /// Its folder.
    #[serde(serialize_with = "serialize_lossily")]
    pub dir: PathBuf,
}

fn serialize_lossily<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&path.to_string_lossy())
}

impl StoredIssue {
    /// Fails if the folder is damaged, or a later release wrote it.
    pub fn read(dir: &Path) -> Result<Self, ReportError> {
        Ok(Self { issue: Issue::read(&dir.join(ISSUE_FILE))?, dir: dir.into() })
    }

    /// The issues in an issue folder, a report folder or its `issues` folder.
    pub fn read_all(dir: &Path) -> Result<Vec<Self>, ReportError> {
        folders(dir)?.iter().map(|dir| Self::read(dir)).collect()
    }

    /// As [`read_all`](Self::read_all), but a damaged folder keeps no other from being read. The
    /// result is the whole issues, and an error for each damaged one.
    pub fn read_whole(dir: &Path) -> Result<(Vec<Self>, Vec<ReportError>), ReportError> {
        let mut whole = Vec::new();
        let mut damaged = Vec::new();
        for dir in folders(dir)? {
            refuse_later_format(&dir)?;
            match Self::read_checked(&dir) {
                Ok(stored) => whole.push(stored),
                Err(error) => damaged.push(error),
            }
        }
        Ok((whole, damaged))
    }

    pub(crate) fn read_checked(dir: &Path) -> Result<Self, ReportError> {
        let stored = Self::read(dir).map_err(|cause| ReportError::damaged_issue(dir, cause))?;
        stored.input()?;
        Ok(stored)
    }

    /// The type comes from the folder's own schema, so no catalogue or preset is needed.
    pub fn input(&self) -> Result<(NamedType, Vec<u8>), ReportError> {
        self.checked_input().map_err(|cause| ReportError::damaged_issue(&self.dir, cause))
    }

    fn checked_input(&self) -> Result<(NamedType, Vec<u8>), ReportError> {
        let schema = self.dir.join(SCHEMA_FILE);
        let input = self.dir.join(INPUT_FILE);
        let ty =
            Catalogue::subject_of(&schema.display().to_string(), &text::read(&schema, 64 << 20)?)?;
        let bytes = std::fs::read(&input).map_err(ReportError::reading(&input))?;
        let is_as_written = match &self.issue.digest {
            Some(written) => *written == digest(&ty, &bytes, self.issue.probe.as_ref()),
            // Format 1 has no digest, but it says which rule the input breaks, and where.
            None => match View::new(&ty, &bytes) {
                Ok(_) => self.issue.rule.is_none(),
                Err(violation) => {
                    self.issue.rule.as_deref() == Some(violation.rule.name())
                        && self.issue.offset == Some(violation.offset)
                }
            },
        };
        if !is_as_written {
            return Err(ReportError(format!(
                "{INPUT_FILE} or {SCHEMA_FILE} is not what {ISSUE_FILE} describes"
            )));
        }
        Ok((NamedType { name: self.issue.type_name.clone(), ty }, bytes))
    }
}

fn folders(dir: &Path) -> Result<Vec<PathBuf>, ReportError> {
    if [ISSUE_FILE, INPUT_FILE].iter().any(|file| dir.join(file).exists()) {
        return Ok(vec![dir.into()]);
    }
    // A report folder may itself be named `issues`.
    let inner = dir.join("issues");
    let issues = if dir.ends_with("issues") && !inner.is_dir() { dir.into() } else { inner };
    if !issues.is_dir() {
        return Err(ReportError(format!(
            "{} is neither an issue folder nor a report folder",
            dir.display()
        )));
    }
    Ok(entries(&issues)?.into_iter().filter(|path| path.is_dir()).collect())
}

/// A later release's folder is not damaged, and must not be written anew.
fn refuse_later_format(dir: &Path) -> Result<(), ReportError> {
    let path = dir.join(ISSUE_FILE);
    let json: Option<serde_json::Value> =
        std::fs::read(&path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    ReportError::check_format(path.display(), json.and_then(|json| json["format"].as_u64()))
}
