//! The files of one issue.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use sszdiff_reference::{View, annotate};
use sszdiff_schema::{NamedType, Preset, Type};

use crate::files::{read_document, to_json};
use crate::{
    Declaration, Evidence, FORMAT, Impact, Kind, KnownList, Place, ReportError, Resemblance, Seen,
    Signature, printable,
};

pub(crate) const ISSUE_FILE: &str = "issue.json";
pub(crate) const INPUT_FILE: &str = "input.bin";
pub(crate) const SCHEMA_FILE: &str = "schema.py";

/// The contents of `issue.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Issue {
    /// The version of the stored format.
    pub format: u32,
    /// The signature's [id](Signature::id).
    pub id: String,
    /// What tells this fault from others.
    #[serde(flatten)]
    pub signature: Signature,
    /// The version of the library, in the last run that hit it.
    pub codec_version: String,
    /// The name of the input's type.
    #[serde(rename = "type")]
    pub type_name: String,
    /// The preset that the client was set to for this input. A library has none.
    #[serde(default)]
    pub preset: Option<String>,
    /// The rule that the input breaks.
    pub rule: Option<String>,
    /// The field that breaks the rule or is at fault, or else the first that is encoded wrongly.
    pub path: Option<String>,
    /// Where in the input the rule is broken, or the encodings first differ.
    pub offset: Option<usize>,
    /// The failing part as a field of the type that it was first met in.
    #[serde(default)]
    pub met_in: Option<String>,
    /// Each field of one container that the fault needs, where it needs several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<String>,
    /// Where the client's checkout declares the field or the type at fault.
    #[doc(hidden)]
    #[serde(default)]
    pub declared_at: Option<Declaration>,
    /// The failing part's type, without names.
    #[serde(default)]
    pub shape: Option<String>,
    /// The first line of `expected.txt`.
    pub expected: String,
    /// The first line of `actual.txt`.
    pub actual: String,
    /// What is asked of the input beyond the usual checks, or the inputs that must come first.
    pub probe: Option<serde_json::Value>,
    /// Of the type, the input and the probe, by which a damaged folder is told.
    #[serde(default)]
    pub digest: Option<String>,
    /// What the fault could do to a network.
    pub impact: Impact,
    /// Whether the wrong answer could not be repeated.
    #[serde(default)]
    pub unreproduced: bool,
    /// Whether the known list had it, in the last run that hit it.
    pub known: bool,
    /// A known fault of the client's library, or of another version, that the input matches.
    #[serde(default)]
    pub resembles: Option<Resemblance>,
    /// Over all runs of the folder.
    pub hits: u64,
    /// `hits` is their sum. Keeping them apart lets a resumed run or a merge set a count twice.
    pub hits_by_run: BTreeMap<String, u64>,
    /// Where its hits showed.
    #[serde(default)]
    pub seen: Seen,
}

impl Issue {
    /// `places` are those of the stored input and, if that was shrunk, of the one that was met.
    pub(crate) fn new(evidence: &Evidence, places: &[Place], known: &KnownList) -> Self {
        let finding = &evidence.finding;
        let faulty_path =
            places.first().map(|place| place.path.clone()).filter(|it| !it.is_empty());
        let mut seen = Seen::default();
        for place in places {
            seen.join(&place.into());
        }
        let ty = &finding.ty.ty;
        let input = &finding.input[..];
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
            preset: places.first().and_then(|place| place.preset.clone()),
            rule: violation.as_ref().map(|violation| violation.rule.name().into()),
            path: violation
                .as_ref()
                .map(|violation| violation.path(ty, input))
                .or(faulty_path)
                .or(finding.first_difference.map(differing)),
            met_in: places.last().and_then(|place| place.fields.first()).map(ToString::to_string),
            fields: places
                .iter()
                .rfind(|it| !it.together.is_empty())
                .iter()
                .flat_map(|it| &it.together)
                .map(ToString::to_string)
                .collect(),
            declared_at: places.first().and_then(|place| place.declared_at.clone()),
            shape: places.first().map(|place| printable(&place.shape)),
            offset: violation.map(|violation| violation.offset).or(finding.first_difference),
            expected: printable(&finding.expected),
            actual: printable(&finding.actual),
            probe: finding.probe.clone(),
            digest: Some(digest(ty, input, finding.probe.as_ref())),
            impact: known.impact(&finding.signature, &finding.codec_version),
            unreproduced: finding.signature.is_unreproduced(),
            known: known.find(&finding.signature, &finding.codec_version).is_some(),
            resembles: places.first().and_then(|place| {
                known.resemblance(&finding.signature, &finding.codec_version, place)
            }),
            hits: 0,
            hits_by_run: BTreeMap::new(),
            seen,
        }
    }

    pub(crate) fn read(path: &Path) -> Result<Self, ReportError> {
        let mut json = read_document(path)?;
        // Format 1 has no impact.
        if let Some(keys) = json.as_object_mut()
            && let Some(Ok(kind)) = keys.get("kind").map(Kind::deserialize)
        {
            keys.entry("impact").or_insert(serde_json::json!(kind.impact()));
        }
        serde_json::from_value(json).map_err(ReportError::reading(path))
    }

    /// Its preset, unless that is a file. A folder may come from anyone, so no path in it is read.
    #[doc(hidden)]
    pub fn built_in_preset(&self) -> Option<&str> {
        self.preset.as_deref().filter(|name| Preset::BUILT_IN_NAMES.contains(name))
    }

    /// Whether anything changed.
    pub(crate) fn set_hits(&mut self, run: &str, hits: u64) -> bool {
        let before = self.hits_by_run.insert(run.into(), hits);
        self.hits = self.hits_by_run.values().sum();
        before != Some(hits)
    }

    /// Every file of the issue's folder, by path.
    pub(crate) fn files(&self, evidence: &Evidence, readme: String) -> Vec<(String, Vec<u8>)> {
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
            ("README.md".into(), readme.into_bytes()),
        ];
        if let Some((ty, input)) = &evidence.original {
            files.extend([
                (format!("original/{INPUT_FILE}"), input.clone()),
                (format!("original/{SCHEMA_FILE}"), schema(ty)),
            ]);
        }
        if !evidence.answers.is_empty() {
            let line = |(codec, answer): &(String, String)| {
                format!("{}: {}\n", printable(codec), printable(answer))
            };
            let lines: String = evidence.answers.iter().map(line).collect();
            files.push(("answers.txt".into(), lines.into_bytes()));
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

/// Covers all that an issue is replayed from, and nothing that a checkout's line ends change.
pub(crate) fn digest(ty: &Type, input: &[u8], probe: Option<&serde_json::Value>) -> String {
    let question = format!("{} {}\n", ty.structure(), probe.unwrap_or(&serde_json::Value::Null));
    hex::encode(&Sha256::new().chain_update(question).chain_update(input).finalize()[..12])
}
