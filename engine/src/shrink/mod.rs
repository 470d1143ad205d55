//! The smallest type and bytes that still show a finding's signature.

mod bytes;
mod sequence;
mod types;

use std::borrow::Cow;
use std::time::{Duration, Instant};

use sszdiff_codecs::Operation;
use sszdiff_reporter::{Finding, Kind};
use sszdiff_schema::{NamedType, Type};

use crate::check::{LaneSet, Question, Words};
use crate::judge::{Confirm, Form, Hit};
use crate::probe::Probe;
use crate::sequence::Sequence;
use crate::{Checker, Error};

/// In candidates put to a Rust library. A slower codec, a larger input or a fault that stops the
/// process pays more for each.
const BUDGET: u64 = 400_000;

/// An interpreter pays no more than this for a candidate, or it would hardly get to try any.
const MAX_COST: u64 = 64;
/// A candidate is paid for once more for each this many bytes.
const BYTES_FOR_ONE_COST: u64 = 256;
/// The restarts of a child that use the budget up. One after a hang or an allocation takes far longer.
const RESTARTS_AFTER_CRASHES: u64 = 64;
const OTHER_RESTARTS: u64 = 4;

/// Ends the shrinking of a fault that takes seconds to show. Others spend their budget sooner.
const MAX_TIME: Duration = Duration::from_secs(4);

struct Shrinker<'a> {
    checker: &'a mut Checker,
    lane: usize,
    best: Hit,
    /// Whether each candidate gets a fresh process.
    is_careful: bool,
    budget: u64,
    started: Instant,
}

/// Fewer bytes come first, then a simpler type, then smaller bytes.
fn rank<'a>(ty: &Type, bytes: &'a [u8]) -> (usize, u64, &'a [u8]) {
    (bytes.len(), types::complexity(ty), bytes)
}

fn rank_of(finding: &Finding) -> (usize, u64, &[u8]) {
    rank(&finding.ty.ty, &finding.input)
}

impl Checker {
    /// `None` if the finding does not show again, or its codec is not one of this checker's.
    pub fn shrink(&mut self, finding: &Finding) -> Result<Option<Finding>, Error> {
        Ok(self.smallest_hit(finding)?.map(|hit| hit.finding))
    }

    /// The result shows in a fresh codec, as it will have to when it is replayed.
    pub(crate) fn smallest_hit(&mut self, finding: &Finding) -> Result<Option<Hit>, Error> {
        let Some(lane) = self.lane_of(finding) else { return Ok(None) };
        if finding.signature.is_unreproduced() {
            return Ok(None);
        }
        if let Some(sequence) = Sequence::from_probe(finding.probe.as_ref())? {
            let Some(mut hit) = self.shown_again(lane, finding, false)? else { return Ok(None) };
            hit.finding.probe = Some(self.shrink_sequence(lane, &hit, sequence)?.to_json());
            return self.shrink_input(lane, hit, false).map(Some);
        }
        if let Some(hit) = self.shown_again(lane, finding, false)? {
            let hit = self.shrink_input(lane, hit, false)?;
            // A session gives a crash or a hang as an answer only from a fresh child.
            if matches!(finding.signature.kind, Kind::Crash | Kind::Timeout)
                || hit.is_of_definition()
                || self.shows_after(lane, &[], &hit.question(), &hit.divergence)?
            {
                return Ok(Some(hit));
            }
        }
        // The candidates have left state behind, on which the result came to depend.
        let hit = self.shown_again(lane, finding, true)?;
        hit.map(|hit| self.shrink_input(lane, hit, true)).transpose()
    }

    fn shrink_input(&mut self, lane: usize, best: Hit, is_careful: bool) -> Result<Hit, Error> {
        let started = Instant::now();
        let mut shrinker =
            Shrinker { checker: self, lane, best, is_careful, budget: BUDGET, started };
        while shrinker.shorten_probe()? || shrinker.descend()? {}
        shrinker.try_stand_ins()?;
        shrinker.try_small_claims()?;
        while shrinker.shorten_probe()?
            || shrinker.descend()?
            || shrinker.simplify_value()?
            || shrinker.simplify_type()?
            || shrinker.cut_bytes()?
        {}
        Ok(shrinker.best)
    }

    pub(crate) fn lane_of(&self, finding: &Finding) -> Option<usize> {
        self.lanes.iter().position(|lane| lane.info().name == finding.signature.codec)
    }

    /// The hit with the finding's signature that its input gives, if it gives one.
    fn shown_again(
        &mut self,
        lane: usize,
        finding: &Finding,
        in_fresh_process: bool,
    ) -> Result<Option<Hit>, Error> {
        let Finding { ty, input, probe, signature, .. } = finding;
        let checked = match Operation::from_name(&signature.operation) {
            Some(operation) if in_fresh_process => {
                self.check_alone(lane, ty, input, operation, probe.clone())?
            }
            _ => {
                let question = Question::new(ty, input, probe.as_ref());
                self.check_stored(LaneSet::only(lane), &question, Confirm::Nothing, Words::Without)?
            }
        };
        let hits = checked.hits.into_iter().filter(|hit| hit.finding.signature == *signature);
        Ok(hits.min_by(|a, b| rank_of(&a.finding).cmp(&rank_of(&b.finding))))
    }
}

impl Shrinker<'_> {
    fn probe(&self) -> Option<Probe> {
        serde_json::from_value(self.best.finding.probe.clone()?).ok()
    }

    fn shorten_probe(&mut self) -> Result<bool, Error> {
        for probe in self.probe().map(|probe| probe.shorter()).unwrap_or_default() {
            if self.attempt_probe(
                &self.best.finding.ty.clone(),
                &self.best.finding.input.clone(),
                Some(&probe),
            )? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Keeps the candidate if it is smaller and shows the same fault.
    fn attempt(&mut self, ty: &NamedType, bytes: &[u8]) -> Result<bool, Error> {
        let only = &self.checker.lanes[self.lane].info().only;
        let mut bytes = Cow::from(bytes);
        if !only.is_empty() {
            let id = self.checker.types.id(&self.with_known_name(ty));
            bytes = self.checker.fitted(self.lane, id, bytes.into()).into();
            // Fitting undoes many candidates, which then spend none of the budget.
            self.end_if_late();
        }
        Ok(rank(&ty.ty, &bytes) < rank_of(&self.best.finding)
            && self.attempt_probe(ty, &bytes, None)?)
    }

    /// A type keeps the name that the user knows it by.
    fn with_known_name(&self, ty: &NamedType) -> NamedType {
        let known = &self.best.finding.ty;
        if ty.ty.structure() == known.ty.structure() { known.clone() } else { ty.clone() }
    }

    fn end_if_late(&mut self) {
        if self.started.elapsed() > MAX_TIME {
            self.budget = 0;
        }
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
        let ty = &self.with_known_name(ty);
        let id = self.checker.types.id(ty);
        let lane = &mut self.checker.lanes[self.lane];
        if lane.offers(id, &self.checker.types)?.is_empty() {
            return Ok(false);
        }
        let cost = lane.info().cost.min(MAX_COST);
        let restarts = lane.session.restarts();
        let probe = probe.map(|probe| serde_json::json!(probe)).or(self.best.finding.probe.clone());
        let candidate =
            Finding { ty: ty.clone(), input: bytes.to_vec(), probe, ..self.best.finding.clone() };
        let shown = self.checker.shown_again(self.lane, &candidate, self.is_careful)?;
        let restarts = self.checker.lanes[self.lane].session.restarts() - restarts;
        let is_crash = self.best.finding.signature.kind == Kind::Crash;
        let per_restart = BUDGET / if is_crash { RESTARTS_AFTER_CRASHES } else { OTHER_RESTARTS };
        let spent = cost * (1 + bytes.len() as u64 / BYTES_FOR_ONE_COST) + restarts * per_restart;
        self.budget = self.budget.saturating_sub(spent);
        self.end_if_late();
        // The hit may be that of a value which avoids the candidate's faults, and so be larger.
        let Some(shown) = shown.filter(|hit| rank_of(&hit.finding) <= rank_of(&candidate)) else {
            return Ok(false);
        };
        self.best = shown;
        Ok(true)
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
