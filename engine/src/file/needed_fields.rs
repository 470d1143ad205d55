//! The fields that a fault needs to be zero or empty.
//!
//! Reduction makes parts zero to rule them out, so it cannot see these. They are looked for once, for
//! an issue's smallest case, and change nothing about how a hit is filed.

use std::time::Duration;

use sszdiff_corpus_generator::{ordinary_value, smallest};
use sszdiff_reporter::FieldPath;
use sszdiff_schema::Kind;

use super::hit::Hit;
use super::place::field_at;
use crate::error::Error;
use crate::reduce::{Budget, Case, Trials};

const TIME: Duration = Duration::from_secs(4);

/// Each field that the fault needs, if it needs a zero one beside the one that is blamed. Otherwise none.
pub(super) fn fields_with_zeros(trials: &mut Trials, hit: &Hit) -> Result<Vec<FieldPath>, Error> {
    let case = &hit.failure.case;
    let is_of_plain_value =
        case.is_valid() && case.probe().is_none() && case.question.earlier.is_none();
    if !is_of_plain_value || hit.answer().is_costly() || hit.is_of_definition() {
        return Ok(Vec::new());
    }
    trials.budget = Some(Budget::new(TIME, 1));
    for (depth, blamed) in hit.steps.iter().enumerate().rev() {
        let holder = case.view().descend(&hit.steps[..depth]);
        if !matches!(holder.ty().kind(), Kind::Container(_)) {
            continue;
        }
        let zeros = holder
            .parts()
            .enumerate()
            .filter(|(at, it)| at != blamed && it.bytes() == smallest(it.ty()));
        let steps_to = |index: usize| [&hit.steps[..depth], &[index]].concat();
        let zeros: Vec<_> = zeros.map(|(index, _)| steps_to(index)).collect();
        if zeros.is_empty() || !is_right_with_others(trials, case, &zeros)? {
            continue;
        }
        let mut needed = vec![steps_to(*blamed)];
        for steps in zeros {
            if is_right_with_others(trials, case, std::slice::from_ref(&steps))? {
                needed.push(steps);
            }
        }
        if needed.len() > 1 {
            needed.sort();
            return Ok(needed.iter().map(|steps| field_at(case.view(), steps)).collect());
        }
    }
    Ok(Vec::new())
}

/// Whether the codec gets `case` right once these fields have ordinary values.
fn is_right_with_others(
    trials: &mut Trials,
    case: &Case,
    fields: &[Vec<usize>],
) -> Result<bool, Error> {
    let mut changed = case.clone();
    for steps in fields {
        let mut bytes = changed.question.bytes.to_vec();
        changed.view().splice(steps, &ordinary_value(case.view().descend(steps).ty()), &mut bytes);
        changed = changed.with_bytes(&trials.fitted(case, bytes)).expect("it has no probe to fit");
    }
    Ok(!trials.is_spent() && trials.ask(&changed.question)?.agrees())
}
