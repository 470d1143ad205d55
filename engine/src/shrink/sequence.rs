//! Fewer and smaller earlier inputs.

use std::time::{Duration, Instant};

use sszdiff_codecs::Operations;

use super::bytes::pieces;
use crate::check::Question;
use crate::judge::Hit;
use crate::sequence::{Sequence, Step};
use crate::{Checker, Error};

/// Each attempt starts a process, and a fault that counts its inputs leaves nothing to drop.
const MAX_ATTEMPTS: usize = 300;
const MAX_TIME: Duration = Duration::from_secs(15);
/// Only the steps of a sequence this short are made smaller one by one.
const MAX_DETAILED_STEPS: usize = 4;

struct SequenceShrinker<'a> {
    checker: &'a mut Checker,
    lane: usize,
    hit: &'a Hit,
    best: Sequence,
    attempts_left: usize,
    started: Instant,
}

impl Checker {
    /// The least of `sequence` after which `hit`'s input still goes wrong.
    pub(super) fn shrink_sequence(
        &mut self,
        lane: usize,
        hit: &Hit,
        sequence: Sequence,
    ) -> Result<Sequence, Error> {
        let mut shrinker = SequenceShrinker {
            checker: self,
            lane,
            hit,
            best: sequence,
            attempts_left: MAX_ATTEMPTS,
            started: Instant::now(),
        };
        shrinker.drop_steps()?;
        if shrinker.best.earlier.len() <= MAX_DETAILED_STEPS {
            for position in 0..shrinker.best.earlier.len() {
                shrinker.drop_operations(position)?;
                while shrinker.cut_bytes(position)? {}
            }
        }
        Ok(shrinker.best)
    }
}

impl SequenceShrinker<'_> {
    /// Keeps `earlier` if the fault shows after it.
    fn attempt(&mut self, earlier: Vec<Step>) -> Result<bool, Error> {
        if self.attempts_left == 0 || self.started.elapsed() > MAX_TIME {
            return Ok(false);
        }
        self.attempts_left -= 1;
        let Sequence { operations, probe, .. } = &self.best;
        let question =
            Question { operations: *operations, probe: probe.as_ref(), ..self.hit.question() };
        let shows =
            self.checker.shows_after(self.lane, &earlier, &question, &self.hit.divergence)?;
        if shows {
            self.best.earlier = earlier;
        }
        Ok(shows)
    }

    /// Drops halves, then quarters, and so on down to single steps.
    fn drop_steps(&mut self) -> Result<(), Error> {
        let mut width = self.best.earlier.len();
        while width > 1 {
            width = width.div_ceil(2);
            let mut start = 0;
            while start < self.best.earlier.len() && self.attempts_left > 0 {
                let mut fewer = self.best.earlier.clone();
                fewer.drain(start..(start + width).min(fewer.len()));
                if fewer.is_empty() || !self.attempt(fewer)? {
                    start += width;
                }
                if self.started.elapsed() > MAX_TIME {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn attempt_step(&mut self, position: usize, step: Step) -> Result<bool, Error> {
        let mut earlier = self.best.earlier.clone();
        earlier[position] = step;
        self.attempt(earlier)
    }

    fn drop_operations(&mut self, position: usize) -> Result<(), Error> {
        let step = self.best.earlier[position].clone();
        if step.operations.len() < 2 {
            return Ok(());
        }
        for operation in step.operations.iter() {
            let alone = Step { operations: Operations::of(&[operation]), ..step.clone() };
            if self.attempt_step(position, alone)? {
                break;
            }
        }
        Ok(())
    }

    fn cut_bytes(&mut self, position: usize) -> Result<bool, Error> {
        let step = self.best.earlier[position].clone();
        let is_valid = |bytes: &[u8]| sszdiff_reference::View::new(&step.ty.ty, bytes).is_ok();
        // A request fits only the value that it was made for.
        if step.request.is_some() {
            return Ok(false);
        }
        for piece in pieces(step.bytes.len()) {
            let bytes = [&step.bytes[..piece.start], &step.bytes[piece.end..]].concat();
            if is_valid(&bytes) == is_valid(&step.bytes)
                && self.attempt_step(position, Step { bytes, ..step.clone() })?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
