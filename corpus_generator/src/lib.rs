//! Inputs that know their type's structure: valid, mutated and raw.

mod boundary;
mod fill;
mod inputs;
mod mutate;
mod random_types;
mod raw;

pub use boundary::{Class, Sample, boundary_cases, samples};
pub use fill::{fill, smallest, used_value};
pub use inputs::{Generator, Input, Inputs, MAX_SMALLEST_ENCODING, Mix, Mode, input_rng};
pub use mutate::{Mutator, edit_bytes};
pub use random_types::random_types;
