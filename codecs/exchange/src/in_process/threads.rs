//! The operation `threads`, for any Rust library.

use std::sync::RwLock;
use std::time::{Duration, Instant};

use super::panics::guarded;

const THREADS: usize = 2;
/// As that of the thread which makes all other calls.
const STACK_SIZE: usize = 32 << 20;

/// The root and then the encoding of a decoded value, or why there are none.
type Results = Result<Vec<u8>, String>;

/// Each thread calls `results_of` on the request's other value and on `bytes` in turn. The answer is
/// the first for `bytes` that differs from that of this thread alone, or else that one. `None` if the
/// system starts no further thread, which is no fault of the library's.
pub fn in_threads(
    bytes: &[u8],
    request: &[u8],
    results_of: impl Fn(&[u8]) -> Results + Sync,
) -> Option<Results> {
    let request: serde_json::Value = serde_json::from_slice(request).expect("a request is JSON");
    let other = hex::decode(request["other"].as_str().unwrap_or_default()).unwrap_or_default();
    let time = Duration::from_micros(request["microseconds"].as_u64().unwrap_or_default());
    let alone = match results_of(bytes) {
        Ok(alone) => alone,
        refusal => return Some(refusal),
    };
    let gate = RwLock::new(());
    let first_differing = || {
        drop(gate.read());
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
        let closed_until_all_have_started = gate.write();
        let start = |_| {
            std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, first_differing)
        };
        let threads: std::io::Result<Vec<_>> = (0..THREADS).map(start).collect();
        drop(closed_until_all_have_started);
        let mut threads = threads.ok()?.into_iter();
        Some(threads.find_map(|thread| thread.join().expect("a library's panic is caught")))
    })?;
    Some(differing.unwrap_or(Ok(alone)))
}
