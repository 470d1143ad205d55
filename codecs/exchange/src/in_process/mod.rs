//! Calling a Rust library in this process.

mod allocator;
pub mod edit;
mod exercise;
mod measure;
pub mod output;
pub mod panics;
pub mod requests;
mod serve;
pub mod threads;

pub use allocator::WatchedAllocator;
pub use exercise::Exerciser;
pub use panics::install_panic_hook;
pub use serve::serve;
