//! Lets another thread see that a library in this process has not come back from a call.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// The end of the time that the present call is allowed. It is 0 between calls.
#[derive(Clone, Default)]
pub(crate) struct Deadline(Arc<AtomicU64>);

fn milliseconds_running() -> u64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_millis() as u64
}

impl Deadline {
    pub fn during<T>(&self, allowed: Duration, call: impl FnOnce() -> T) -> T {
        let end = milliseconds_running().saturating_add(allowed.as_millis() as u64);
        self.0.store(end.max(1), Relaxed);
        let result = call();
        self.0.store(0, Relaxed);
        result
    }

    /// If the present call is overdue, a number that is the same for as long as that call lasts.
    pub fn overdue_call(&self) -> Option<u64> {
        Some(self.0.load(Relaxed)).filter(|end| (1..milliseconds_running()).contains(end))
    }
}
