//! Who does which inputs. Inputs and their counts are entered together, so any snapshot is one
//! that a run can resume from.
//!
//! A *position* is the position of an input among those of this shard. Without shards it is the index.

use std::ops::Range;

use sszdiff_reporter::{RunRecord, Totals};

pub(super) struct Ledger {
    run: RunRecord,
    /// The positions that workers have now.
    claims: Vec<Range<u64>>,
    positions: u64,
}

impl Ledger {
    pub fn new(run: RunRecord, positions: u64) -> Self {
        Self { run, claims: Vec::new(), positions }
    }

    /// At most `length` positions that no one has. Empty when none are left.
    pub fn claim(&mut self, length: u64) -> Range<u64> {
        let mut taken = self.run.done.clone();
        for claim in self.claims.iter() {
            taken.insert(claim.clone());
        }
        let claimed = taken.first_gap(length, self.positions);
        if !claimed.is_empty() {
            self.claims.push(claimed.clone());
        }
        claimed
    }

    /// Ends a claim, of which the positions before `end` are done. The others can be claimed again.
    pub fn enter(&mut self, claimed: Range<u64>, end: u64, totals: &Totals) {
        self.claims.retain(|claim| *claim != claimed);
        self.run.done.insert(claimed.start..end);
        self.run.totals.add(totals);
    }

    pub fn snapshot(&mut self, seconds: f64) -> RunRecord {
        self.run.note_progress(seconds);
        self.run.clone()
    }
}
