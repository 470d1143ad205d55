//! A verdict for each wrong answer of a batch, and the hits behind those.

use std::rc::Rc;

use sszdiff_codecs::{Operation, Operations, Status};
use sszdiff_reporter::KnownList;

use super::confirm::Confirmations;
use super::filer::Filer;
use super::hit::Hit;
use super::verdict::Verdict;
use super::wrong_root::WrongRoots;
use crate::ask::{Asker, Batch};
use crate::compare::{Disagreement, WrongAnswer, WrongAnswers, compare};
use crate::error::Error;
use crate::operations::{EVERY, MAX_FULLY_CHECKED_BYTES, row};
use crate::reduce::{Case, Failure, Memory, Trials, avoiding};

/// Each round gets past all the faults that give one answer, so few are needed. A fault that only a
/// later round would show is left to other inputs.
const MAX_ROUNDS: usize = 12;
/// The sweep meets each difference in a definition by itself, so the judge's own values do not ask.
const CALLS: Operations = Operations(EVERY.0 & !Operations::of(&[Operation::Definition]).0);

/// The outcome for one input on which one codec went wrong.
#[derive(Default)]
pub(crate) struct Judgement {
    /// The item's position in its batch.
    pub position: usize,
    pub hits: Vec<Hit>,
    /// One for each wrong answer. The operation is `None` for an answer to another question: a
    /// value that avoids the input's faults, or a child's failure between answers.
    pub verdicts: Vec<(Option<Operation>, Verdict)>,
    pub avoiding: Option<Avoiding>,
}

/// A value that avoids an input's faults, and the operations that agreed on it.
pub(crate) struct Avoiding {
    pub bytes: Rc<[u8]>,
    pub compared: Operations,
}

/// Whether a first hit is repeated in a fresh codec. Replaying sees to that itself.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Confirm {
    FirstHits,
    Nothing,
}

pub(crate) struct Judge {
    pub known: KnownList,
    /// What has been learnt of each codec, by its position.
    codecs: Vec<(Memory, WrongRoots, Confirmations)>,
}

impl Judge {
    pub fn new(codecs: usize) -> Self {
        Self {
            known: KnownList::default(),
            codecs: (0..codecs).map(|_| Default::default()).collect(),
        }
    }

    pub(super) fn filer<'a>(
        &'a mut self,
        asker: &'a mut Asker,
        codec: usize,
    ) -> (Filer<'a>, &'a mut Confirmations) {
        let (memory, wrong_roots, confirmations) = &mut self.codecs[codec];
        let trials = Trials::new(asker, codec, memory);
        (Filer { trials, known: &self.known, wrong_roots }, confirmations)
    }

    /// Judges the answers that a codec has just given for `batch`. `count` gets the position of each
    /// item that the codec took, the operations that were compared, and whether all agreed.
    pub fn judge(
        &mut self,
        asker: &mut Asker,
        codec: usize,
        batch: &Batch,
        confirm: Confirm,
        mut count: impl FnMut(usize, Operations, bool),
    ) -> Result<Vec<Judgement>, Error> {
        asker.codecs[codec].journal.forget_old();
        let disagreements = compare(asker, codec, batch, |at, compared| count(at, compared, true))?;
        let confirms = confirm == Confirm::FirstHits && batch.earlier.is_none();
        let (mut filer, confirmations) = self.filer(asker, codec);
        let mut judgements = Vec::new();
        for Disagreement { position, compared, wrong } in disagreements {
            let question = batch.question(position, wrong[0].asked_with);
            let input = Case::new(question, &filer.trials.asker.types);
            let is_valid = batch.items[position].verdict.is_ok();
            let wrong = WrongAnswers { ty: &input.ty, is_valid, all: &wrong };
            let mut judgement = Judgement { position, ..find_hits(&mut filer, &input, &wrong)? };
            if confirms {
                let hits =
                    judgement.hits.into_iter().map(|it| confirmations.confirm(&mut filer, it));
                judgement.hits = hits.collect::<Result<_, _>>()?;
            }
            count(position, compared.without(judgement.give_verdicts(&wrong)), false);
            judgements.push(judgement);
        }
        // Left with the session, they are judged with the next batch that confirms.
        if confirms {
            for failed in filer.trials.asker.codecs[codec].session.take_lapses() {
                let hit = confirmations.hit_between_answers(&mut filer, &failed)?;
                let verdicts = vec![(None, Verdict::on(&hit.signature, false))];
                judgements.push(Judgement { hits: vec![hit], verdicts, ..Judgement::default() });
            }
        }
        Ok(judgements)
    }
}

/// The hits of the input, and then of the reducer's candidates that went wrong in other ways.
fn find_hits(filer: &mut Filer, input: &Case, wrong: &WrongAnswers) -> Result<Judgement, Error> {
    let mut judgement = Judgement::default();
    judgement.avoiding =
        add_hits(filer, input.clone(), wrong.independent(), true, &mut judgement.hits)?;
    for question in std::mem::take(&mut filer.trials.side_failures) {
        let case = asked_in_full(Case::new(question, &filer.trials.asker.types));
        let (wrong, _) = independent_answers(filer, &case)?;
        add_hits(filer, case, wrong, false, &mut judgement.hits)?;
    }
    filer.trials.side_failures.clear();
    Ok(judgement)
}

/// Adds the hits behind `wrong`, makes the parts at fault neutral, and goes on until the codec agrees.
fn add_hits(
    filer: &mut Filer,
    mut input: Case,
    mut wrong: Vec<WrongAnswer>,
    is_judged_input: bool,
    hits: &mut Vec<Hit>,
) -> Result<Option<Avoiding>, Error> {
    for round in 0..MAX_ROUNDS {
        let can_go_on = input.is_valid()
            && input.question.earlier.is_none()
            && !wrong.iter().any(WrongAnswer::is_costly);
        let mut least = Vec::new();
        for answer in wrong {
            let is_to_input = is_judged_input && round == 0;
            let accounts_for = if is_to_input { answer.only_operation() } else { Operations::NONE };
            for hit in filer.hits_of(Failure::new(&input, answer), &mut least)? {
                let is_same =
                    |it: &&mut Hit| it.signature == hit.signature && it.place() == hit.place();
                match hits.iter_mut().find(is_same) {
                    Some(first) => first.accounts_for = first.accounts_for | accounts_for,
                    None => hits.push(Hit { accounts_for, ..hit }),
                }
            }
        }
        let next = if can_go_on { avoiding(&mut filer.trials, &input, &least)? } else { None };
        let Some(next) = next else { break };
        input = asked_in_full(next);
        let compared;
        (wrong, compared) = independent_answers(filer, &input)?;
        if wrong.is_empty() {
            let is_of_value = input.probe().is_none() && !compared.is_empty();
            return Ok(is_of_value.then_some(Avoiding { bytes: input.question.bytes, compared }));
        }
    }
    Ok(None)
}

/// A large value is asked no more than it was.
fn asked_in_full(case: Case) -> Case {
    let is_small = case.question.bytes.len() <= MAX_FULLY_CHECKED_BYTES && case.probe().is_none();
    case.asking(if is_small { CALLS } else { case.question.operations & CALLS })
}

/// The wrong answers to `case` that follow from no other, and the operations that were compared.
fn independent_answers(
    filer: &mut Filer,
    case: &Case,
) -> Result<(Vec<WrongAnswer>, Operations), Error> {
    let outcome = filer.trials.ask_anew(&case.question)?;
    Ok((outcome.independent(case), outcome.compared))
}

impl Judgement {
    pub fn compared_on_avoiding(&self) -> Operations {
        self.avoiding.as_ref().map_or(Operations::NONE, |it| it.compared)
    }

    /// The result is the operations whose answers say nothing of their own, and are no comparison.
    fn give_verdicts(&mut self, wrong: &WrongAnswers) -> Operations {
        // Where a definition differs, the input was not put to the codec.
        let mut uncounted = Operations::of(&[Operation::Definition]);
        for answer in wrong.all {
            let origin = wrong.origin(answer).operation;
            let hit = self.hits.iter().find(|hit| hit.accounts_for.contains(origin));
            let hit = hit.expect("each independent wrong answer gives a hit");
            let is_explained = hit.answer().operation != answer.operation;
            self.verdicts.push((Some(answer.operation), Verdict::on(&hit.signature, is_explained)));
            // A decoder's answer is still a comparison where only the encoder spoils its result.
            let has_decoded = answer.status == Status::Ok
                && row(answer.operation).decodes()
                && !row(hit.answer().operation).decodes();
            if is_explained && !has_decoded {
                uncounted = uncounted | answer.only_operation();
            }
        }
        for Hit { signature, .. } in &self.hits {
            if self.verdicts.iter().all(|(_, verdict)| verdict.signature() != signature) {
                self.verdicts.push((None, Verdict::on(signature, false)));
            }
        }
        uncounted
    }
}
