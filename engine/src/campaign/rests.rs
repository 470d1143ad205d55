//! Sparing a codec the random inputs that are likely to lead into a known hang or allocation.
//!
//! Nothing tells such an input in advance from others like it. So all of its class wait for a
//! while after each hit, and are tried again after that.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use sszdiff_reference::{View, Violation};
use sszdiff_schema::{Rule, Structure, Type};

/// A class's first rest is this many times as long as the hit's batch took. Each further one is doubled.
const REST_PER_HIT: u32 = 50;
/// A hit that takes less costs no more than a restart of the child.
const MIN_COSTLY_HIT: Duration = Duration::from_millis(20);

/// The rule that an input breaks with the part that breaks it, or the type of a valid input.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Class(Structure, Option<Rule>);

impl Class {
    pub fn of(ty: &Type, bytes: &[u8], violation: Option<&Violation>) -> Self {
        let steps = violation.map_or(&[][..], Violation::steps);
        let part = View::assume_valid(ty, bytes).descend(steps);
        Self(part.ty().structure(), violation.map(|it| it.rule))
    }
}

/// One codec's resting classes, each with the start and the length of its last rest.
#[derive(Default)]
pub(super) struct Rests(HashMap<Class, (Instant, Duration)>);

impl Rests {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_resting(&self, class: Class) -> bool {
        self.0.get(&class).is_some_and(|(start, length)| start.elapsed() < *length)
    }

    pub fn begin(&mut self, class: Class, hit_took: Duration) {
        if hit_took >= MIN_COSTLY_HIT && !self.is_resting(class) {
            let last = self.0.get(&class).map_or(Duration::ZERO, |(_, length)| *length);
            self.0.insert(class, (Instant::now(), (2 * last).max(REST_PER_HIT * hit_took)));
        }
    }
}
