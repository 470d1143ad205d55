//! Inputs that know their type's structure: valid, mutated and raw.
//!
//! Its items are not meant for new code, which should use `sszdiff-test`.

mod boundary;
mod chain;
mod compose;
mod corpus;
mod fill;
mod inputs;
mod large;
mod mix;
mod mutate;
mod points;
mod probes;
mod random_types;
mod raw;
mod rng;
mod shares;
mod sweep;
mod unstructured;

pub use boundary::{Class, Sample, boundary_cases, samples};
pub use corpus::{Corpus, CorpusError, Entry, Format};
pub use fill::{fill, smallest, used_value};
pub use inputs::{Generator, Input, Inputs, StartingPoint, draw_rule};
pub use large::{Large, MAX_SMALLEST_ENCODING, populated, state, variant};
pub use mix::{Mix, Mode};
pub use mutate::{Mutator, edit_bytes};
pub use points::point_like;
pub use probes::{EditStep, forge, random_edits, random_indices, random_path};
pub use random_types::random_types;
pub use rng::input_rng;
pub use sweep::{Filler, Filling, Pack, Site, Sweep, ordinary_value};
pub use unstructured::fill_from;
