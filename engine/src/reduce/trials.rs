//! Putting the reducer's candidates to one codec, within a budget.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::rc::Rc;
use std::time::{Duration, Instant};

use sszdiff_codecs::{CodecInfo, Operations};

use super::case::Case;
use crate::ask::{Asker, Question};
use crate::compare::{WrongAnswer, WrongAnswers, compare};
use crate::error::Error;

const MAX_REMEMBERED: usize = 16 << 10;
/// An outcome with larger wrong answers is not remembered.
const MAX_REMEMBERED_BYTES: usize = 1024;

/// An interpreter pays no more than this for a candidate, or it would hardly get to try any.
const MAX_COST: u64 = 64;
/// A candidate is paid for once more for each this many bytes.
const BYTES_FOR_ONE_COST: u64 = 256;
const COST_OF_A_FRESH_CODEC: u64 = Budget::USUAL / 300;

/// What a codec made of one question.
#[derive(Default)]
pub(crate) struct Outcome {
    pub compared: Operations,
    pub wrong: Vec<WrongAnswer>,
}

impl Outcome {
    pub fn agrees(&self) -> bool {
        self.wrong.is_empty() && !self.compared.is_empty()
    }

    /// The wrong answers to `case` that follow from no other.
    pub fn independent(&self, case: &Case) -> Vec<WrongAnswer> {
        if self.wrong.is_empty() {
            return Vec::new();
        }
        WrongAnswers { ty: &case.ty, is_valid: case.is_valid(), all: &self.wrong }.independent()
    }
}

/// The outcomes of one codec's earlier candidates, by a digest of the question. A known fault leads
/// to the same few candidates on every hit, and those are then not asked again.
#[derive(Default)]
pub(crate) struct Memory {
    outcomes: HashMap<u64, Rc<Outcome>>,
    hasher: RandomState,
    /// Set once the codec's answers are seen to depend on what it was asked before.
    pub is_off: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Budget {
    /// In small candidates put to a Rust library.
    left: u64,
    for_a_restart: u64,
    end: Instant,
}

impl Budget {
    const USUAL: u64 = 400_000;

    /// It ends after `time`, or once the codec's process has had this many `restarts`.
    pub fn new(time: Duration, restarts: u64) -> Self {
        Self {
            left: Self::USUAL,
            for_a_restart: Self::USUAL / restarts,
            end: Instant::now() + time,
        }
    }
}

pub(crate) struct Trials<'a> {
    pub asker: &'a mut Asker,
    pub codec: usize,
    pub memory: &'a mut Memory,
    pub budget: Option<Budget>,
    /// Candidates that went wrong in another way than the one that they were made to test.
    pub side_failures: Vec<Question>,
}

impl<'a> Trials<'a> {
    pub fn new(asker: &'a mut Asker, codec: usize, memory: &'a mut Memory) -> Self {
        Self { asker, codec, memory, budget: None, side_failures: Vec::new() }
    }

    /// The same trials for a search within a search. The caller takes back what is left of the budget.
    pub fn lend(&mut self) -> Trials<'_> {
        Trials { budget: self.budget, ..Trials::new(self.asker, self.codec, self.memory) }
    }

    pub fn info(&self) -> &CodecInfo {
        self.asker.codecs[self.codec].info()
    }

    pub fn is_client(&self) -> bool {
        self.info().has_own_definitions
    }

    pub fn is_spent(&self) -> bool {
        self.budget.as_ref().is_some_and(|it| it.left == 0 || Instant::now() > it.end)
    }

    /// A value that the reducer has made for `case`, as the codec can hold it.
    pub fn fitted(&self, case: &Case, bytes: Vec<u8>) -> Vec<u8> {
        self.asker.fitted(self.codec, case.question.type_id, bytes)
    }

    pub fn ask(&mut self, question: &Question) -> Result<Rc<Outcome>, Error> {
        let Question { earlier, type_id, bytes, probe, operations } = question;
        let request = probe.as_ref().map(|asked| &asked.request);
        let key = (earlier.is_none() && !self.memory.is_off)
            .then(|| self.memory.hasher.hash_one((type_id, bytes, request, operations.0)));
        let remembered = key.and_then(|key| self.memory.outcomes.get(&key).cloned());
        let restarts = self.asker.codecs[self.codec].session.restarts();
        let outcome = remembered.map_or_else(|| self.ask_anew(question).map(Rc::new), Ok)?;
        self.pay(question, self.asker.codecs[self.codec].session.restarts() - restarts);
        let sizes = outcome.wrong.iter().map(|it| it.payload.len() + it.expected.1.len());
        if let Some(key) = key.filter(|_| sizes.sum::<usize>() <= MAX_REMEMBERED_BYTES) {
            if self.memory.outcomes.len() >= MAX_REMEMBERED {
                self.memory.outcomes.clear();
            }
            self.memory.outcomes.insert(key, outcome.clone());
        }
        Ok(outcome)
    }

    pub fn ask_anew(&mut self, question: &Question) -> Result<Outcome, Error> {
        let batch = self.asker.batch_of(question);
        self.asker.ask(self.codec, &batch)?;
        let mut agreed = Operations::NONE;
        let found = compare(self.asker, self.codec, &batch, |_, compared| agreed = compared)?.pop();
        Ok(match found {
            Some(it) => Outcome { compared: it.compared, wrong: it.wrong },
            None => Outcome { compared: agreed, wrong: Vec::new() },
        })
    }

    /// A remembered answer costs the same, so that a shrunk input does not depend on what came before.
    fn pay(&mut self, question: &Question, restarts: u64) {
        let for_each = self.info().cost.min(MAX_COST);
        let Some(budget) = &mut self.budget else { return };
        let cost = for_each * (1 + question.bytes.len() as u64 / BYTES_FOR_ONE_COST)
            + restarts * budget.for_a_restart
            + question.earlier.as_ref().map_or(0, |_| COST_OF_A_FRESH_CODEC);
        budget.left = budget.left.saturating_sub(cost);
    }
}
