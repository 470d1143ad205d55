//! Reading values and test vectors as people save them.
//!
//! Its items serve sszdiff's own crates, and are not meant for new code.

mod values;
mod vectors;

pub use values::{InputFormat, MAX_INPUT_BYTES, SavedFile, SavedValue, read_input};
pub use vectors::{VectorCase, VectorOutcome, vector_cases};
