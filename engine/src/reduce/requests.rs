//! The moves on a case's probe.

use sszdiff_codecs::Operations;

use super::case::{Case, Failure};
use super::search::{Search, without};
use crate::error::Error;
use crate::operations::{ON_VALID, row, with_bases};
use crate::probe::{Probe, after_step};

/// The probe's value, and each that its edits lead through, without the probe.
pub(super) fn value_alone(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let Some(asked) = &from.case.question.probe else { return Ok(()) };
    let operations = with_bases(row(asked.operation).rests_on & ON_VALID);
    // Malformed JSON stands for no value.
    if operations == Operations::NONE || asked.probe.broken_rule().is_some() {
        return Ok(());
    }
    let plain = Case { focus: Vec::new(), ..from.case.asking(operations) };
    let others = asked.states.iter().skip(1).filter_map(|state| plain.with_bytes(state));
    search.first_of([plain.clone()].into_iter().chain(others))
}

pub(super) fn plainer_request(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let plainer = from.case.question.probe.iter().flat_map(|asked| asked.plainer());
    search.first_of(plainer.filter_map(|it| from.case.with(&from.case.question.bytes, Some(it))))
}

/// The first steps of a sequence of edits, or else all but one. A change that only sets the stage is
/// made to the input instead.
pub(super) fn fewer_steps(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let case = &from.case;
    let steps = case.probe().and_then(Probe::steps).unwrap_or_default();
    let with = |bytes: &[u8], steps: &[_]| {
        case.with(bytes, Some(Probe::of_steps(from.answer.operation, steps)))
    };
    let start = &case.question.bytes;
    search.first_of((1..steps.len()).filter_map(|length| with(start, &steps[..length])))?;
    for index in (0..steps.len()).filter(|_| steps.len() > 1) {
        // Each candidate replays the steps in the reference, so none is made that will not be tried.
        if search.is_over() {
            break;
        }
        let others = without(&steps, index..index + 1);
        let changed = || with(&after_step(case.view(), &steps[index])?, &others);
        search.first_of(
            with(start, &others).into_iter().chain(std::iter::once_with(changed).flatten()),
        )?;
    }
    Ok(())
}

/// The probe with one step, one index or one path fewer.
pub(super) fn shorter_request(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let shorter = from.case.probe().into_iter().flat_map(Probe::shorter);
    search.first_of(shorter.filter_map(|it| from.case.with(&from.case.question.bytes, Some(it))))
}
