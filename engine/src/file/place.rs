//! Where a hit showed, in the terms that a known entry's scope is compared with.

use sszdiff_codecs::{Operation, Status};
use sszdiff_reference::View;
use sszdiff_reporter::{FieldPath, Place, Sign};
use sszdiff_schema::Kind;

use super::blame::Blame;
use super::cause::SWAPPED_FIELDS;
use crate::operations::{Expected, row};
use crate::reduce::{Case, Failure, Trials};

/// The place, and the way to the failing part from the input that was judged. `shown` is the failure
/// that the finding will show: `least`, or the outermost that it was taken out of.
pub(super) fn place_of(
    trials: &mut Trials,
    least: &Failure,
    shown: &Failure,
    blame: &Blame,
) -> (Place, String) {
    let Failure { case, answer } = least;
    let part = case.view().descend(&blame.steps);
    let info = trials.info();
    let mut place = Place::default();
    place.shape = part.ty().shape();
    place.blames_field = blame.blames_field;
    place.preset.clone_from(&info.preset);
    place.built_on = info.built_on;
    place.may_be_built_on = info.may_be_built_on;
    let is_own = std::ptr::eq(least, shown);
    let steps = if is_own { blame.steps.clone() } else { case.steps_in_input(&blame.steps) };
    place.path = shown.case.view().path(&steps);
    place.together = blame.together.iter().map(|steps| field_at(case.view(), steps)).collect();
    place.message = match &place.together[..] {
        [first, second] if blame.causes[0] == SWAPPED_FIELDS => {
            Some(format!("{} and {} change places", first.path, second.path))
        }
        _ => shown.answer.message(),
    };
    let violation = View::new(&case.ty, &case.question.bytes).err();
    // The numbers in a refused proof or edit come from the request, and vary with it.
    let is_of_value = case.probe().is_none() || answer.operation == Operation::FromJson;
    if answer.status == Status::Rejected && violation.is_none() && is_of_value {
        place.note_bound(&measures(part, &shown.case.question.bytes));
    }
    place.signs = match violation {
        Some(violation) => vec![violation.rule.name().into()],
        None => signs_of(least, part).iter().map(Sign::to_string).collect(),
    };
    place.steps = steps_of(trials, case);
    let mut route = String::new();
    enclose(trials, &mut place, &mut route, case, &blame.steps);
    for (holder, steps) in case.holders() {
        // A probe about the type is also put to parts that the value lacks.
        if holder.case.view().get(steps).is_some() {
            enclose(trials, &mut place, &mut route, &holder.case, steps);
        }
    }
    (place, route)
}

pub(super) fn field_at(view: View, steps: &[usize]) -> FieldPath {
    let (index, outer) = steps.split_last().expect("a field is a part");
    let holder = view.descend(outer);
    FieldPath::new(&holder.ty().to_string(), &holder.step_name(*index)[1..])
}

/// Notes that all that `place` knows of so far is the part at `steps` of `holder`.
fn enclose(trials: &Trials, place: &mut Place, route: &mut String, holder: &Case, steps: &[usize]) {
    // A container that is made up to carry a part is no place in the user's type.
    for (depth, step) in steps.iter().enumerate().skip(holder.is_wrapper.into()).rev() {
        let outer = holder.view().descend(&steps[..depth]);
        let is_sequence = matches!(outer.ty().kind(), Kind::Vector { .. } | Kind::List { .. });
        route.insert_str(0, &if is_sequence { "[]".into() } else { outer.step_name(*step) });
        if let Kind::Container(container) = outer.ty().kind() {
            place.fields.insert(0, FieldPath::new(&container.name, &route[1..]));
            place.types.insert(0, container.name.clone());
        }
    }
    let name = &trials.asker.types.named(holder.question.type_id).name;
    if !holder.is_wrapper && place.types.first() != Some(name) {
        place.types.insert(0, name.clone());
    }
}

/// The numbers of an input that a library may quote when it refuses `part`.
fn measures(part: View, input: &[u8]) -> Vec<u64> {
    let value = || part.bytes().iter().take(8).rfold(0, |high, low| high << 8 | u64::from(*low));
    let own = match part.ty().kind() {
        Kind::Container(_) | Kind::Union(_) => None,
        _ if part.ty().is_basic() => Some(value()),
        _ => Some(part.count() as u64),
    };
    [input.len() as u64, part.bytes().len() as u64].into_iter().chain(own).collect()
}

fn signs_of(Failure { case, answer }: &Failure, part: View) -> Vec<Sign> {
    let Some(probe) = case.probe() else { return Vec::from_iter(Sign::of_part(part)) };
    let indices = probe.indices().unwrap_or_default();
    let (right, given) = (&answer.expected.1, &answer.payload);
    let of_answer = match (row(answer.operation).expected, answer.operation) {
        (Expected::KeccakRoot, _) => Sign::of_keccak_root(part, right, given),
        (_, Operation::Verify) => {
            let nodes = probe.request["proof"].as_array().map_or(0, Vec::len);
            Sign::of_branch(&indices, nodes)
        }
        (_, Operation::VerifyMulti | Operation::ProveCompact) => None,
        (Expected::Proof, _) => Sign::of_proof(part, &indices, right, given),
        _ => {
            let of_request = probe.broken_rule().map(|_| Sign::MalformedJson);
            return Sign::of_part(part).into_iter().chain(of_request).collect();
        }
    };
    Vec::from_iter(of_answer.or(Sign::of_indices(&indices)))
}

/// Each step of a sequence of edits with its way, and then with the library's call if the codec names that.
fn steps_of(trials: &mut Trials, case: &Case) -> Vec<String> {
    let Some((probe, in_order)) = case.probe().and_then(|it| Some((it, it.steps()?))) else {
        return Vec::new();
    };
    let by_blame = probe.steps_by_blame().into_iter();
    let with_ways =
        by_blame.map(|step| format!("{} {}", step.action.name(), step.way.unwrap_or(0)));
    let asker = &mut *trials.asker;
    let batch = asker.batch_of(&case.question);
    let sent = batch.case(&batch.items[0], case.question.operations, &asker.types, true);
    let calls = in_order.iter().zip(asker.codecs[trials.codec].session.calls_of_steps(&sent));
    with_ways.chain(calls.map(|(step, call)| format!("{} by {call}", step.action.name()))).collect()
}
