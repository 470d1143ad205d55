//! The child for a Rust client's own types. These files are compiled with the client's crates, beside
//! a generated list of its types. Here they are compiled only for their tests.

mod answers;
mod calls;
mod json;
mod own_type;
mod parts;
mod reproducer;
mod serve;
#[cfg(test)]
mod tests;

pub use calls::*;
pub use own_type::Program;
pub use own_type::{Field, OwnType, Spelling};
pub use serve::serve;
