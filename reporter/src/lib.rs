//! Findings, and how they are kept and shown.
//!
//! Its items are not meant for new code, which should use `sszdiff-test`.

mod coverage;
mod error;
mod files;
mod finding;
mod folder;
mod issue;
mod known;
mod merge;
mod place;
mod readme;
mod render;
mod run;
mod stored;

pub use coverage::{Coverage, TypeCoverage};
pub use error::ReportError;
pub use files::{Meter, partial_name, write_atomically};
pub use finding::{Evidence, Finding, Impact, Kind, Signature, printable};
pub use folder::ReportFolder;
pub use issue::Issue;
pub use known::{Example, KnownEntry, KnownList, Resemblance, Scope, Seen, Sign};
pub use place::{Declaration, FieldPath, Place};
pub use render::{Fault, Report, ReportFormat};
pub use run::{CodecTotals, Exercised, Ranges, RunRecord, Tallied, Totals, Verdicts};
pub use stored::StoredIssue;

/// The version of every file that this release stores in a report folder.
pub const FORMAT: u32 = 2;
