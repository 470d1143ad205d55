//! Which moves the reducer has for which failure. A new operation adds a line here.

use super::case::Failure;
use super::earlier::{drop_all_earlier, drop_some_earlier, plainest_operation, simplify_earlier};
use super::neutral::{neutralise_half, neutralise_half_of_many};
use super::parts::{
    any_part, focus_on_shown_parts, part_on_the_way, parts_alone, parts_as_fields, shown_parts,
};
use super::requests::{fewer_steps, plainer_request, shorter_request, value_alone};
use super::search::Move;
use super::smaller_bytes::{cut_bytes, simplify_value};
use super::smaller_types::{simplify_type, small_claims, small_types};
use super::trials::Trials;
use crate::operations::{Expected::*, row};

/// These lead to the case that a hit's cause and fields are read off, so every hit goes through them.
pub(crate) fn locating(failure: &Failure, trials: &Trials) -> &'static [Move] {
    let Failure { case, answer } = failure;
    let has_earlier_inputs = !case.question.earlier_inputs().is_empty();
    if answer.is_costly() {
        return if has_earlier_inputs { &[drop_all_earlier] } else { &[] };
    }
    // The rule that a malformed input breaks already says where it is at fault.
    let is_valid = case.is_valid();
    if has_earlier_inputs && (case.probe().is_some() || !is_valid) {
        return &[drop_all_earlier, plainest_operation];
    }
    match (case.probe().map(|_| row(answer.operation).expected), trials.is_client()) {
        _ if !is_valid => &[],
        (None, _) if has_earlier_inputs => {
            &[drop_all_earlier, plainest_operation, parts_alone, parts_as_fields, neutralise_half]
        }
        (None, false) => &[neutralise_half_of_many, parts_alone, parts_as_fields, neutralise_half],
        // A client may define a field otherwise than the container of the same name. So its
        // containers are taken alone only once nothing more can be learnt in place.
        (None, true) => &[neutralise_half_of_many, neutralise_half, parts_alone],
        (Some(Json | ValueOfJson), _) if !shown_parts(failure).is_empty() => {
            &[value_alone, focus_on_shown_parts, part_on_the_way]
        }
        (Some(Json | ValueOfJson), true) => &[value_alone, neutralise_half, parts_alone],
        // A race does not come each time, so no smaller case could be trusted to show it.
        (Some(SameInThreads), _) => &[value_alone],
        (Some(EditResults), _) => &[value_alone, fewer_steps, plainer_request],
        (Some(Proof | KeccakRoot | Acceptance), _) => &[value_alone, plainer_request],
        (Some(_), _) => &[value_alone, parts_alone],
    }
}

/// These make a first hit as small as they can, for its issue's folder.
pub(crate) fn shrinking(_: &Failure, _: &Trials) -> &'static [Move] {
    &[
        shorter_request,
        any_part,
        small_types,
        small_claims,
        simplify_value,
        simplify_type,
        cut_bytes,
    ]
}

/// Each of these costs a fresh process, so they have a budget of their own.
pub(crate) fn fewer_earlier_inputs(_: &Failure, _: &Trials) -> &'static [Move] {
    &[drop_some_earlier, simplify_earlier]
}
