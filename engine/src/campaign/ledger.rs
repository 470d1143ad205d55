//! Who does which inputs. Inputs and their counts are entered together, so any snapshot is one
//! that a run can resume from.

use std::ops::Range;

use sszdiff_reporter::{Ranges, RunRecord, Totals};

pub(super) struct Ledger {
    run: RunRecord,
    /// Done, or with a worker.
    taken: Ranges,
    places: u64,
}

impl Ledger {
    pub fn new(run: RunRecord, places: u64) -> Self {
        Self { taken: run.done.clone(), run, places }
    }

    /// At most `length` places that no one has. Empty when none are left.
    pub fn claim(&mut self, length: u64) -> Range<u64> {
        let claimed = self.taken.first_gap(length, self.places);
        self.taken.insert(claimed.clone());
        claimed
    }

    pub fn enter(&mut self, done: Range<u64>, totals: &Totals) {
        self.run.done.insert(done);
        self.run.totals.add(totals);
    }

    pub fn snapshot(&mut self, seconds: f64) -> RunRecord {
        self.run.note_progress(seconds);
        self.run.clone()
    }
}
