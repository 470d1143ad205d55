//! Findings, and how they are kept and shown.

mod error;
mod files;
mod finding;
mod folder;
mod issue;
mod known;
mod merge;
mod readme;
mod render;
mod run;

pub use error::ReportError;
pub use files::{Meter, partial_name, write_atomically};
pub use finding::{Evidence, Finding, Kind, Signature, printable};
pub use folder::ReportFolder;
pub use issue::{Issue, StoredIssue};
pub use known::{Example, KnownEntry, KnownList};
pub use render::{Report, ReportFormat};
pub use run::{CodecTotals, Exercised, Ranges, RunRecord, Tallied, Totals};

/// The version of every file that this release stores.
pub const FORMAT: u32 = 1;
