//! What a worker counts for one codec between two entries in the ledger. These are arrays, because
//! the named maps of the stored totals are too slow to touch for each input.

use sszdiff_codecs::Operations;
use sszdiff_reporter::{CodecTotals, Exercised, Verdicts};
use sszdiff_schema::{Constructor, Rule};

use crate::ask::Item;
use crate::file::Judgement;

#[derive(Default)]
pub(super) struct CodecCounts {
    pub unsupported_inputs: u64,
    pub spared_inputs: u64,
    pub reached_sites: u64,
    pub blocked_sites: u64,
    /// The types of which the worker has just compared its first valid value.
    pub newly_compared_types: Vec<usize>,
    inputs: u64,
    unspecified: u64,
    avoiding_values: u64,
    wrong_answers: Verdicts,
    /// A codec is asked only a few different sets of operations.
    operations: Vec<(Operations, u64)>,
    rules: [[Exercised; Constructor::ALL.len()]; Rule::ALL.len()],
}

impl CodecCounts {
    #[inline]
    pub fn count(&mut self, item: &Item, is_input: bool, compared: Operations, agreed: bool) {
        if compared.is_empty() || agreed && item.is_unspecified() {
            self.unspecified += compared.len() as u64;
            return;
        }
        self.count_operations(compared);
        self.inputs += u64::from(is_input);
        if let Err(violation) = &item.verdict {
            self.rules[violation.rule as usize][violation.constructor as usize] +=
                Exercised { agreed: agreed.into(), diverged: (!agreed).into() };
        }
    }

    #[inline]
    fn count_operations(&mut self, compared: Operations) {
        match self.operations.iter_mut().find(|(operations, _)| *operations == compared) {
            Some((_, count)) => *count += 1,
            None => self.operations.push((compared, 1)),
        }
    }

    pub fn count_judgement(&mut self, judgement: &Judgement) {
        for (_, verdict) in &judgement.verdicts {
            verdict.count_in(&mut self.wrong_answers);
        }
        if let Some(avoiding) = &judgement.avoiding {
            self.avoiding_values += 1;
            self.count_operations(avoiding.compared);
        }
    }

    pub fn into_totals(self) -> CodecTotals {
        let mut totals = CodecTotals::default();
        totals.inputs = self.inputs;
        totals.unsupported_inputs = self.unsupported_inputs;
        totals.spared_inputs = self.spared_inputs;
        totals.coverage.reached = self.reached_sites;
        totals.coverage.blocked = self.blocked_sites;
        totals.unspecified = self.unspecified;
        totals.avoiding_values = self.avoiding_values;
        totals.wrong_answers = self.wrong_answers;
        for (operations, count) in self.operations {
            for operation in operations.iter() {
                *totals.operations.entry(operation.name().into()).or_default() += count
            }
        }
        for (rule, cells) in Rule::ALL.iter().zip(self.rules) {
            for (constructor, counts) in Constructor::ALL
                .iter()
                .zip(cells)
                .filter(|(_, counts)| *counts != Exercised::default())
            {
                totals
                    .rules
                    .entry(rule.name().into())
                    .or_default()
                    .insert(constructor.name().into(), counts);
            }
        }
        totals
    }
}
