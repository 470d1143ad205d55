//! Whether a library gives the same results when two threads call it, each on values of its own.

use std::time::Duration;

use serde_json::{Value, json};
use sszdiff_corpus_generator::smallest;
use sszdiff_reference::View;

/// The time that one request takes, unless its maker sets another.
const USUAL_TIME: Duration = Duration::from_millis(10);

/// Each thread turns to another value between its calls. If the threads held only the same bytes, a
/// buffer that they share by mistake could hold the right ones all the same.
pub(super) fn request(view: View) -> Value {
    json!({"other": hex::encode(smallest(view.ty())), "microseconds": USUAL_TIME.as_micros() as u64})
}

pub(super) fn expected(view: View) -> Vec<u8> {
    [&view.root(), view.bytes()].concat()
}

impl super::Probe {
    /// The same probe of threads, which goes on for this long.
    pub fn lasting(mut self, time: Duration) -> Self {
        self.request["microseconds"] = json!(time.as_micros() as u64);
        self
    }
}
