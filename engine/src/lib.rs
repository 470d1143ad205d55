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

// The four stages. Each knows only those before it.
mod ask;
mod compare;
mod file;
mod reduce;

// What they are built on.
mod error;
mod operations;
mod probe;
mod restriction;

// What sits above them.
mod campaign;
mod checker;
mod differential;
mod fuzz;
mod measure;
mod point_fields;
mod replay;
mod saved;
mod store;
mod supervise;
mod vectors;

pub use campaign::{Campaign, ComparedType, Event, Shard, Sweeping};
pub use checker::{Checked, Checker, CodecAnswers};
pub use differential::Differential;
pub use error::Error;
pub use file::Verdict;
pub use fuzz::{BlindMutator, FuzzTarget, Tagged};
pub use measure::Measurement;
pub use point_fields::fields_that_take_only_points;
pub use replay::{Replayed, earlier_types};
pub use saved::{SavedFile, read_input, vector_cases};
pub use sszdiff_codecs::OwnType;
pub use sszdiff_saved::{InputFormat, MAX_INPUT_BYTES, SavedValue, VectorCase};
pub use store::{Bounds, CorpusStore, restore_starting_points, save_starting_points};
pub use supervise::{Role, supervise};
pub use vectors::{VectorCounts, VectorResults, run_vectors};
