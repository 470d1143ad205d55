//! From one wrong answer to its hits: reduce it, and read a hit off each least case.

use std::time::Duration;

use sszdiff_codecs::Operation;
use sszdiff_reporter::{KnownList, Signature};

use super::blame::blame;
use super::cause;
use super::definitions::hits_of_definition;
use super::hand_written::hits_of_parts_definitions;
use super::hit::{Diagnosis, Hit};
use super::place::place_of;
use super::wrong_root::WrongRoots;
use crate::error::Error;
use crate::reduce::{Budget, Failure, Trials, locating, reduce, same_fault};

/// Each candidate for a fresh codec costs a process, so reduction ends where it stands after this.
const TIME_IN_FRESH_CODECS: Duration = Duration::from_secs(5);

/// Files the wrong answers of one codec.
pub(crate) struct Filer<'a> {
    pub trials: Trials<'a>,
    pub(super) known: &'a KnownList,
    pub(super) wrong_roots: &'a mut WrongRoots,
}

impl Filer<'_> {
    /// There is at least one. The least cases that they are read off are added to `least`.
    pub(super) fn hits_of(
        &mut self,
        met: Failure,
        least: &mut Vec<Failure>,
    ) -> Result<Vec<Hit>, Error> {
        if met.answer.operation == Operation::Definition {
            let hits = hits_of_definition(&mut self.trials, &met);
            return Ok(hits.into_iter().map(|hit| self.filed(hit)).collect());
        }
        let needs_budget = met.case.question.earlier.is_some() && self.trials.budget.is_none();
        if needs_budget {
            self.trials.budget = Some(Budget::new(TIME_IN_FRESH_CODECS, 1));
        }
        let found = reduce(&mut self.trials, met, locating, &mut same_fault)?;
        let mut hits = Vec::new();
        for failure in found {
            let of_definitions = hits_of_parts_definitions(&mut self.trials, &failure)?;
            if of_definitions.is_empty() {
                hits.push(self.hit_of(failure.clone())?);
            }
            hits.extend(of_definitions.into_iter().map(|hit| self.filed(hit)));
            least.push(failure);
        }
        if needs_budget {
            self.trials.budget = None;
        }
        Ok(hits)
    }

    pub(super) fn hit_of(&mut self, mut least: Failure) -> Result<Hit, Error> {
        let blames = blame(&mut self.trials, self.wrong_roots, &mut least)?;
        // A client's part, taken alone, may be known where its field is not. So the finding keeps the holder.
        let outermost = least.case.holders().last().map(|(holder, _)| holder).filter(|holder| {
            self.trials.is_client()
                && holder.answer.operation == least.answer.operation
                && holder.case.view().get(&least.case.steps_in_input(&blames[0].steps)).is_some()
        });
        let shown = outermost.unwrap_or(&least);
        let needs_earlier_inputs = !least.case.question.earlier_inputs().is_empty();
        let steps = match outermost {
            Some(_) => least.case.steps_in_input(&blames[0].steps),
            None => blames[0].steps.clone(),
        };
        let mut routes = Vec::new();
        let mut diagnoses = Vec::new();
        for blame in blames {
            let (place, route) = place_of(&mut self.trials, &least, shown, &blame);
            let first = needs_earlier_inputs.then(|| cause::after_earlier_inputs(&least.answer));
            diagnoses
                .push(Diagnosis { causes: first.into_iter().chain(blame.causes).collect(), place });
            routes.push(route);
        }
        let mut hit = Hit::new(self.trials.asker, self.trials.codec, shown.clone(), diagnoses);
        hit.steps = steps;
        hit.route = routes.swap_remove(0);
        if needs_earlier_inputs && least.answer.is_costly() {
            hit.signature.operation = Signature::ANY_OPERATION.into();
        }
        Ok(self.filed(hit))
    }

    pub(super) fn filed(&self, mut hit: Hit) -> Hit {
        hit.file(self.known, self.trials.info());
        hit
    }
}
