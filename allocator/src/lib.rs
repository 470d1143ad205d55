//! Makes `WatchedAllocator` the global allocator of the program that links this crate.
//!
//! Every allocation runs through code that is generated in the crate that chooses the allocator. The
//! command's own crate is not optimised, and a third of a campaign's time goes into allocating.

use sszdiff_exchange::in_process::WatchedAllocator;

#[global_allocator]
static ALLOCATOR: WatchedAllocator = WatchedAllocator;
