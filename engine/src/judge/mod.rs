//! From wrong answers to verdicts. Every command and fuzz target gets its findings here.
//!
//! Each wrong answer ends as a finding, as explained by a named finding, or as unreproduced:
//!
//! 1. `explain` sets aside those that follow from another on the same input.
//! 2. `parts` and `fields` find what is to blame for each of the rest, and give hits. For a probe,
//!    `probes` does, with `steps` and `calls`.
//! 3. The known entries' scopes settle each hit's signature.
//! 4. `confirm` repeats the first hit of a signature in a fresh codec, alone or after earlier inputs.
//!
//! The further values that step 2 tries are limited in number. A fault that only a value past those
//! limits would show is left to other inputs.

mod calls;
mod confirm;
mod definitions;
mod divergence;
mod explain;
mod fields;
mod hit;
mod parts;
mod probes;
mod steps;
mod wrong_tree;

use std::collections::HashMap;

pub(crate) use confirm::Confirmations;
pub(crate) use divergence::Divergence;
use explain::WrongAnswers;
pub(crate) use hit::Hit;
use hit::{causes_by_site, encoding_family};
pub(crate) use parts::Form;
use parts::Traced;
use sszdiff_codecs::{Operation, Operations, Status};
use sszdiff_reference::Violation;
use sszdiff_reporter::{Signature, Verdicts};
use sszdiff_schema::Rule;
pub(crate) use wrong_tree::WrongTrees;

use crate::check::{Batch, Diverging, Item, LaneSet, TypeId};
use crate::operations::row;
use crate::{Checker, Error};

/// What became of one wrong answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is a hit of this issue.
    Finding(Signature),
    /// It follows from a hit of this issue, in another operation.
    Explained(Signature),
    /// It could not be repeated, and is reported as this issue.
    Unreproduced(Signature),
}

impl Verdict {
    /// The issue that it names.
    pub fn signature(&self) -> &Signature {
        match self {
            Self::Finding(it) | Self::Explained(it) | Self::Unreproduced(it) => it,
        }
    }

    /// `finding`, `explained` or `unreproduced`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Finding(_) => "finding",
            Self::Explained(_) => "explained",
            Self::Unreproduced(_) => "unreproduced",
        }
    }

    fn on(hit: &Hit, is_explained: bool) -> Self {
        match hit.finding.signature.clone() {
            signature if signature.is_unreproduced() => Self::Unreproduced(signature),
            signature if is_explained => Self::Explained(signature),
            signature => Self::Finding(signature),
        }
    }

    pub(crate) fn count_in(&self, counts: &mut Verdicts) {
        match self {
            Self::Finding(_) => counts.findings += 1,
            Self::Unreproduced(_) => counts.unreproduced += 1,
            Self::Explained(signature) => {
                counts.explained += 1;
                *counts.explained_by.entry(signature.id()).or_default() += 1;
            }
        }
    }
}

/// The outcome for one input on which one codec went wrong.
#[derive(Default)]
pub(crate) struct Judgement {
    /// The item's position in its batch.
    pub position: usize,
    pub hits: Vec<Hit>,
    /// One for each wrong answer. The operation is `None` for an answer to another question: a
    /// value that avoids the input's faults, or a child's failure between answers.
    pub verdicts: Vec<(Option<Operation>, Verdict)>,
    /// The operations that agreed on a value that avoids the input's faults.
    pub compared_on_avoiding: Operations,
}

/// Whether a first hit is repeated in a fresh codec. Shrinking and replaying see to that themselves.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Confirm {
    FirstHits,
    Nothing,
}

/// Judges one input of one codec.
struct Judge<'a> {
    checker: &'a mut Checker,
    lane: usize,
    /// Each enclosing value tries the same parts again once it has been repaired.
    traced: HashMap<(TypeId, Vec<u8>), Traced>,
    /// Values that went wrong in another way than the one that they were made to test.
    strays: Vec<(TypeId, Vec<u8>)>,
}

impl Checker {
    /// Judges the answers that a lane has just given for `batch`. `count` gets the position of each
    /// item that the codec took, the operations that were compared, and whether all agreed.
    pub(crate) fn judge_answers(
        &mut self,
        lane: usize,
        batch: &Batch,
        confirm: Confirm,
        mut count: impl FnMut(usize, Operations, bool),
    ) -> Result<Vec<Judgement>, Error> {
        self.lanes[lane].journal.forget_old();
        let diverging = self.lanes[lane]
            .compare(batch, &self.types, |position, compared| count(position, compared, true))?;
        let mut judgements = Vec::new();
        for answers in diverging {
            let (judgement, compared) = Judge::new(self, lane).judge(batch, &answers, confirm)?;
            count(answers.position, compared, false);
            judgements.push(judgement);
        }
        // Left with the session, they are judged with the next batch that confirms.
        if confirm == Confirm::FirstHits {
            for lapse in self.lanes[lane].session.take_lapses() {
                let hit = self.judge_lapse(lane, &lapse)?;
                let verdicts = vec![(None, Verdict::on(&hit, false))];
                judgements.push(Judgement { hits: vec![hit], verdicts, ..Judgement::default() });
            }
        }
        Ok(judgements)
    }
}

impl<'a> Judge<'a> {
    fn new(checker: &'a mut Checker, lane: usize) -> Self {
        Self { checker, lane, traced: HashMap::new(), strays: Vec::new() }
    }

    /// The judgement, and the operations whose answers say something of their own.
    fn judge(
        &mut self,
        batch: &Batch,
        answers: &Diverging,
        confirm: Confirm,
    ) -> Result<(Judgement, Operations), Error> {
        let item = &batch.items[answers.position];
        let ty = self.checker.types.ty(item.type_id).clone();
        let wrong = WrongAnswers { ty: &ty, is_valid: item.verdict.is_ok(), all: &answers.wrong };
        let mut judgement = self.find_hits(item, batch.bytes(item), wrong.independent())?;
        judgement.position = answers.position;
        for hit in &mut judgement.hits {
            hit.file(&self.checker.known);
            if confirm == Confirm::FirstHits && !hit.is_of_definition() {
                self.checker.confirm(self.lane, hit)?;
            }
        }
        // Where a definition differs, the input was not put to the codec.
        let mut compared = answers.answered.without(Operations::of(&[Operation::Definition]));
        for answer in wrong.all {
            let origin = wrong.origin(answer).operation;
            let hit = judgement.hits.iter().find(|hit| hit.accounts_for.contains(origin));
            let hit = hit.expect("each independent wrong answer gives a hit");
            let is_explained = hit.divergence.operation != answer.operation;
            judgement.verdicts.push((Some(answer.operation), Verdict::on(hit, is_explained)));
            // A decoder's answer is still a comparison where only the encoder spoils its result.
            let has_decoded = answer.status == Status::Ok
                && row(answer.operation).decodes()
                && !row(hit.divergence.operation).decodes();
            if is_explained && !has_decoded {
                compared = compared.without(Operations::of(&[answer.operation]));
            }
        }
        for hit in &judgement.hits {
            let signature = &hit.finding.signature;
            if judgement.verdicts.iter().all(|(_, verdict)| verdict.signature() != signature) {
                judgement.verdicts.push((None, Verdict::on(hit, false)));
            }
        }
        Ok((judgement, compared))
    }

    fn find_hits(
        &mut self,
        item: &Item,
        bytes: &[u8],
        independent: Vec<Divergence>,
    ) -> Result<Judgement, Error> {
        let id = item.type_id;
        let mut judgement = Judgement::default();
        match (&item.verdict, &item.probe) {
            _ if independent.iter().any(|it| it.operation == Operation::Definition) => {
                judgement.hits = self.on_definition(item, bytes, &independent[0]);
            }
            (Err(violation), _) => {
                let hits =
                    independent.into_iter().map(|it| self.on_malformed(id, bytes, violation, it));
                judgement.hits.extend(hits);
            }
            (Ok(_), Some(asked)) => {
                for divergence in independent {
                    judgement.hits.extend(self.judge_probe(id, bytes, asked, divergence)?);
                }
            }
            (Ok(_), None) => {
                let traced = self.trace(id, bytes, independent)?;
                judgement.hits = traced.hits;
                judgement.compared_on_avoiding = traced.agreed_on_avoiding;
            }
        }
        judgement.hits.extend(self.trace_strays()?);
        Ok(judgement)
    }

    fn on_malformed(
        &self,
        id: TypeId,
        bytes: &[u8],
        violation: &Violation,
        divergence: Divergence,
    ) -> Hit {
        let causes = causes_by_site(&divergence).unwrap_or_else(|| match divergence.status {
            Status::Ok => vec![cause_of_accepting(violation.rule)],
            // Several rules can lead into one unchecked loop or allocation, so the rule is left out.
            _ => vec![format!("on a malformed {}", encoding_family(violation.constructor))],
        });
        let mut hit = self.hit(id, bytes, divergence, violation.steps(), causes);
        hit.place.blames_field = self.has_own_definitions();
        hit
    }

    /// A value that the judge has made, as this codec can hold it.
    fn fitted(&self, id: TypeId, bytes: Vec<u8>) -> Vec<u8> {
        self.checker.fitted(self.lane, id, bytes)
    }

    fn has_own_definitions(&self) -> bool {
        self.checker.lanes[self.lane].info().has_own_definitions
    }

    /// Asks for `operations` on valid values. The wrong answers that are kept are the independent ones.
    fn try_values<'v>(
        &mut self,
        values: impl IntoIterator<Item = (TypeId, &'v [u8])>,
        operations: Operations,
        mut agreed: impl FnMut(Operations),
    ) -> Result<Vec<Diverging>, Error> {
        let lane = self.lane;
        self.checker.with_batch(LaneSet::only(lane), values, operations, |checker, batch| {
            checker.lanes[lane].ask(lane, batch, &checker.types)?;
            let mut found = checker.lanes[lane]
                .compare(batch, &checker.types, |_, compared| agreed(compared))?;
            for Diverging { position, wrong, .. } in &mut found {
                let ty = checker.types.ty(batch.items[*position].type_id);
                *wrong = WrongAnswers { ty, is_valid: true, all: wrong }.independent();
            }
            // The sweep meets each difference by itself, and it explains no other answer.
            found.retain(|it| it.wrong.iter().all(|it| it.operation != Operation::Definition));
            Ok(found)
        })
    }
}

/// The cause of an issue in which a codec accepts inputs that break `rule`.
pub(crate) fn cause_of_accepting(rule: Rule) -> String {
    format!("accepts {rule}")
}
