//! Whether a hit comes again in a fresh codec: alone, after earlier inputs, or not at all.

use std::collections::{HashMap, HashSet};

use sszdiff_codecs::{Answer, Lapse, Operation, Operations, Status};
use sszdiff_reporter::Signature;
use sszdiff_schema::Structure;

use super::cause;
use super::filer::Filer;
use super::hit::Hit;
use crate::ask::Question;
use crate::compare::WrongAnswer;
use crate::error::Error;
use crate::reduce::{Case, Failure, Trials};

/// What is known of the signatures that one codec has shown.
#[derive(Default)]
pub(super) struct Confirmations {
    shown_alone: HashSet<Signature>,
    /// For a signature that did not show alone: what its hit became, and how many there have been.
    /// A known outcome holds only for the type that it was found for, since its scope may end there.
    not_alone: HashMap<(Signature, Option<Structure>), (Hit, u64)>,
}

impl Confirmations {
    /// `hit` itself if it shows alone. Otherwise a hit that needs earlier inputs, or an unreproduced one.
    pub fn confirm(&mut self, filer: &mut Filer, hit: Hit) -> Result<Hit, Error> {
        // A session gives a crash or a hang as an answer only once a fresh child has repeated it.
        let is_repeated = matches!(hit.answer().status, Status::Crash | Status::Timeout);
        // A race is tried again when its issue is written, which then says how often it came.
        let needs_no_repeat = is_repeated || hit.answer().is_race() || hit.is_of_definition();
        if needs_no_repeat || self.shown_alone.contains(&hit.signature) {
            return Ok(hit);
        }
        // An answer that is wrong at random would pass one trial too often, so a new fault gets two.
        let trials = if hit.is_described { 1 } else { 2 };
        let alone = hit.failure.case.question.after(&[]);
        let outcome = match self.precedent(&hit) {
            Some((outcome, false)) => outcome,
            _ if shows(&mut filer.trials, &alone, hit.answer(), trials)? => {
                self.shown_alone.insert(hit.signature.clone());
                return Ok(hit);
            }
            Some((outcome, true)) if !outcome.signature.is_unreproduced() => outcome,
            _ => {
                filer.trials.memory.is_off = true;
                let outcome = search_history(filer, &hit)?;
                let ty = outcome.is_described.then(|| hit.failure.case.ty.structure());
                self.remember(&hit, ty, &outcome);
                outcome
            }
        };
        Ok(Hit { accounts_for: hit.accounts_for, ..outcome })
    }

    /// The hit for a child that failed, and that no single operation brought down again.
    pub fn hit_between_answers(&mut self, filer: &mut Filer, failed: &Lapse) -> Result<Hit, Error> {
        let history = filer.trials.asker.codecs[filer.trials.codec].journal.before(usize::MAX);
        let last =
            history.last().cloned().unwrap_or_else(|| Question::new(0, &[], Operations::NONE));
        let met = filer.hit_of(failure_on(&filer.trials, last, failed))?;
        let met = given_up(filer, met, String::new());
        match self.precedent(&met) {
            Some((outcome, is_due)) if !is_due || !outcome.signature.is_unreproduced() => {
                return Ok(outcome);
            }
            _ => {}
        }
        let outcome = repeat_failure(filer, &history, failed)?.unwrap_or_else(|| met.clone());
        // The type of the last input before such a failure is chance, so the outcome holds for all types.
        self.remember(&met, None, &outcome);
        Ok(outcome)
    }

    /// What an earlier hit like `hit` became, and whether it is time to look again. A fresh process
    /// is too slow for every hit, so they are looked at ever more rarely.
    fn precedent(&mut self, hit: &Hit) -> Option<(Hit, bool)> {
        let types = [None, Some(hit.failure.case.ty.structure())];
        let keys = types.map(|ty| (hit.signature.clone(), ty));
        let key = keys.iter().find(|key| self.not_alone.contains_key(key))?;
        let (outcome, hits) = self.not_alone.get_mut(key)?;
        *hits += 1;
        Some((outcome.clone(), hits.is_power_of_two()))
    }

    /// `ty` is the only type that the outcome holds for, if there is one.
    fn remember(&mut self, met: &Hit, ty: Option<Structure>, outcome: &Hit) {
        let entry = self.not_alone.entry((met.signature.clone(), ty));
        entry.and_modify(|(old, _)| *old = outcome.clone()).or_insert_with(|| (outcome.clone(), 1));
    }
}

/// Whether `question` goes wrong as `like` does, each of this many `times`.
pub(super) fn shows(
    trials: &mut Trials,
    question: &Question,
    like: &WrongAnswer,
    times: usize,
) -> Result<bool, Error> {
    let is_it = |it: &WrongAnswer| {
        it.fails_like(like) && (like.is_costly() || it.operation == like.operation)
    };
    for _ in 0..times {
        if !trials.ask_anew(question)?.wrong.iter().any(is_it) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// What `met` becomes, given that it does not show alone.
fn search_history(filer: &mut Filer, met: &Hit) -> Result<Hit, Error> {
    let Failure { case, answer } = &met.failure;
    let open = &filer.trials.asker.codecs[met.codec];
    let mut history = open.journal.before(answer.journal_number);
    let before: Operations = answer.asked_with.iter().filter(|it| *it < answer.operation).collect();
    if !before.is_empty() {
        history.push(case.asking(before).question);
    }
    for earlier in ever_longer_ends(&history) {
        let question = case.question.after(earlier);
        if shows(&mut filer.trials, &question, answer, 3)? {
            let start = Failure { case: Case { question, ..case.clone() }, answer: answer.clone() };
            let hits = filer.hits_of(start.clone(), &mut Vec::new())?.into_iter();
            let mut after_inputs =
                hits.filter(|it| !it.failure.case.question.earlier_inputs().is_empty());
            return after_inputs.next().map_or_else(|| filer.hit_of(start), Ok);
        }
    }
    // An operation can spoil the very value that the next one of its case works on.
    let together = case.asking(answer.asked_with).question.after(&[]);
    if shows(&mut filer.trials, &together, answer, 2)? {
        return Ok(met.clone());
    }
    let last_errors = filer.trials.asker.codecs[met.codec].session.last_errors();
    Ok(given_up(filer, met.clone(), last_errors))
}

fn given_up(filer: &Filer, mut hit: Hit, last_errors: String) -> Hit {
    hit.diagnoses.truncate(1);
    hit.diagnoses[0].causes = vec![cause::unreproduced(hit.answer())];
    hit.signature.operation = Signature::ANY_OPERATION.into();
    filer.filed(Hit { last_errors, ..hit })
}

/// The hit for the start of `history` that brings a fresh child down in the same way, if one does.
fn repeat_failure(
    filer: &mut Filer,
    history: &[Question],
    failed: &Lapse,
) -> Result<Option<Hit>, Error> {
    let ending_with_last = |trials: &Trials, inputs: &[Question]| {
        let (last, earlier) = inputs.split_last().expect("no end is empty");
        failure_on(trials, last.after(earlier), failed)
    };
    for inputs in ever_longer_ends(history) {
        let all = ending_with_last(&filer.trials, inputs);
        if shows(&mut filer.trials, &all.case.question, &all.answer, 1)?
            && let Some(count) = filer.trials.asker.codecs[filer.trials.codec].failed_after
        {
            let needed = ending_with_last(&filer.trials, &inputs[..count]);
            if shows(&mut filer.trials, &needed.case.question, &needed.answer, 1)? {
                return filer.hit_of(needed).map(Some);
            }
        }
    }
    Ok(None)
}

/// Lays a failure between answers on the first operation of `question`.
fn failure_on(trials: &Trials, question: Question, failed: &Lapse) -> Failure {
    let operation = question.operations.iter().next().unwrap_or(Operation::Unmarshal);
    let given = Answer { status: failed.status, payload: failed.text.as_bytes() };
    let anything = Answer { status: Status::Unsupported, payload: &[] };
    let answer = WrongAnswer::new(operation, given, anything);
    Failure { case: Case::new(question, &trials.asker.types), answer }
}

/// The last input, the last 4, the last 16 and so on, up to all. Most state is left by a recent input.
fn ever_longer_ends(inputs: &[Question]) -> impl Iterator<Item = &[Question]> {
    let first = (!inputs.is_empty()).then_some(1);
    let lengths =
        std::iter::successors(first, |length| (*length < inputs.len()).then(|| 4 * length));
    lengths.map(|length: usize| &inputs[inputs.len().saturating_sub(length)..])
}
