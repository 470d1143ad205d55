//! From an input and its least cases to an input without their faults.
//!
//! A part that fails may not be all that fails in the whole. So the codec is asked again with the
//! parts at fault made neutral, and what lay behind the first fault is then checked.

use sszdiff_codecs::Operation;
use sszdiff_corpus_generator::smallest;
use sszdiff_reference::View;
use sszdiff_schema::{Kind, Type};

use super::case::{Case, Failure};
use super::neutral::{NEUTRAL_VALUES, with_focus_as, with_parts};
use super::trials::Trials;
use crate::error::Error;
use crate::operations::{Expected, row};
use crate::probe::Probe;

/// `None` if none of the faults can be avoided.
pub(crate) fn avoiding(
    trials: &mut Trials,
    input: &Case,
    least: &[Failure],
) -> Result<Option<Case>, Error> {
    let mut bytes = input.question.bytes.to_vec();
    let mut probe = input.probe().cloned();
    for failure in least.iter().filter(|it| !it.answer.is_race()) {
        if row(failure.answer.operation).expected == Expected::EditResults {
            let blamed = failure.case.probe().and_then(|it| it.steps_by_blame().into_iter().next());
            probe = probe.map(|it| blamed.iter().fold(it, |it, step| it.without_steps_like(step)));
            continue;
        }
        let view = View::assume_valid(&input.ty, &bytes);
        let Some((steps, ty, part)) = replacement(trials, view, failure)? else { continue };
        let replace = |view: View| replaced(view, &steps, &ty, &part);
        if probe.as_ref().and_then(Probe::operation) == Some(Operation::Equals) {
            probe = probe.and_then(|it| it.with_other_value(&input.ty, replace));
        }
        bytes = replace(view);
    }
    let next = input.with(&trials.fitted(input, bytes), probe);
    let request = |case: &Case| case.question.probe.as_ref().map(|asked| asked.request.clone());
    Ok(next.filter(|it| it.question.bytes != input.question.bytes || request(it) != request(input)))
}

/// The steps to a part of an input, its type, and a value of it that avoids a failure.
type Replacement = (Vec<usize>, Type, Vec<u8>);

fn replacement(
    trials: &mut Trials,
    input: View,
    Failure { case, .. }: &Failure,
) -> Result<Option<Replacement>, Error> {
    let is_bare_wrapper = case.is_wrapper && case.holder.is_some() && case.focus.is_empty();
    let case =
        &Case { focus: if is_bare_wrapper { vec![0] } else { case.focus.clone() }, ..case.clone() };
    let mut steps = case.steps_in_input(&case.focus);
    let ty = case.view().descend(&case.focus).ty();
    for neutral in NEUTRAL_VALUES {
        let part = neutral(ty);
        let mut mended = with_focus_as(trials, case, &part);
        if case.probe().and_then(Probe::operation) == Some(Operation::Equals) {
            let replace = |view: View| replaced(view, &case.focus, ty, &part);
            let probe = case.probe().and_then(|it| it.with_other_value(&case.ty, replace));
            mended = mended.and_then(|it| it.with(&it.question.bytes, Some(probe?)));
        }
        if let Some(mended) = mended
            && trials.ask(&mended.question)?.agrees()
        {
            return Ok(Some((steps, ty.clone(), part)));
        }
    }
    // The part is wrong whatever it holds, so the value must not have it.
    while steps.pop().is_some() {
        let holder = input.get(&steps).map(|it| it.ty());
        if let Some(ty) =
            holder.filter(|ty| matches!(ty.kind(), Kind::List { .. } | Kind::Union(_)))
        {
            return Ok(Some((steps, ty.clone(), smallest(ty))));
        }
    }
    Ok(None)
}

/// `view` with `part` at `steps`, if it has a `ty` there. A search finds one element of a sequence,
/// so the same is done in all of them.
fn replaced(view: View, steps: &[usize], ty: &Type, part: &[u8]) -> Vec<u8> {
    let [step, rest @ ..] = steps else {
        return if view.ty().structure() == ty.structure() { part } else { view.bytes() }.into();
    };
    if view.part_count() == 0 {
        return view.bytes().into();
    }
    let is_container = matches!(view.ty().kind(), Kind::Container(_));
    let each = view.parts().enumerate().map(|(index, it)| match is_container && index != *step {
        true => it.bytes().into(),
        false => replaced(it, rest, ty, part),
    });
    let each: Vec<Vec<u8>> = each.collect();
    with_parts(view, view.parts().zip(&each).map(|(it, bytes)| View::assume_valid(it.ty(), bytes)))
}
