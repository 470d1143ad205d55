//! A cap on address space, as `ulimit -v` sets, under which a sound child can run out of memory.

use rustix::process::{Resource, getrlimit};

use super::link::Failure;
use crate::Status;

/// What runtimes say when the system refuses them a mapping or a thread's stack.
const REFUSALS: [&str; 5] = [
    "annot allocate memory",
    "failed to reserve",
    "pthread_create failed",
    "ould not reserve",
    "insufficient memory",
];

/// Why the run cannot go on, if `failure` may be the cap's doing. A request for more than `allowed`
/// bytes at once is the library's fault under any cap.
pub(super) fn lack_behind(failure: &Failure, allowed: usize) -> Option<String> {
    let cap = getrlimit(Resource::As).current?;
    let is_refusal = REFUSALS.iter().any(|phrase| failure.text.contains(phrase));
    let is_of_memory = !failure.is_growth && (failure.status == Status::Memory || is_refusal);
    let is_excessive = requested_bytes(&failure.text).is_some_and(|bytes| bytes > allowed);
    (is_of_memory && !is_excessive).then(|| {
        format!("the run lacks memory: `ulimit -v` allows a process only {} MiB", cap >> 20)
    })
}

/// The text of a failure that no input can be the cause of.
pub(super) fn explained(failure: &Failure) -> String {
    lack_behind(failure, usize::MAX).unwrap_or_else(|| failure.text.clone())
}

/// As Rust and Go state it.
fn requested_bytes(said: &str) -> Option<usize> {
    let (_, rest) =
        said.split_once("memory allocation of ").or(said.split_once("cannot allocate "))?;
    rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
