//! A lane: one codec with its session and its state, as one checker has it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use sszdiff_codecs::{
    Answers, Codec, CodecError, CodecInfo, Difference, Limits, Operation, Operations, Session,
    Status,
};
use sszdiff_reference::View;

use super::journal::Journal;
use super::{Batch, Item, TypeId, Types};
use crate::Error;
use crate::judge::{Confirmations, Divergence, WrongTrees};
use crate::operations::{DECODING_STAND_INS, PROBES, REUSING, taking};
use crate::refusals::Restriction;
use crate::supervise::Pulse;

pub(crate) struct Lane {
    pub codec: Arc<dyn Codec>,
    pub session: Box<dyn Session>,
    /// By type, once it is bound.
    offers: Vec<Option<Offers>>,
    /// By type, once it is needed. Empty for a codec without restricted fields.
    pub restrictions: RefCell<HashMap<TypeId, Option<Arc<Restriction>>>>,
    /// By type, for those that a client defines otherwise than the spec.
    differences: HashMap<TypeId, Vec<Difference>>,
    /// The items of the last batch that were put to the codec, with their operations.
    pub asked: Vec<(usize, Operations)>,
    pub answers: Answers,
    pub skipped: Operations,
    pub pulse: Pulse,
    /// In the codec's own calls.
    pub spent: Duration,
    pub limits: Limits,
    pub journal: Journal,
    pub confirmations: Confirmations,
    pub wrong_trees: WrongTrees,
}

/// What a codec is asked of one type.
#[derive(Clone, Copy)]
struct Offers {
    on_valid: Operations,
    on_malformed: Operations,
}

/// An item on which the codec went wrong.
pub(crate) struct Diverging {
    /// In its batch.
    pub position: usize,
    /// The operations that were not unsupported.
    pub answered: Operations,
    pub wrong: Vec<Divergence>,
}

impl Lane {
    pub fn new(codec: Arc<dyn Codec>, limits: Limits) -> Result<Self, Error> {
        Ok(Self {
            session: codec.session(limits)?,
            codec,
            offers: Vec::new(),
            restrictions: RefCell::default(),
            differences: HashMap::new(),
            asked: Vec::new(),
            answers: Answers::default(),
            skipped: Operations::NONE,
            pulse: Pulse::default(),
            spent: Duration::ZERO,
            limits,
            journal: Journal::default(),
            confirmations: Confirmations::default(),
            wrong_trees: WrongTrees::default(),
        })
    }

    pub fn info(&self) -> &CodecInfo {
        self.codec.info()
    }

    #[inline]
    pub fn offers(&mut self, id: TypeId, types: &Types) -> Result<Operations, Error> {
        Ok(self.bound(id, types)?.on_valid)
    }

    /// The operations that `item` calls for and the codec offers.
    #[inline]
    pub fn operations_for(&mut self, item: &Item, types: &Types) -> Result<Operations, Error> {
        let offers = self.bound(item.type_id, types)?;
        Ok(item.operations
            & if item.verdict.is_ok() { offers.on_valid } else { offers.on_malformed })
    }

    #[inline]
    fn bound(&mut self, id: TypeId, types: &Types) -> Result<Offers, Error> {
        match self.offers.get(id as usize) {
            Some(Some(offers)) => Ok(*offers),
            _ => self.bind(id, types),
        }
    }

    fn bind(&mut self, id: TypeId, types: &Types) -> Result<Offers, Error> {
        let offered = self.session.bind(id, types.named(id))?;
        let differences = self.session.differences(id);
        let mut withheld = self.skipped;
        if !differences.is_empty() {
            // These bring in other values, which a difference may affect.
            withheld = withheld | PROBES | REUSING;
            self.differences.insert(id, differences);
        }
        let on_valid = offered.without(withheld);
        let needless = DECODING_STAND_INS.without(Operations::of(&[taking(offered)]));
        let offers = Offers { on_valid, on_malformed: on_valid.without(needless) };
        self.offers.resize(self.offers.len().max(id as usize + 1), None);
        self.offers[id as usize] = Some(offers);
        Ok(offers)
    }

    /// The differences in a client's definition that change what it makes of an item.
    pub fn differences_for(&self, item: &Item, bytes: &[u8], types: &Types) -> Vec<&Difference> {
        let affects = |difference: &&Difference| match (&difference.behind_list, &item.verdict) {
            (None, _) => true,
            (Some(list), Ok(_)) => {
                View::assume_valid(types.ty(item.type_id), bytes).descend(list).count() > 0
            }
            (Some(list), Err(violation)) => violation.steps().starts_with(list),
        };
        self.differences.get(&item.type_id).into_iter().flatten().filter(affects).collect()
    }

    /// Fills `asked` and `answers` from the items that lane `index` takes.
    pub fn ask(&mut self, index: usize, batch: &Batch, types: &Types) -> Result<(), Error> {
        self.asked.clear();
        self.answers.clear();
        let mut affected = Vec::new();
        let mut cases = Vec::with_capacity(batch.items.len());
        let mut may_skip_repeats = Vec::with_capacity(batch.items.len());
        for (position, item) in
            batch.items.iter().enumerate().filter(|(_, item)| item.takers.contains(index))
        {
            let operations = self.operations_for(item, types)?;
            if !self.differences.is_empty()
                && !self.differences_for(item, batch.bytes(item), types).is_empty()
            {
                affected.push((position, item));
            } else if !operations.is_empty() {
                self.asked.push((position, operations));
                let case = batch.case(item, operations, types, batch.wants_reasons);
                self.journal.note(&case);
                cases.push(case);
                may_skip_repeats.push(item.may_skip_repeats);
            }
        }
        if !cases.is_empty() {
            let started = Instant::now();
            let allowed = self.limits.time_for(batch.data_size());
            self.pulse.during(allowed, || {
                self.session.run_without_repeats(&cases, &may_skip_repeats, &mut self.answers)
            })?;
            self.spent += started.elapsed();
        }
        for (position, item) in affected {
            self.answer_by_definition(position, item, batch, types);
        }
        Ok(())
    }

    /// To a client with another definition the item is of another type. Its answers would be many
    /// symptoms of that one fault, so the difference stands for them all.
    fn answer_by_definition(&mut self, position: usize, item: &Item, batch: &Batch, types: &Types) {
        if !item.operations.contains(Operation::Definition)
            || self.skipped.contains(Operation::Definition)
        {
            return;
        }
        let differences = self.differences_for(item, batch.bytes(item), types);
        let details: Vec<_> = differences.iter().map(|it| &*it.detail).collect();
        self.answers.push(Status::Ok, details.join("; ").as_bytes());
        self.asked.push((position, Operations::of(&[Operation::Definition])));
        self.journal.note(&batch.case(item, Operations::NONE, types, false));
    }

    /// The positions of the items to which one of the last answers is an allowed refusal.
    pub fn allowed_refusals(&self, batch: &Batch, types: &Types) -> Vec<usize> {
        if !self.info().may_enforce_soft_limits() {
            return Vec::new();
        }
        let asked = self.asked.iter().flat_map(|(at, all)| all.iter().map(move |it| (*at, it)));
        let allowed = asked.zip(self.answers.iter()).filter(|((position, operation), answer)| {
            let item = &batch.items[*position];
            !batch.agrees(item, *operation, *answer)
                && self.is_allowed_refusal(batch, item, *operation, *answer, types)
        });
        allowed.map(|((position, _), _)| position).collect()
    }

    /// Compares the last answers with the spec's. `agreed` gets the position of each item on which all
    /// agree, with the operations that were compared; the other items are returned.
    pub fn compare(
        &self,
        batch: &Batch,
        types: &Types,
        mut agreed: impl FnMut(usize, Operations),
    ) -> Result<Vec<Diverging>, Error> {
        let mut found = Vec::new();
        let mut answers = self.answers.iter();
        let first_in_journal = self.journal.end() - self.asked.len();
        for (&(position, operations), journal_position) in self.asked.iter().zip(first_in_journal..)
        {
            let item = &batch.items[position];
            let mut answered = operations;
            let mut wrong = Vec::new();
            for operation in operations.iter() {
                let missing = || CodecError(format!("{} gave too few answers", self.info().name));
                let answer = answers.next().ok_or_else(missing)?;
                if answer.status == Status::Unsupported {
                    answered = answered.without(Operations::of(&[operation]));
                } else if !batch.agrees(item, operation, answer) {
                    if self.is_allowed_refusal(batch, item, operation, answer, types) {
                        answered = answered.without(Operations::of(&[operation]));
                        continue;
                    }
                    let divergence = Divergence::new(batch, item, operation, answer);
                    wrong.push(Divergence {
                        asked_with: operations,
                        journal_position,
                        ..divergence
                    });
                }
            }
            if wrong.is_empty() {
                agreed(position, answered);
            } else {
                found.push(Diverging { position, answered, wrong });
            }
        }
        Ok(found)
    }
}
