//! One codec with its session and its last answers, as one worker has it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use sszdiff_codecs::{
    Answer, Answers, Codec, CodecInfo, Difference, Limits, Operation, Operations, Session, Status,
};
use sszdiff_reference::View;

use super::batch::{Batch, Item};
use super::deadline::Deadline;
use super::journal::Journal;
use super::rerun::rerun;
use super::types::{TypeId, Types};
use crate::error::Error;
use crate::operations::{DECODING_STAND_INS, PROBES, REUSING, taking};
use crate::restriction::Restriction;

pub(crate) struct OpenCodec {
    pub codec: Arc<dyn Codec>,
    pub session: Box<dyn Session>,
    pub limits: Limits,
    /// Operations that it is never asked for.
    pub skipped: Operations,
    /// By type, once it is bound.
    offers: Vec<Option<Offers>>,
    /// By type, once it is needed. Empty for a codec without restricted fields.
    restrictions: RefCell<HashMap<TypeId, Option<Rc<Restriction>>>>,
    /// By type, for those that a client defines otherwise than the spec.
    differences: HashMap<TypeId, Vec<Difference>>,
    /// The items of the last batch that were put to the codec, with their operations.
    pub asked: Vec<(usize, Operations)>,
    pub answers: Answers,
    /// The journal's number for the first of those items.
    pub first_number: usize,
    /// If the last batch had earlier inputs and the process failed between answers: after how many.
    pub failed_after: Option<usize>,
    pub journal: Journal,
    pub deadline: Deadline,
    /// In the codec's own calls.
    pub spent: Duration,
    /// Whether a batch has taken a quarter of the time that it was allowed.
    pub has_been_slow: bool,
}

/// What a codec is asked of one type.
#[derive(Clone, Copy)]
struct Offers {
    on_valid: Operations,
    on_malformed: Operations,
}

impl OpenCodec {
    pub fn new(codec: Arc<dyn Codec>, limits: Limits) -> Result<Self, Error> {
        Ok(Self {
            session: codec.session(limits)?,
            codec,
            limits,
            skipped: Operations::NONE,
            offers: Vec::new(),
            restrictions: RefCell::default(),
            differences: HashMap::new(),
            asked: Vec::new(),
            answers: Answers::default(),
            first_number: 0,
            failed_after: None,
            journal: Journal::default(),
            deadline: Deadline::default(),
            spent: Duration::ZERO,
            has_been_slow: false,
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
        let mut offered = self.session.bind(id, types.named(id))?;
        // No library's adapter declares such a limit, so its answers would be about another type.
        if !self.info().may_enforce_soft_limits() && types.ty(id).holds_progressive_limit() {
            offered = Operations::NONE;
        }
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

    /// What the codec's manifest restricts within a type, if anything.
    pub fn restriction(&self, id: TypeId, types: &Types) -> Option<Rc<Restriction>> {
        let only = &self.info().only;
        if only.is_empty() {
            return None;
        }
        let mut known = self.restrictions.borrow_mut();
        known.entry(id).or_insert_with(|| Restriction::of(types.ty(id), only).map(Rc::new)).clone()
    }

    /// The differences in a client's definition that change what it makes of an input.
    pub fn differences_for(&self, id: TypeId, bytes: &[u8], types: &Types) -> Vec<&Difference> {
        let Some(all) = self.differences.get(&id) else { return Vec::new() };
        let verdict = View::new(types.ty(id), bytes);
        let affects = |difference: &&Difference| match (&difference.behind_list, &verdict) {
            (None, _) => true,
            (Some(list), Ok(view)) => view.descend(list).count() > 0,
            (Some(list), Err(violation)) => violation.steps().starts_with(list),
        };
        all.iter().filter(affects).collect()
    }

    /// Fills `asked` and `answers` from the items that are for the codec at `index`.
    pub(super) fn ask(
        &mut self,
        index: usize,
        batch: &Rc<Batch>,
        types: &Types,
    ) -> Result<(), Error> {
        self.asked.clear();
        self.answers.clear();
        let mut affected = Vec::new();
        let mut cases = Vec::with_capacity(batch.items.len());
        let mut may_skip_repeats = Vec::with_capacity(batch.items.len());
        let mut bytes = 0;
        for (position, item) in
            batch.items.iter().enumerate().filter(|(_, item)| item.codecs.contains(index))
        {
            let operations = self.operations_for(item, types)?;
            if !self.differences.is_empty()
                && !self.differences_for(item.type_id, batch.bytes(item), types).is_empty()
            {
                affected.push((position, item));
            } else if !operations.is_empty() {
                let case = batch.case(item, operations, types, batch.wants_reasons);
                bytes += case.bytes.len() + item.probe.as_ref().map_or(0, |it| it.size());
                self.asked.push((position, operations));
                cases.push(case);
                may_skip_repeats.push(item.may_skip_repeats);
            }
        }
        self.first_number = self.journal.end();
        self.failed_after = None;
        match (&batch.earlier, cases.first()) {
            (_, None) => {}
            (Some(earlier), Some(only)) => {
                self.failed_after =
                    rerun(&self.codec, self.limits, types, earlier, *only, &mut self.answers)?;
            }
            (None, Some(_)) => {
                self.journal.note(batch, &self.asked, bytes);
                let started = Instant::now();
                let allowed = self.limits.time_for(batch.data_size());
                self.deadline.during(allowed, || {
                    self.session.run_without_repeats(&cases, &may_skip_repeats, &mut self.answers)
                })?;
                let took = started.elapsed();
                self.spent += took;
                self.has_been_slow |= took > allowed / 4;
            }
        }
        for (position, item) in affected {
            self.answer_by_definition(position, item, batch, types);
        }
        Ok(())
    }

    /// To a client with another definition the item is of another type. Its answers would be many
    /// symptoms of that one fault, so the difference stands for them all.
    fn answer_by_definition(&mut self, position: usize, item: &Item, batch: &Batch, types: &Types) {
        if !item.operations.without(self.skipped).contains(Operation::Definition) {
            return;
        }
        let differences = self.differences_for(item.type_id, batch.bytes(item), types);
        let details: Vec<_> = differences.iter().map(|it| &*it.detail).collect();
        self.answers.push(Status::Ok, details.join("; ").as_bytes());
        self.asked.push((position, Operations::of(&[Operation::Definition])));
    }

    /// Each of the last answers, with its item's position and its operation.
    pub fn last_answers(&self) -> impl Iterator<Item = (usize, Operation, Answer<'_>)> {
        let asked = self.asked.iter().flat_map(|(at, all)| all.iter().map(move |it| (*at, it)));
        asked.zip(self.answers.iter()).map(|((at, operation), answer)| (at, operation, answer))
    }
}
