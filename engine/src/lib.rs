//! The checks on one input, shrinking, and campaigns.
//!
//! Its items are not meant for new code, which should use `sszdiff-test`.
//!
//! ```
//! use sszdiff_codecs::Registry;
//! use sszdiff_engine::Checker;
//! use sszdiff_schema::{Catalogue, Preset};
//!
//! let vote = Catalogue::new(Preset::mainnet()).resolve("BeaconVote")?;
//! let mut checker = Checker::new(&Registry::built_in(), Default::default())?;
//! for checked in [checker.check(&vote, &[0; 112])?, checker.iterate(&vote, 7, 0)?] {
//!     assert!(checked.comparisons > 0 && checked.findings.is_empty());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod campaign;
mod check;
mod differential;
mod error;
mod evidence;
mod fuzz;
mod judge;
mod measure;
mod operations;
mod probe;
mod refusals;
mod replay;
mod saved;
mod sequence;
mod shrink;
mod store;
mod supervise;
mod vectors;

pub use campaign::{Campaign, ComparedType, Event, Shard, Sweeping};
pub use check::{Checked, Checker, CodecAnswers};
pub use differential::Differential;
pub use error::Error;
pub use fuzz::{BlindMutator, FuzzTarget, Tagged};
pub use judge::Verdict;
pub use measure::Measurement;
pub use refusals::fields_that_take_only_points;
pub use replay::{Replayed, earlier_types};
pub use saved::{InputFormat, MAX_INPUT_BYTES, SavedFile, SavedValue, read_input};
pub use sszdiff_codecs::OwnType;
pub use store::{Bounds, CorpusStore, restore_starting_points, save_starting_points};
pub use supervise::{Role, supervise};
pub use vectors::{VectorCase, VectorCounts, VectorResults, run_vectors, vector_cases};
