//! The smallest type and bytes that still show a finding's signature.

mod bytes;
mod types;

use std::time::{Duration, Instant};

use sszdiff_reporter::{Finding, Kind};
use sszdiff_schema::{NamedType, Type};

use crate::check::Form;
use crate::probe::Probe;
use crate::{Checker, Error};

/// In candidates put to a Rust library. A slower codec, a larger input or a fault that stops the
/// process pays more for each.
const BUDGET: u64 = 400_000;

/// Ends the shrinking of a fault that takes seconds to show. Others spend their budget sooner.
const MAX_TIME: Duration = Duration::from_secs(4);

struct Shrinker<'a> {
    checker: &'a mut Checker,
    lane: usize,
    best: Finding,
    budget: u64,
    started: Instant,
}

/// Fewer bytes come first, then a simpler type, then smaller bytes.
fn rank<'a>(ty: &Type, bytes: &'a [u8]) -> (usize, u64, &'a [u8]) {
    (bytes.len(), types::complexity(ty), bytes)
}

impl Checker {
    /// `None` if the finding does not show again, or its codec is not one of this checker's.
    pub fn shrink(&mut self, finding: &Finding) -> Result<Option<Finding>, Error> {
        let Some(lane) = self.lane_of(finding) else { return Ok(None) };
        let Some(best) = self.shown_again(lane, finding)? else { return Ok(None) };
        let mut shrinker =
            Shrinker { checker: self, lane, best, budget: BUDGET, started: Instant::now() };
        while shrinker.shorten_probe()? || shrinker.descend()? {}
        shrinker.try_stand_ins()?;
        while shrinker.shorten_probe()?
            || shrinker.descend()?
            || shrinker.simplify_value()?
            || shrinker.simplify_type()?
            || shrinker.cut_bytes()?
        {}
        Ok(Some(shrinker.best))
    }

    pub(crate) fn lane_of(&self, finding: &Finding) -> Option<usize> {
        self.lanes.iter().position(|lane| lane.info().name == finding.signature.codec)
    }

    fn shown_again(&mut self, lane: usize, finding: &Finding) -> Result<Option<Finding>, Error> {
        let findings =
            self.check_on(1 << lane, &finding.ty, &finding.input, finding.probe.as_ref())?.findings;
        Ok(findings.into_iter().find(|found| found.signature == finding.signature))
    }
}

impl Shrinker<'_> {
    fn probe(&self) -> Option<Probe> {
        serde_json::from_value(self.best.probe.clone()?).ok()
    }

    fn shorten_probe(&mut self) -> Result<bool, Error> {
        for probe in self.probe().map(|probe| probe.shorter()).unwrap_or_default() {
            if self.attempt_probe(&self.best.ty.clone(), &self.best.input.clone(), Some(&probe))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Keeps the candidate if it is smaller and shows the same fault.
    fn attempt(&mut self, ty: &NamedType, bytes: &[u8]) -> Result<bool, Error> {
        Ok(rank(&ty.ty, bytes) < rank(&self.best.ty.ty, &self.best.input)
            && self.attempt_probe(ty, bytes, None)?)
    }

    /// Keeps the candidate if it shows the same fault, with `probe` or else the one there is.
    fn attempt_probe(
        &mut self,
        ty: &NamedType,
        bytes: &[u8],
        probe: Option<&Probe>,
    ) -> Result<bool, Error> {
        if self.budget == 0 {
            return Ok(false);
        }
        // The type keeps the name that the user knows it by.
        let ty = &if ty.ty.structure() == self.best.ty.ty.structure() {
            self.best.ty.clone()
        } else {
            ty.clone()
        };
        let id = self.checker.types.id(ty);
        let lane = &mut self.checker.lanes[self.lane];
        if lane.offers(id, &self.checker.types)?.is_empty() {
            return Ok(false);
        }
        let (cost, restarts) = (lane.info().cost.min(64), lane.session.restarts());
        let probe = probe.map(|probe| serde_json::json!(probe)).or(self.best.probe.clone());
        let candidate =
            Finding { ty: ty.clone(), input: bytes.to_vec(), probe, ..self.best.clone() };
        let shown = self.checker.shown_again(self.lane, &candidate)?;
        let restarts = self.checker.lanes[self.lane].session.restarts() - restarts;
        let per_restart = BUDGET / if self.best.signature.kind == Kind::Crash { 64 } else { 4 };
        self.budget = self
            .budget
            .saturating_sub(cost * (1 + bytes.len() as u64 / 256) + restarts * per_restart);
        if self.started.elapsed() > MAX_TIME {
            self.budget = 0;
        }
        Ok(shown.map(|shown| self.best = shown).is_some())
    }

    /// As [`attempt`](Self::attempt), for a type alone and then as a container's only field.
    fn attempt_part(&mut self, ty: &Type, bytes: &[u8]) -> Result<bool, Error> {
        for form in [Form::Alone, Form::AsField] {
            if let Some((id, bytes)) = self.checker.testable(self.lane, form, ty, bytes)?
                && self.attempt(&self.checker.types.named(id).clone(), &bytes)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
