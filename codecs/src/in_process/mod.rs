//! Calling a Rust library in this process.

mod allocator;
pub(crate) mod edit;
mod exercise;
mod measure;
pub(crate) mod panics;
pub(crate) mod requests;
mod serve;

pub use allocator::WatchedAllocator;
pub(crate) use exercise::Exerciser;
pub use panics::install_panic_hook;
pub(crate) use serve::serve;
