//! The operation `threads`, for any Rust library.

use std::sync::Barrier;
use std::time::{Duration, Instant};

use super::panics::guarded;

const THREADS: usize = 2;
/// As that of the thread which makes all other calls.
const STACK_SIZE: usize = 32 << 20;

/// The root and then the encoding of a decoded value, or why there are none.
type Results = Result<Vec<u8>, String>;

/// Each thread calls `results_of` on the request's other value and on `bytes` in turn. The answer is
/// the first for `bytes` that differs from that of this thread alone, or else that one.
pub fn in_threads(
    bytes: &[u8],
    request: &[u8],
    results_of: impl Fn(&[u8]) -> Results + Sync,
) -> Results {
    let request: serde_json::Value = serde_json::from_slice(request).expect("a request is JSON");
    let other = hex::decode(request["other"].as_str().unwrap_or_default()).unwrap_or_default();
    let time = Duration::from_micros(request["microseconds"].as_u64().unwrap_or_default());
    let alone = results_of(bytes)?;
    let all_started = Barrier::new(THREADS);
    let first_differing = || {
        all_started.wait();
        let started = Instant::now();
        loop {
            let _ = guarded(|| results_of(&other));
            let own = guarded(|| results_of(bytes))
                .unwrap_or_else(|panic| Err(format!("it panicked: {panic}")));
            if own.as_ref() != Ok(&alone) {
                return Some(own);
            } else if started.elapsed() >= time {
                return None;
            }
        }
    };
    let differing = std::thread::scope(|scope| {
        let start = || {
            std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, first_differing)
        };
        let threads = [(); THREADS].map(|()| start().expect("a thread can be started"));
        threads.into_iter().find_map(|thread| thread.join().expect("a library's panic is caught"))
    });
    differing.unwrap_or(Ok(alone))
}
