//! The known list: confirmed divergences, which are shown but do not fail a run.

mod example;
mod filing;
mod pattern;
mod scope;
mod seen;

use std::path::Path;

pub use example::Example;
pub use scope::Scope;
pub use seen::Seen;
use serde::{Deserialize, Serialize};
use sszdiff_schema::{Catalogue, Preset, text};

use crate::{FORMAT, Impact, Kind, ReportError, Signature, StoredIssue, write_atomically};

const SHIPPED: &str = include_str!(concat!(env!("OUT_DIR"), "/known.toml"));

/// Confirmed divergences, which are shown but fail no run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KnownList {
    #[serde(default, skip_serializing)]
    format: Option<u64>,
    #[serde(default, rename = "known")]
    entries: Vec<KnownEntry>,
}

/// One fault in named versions of one library: the hits of a signature that lie within a scope.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct KnownEntry {
    /// The codec's name, without a version.
    pub codec: String,
    /// Further codecs that run the same code, at the same versions.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub also: Vec<String>,
    /// The versions that have the fault. A checkout's is `local`.
    pub versions: Vec<String>,
    /// As in the issue's signature.
    pub kind: Kind,
    /// As in the issue's signature.
    pub operation: String,
    /// As in the issue's signature.
    pub cause: String,
    /// What the fault is, for people.
    pub reason: String,
    /// To a public report of it.
    pub link: Option<String>,
    /// Replaces the impact that follows from the kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub impact: Option<Impact>,
    /// Without one, the entry covers every hit of its signature.
    #[serde(default, skip_serializing_if = "Scope::is_unlimited")]
    pub scope: Scope,
    /// An input that shows it, by which a run tells that the entry is outdated.
    pub example: Option<Example>,
}

impl KnownEntry {
    fn is_for(&self, library: &str) -> bool {
        self.codec == library || self.also.iter().any(|codec| codec == library)
    }

    /// Whether the entry is for this version of this library.
    pub fn covers(&self, library: &str, version: &str) -> bool {
        let bare = |version: &'_ str| version.trim().trim_start_matches('v').to_string();
        self.is_for(library) && self.versions.iter().any(|listed| bare(listed) == bare(version))
    }

    /// Whether an issue with this signature, in this version, is the entry's fault.
    pub fn matches(&self, signature: &Signature, version: &str) -> bool {
        (self.kind, &self.operation, &self.cause)
            == (signature.kind, &signature.operation, &signature.cause)
            && self.covers(signature.library(), version)
    }
}

impl KnownList {
    /// The confirmed divergences of the pinned libraries.
    pub fn shipped() -> Self {
        Self::parse("known.toml", SHIPPED).expect("the shipped list is tested")
    }

    /// The shipped list by default, an empty one for `none`, or else the file alone.
    pub fn load(choice: Option<&str>) -> Result<Self, ReportError> {
        match choice {
            None => Ok(Self::shipped()),
            Some("none") => Ok(Self::default()),
            Some(file) => Self::parse(file, &text::read(Path::new(file), text::MAX_TEXT_BYTES)?),
        }
    }

    /// Reads a list in TOML. Errors call it `file`.
    pub fn parse(file: &str, source: &str) -> Result<Self, ReportError> {
        let located = |error: toml::de::Error| {
            let before =
                &source.as_bytes()[..error.span().map_or(0, |span| span.start.min(source.len()))];
            ReportError(format!(
                "{file}:{}: {}",
                1 + before.iter().filter(|byte| **byte == b'\n').count(),
                error.message()
            ))
        };
        let list: Self = toml::from_str(source).or_else(|error| {
            // A newer format may have keys that this one refuses, and the format is the better reason.
            let table: toml::Table = toml::from_str(source).map_err(located)?;
            ReportError::check_format(
                file,
                table.get("format").and_then(|format| format.as_integer()?.try_into().ok()),
            )?;
            Err(located(error))
        })?;
        ReportError::check_format(file, list.format)?;
        for (entry, number) in list.entries.iter().zip(1..) {
            if entry.versions.is_empty() || entry.cause.is_empty() || entry.reason.trim().is_empty()
            {
                return Err(ReportError(format!(
                    "{file}: entry {number} needs a version, a cause and a reason"
                )));
            }
            let in_entry = |cause| ReportError(format!("{file}: entry {number}: {cause}"));
            entry.scope.check().map_err(in_entry)?;
        }
        Ok(list)
    }

    /// In the order of the file.
    pub fn entries(&self) -> &[KnownEntry] {
        &self.entries
    }

    /// The entry for an issue. Scopes have already been applied when a hit was given its signature.
    pub fn find(&self, signature: &Signature, version: &str) -> Option<&KnownEntry> {
        self.entries.iter().find(|entry| entry.matches(signature, version))
    }

    /// The impact that the issue's entry states, or else that of its kind.
    pub fn impact(&self, signature: &Signature, version: &str) -> Impact {
        let stated = self.find(signature, version).and_then(|entry| entry.impact);
        stated.unwrap_or(signature.kind.impact())
    }

    /// Appends to `file` the narrowest entry that holds every hit of `stored`, keeping what is there.
    /// A new file starts as the shipped list. False if the file already covers the issue.
    pub fn add(
        file: &Path,
        stored: &StoredIssue,
        reason: &str,
        link: Option<&str>,
    ) -> Result<bool, ReportError> {
        const MAX_EXAMPLE: usize = 4096;
        let name = file.display().to_string();
        let source =
            if file.exists() { text::read(file, text::MAX_TEXT_BYTES)? } else { SHIPPED.into() };
        let (issue, (ty, input)) = (&stored.issue, stored.input()?);
        if issue.signature.is_unreproduced() {
            return Err(ReportError(format!(
                "{} could not be repeated, so there is no fault for an entry to describe",
                stored.dir.display()
            )));
        }
        let scope = issue.seen.scope();
        let is_covered = Self::parse(&name, &source)?.entries.iter().any(|entry| {
            entry.matches(&issue.signature, &issue.codec_version)
                && (entry.scope.is_unlimited() || entry.scope == scope || issue.known)
        });
        let probe = issue.probe.as_ref().map(ToString::to_string);
        let example_size = input.len() + probe.as_ref().map_or(0, String::len) / 2;
        let by_name = Catalogue::new(Preset::mainnet()).resolve(&ty.name);
        let needs_schema = !by_name.is_ok_and(|named| named.ty.structure() == ty.ty.structure());
        let entry = KnownEntry {
            codec: issue.signature.library().into(),
            also: Vec::new(),
            versions: vec![issue.codec_version.clone()],
            kind: issue.signature.kind,
            operation: issue.signature.operation.clone(),
            cause: issue.signature.cause.clone(),
            reason: reason.into(),
            link: link.map(String::from),
            impact: None,
            scope,
            example: (example_size <= MAX_EXAMPLE).then(|| Example {
                schema: needs_schema.then(|| ty.ty.to_schema()),
                type_name: ty.name,
                preset: None,
                at: None,
                repeat: None,
                hex: hex::encode(&input),
                probe,
            }),
        };
        let addition = toml::to_string_pretty(&Self { format: None, entries: vec![entry] })
            .map_err(ReportError::writing(file))?;
        let source = if is_covered {
            source
        } else {
            format!(
                "{}\n\n{}",
                in_current_format(&source).trim_end(),
                addition.replace("\n\n[known.", "\n[known.")
            )
        };
        Self::parse(&name, &source)?;
        // A list that is a link stays one.
        let target = file.canonicalize().unwrap_or(file.into());
        write_atomically(&target, source.as_bytes()).map(|()| !is_covered)
    }
}

/// An earlier release then asks to be upgraded, instead of stumbling over a scope.
fn in_current_format(source: &str) -> String {
    let raised = source.split_inclusive('\n').map(|line| match line.trim_end() {
        "format = 1" => line.replace('1', &FORMAT.to_string()),
        _ => line.into(),
    });
    raised.collect()
}
