//! The files of one issue.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sszdiff_reference::{View, annotate};
use sszdiff_schema::{Catalogue, NamedType, text};

use crate::files::{entries, read_json, to_json};
use crate::{Evidence, FORMAT, ReportError, Signature, printable, readme};

pub(crate) const ISSUE_FILE: &str = "issue.json";
const INPUT_FILE: &str = "input.bin";
const SCHEMA_FILE: &str = "schema.py";

/// The contents of `issue.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Issue {
    pub format: u32,
    pub id: String,
    #[serde(flatten)]
    pub signature: Signature,
    pub codec_version: String,
    #[serde(rename = "type")]
    pub type_name: String,
    /// The rule that the input breaks.
    pub rule: Option<String>,
    /// The field that breaks the rule, or the first that is encoded wrongly.
    pub path: Option<String>,
    pub offset: Option<usize>,
    /// The first lines of `expected.txt` and `actual.txt`.
    pub expected: String,
    pub actual: String,
    pub probe: Option<serde_json::Value>,
    pub known: bool,
    pub hits: u64,
    /// `hits` is their sum. Keeping them apart lets a resumed run or a merge set a count twice.
    pub hits_by_run: BTreeMap<String, u64>,
}

impl Issue {
    pub(crate) fn new(evidence: &Evidence, known: bool) -> Self {
        let finding = &evidence.finding;
        let (ty, input) = (&finding.ty.ty, &finding.input[..]);
        let violation = View::new(ty, input).err();
        let differing = |at: usize| {
            annotate(ty, input, at..at + 1).pop().map_or("past the end".into(), |span| span.label)
        };
        Self {
            format: FORMAT,
            id: finding.signature.id(),
            signature: finding.signature.clone(),
            codec_version: finding.codec_version.clone(),
            type_name: finding.ty.name.clone(),
            rule: violation.as_ref().map(|violation| violation.rule.name().into()),
            path: violation
                .as_ref()
                .map(|violation| violation.path(ty, input))
                .or(finding.first_difference.map(differing)),
            offset: violation.map(|violation| violation.offset).or(finding.first_difference),
            expected: printable(&finding.expected),
            actual: printable(&finding.actual),
            probe: finding.probe.clone(),
            known,
            hits: 0,
            hits_by_run: BTreeMap::new(),
        }
    }

    /// Whether anything changed.
    pub(crate) fn set_hits(&mut self, run: &str, hits: u64) -> bool {
        let before = self.hits_by_run.insert(run.into(), hits);
        self.hits = self.hits_by_run.values().sum();
        before != Some(hits)
    }

    /// Every file of the issue's folder, by path.
    pub(crate) fn files(&self, evidence: &Evidence) -> Vec<(String, Vec<u8>)> {
        let finding = &evidence.finding;
        let schema = |ty: &NamedType| {
            format!("# {}\n{}", printable(&ty.name), ty.ty.to_schema()).into_bytes()
        };
        let mut files = vec![
            (ISSUE_FILE.into(), to_json(self)),
            (INPUT_FILE.into(), finding.input.clone()),
            (SCHEMA_FILE.into(), schema(&finding.ty)),
            ("expected.txt".into(), format!("{}\n", finding.expected).into_bytes()),
            ("actual.txt".into(), format!("{}\n", finding.actual).into_bytes()),
            ("README.md".into(), readme::render(self, evidence).into_bytes()),
        ];
        if let Some((ty, input)) = &evidence.original {
            files.extend([
                (format!("original/{INPUT_FILE}"), input.clone()),
                (format!("original/{SCHEMA_FILE}"), schema(ty)),
            ]);
        }
        // A child process chooses these names, so none may leave the folder.
        let is_plain = |name: &str| {
            !name.starts_with('.')
                && name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
        };
        let reproducer =
            evidence.reproducer.iter().filter(|(name, _)| !name.is_empty() && is_plain(name));
        files.extend(
            reproducer
                .map(|(name, text)| (format!("reproducer/{name}"), text.clone().into_bytes())),
        );
        files
    }
}

/// An issue and the folder that holds it.
#[derive(Clone, Debug, Serialize)]
pub struct StoredIssue {
    #[serde(flatten)]
    pub issue: Issue,
    pub dir: PathBuf,
}

impl StoredIssue {
    pub fn read(dir: &Path) -> Result<Self, ReportError> {
        Ok(Self { issue: read_json(&dir.join(ISSUE_FILE))?, dir: dir.into() })
    }

    /// The issues in an issue folder, a report folder or its `issues` folder.
    pub fn read_all(dir: &Path) -> Result<Vec<Self>, ReportError> {
        if dir.join(ISSUE_FILE).exists() {
            return Ok(vec![Self::read(dir)?]);
        }
        let issues =
            if dir.ends_with("issues") && dir.is_dir() { dir.into() } else { dir.join("issues") };
        if !issues.is_dir() {
            return Err(ReportError(format!(
                "{} is neither an issue folder nor a report folder",
                dir.display()
            )));
        }
        entries(&issues)?.iter().filter(|path| path.is_dir()).map(|dir| Self::read(dir)).collect()
    }

    /// The type comes from the folder's own schema, so no catalogue or preset is needed.
    pub fn input(&self) -> Result<(NamedType, Vec<u8>), ReportError> {
        let (schema, input) = (self.dir.join(SCHEMA_FILE), self.dir.join(INPUT_FILE));
        let ty =
            Catalogue::subject_of(&schema.display().to_string(), &text::read(&schema, 64 << 20)?)?;
        let bytes = std::fs::read(&input).map_err(ReportError::reading(&input))?;
        Ok((NamedType { name: self.issue.type_name.clone(), ty }, bytes))
    }
}
