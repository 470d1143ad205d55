//! Sparing a codec the random inputs that are likely to lead into a known hang or allocation.
//!
//! Nothing tells such an input in advance from others like it. So all of its kind wait for a
//! while after each hit, and are tried again after that.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use sszdiff_reference::{View, Violation};
use sszdiff_schema::{Rule, Structure, Type};

/// The first pause for a kind of input is this many times as long as the hit's batch took. Each further one is doubled.
const PAUSE_PER_HIT: u32 = 50;
/// A hit that takes less costs no more than a restart of the child.
const MIN_COSTLY_HIT: Duration = Duration::from_millis(20);

/// The rule that an input breaks with the part that breaks it, or the type of a valid input.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct InputKind(Structure, Option<Rule>);

impl InputKind {
    pub fn of(ty: &Type, bytes: &[u8], violation: Option<&Violation>) -> Self {
        let steps = violation.map_or(&[][..], Violation::steps);
        let part = View::assume_valid(ty, bytes).descend(steps);
        Self(part.ty().structure(), violation.map(|it| it.rule))
    }
}

/// One codec's paused kinds of input, each with the start and the length of its last pause.
#[derive(Default)]
pub(super) struct Pauses(HashMap<InputKind, (Instant, Duration)>);

impl Pauses {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_paused(&self, kind: InputKind) -> bool {
        self.0.get(&kind).is_some_and(|(start, length)| start.elapsed() < *length)
    }

    pub fn begin(&mut self, kind: InputKind, hit_took: Duration) {
        if hit_took >= MIN_COSTLY_HIT && !self.is_paused(kind) {
            let last = self.0.get(&kind).map_or(Duration::ZERO, |(_, length)| *length);
            self.0.insert(kind, (Instant::now(), (2 * last).max(PAUSE_PER_HIT * hit_took)));
        }
    }
}
