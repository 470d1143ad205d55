//! Calling a Rust library in this process.

mod allocator;
mod exercise;
mod panics;

pub use allocator::WatchedAllocator;
pub(crate) use exercise::Exerciser;
pub use panics::install_panic_hook;
