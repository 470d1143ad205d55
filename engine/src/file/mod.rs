//! The last stage: from wrong answers to verdicts and issues. Every command and fuzz target gets its
//! findings here.

mod blame;
mod cause;
mod confirm;
mod definitions;
mod evidence;
mod filer;
mod hand_written;
mod hit;
mod judge;
mod needed_fields;
mod place;
mod race;
mod shrink;
mod verdict;
mod wrong_root;

pub(crate) use cause::accepting;
pub(crate) use evidence::report;
pub(crate) use hit::Hit;
pub(crate) use judge::{Confirm, Judge, Judgement};
pub(crate) use shrink::smallest_hit;
pub use verdict::Verdict;
