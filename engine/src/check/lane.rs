//! One codec, as one checker sees it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use sszdiff_codecs::{Answers, Codec, CodecError, CodecInfo, Limits, Operations, Session, Status};

use super::judge::{Divergence, divergences};
use super::{Batch, Item, TypeId, Types};
use crate::Error;
use crate::supervise::Pulse;

pub(crate) struct Lane {
    codec: Arc<dyn Codec>,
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
    limits: Limits,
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
    pub fn ask(
        &mut self,
        index: usize,
        batch: &Batch,
        types: &Types,
        explain: bool,
    ) -> Result<(), Error> {
        self.asked.clear();
        self.answers.clear();
        let mut cases = Vec::with_capacity(batch.items.len());
        for (position, item) in
            batch.items.iter().enumerate().filter(|(_, item)| item.takers >> index & 1 == 1)
        {
            let operations = item.operations & self.offers(item.type_id, types)?;
            if !operations.is_empty() {
                self.asked.push((position, operations));
                cases.push(batch.case(item, operations, types, explain));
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

    /// The positions of the items on which the codec diverges, each with its divergences.
    pub fn diverging(
        &mut self,
        index: usize,
        batch: &Batch,
        types: &Types,
        mut count: impl FnMut(&Item, Operations, bool),
    ) -> Result<Vec<(usize, Vec<Divergence>)>, Error> {
        self.ask(index, batch, types, false)?;
        let mut found = Vec::new();
        let mut answers = self.answers.iter();
        for &(position, operations) in &self.asked {
            let (item, own_answers) = (&batch.items[position], answers.clone());
            let (mut compared, mut all_agree) = (operations, true);
            for operation in operations.iter() {
                let missing = || CodecError(format!("{} gave too few answers", self.info().name));
                let answer = answers.next().ok_or_else(missing)?;
                if answer.status == Status::Unsupported {
                    compared = compared.iter().filter(|other| *other != operation).collect();
                } else {
                    all_agree &= batch.agrees(item, operation, answer);
                }
            }
            count(item, compared, all_agree);
            if !all_agree {
                let given = operations
                    .iter()
                    .zip(own_answers)
                    .filter(|(operation, _)| compared.contains(*operation));
                found.push((position, divergences(batch, item, &given.collect::<Vec<_>>())));
            }
        }
        Ok(found)
    }
}
