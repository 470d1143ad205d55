//! A client's hand-written type does not say what it holds. So it gets values with parts that the
//! client defines otherwise than the spec, and a wrong answer at such a part is a symptom of that.

use sszdiff_codecs::{Difference, Operation, Operations};

use super::definitions::{differences_of, hit_of_difference};
use super::hit::Hit;
use crate::error::Error;
use crate::operations::{Expected, row};
use crate::reduce::{Case, Failure, Trials, case_of_part_alone};

/// One for each difference in a part's definition that `least` is a symptom of.
pub(super) fn hits_of_parts_definitions(
    trials: &mut Trials,
    least: &Failure,
) -> Result<Vec<Hit>, Error> {
    if !trials.is_client() || !depends_on_parts_alone(least) {
        return Ok(Vec::new());
    }
    let case = &least.case;
    for steps in steps_near_focus(case) {
        let Some(part) = case_of_part_alone(trials, case, &steps)? else { continue };
        let mut differences = differences_of(trials, &part);
        differences.retain(|difference| is_at_focus(case, &steps, difference));
        if differences.is_empty() || !has_hand_written_holder(trials, case, &steps)? {
            continue;
        }
        let part = part.asking(Operations::of(&[Operation::Definition]));
        if let Some(answer) = trials.ask(&part.question)?.wrong.first() {
            let failure = Failure::new(&part, answer.clone());
            let hits = differences.iter().map(|it| hit_of_difference(trials, &failure, it));
            return Ok(hits.collect());
        }
    }
    Ok(Vec::new())
}

/// No definition accounts for a crash, for a dependence on earlier inputs, or for a wrong edit or
/// proof of a value that is itself right.
fn depends_on_parts_alone(Failure { case, answer }: &Failure) -> bool {
    let is_of_json =
        matches!(row(answer.operation).expected, Expected::Json | Expected::ValueOfJson);
    (case.probe().is_none() || is_of_json)
        && !answer.is_costly()
        && case.question.earlier_inputs().is_empty()
        && case.is_valid()
}

/// If every holder of the part at `steps` gives its definition and shows no difference, then the part
/// is another type than the client's container of the same name.
fn has_hand_written_holder(
    trials: &mut Trials,
    case: &Case,
    steps: &[usize],
) -> Result<bool, Error> {
    let mut holders = vec![case.question.type_id];
    for depth in 1..steps.len() {
        let holder = case_of_part_alone(trials, case, &steps[..depth])?;
        holders.extend(holder.map(|it| it.question.type_id));
    }
    let session = &trials.asker.codecs[trials.codec].session;
    Ok(holders.into_iter().any(|id| !session.client_type(id).has_definition))
}

/// The steps to each part on the way to the focus, and then to each field of the focus or to its first element.
fn steps_near_focus(case: &Case) -> Vec<Vec<usize>> {
    let focus = &case.focus;
    let in_focus = case.view().descend(focus);
    let parts = in_focus.part_count().min(in_focus.ty().kind().parts().count());
    let on_the_way = (1..=focus.len()).map(|depth| focus[..depth].to_vec());
    on_the_way.chain((0..parts).map(|index| [&focus[..], &[index]].concat())).collect()
}

/// Whether a difference of the part at `steps` lies where the case goes wrong. One in another field
/// must not take the blame, or it would hide every fault that shares a value with it.
fn is_at_focus(case: &Case, steps: &[usize], difference: &Difference) -> bool {
    let list = difference.behind_list.as_ref().map(|list| [steps, list].concat());
    let [to_focus, to_part] = [&case.focus[..], steps].map(|steps| case.view().path(steps));
    let focus = names_in(&to_focus);
    let differing = [names_in(&to_part), names_in(&difference.path)].concat();
    // A flaw in JSON is at one exact place. Any other fault may lie deeper than the focus.
    let is_exact = case.probe().is_some_and(|probe| probe.broken_rule().is_some());
    list.is_none_or(|list| case.focus.starts_with(&list))
        && (focus.starts_with(&differing) || !is_exact && differing.starts_with(&focus))
}

/// The steps of a path such as `body.deposits[3].proof`, with all indices alike.
fn names_in(path: &str) -> Vec<&str> {
    let steps = path.split(['.', '[']).filter(|step| !step.is_empty());
    steps.map(|step| if step.ends_with(']') { "[]" } else { step }).collect()
}
