//! Each wrong answer ends as a finding, as explained by a named finding, or as unreproduced.

use sszdiff_reporter::{Signature, Verdicts};

/// What became of one wrong answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is a hit of this issue.
    Finding(Signature),
    /// It follows from a hit of this issue, in another operation.
    Explained(Signature),
    /// It could not be repeated, and is reported as this issue.
    Unreproduced(Signature),
}

impl Verdict {
    /// The issue that it names.
    pub fn signature(&self) -> &Signature {
        match self {
            Self::Finding(it) | Self::Explained(it) | Self::Unreproduced(it) => it,
        }
    }

    /// `finding`, `explained` or `unreproduced`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Finding(_) => "finding",
            Self::Explained(_) => "explained",
            Self::Unreproduced(_) => "unreproduced",
        }
    }

    pub(super) fn on(signature: &Signature, is_explained: bool) -> Self {
        match signature.clone() {
            signature if signature.is_unreproduced() => Self::Unreproduced(signature),
            signature if is_explained => Self::Explained(signature),
            signature => Self::Finding(signature),
        }
    }

    pub(crate) fn count_in(&self, counts: &mut Verdicts) {
        match self {
            Self::Finding(_) => counts.findings += 1,
            Self::Unreproduced(_) => counts.unreproduced += 1,
            Self::Explained(signature) => {
                counts.explained += 1;
                *counts.explained_by.entry(signature.id()).or_default() += 1;
            }
        }
    }
}
