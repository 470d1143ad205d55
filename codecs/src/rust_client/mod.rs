//! The child for a Rust client's own types. These files are compiled with the client's crates, beside
//! a generated list of its types. Here they are compiled only for their tests.

mod parts;
mod reproducer;
mod serve;
#[cfg(test)]
mod tests;
mod typed;

pub use serve::{Found, serve};
pub use typed::{Defined, Typed};
