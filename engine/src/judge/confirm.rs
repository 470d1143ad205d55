//! Whether a hit comes again in a fresh codec: alone, after earlier inputs, or not at all.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use sszdiff_codecs::Operation::{self, Marshal, Root, Unmarshal};
use sszdiff_codecs::{Answers, Codec, Lapse, Operations, Status};
use sszdiff_reporter::{Finding, Signature};
use sszdiff_schema::Structure;

use super::Verdict;
use super::{Confirm, Divergence, Hit, Judge};
use crate::check::{Checked, LaneSet, Question, Words};
use crate::operations::{EVERY, PROBES};
use crate::sequence::{Rerun, Sequence, Step};
use crate::{Checker, Error};

const AFTER_EARLIER_INPUTS: &str = "after earlier inputs";

/// What one lane has found out about the signatures that it has met.
#[derive(Default)]
pub(crate) struct Confirmations {
    shown_alone: HashSet<Signature>,
    /// For a signature that did not show alone: what its hit became, and how many there have been.
    /// A known outcome holds only for the type that it was found for, since its scope may end there.
    not_alone: HashMap<(Signature, Option<Structure>), (Hit, u64)>,
}

impl Confirmations {
    /// What an earlier hit like `hit` became, and whether it is time to look again. A fresh process
    /// is too slow for every hit, so they are looked at ever more rarely.
    fn precedent(&mut self, hit: &Hit) -> Option<(Hit, bool)> {
        let Finding { signature, ty, .. } = &hit.finding;
        let keys = [None, Some(ty.ty.structure())].map(|ty| (signature.clone(), ty));
        let key = keys.iter().find(|key| self.not_alone.contains_key(key))?;
        let (outcome, hits) = self.not_alone.get_mut(key)?;
        *hits += 1;
        Some((outcome.clone(), hits.is_power_of_two()))
    }

    /// `ty` is the only type that the outcome holds for, if there is one.
    fn remember(&mut self, met: &Hit, ty: Option<Structure>, outcome: &Hit) {
        let entry = self.not_alone.entry((met.finding.signature.clone(), ty));
        entry.and_modify(|(old, _)| *old = outcome.clone()).or_insert_with(|| (outcome.clone(), 1));
    }
}

impl Hit {
    /// Its input, with the one operation that went wrong.
    pub(crate) fn question(&self) -> Question<'_> {
        let Finding { ty, input, probe, .. } = &self.finding;
        let operations = Operations::of(&[self.divergence.operation]);
        Question { ty, bytes: input, probe: probe.as_ref(), operations }
    }

    /// Gives it the one signature of all that goes wrong in this way only in a used process. The
    /// constructor is left out, since state that one type leaves behind spoils any other.
    fn depend_on(&mut self, sequence: &Sequence) {
        let site = self.divergence.cause_and_site().map(|(cause, _)| format!("{cause}, "));
        self.causes.insert(0, format!("{}{AFTER_EARLIER_INPUTS}", site.unwrap_or_default()));
        if self.divergence.is_costly() {
            self.finding.signature.operation = Signature::ANY_OPERATION.into();
        }
        let probe = self.finding.probe.take();
        self.finding.probe = Some(Sequence { probe, ..sequence.clone() }.to_json());
    }

    fn give_up(&mut self, last_errors: &str) {
        let what = self.divergence.cause_and_site().map(|(cause, _)| cause);
        let what = what.unwrap_or_else(|| "a wrong answer".into());
        self.causes = vec![format!("{what}{}", Signature::UNREPRODUCED)];
        self.finding.signature.operation = Signature::ANY_OPERATION.into();
        if !last_errors.trim().is_empty() {
            self.finding.actual += &format!("\nThe child's last standard error:\n{last_errors}");
        }
    }
}

impl Checker {
    /// Leaves `hit` as it is if it shows alone. Otherwise it becomes a hit that needs earlier
    /// inputs, or an unreproduced one.
    pub(super) fn confirm(&mut self, lane: usize, hit: &mut Hit) -> Result<(), Error> {
        let confirmations = &mut self.lanes[lane].confirmations;
        // A session gives a crash or a hang as an answer only once a fresh child has repeated it.
        let is_repeated = matches!(hit.divergence.status, Status::Crash | Status::Timeout);
        if is_repeated || confirmations.shown_alone.contains(&hit.finding.signature) {
            return Ok(());
        }
        let outcome = match confirmations.precedent(hit) {
            Some((outcome, false)) => outcome,
            _ if self.shows_alone(lane, hit)? => {
                self.lanes[lane].confirmations.shown_alone.insert(hit.finding.signature.clone());
                return Ok(());
            }
            Some((outcome, true)) if !outcome.finding.signature.is_unreproduced() => outcome,
            _ => {
                let outcome = self.search_history(lane, hit)?;
                let ty = outcome.is_described.then(|| hit.finding.ty.ty.structure());
                self.lanes[lane].confirmations.remember(hit, ty, &outcome);
                outcome
            }
        };
        *hit = Hit { accounts_for: hit.accounts_for, ..outcome };
        Ok(())
    }

    /// An answer that is wrong at random would pass one trial too often, so a new fault gets two.
    fn shows_alone(&mut self, lane: usize, hit: &Hit) -> Result<bool, Error> {
        let trials = if hit.is_described { 1 } else { 2 };
        self.shows_every_time(trials, lane, &[], &hit.question(), &hit.divergence)
    }

    fn shows_every_time(
        &mut self,
        trials: usize,
        lane: usize,
        earlier: &[Step],
        question: &Question,
        like: &Divergence,
    ) -> Result<bool, Error> {
        for _ in 0..trials {
            if !self.shows_after(lane, earlier, question, like)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a fresh codec that is given `earlier` then goes wrong on `question` as `like` does.
    pub(crate) fn shows_after(
        &mut self,
        lane: usize,
        earlier: &[Step],
        question: &Question,
        like: &Divergence,
    ) -> Result<bool, Error> {
        let (wrong, _) = self.wrong_after(lane, earlier, question)?;
        let is_in_question = question.operations.contains(like.operation) && !like.is_costly();
        let is_it = |it: &Divergence| !is_in_question || it.operation == like.operation;
        Ok(wrong.iter().any(|it| it.fails_like(like) && is_it(it)))
    }

    /// A fresh codec's wrong answers, and after how many cases its process failed if it did.
    fn wrong_after(
        &mut self,
        lane: usize,
        earlier: &[Step],
        question: &Question,
    ) -> Result<(Vec<Divergence>, Option<usize>), Error> {
        let mut session =
            Rerun::new(&self.lanes[lane].codec, earlier).start(self.lanes[lane].limits);
        self.with_question(LaneSet::only(lane), question, |checker, batch| {
            let item = &batch.items[0];
            let operations = checker.lanes[lane].operations_for(item, &checker.types)?;
            if operations.is_empty() {
                return Ok((Vec::new(), None));
            }
            let mut answers = Answers::default();
            let case = batch.case(item, operations, &checker.types, true);
            let failed_after = session.answer(question.ty, case, &mut answers)?;
            let wrong = operations.iter().zip(answers.iter()).filter(|(operation, answer)| {
                answer.status != Status::Unsupported && !batch.agrees(item, *operation, *answer)
            });
            let wrong =
                wrong.map(|(operation, answer)| Divergence::new(batch, item, operation, answer));
            Ok((wrong.collect(), failed_after))
        })
    }

    /// What `met` becomes, given that it does not show alone.
    fn search_history(&mut self, lane: usize, met: &Hit) -> Result<Hit, Error> {
        let Divergence { operation, asked_with, journal_position, .. } = met.divergence;
        let question = met.question();
        let mut history = self.lanes[lane].journal.steps_before(journal_position, &self.types);
        let before: Operations = asked_with.iter().filter(|other| *other < operation).collect();
        if !before.is_empty() {
            let ty = question.ty.clone();
            history.push(Step {
                ty,
                operations: before,
                bytes: question.bytes.into(),
                request: None,
            });
        }
        for earlier in ever_longer_ends(&history) {
            if self.shows_every_time(3, lane, earlier, &question, &met.divergence)? {
                return self.hit_after(lane, earlier, met);
            }
        }
        // An operation can spoil the very value that the next one of its case works on.
        let together = Question { operations: asked_with, ..question };
        if self.shows_every_time(2, lane, &[], &together, &met.divergence)? {
            return Ok(met.clone());
        }
        let mut hit = met.clone();
        hit.give_up(&self.lanes[lane].session.last_errors());
        hit.file(&self.known);
        Ok(hit)
    }

    /// The hit for `met`'s input after `earlier`. Whichever operation comes first suffers from what
    /// those left behind, so the plainest that does is taken, and the fault is one issue.
    fn hit_after(&mut self, lane: usize, earlier: &[Step], met: &Hit) -> Result<Hit, Error> {
        let own = met.divergence.operation;
        let plainer = [Unmarshal, Root, Marshal].into_iter().take_while(|plain| *plain != own);
        for operation in plainer.chain([own]) {
            let probe = met.finding.probe.clone().filter(|_| PROBES.contains(operation));
            let operations = Operations::of(&[operation]);
            let sequence = Sequence { earlier: earlier.into(), operations, probe };
            let checked = self.check_after(lane, &sequence, &met.finding.ty, &met.finding.input)?;
            if let Some(mut hit) = checked.hits.into_iter().find(needs_earlier_inputs) {
                hit.place.types.clone_from(&met.place.types);
                hit.file(&self.known);
                return Ok(hit);
            }
        }
        let mut hit = met.clone();
        let operations = Operations::of(&[own]);
        hit.depend_on(&Sequence { earlier: earlier.into(), operations, probe: None });
        hit.file(&self.known);
        Ok(hit)
    }

    /// Checks an input in fresh codecs that are given the sequence first. A hit that does not show
    /// without it has it as its probe.
    pub(crate) fn check_after(
        &mut self,
        lane: usize,
        sequence: &Sequence,
        ty: &sszdiff_schema::NamedType,
        bytes: &[u8],
    ) -> Result<Checked, Error> {
        let rerun: Arc<dyn Codec> =
            Arc::new(Rerun::new(&self.lanes[lane].codec, &sequence.earlier));
        let mut checker = Checker::new(&[rerun], self.lanes[lane].limits)?;
        checker.lanes[0].skipped = EVERY.without(sequence.operations);
        let probe = sequence.probe.as_ref();
        let question = Question { ty, bytes, probe, operations: sequence.operations };
        let mut checked =
            checker.judge_question(LaneSet::ALL, &question, Confirm::Nothing, Words::With)?;
        for hit in &mut checked.hits {
            let first_filed_as = hit.finding.signature.clone();
            if !sequence.earlier.is_empty()
                && !self.shows_after(lane, &[], &hit.question(), &hit.divergence)?
            {
                hit.depend_on(sequence);
            }
            hit.file(&self.known);
            for (_, verdict) in checked.codecs.iter_mut().flat_map(|codec| &mut codec.verdicts) {
                if *verdict.signature() == first_filed_as {
                    *verdict = Verdict::on(hit, matches!(verdict, Verdict::Explained(_)));
                }
            }
        }
        checked.list_findings();
        Ok(checked)
    }

    /// Checks an input in a fresh codec that is asked for one operation and nothing else.
    pub(crate) fn check_alone(
        &mut self,
        lane: usize,
        ty: &sszdiff_schema::NamedType,
        bytes: &[u8],
        operation: Operation,
        probe: Option<serde_json::Value>,
    ) -> Result<Checked, Error> {
        let operations = Operations::of(&[operation]);
        self.check_after(lane, &Sequence { earlier: Vec::new(), operations, probe }, ty, bytes)
    }

    /// The hit for a failure of a child that no single operation brought about again.
    pub(super) fn judge_lapse(&mut self, lane: usize, lapse: &Lapse) -> Result<Hit, Error> {
        let history = self.lanes[lane].journal.steps_before(usize::MAX, &self.types);
        let mut met = self.lapse_hit(lane, history.last(), lapse);
        met.give_up("");
        met.file(&self.known);
        match self.lanes[lane].confirmations.precedent(&met) {
            Some((outcome, is_due)) if !is_due || !outcome.finding.signature.is_unreproduced() => {
                return Ok(outcome);
            }
            _ => {}
        }
        let outcome = self.repeat_lapse(lane, &history, lapse)?.unwrap_or_else(|| met.clone());
        // The type of the last input before a lapse is chance, so the outcome holds for all types.
        self.lanes[lane].confirmations.remember(&met, None, &outcome);
        Ok(outcome)
    }

    fn repeat_lapse(
        &mut self,
        lane: usize,
        history: &[Step],
        lapse: &Lapse,
    ) -> Result<Option<Hit>, Error> {
        for steps in ever_longer_ends(history) {
            let (last, earlier) = steps.split_last().expect("no end is empty");
            let hit = self.lapse_hit(lane, Some(last), lapse);
            let question = Question { operations: last.operations, ..hit.question() };
            let (wrong, Some(cases)) = self.wrong_after(lane, earlier, &question)? else {
                continue;
            };
            if !wrong.iter().any(|it| it.fails_like(&hit.divergence)) {
                continue;
            }
            let (last, earlier) = steps[..cases].split_last().expect("it failed on a case");
            let mut hit = self.lapse_hit(lane, Some(last), lapse);
            let question = Question { operations: last.operations, ..hit.question() };
            if self.shows_after(lane, earlier, &question, &hit.divergence)? {
                let operations = last.operations;
                hit.depend_on(&Sequence { earlier: earlier.into(), operations, probe: None });
                hit.file(&self.known);
                return Ok(Some(hit));
            }
        }
        Ok(None)
    }

    /// A hit that lays `lapse` on `step`, or on an empty input where the journal has none.
    fn lapse_hit(&mut self, lane: usize, step: Option<&Step>, lapse: &Lapse) -> Hit {
        let id = step.map_or(0, |step| self.types.id(&step.ty));
        let operation = step.and_then(|step| step.operations.iter().next()).unwrap_or(Unmarshal);
        let divergence = Divergence {
            operation,
            filed_as: operation,
            status: lapse.status,
            payload: lapse.text.clone().into(),
            expected: (Status::Unsupported, Vec::new()),
            asked_with: Operations::NONE,
            journal_position: 0,
        };
        let causes = super::hit::causes_on_valid(&divergence, &[]);
        let bytes = step.map_or(&[][..], |step| &step.bytes);
        let mut hit = Judge::new(self, lane).hit(id, bytes, divergence, &[], causes);
        hit.finding.probe = step.and_then(Step::probe).map(|probe| serde_json::json!(probe));
        hit
    }
}

fn needs_earlier_inputs(hit: &Hit) -> bool {
    hit.causes[0].ends_with(AFTER_EARLIER_INPUTS)
}

/// The last step, the last 4, the last 16 and so on, up to all. Most state is left by a recent input.
fn ever_longer_ends(steps: &[Step]) -> impl Iterator<Item = &[Step]> {
    let first = (!steps.is_empty()).then_some(1);
    let lengths =
        std::iter::successors(first, |length| (*length < steps.len()).then(|| 4 * length));
    lengths.map(|length: usize| &steps[steps.len().saturating_sub(length)..])
}
