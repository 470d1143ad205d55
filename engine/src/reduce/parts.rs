//! The moves that take a part out of a value, and put it to the codec by itself.

use std::collections::HashSet;
use std::rc::Rc;

use sszdiff_codecs::{Operation, Status};
use sszdiff_corpus_generator::smallest;
use sszdiff_reference::View;
use sszdiff_schema::{Kind, OFFSET_SIZE, Type};

use super::case::{Case, Failure};
use super::search::Search;
use super::trials::Trials;
use crate::ask::TypeId;
use crate::error::Error;
use crate::operations::{row, with_bases};
use crate::probe::{Probe, differences_in_json, holds_bytes, part_type};

/// Of a sequence, only this many different elements are taken alone.
pub(super) const MAX_ELEMENTS: usize = 48;

/// Some libraries take only containers, and many take another path for a field than for a whole value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Taken {
    Alone,
    AsOnlyField,
}

const BOTH_WAYS: [Taken; 2] = [Taken::Alone, Taken::AsOnlyField];

/// The type under which the codec takes a part of type `ty`, if it does. A client has only its containers.
fn type_for(trials: &mut Trials, ty: &Type, taken: Taken) -> Result<Option<TypeId>, Error> {
    if trials.is_client() && !(taken == Taken::Alone && matches!(ty.kind(), Kind::Container(_))) {
        return Ok(None);
    }
    let types = &mut trials.asker.types;
    let own = types.id_of_part(ty);
    let Some(id) = (if taken == Taken::Alone { Some(own) } else { types.wrapper_of(own) }) else {
        return Ok(None);
    };
    Ok((!trials.asker.offers(trials.codec, id)?.is_empty()).then_some(id))
}

/// Whether a part of this type, taken by itself, says all about a field that has it.
pub(crate) fn is_tested_alone(trials: &mut Trials, ty: &Type) -> Result<bool, Error> {
    Ok(!trials.is_client()
        && (type_for(trials, ty, Taken::Alone)?.is_some()
            || type_for(trials, ty, Taken::AsOnlyField)?.is_some()))
}

/// The question of `case` about `part`. `None` if the codec does not take the part in that way, or
/// if the probe does not fit.
pub(super) fn case_of(
    trials: &mut Trials,
    case: &Case,
    part: View,
    probe: Option<Probe>,
    taken: Taken,
) -> Result<Option<Case>, Error> {
    let Some(id) = type_for(trials, part.ty(), taken)? else { return Ok(None) };
    let inner = case.of_type(id, &trials.asker.types);
    if inner.ty.structure() == case.ty.structure() {
        return Ok(None);
    }
    let has_offset = taken == Taken::AsOnlyField && part.ty().fixed_size().is_none();
    let offset = (OFFSET_SIZE as u32).to_le_bytes();
    let bytes = [if has_offset { &offset[..] } else { &[] }, part.bytes()].concat();
    let probe = probe.map(|it| if taken == Taken::Alone { it } else { it.for_only_field() });
    Ok(inner.with(&trials.fitted(&inner, bytes), probe))
}

/// The part of `case` at `steps` as a value by itself, if the codec takes it.
pub(crate) fn case_of_part_alone(
    trials: &mut Trials,
    case: &Case,
    steps: &[usize],
) -> Result<Option<Case>, Error> {
    case_of(trials, case, case.view().descend(steps), None, Taken::Alone)
}

/// Makes `inner` the part that `holder` has at `steps`.
fn held_by(holder: &Failure, steps: Vec<usize>, mut inner: Case) -> Case {
    if inner.probe().is_none() {
        let own = holder.answer.only_operation();
        inner = inner.asking(with_bases(own | row(holder.answer.operation).rests_on_parts));
    }
    Case { holder: Some(Rc::new((holder.clone(), steps))), ..inner }
}

pub(super) fn parts_alone(from: &Failure, search: &mut Search) -> Result<(), Error> {
    parts_in_focus(from, search, Taken::Alone)
}

pub(super) fn parts_as_fields(from: &Failure, search: &mut Search) -> Result<(), Error> {
    parts_in_focus(from, search, Taken::AsOnlyField)
}

fn parts_in_focus(from: &Failure, search: &mut Search, taken: Taken) -> Result<(), Error> {
    let Case { focus, .. } = &from.case;
    // A library's part is in focus only once it has been right by itself.
    if !focus.is_empty() && !search.trials.is_client() {
        return Ok(());
    }
    let holder = from.case.view().descend(focus);
    each_part(from, search, holder, focus, from.case.probe(), taken)
}

/// A part that the codec cannot take has its own parts stand in for it.
fn each_part(
    from: &Failure,
    search: &mut Search,
    holder: View,
    steps: &[usize],
    probe: Option<&Probe>,
    taken: Taken,
) -> Result<(), Error> {
    for (index, ty, bytes, probe) in parts_to_take(holder, probe) {
        let part = View::assume_valid(ty, &bytes);
        let steps = [steps, &[index]].concat();
        let is_taken_otherwise = probe.is_none() && is_tested_alone(search.trials, ty)?;
        match case_of(search.trials, &from.case, part, probe.clone(), taken)? {
            Some(case) => search.piece(held_by(from, steps, case))?,
            None if is_taken_otherwise => {}
            None => each_part(from, search, part, &steps, probe.as_ref(), taken)?,
        }
    }
    Ok(())
}

/// Each with its position and its own probe. A probe about the type is also put to parts that the
/// value lacks.
fn parts_to_take<'a>(
    holder: View<'a>,
    probe: Option<&Probe>,
) -> Vec<(usize, &'a Type, Vec<u8>, Option<Probe>)> {
    let of_type = |(index, ty)| (index, ty, smallest(ty));
    let is_sequence = !matches!(holder.ty().kind(), Kind::Container(_));
    let mut seen = HashSet::new();
    let parts: Box<dyn Iterator<Item = _>> = match probe.and_then(Probe::operation) {
        _ if holds_bytes(holder.ty()) => return Vec::new(),
        Some(Operation::SizeBounds) => {
            Box::new(holder.ty().kind().parts().enumerate().map(of_type))
        }
        Some(Operation::PathIndex) => {
            let first = probe.and_then(|it| it.request["path"][0].as_u64()).map(|it| it as usize);
            Box::new(
                first
                    .and_then(|at| Some((at, part_type(holder.ty(), at)?)))
                    .map(of_type)
                    .into_iter(),
            )
        }
        _ => {
            let may_repeat = !is_sequence || probe.is_some();
            let parts = holder.parts().enumerate();
            let distinct = parts.filter(move |(_, part)| may_repeat || seen.insert(part.bytes()));
            Box::new(distinct.map(|(index, part)| (index, part.ty(), part.bytes().into())))
        }
    };
    let with_probes = parts.filter_map(|(index, ty, bytes)| match probe {
        Some(probe) => Some((index, ty, bytes, Some(probe.within_part(holder, index)?))),
        None => Some((index, ty, bytes, None)),
    });
    with_probes.take(if is_sequence { MAX_ELEMENTS } else { usize::MAX }).collect()
}

/// The steps to each part that a request in JSON, or the answer to it, shows to be at fault.
pub(super) fn shown_parts(Failure { case, answer }: &Failure) -> Vec<Vec<usize>> {
    if let Some((_, steps)) = case.probe().and_then(Probe::broken_rule) {
        return vec![steps];
    }
    match (answer.operation, answer.status, View::new(&case.ty, &answer.payload)) {
        (Operation::ToJson, Status::Ok, _) => differences_in_json(case.view(), &answer.payload),
        (Operation::FromJson, Status::Ok, Ok(read)) => {
            differences_in_json(case.view(), read.to_json().to_string().as_bytes())
        }
        _ => Vec::new(),
    }
}

pub(super) fn focus_on_shown_parts(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let focus = &from.case.focus;
    let is_within = |steps: &Vec<usize>| steps.len() > focus.len() && steps.starts_with(focus);
    let within = shown_parts(from).into_iter().filter(is_within);
    within.take(MAX_ELEMENTS).for_each(|steps| search.focus_on(steps));
    Ok(())
}

/// Each part between the value and its focus, from the outermost on, in each way that the codec takes
/// it. The first `skipped` parts are left out.
pub(crate) fn cases_on_the_way(
    trials: &mut Trials,
    from: &Failure,
    skipped: usize,
) -> Result<Vec<Case>, Error> {
    let focus = &from.case.focus;
    let mut cases = Vec::new();
    let mut holder = from.case.view();
    let mut probe = from.case.probe().cloned();
    for (depth, index) in focus.iter().enumerate() {
        probe = probe.and_then(|it| it.within_part(holder, *index));
        holder = holder.part(*index);
        // A field that is missing is a flaw of its container alone.
        if probe.as_ref().is_none_or(|it| it.clone().ask(holder).is_none()) {
            break;
        }
        for taken in BOTH_WAYS.into_iter().filter(|_| depth >= skipped) {
            let Some(case) = case_of(trials, &from.case, holder, probe.clone(), taken)? else {
                continue;
            };
            let (outer, inner) = focus.split_at(depth + 1);
            let focus = [if taken == Taken::Alone { &[][..] } else { &[0] }, inner].concat();
            cases.push(Case { focus, ..held_by(from, outer.into(), case) });
        }
    }
    Ok(cases)
}

pub(super) fn part_on_the_way(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let cases = cases_on_the_way(search.trials, from, from.case.is_wrapper.into())?;
    search.first_of(cases)
}

/// Offers `part` as a case of its own, which no longer belongs to a holder.
pub(super) fn offer_part(
    from: &Failure,
    search: &mut Search,
    part: View,
    probe: Option<Probe>,
) -> Result<(), Error> {
    for taken in BOTH_WAYS.into_iter().filter(|it| probe.is_none() || *it == Taken::Alone) {
        if !search.is_over() {
            let case = case_of(search.trials, &from.case, part, probe.clone(), taken)?;
            search.first_of(case)?;
        }
    }
    Ok(())
}

/// Any part of a valid value, or any that encloses the rule that a malformed one breaks.
pub(super) fn any_part(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let Case { ty, question, .. } = &from.case;
    match View::new(ty, &question.bytes) {
        Ok(view) => {
            for (_, ty, bytes, probe) in parts_to_take(view, from.case.probe()) {
                offer_part(from, search, View::assume_valid(ty, &bytes), probe)?;
            }
        }
        Err(violation) => {
            for (ty, bytes) in violation.enclosing(ty, &question.bytes).into_iter().skip(1).rev() {
                offer_part(
                    from,
                    search,
                    View::assume_valid(ty, bytes),
                    from.case.probe().cloned(),
                )?;
            }
        }
    }
    Ok(())
}
