//! Trees in the layout of the official consensus-spec-tests, or of ssz-specs' fixtures.

mod case;
mod cases;
mod descriptor;
mod expected;
mod fixtures;
mod trees;

pub use case::VectorCase;
pub use cases::vector_cases;
pub use expected::VectorOutcome;
