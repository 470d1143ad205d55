//! The known list: confirmed divergences, which are shown but do not fail a run.

mod adding;
mod example;
mod filing;
mod mispadded;
mod numbers;
mod pattern;
mod resemblance;
mod scope;
mod seen;
mod signs;

use std::path::Path;
use std::sync::LazyLock;

pub use example::Example;
pub(crate) use numbers::with_bounds_only;
pub use resemblance::Resemblance;
pub use scope::Scope;
pub use seen::Seen;
use serde::{Deserialize, Serialize};
pub use signs::Sign;
use sszdiff_schema::text;

use crate::{Impact, Kind, ReportError, Signature};

/// Known lists have a format of their own, since `extends` and `presets` changed no other file.
const LIST_FORMAT: u32 = 3;

static SHIPPED: LazyLock<KnownList> = LazyLock::new(|| {
    let source = include_str!(concat!(env!("OUT_DIR"), "/known.toml"));
    KnownList::parse("known.toml", source).expect("the shipped list is tested")
});

/// Confirmed divergences, which are shown but fail no run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KnownList {
    #[serde(default, skip_serializing)]
    format: Option<u64>,
    #[serde(default, skip_serializing)]
    extends: Option<Base>,
    #[serde(default, rename = "known")]
    entries: Vec<KnownEntry>,
}

/// A list that a file adds to.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Base {
    Shipped,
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
    /// As in the signature.
    pub kind: Kind,
    /// As in the signature.
    pub operation: String,
    /// As in the signature.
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
        SHIPPED.clone()
    }

    /// The shipped list by default, an empty one for `none`, or else the file's.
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
        let mut list: Self = toml::from_str(source).or_else(|error| {
            // A newer format may have keys that this one refuses, and the format is the better reason.
            let table: toml::Table = toml::from_str(source).map_err(located)?;
            let format = table.get("format").and_then(|it| it.as_integer()?.try_into().ok());
            ReportError::check_format_up_to(LIST_FORMAT, file, format)?;
            Err(located(error))
        })?;
        ReportError::check_format_up_to(LIST_FORMAT, file, list.format)?;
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
        if let Some(Base::Shipped) = list.extends {
            list.entries.extend_from_slice(&SHIPPED.entries);
        }
        Ok(list)
    }

    /// In the order of the file, and then those of the shipped list if the file extends that.
    pub fn entries(&self) -> &[KnownEntry] {
        &self.entries
    }

    /// The entries that stand in the file itself.
    #[doc(hidden)]
    pub fn own_entries(&self) -> &[KnownEntry] {
        &self.entries
            [..self.entries.len().saturating_sub(self.extends.map_or(0, |_| SHIPPED.entries.len()))]
    }

    /// The entry for an issue. Scopes have already been applied when a hit was given its signature.
    pub fn find(&self, signature: &Signature, version: &str) -> Option<&KnownEntry> {
        self.entries.iter().find(|entry| entry.matches(signature, version))
    }

    /// The impact that the entry states, or else that of its kind.
    pub fn impact(&self, signature: &Signature, version: &str) -> Impact {
        let stated = self.find(signature, version).and_then(|entry| entry.impact);
        stated.unwrap_or(signature.impact())
    }
}
