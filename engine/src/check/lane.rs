//! One codec, as one checker sees it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use sszdiff_codecs::{Answers, Codec, CodecError, CodecInfo, Limits, Operations, Session, Status};

use super::journal::Journal;
use super::{Batch, TypeId, Types};
use crate::Error;
use crate::judge::{Confirmations, Divergence, WrongTrees};
use crate::supervise::Pulse;

pub(crate) struct Lane {
    pub codec: Arc<dyn Codec>,
    pub session: Box<dyn Session>,
    /// By type, once it is bound.
    offers: Vec<Option<Operations>>,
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
        match self.offers.get(id as usize) {
            Some(Some(offers)) => Ok(*offers),
            _ => self.bind(id, types),
        }
    }

    fn bind(&mut self, id: TypeId, types: &Types) -> Result<Operations, Error> {
        let offers = self
            .session
            .bind(id, types.named(id))?
            .iter()
            .filter(|operation| !self.skipped.contains(*operation))
            .collect();
        self.offers.resize(self.offers.len().max(id as usize + 1), None);
        self.offers[id as usize] = Some(offers);
        Ok(offers)
    }

    /// Fills `asked` and `answers` from the items that lane `index` takes.
    pub fn ask(&mut self, index: usize, batch: &Batch, types: &Types) -> Result<(), Error> {
        self.asked.clear();
        self.answers.clear();
        let mut cases = Vec::with_capacity(batch.items.len());
        for (position, item) in
            batch.items.iter().enumerate().filter(|(_, item)| item.takers >> index & 1 == 1)
        {
            let operations = item.operations & self.offers(item.type_id, types)?;
            if !operations.is_empty() {
                self.asked.push((position, operations));
                let case = batch.case(item, operations, types, batch.wants_reasons);
                self.journal.note(&case);
                cases.push(case);
            }
        }
        if cases.is_empty() {
            return Ok(());
        }
        let started = Instant::now();
        let allowed = self.limits.time_for(batch.data_size());
        self.pulse.during(allowed, || self.session.run(&cases, &mut self.answers))?;
        self.spent += started.elapsed();
        Ok(())
    }

    /// Compares the last answers with the spec's. `agreed` gets the position of each item on which all
    /// agree, with the operations that were compared; the other items are returned.
    pub fn compare(
        &self,
        batch: &Batch,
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
                    answered = answered.iter().filter(|other| *other != operation).collect();
                } else if !batch.agrees(item, operation, answer) {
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
