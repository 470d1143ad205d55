//! Reading the part at fault, and the cause, off a least case.

use std::sync::LazyLock;

use sszdiff_codecs::{Operation, Status};
use sszdiff_reference::View;
use sszdiff_schema::{Catalogue, Kind, Preset, Type};

use super::cause;
use super::wrong_root::{RootFault, WrongRoots};
use crate::ask::Question;
use crate::compare::part_explains;
use crate::error::Error;
use crate::operations::{EVERY, Expected, row};
use crate::probe::Probe;
use crate::reduce::{Failure, Neutralised, Trials, cases_on_the_way, is_tested_alone};

/// Containers of one plain field, two of each size class, with a value of each.
static PLAIN_CONTAINERS: LazyLock<[(Type, Vec<u8>); 4]> = LazyLock::new(|| {
    let catalogue = Catalogue::new(Preset::mainnet());
    let containers = [
        ("shape.InU8", &[1][..]),
        ("shape.InFlag", &[1]),
        ("shape.InByteList4", &[4, 0, 0, 0, 1]),
        ("shape.InBitList8", &[4, 0, 0, 0, 3]),
    ];
    containers.map(|(name, bytes)| {
        (catalogue.resolve(name).expect("the catalogue is tested").ty, bytes.to_vec())
    })
});

#[derive(Default)]
pub(super) struct Blame {
    /// To the part at fault, in the least case.
    pub steps: Vec<usize>,
    /// Its own cause, and then less exact ones, which stored issues and known entries may have.
    pub causes: Vec<String>,
    /// Whether a field is itself at fault, rather than any value of its type.
    pub blames_field: bool,
    /// The steps to each field, where the fault needs several.
    pub together: Vec<Vec<usize>>,
}

impl Blame {
    pub fn at(steps: &[usize], causes: Vec<String>) -> Self {
        Self { steps: steps.into(), causes, ..Self::default() }
    }
}

/// The exact blame comes first. Any others are how earlier releases read the same fault, by which
/// their issues and known entries still match. `least` may become a still plainer case.
pub(super) fn blame(
    trials: &mut Trials,
    wrong_roots: &mut WrongRoots,
    least: &mut Failure,
) -> Result<Vec<Blame>, Error> {
    let Failure { case, answer } = &*least;
    if let Err(violation) = View::new(&case.ty, &case.question.bytes) {
        let causes = cause::on_malformed(answer, &violation);
        return Ok(vec![Blame {
            blames_field: trials.is_client(),
            ..Blame::at(violation.steps(), causes)
        }]);
    }
    match (case.probe(), row(answer.operation).expected) {
        (None, _) => in_value(trials, wrong_roots, least),
        (_, Expected::SameInThreads) => Ok(vec![Blame::at(&[], vec![cause::IN_THREADS.into()])]),
        (Some(probe), Expected::EditResults) => Ok(vec![in_edits(least, probe)]),
        (Some(probe), Expected::Acceptance | Expected::Proof | Expected::KeccakRoot) => {
            Ok(vec![Blame::at(&[], cause::on_tree(answer, probe))])
        }
        (Some(probe), _) => in_call(trials, least, probe),
    }
}

fn in_value(
    trials: &mut Trials,
    wrong_roots: &mut WrongRoots,
    least: &mut Failure,
) -> Result<Vec<Blame>, Error> {
    let ty = least.case.ty.clone();
    let whole = Blame::at(&[], cause::on_valid(&least.answer, &[&ty]));
    if !matches!(ty.kind(), Kind::Container(_)) || least.answer.is_costly() {
        return Ok(vec![whole]);
    }
    if let Some(only) = least.case.only_field().filter(|_| !trials.is_client()) {
        let field = Blame::at(&[0], cause::on_valid(&least.answer, &[only]));
        return Ok(vec![if other_fields_fail_too(trials, least, only)? { whole } else { field }]);
    }
    let root_fault = wrong_roots.fault_in(trials, least)?;
    let mut in_focus = in_field(trials, least, &least.case.focus)?;
    Ok(match root_fault {
        Some(RootFault::Tree(steps)) => vec![in_field(trials, least, &steps)?, in_focus],
        Some(RootFault::Swapped(fields)) => {
            let first = Blame::at(&fields[0], vec![cause::SWAPPED_FIELDS.into()]);
            vec![Blame { blames_field: true, together: fields.into(), ..first }, in_focus]
        }
        None => {
            let holder = least.case.view().descend(&in_focus.steps);
            if let Kind::Container(_) = holder.ty().kind() {
                let needed = Neutralised::of(trials, least)?.into_iter().flat_map(|it| it.suspects);
                in_focus.together =
                    needed.map(|it| [&in_focus.steps[..], &[it]].concat()).collect();
            }
            vec![in_focus]
        }
    })
}

fn in_field(trials: &mut Trials, least: &Failure, steps: &[usize]) -> Result<Blame, Error> {
    let view = least.case.view();
    let innermost_first = (0..=steps.len()).rev().map(|depth| view.descend(&steps[..depth]).ty());
    let mut blamed: Vec<_> = innermost_first.collect();
    // A part that is right when it is taken alone is mishandled by what holds it.
    if let [part, holder, ..] = &mut blamed[..]
        && is_tested_alone(trials, part)?
    {
        std::mem::swap(part, holder);
    }
    let causes = cause::on_valid(&least.answer, &blamed);
    Ok(Blame { blames_field: !steps.is_empty(), ..Blame::at(steps, causes) })
}

/// Whether containers whose only field is of another kind than `field` go wrong in the same way.
fn other_fields_fail_too(
    trials: &mut Trials,
    least: &Failure,
    field: &Type,
) -> Result<bool, Error> {
    let is_other_kind =
        |part: &Type| std::mem::discriminant(part.kind()) != std::mem::discriminant(field.kind());
    for (ty, bytes) in PLAIN_CONTAINERS.iter() {
        if ty.fixed_size().is_some() == least.case.ty.fixed_size().is_some()
            && ty.kind().parts().all(is_other_kind)
        {
            let question = Question::new(trials.asker.types.id_of_part(ty), bytes, EVERY);
            let question = Question { earlier: least.case.question.earlier.clone(), ..question };
            if !trials.ask(&question)?.wrong.iter().any(|it| part_explains(it, &least.answer)) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn in_edits(Failure { case, answer }: &Failure, probe: &Probe) -> Blame {
    let steps = probe.steps_by_blame();
    let actions: Vec<_> = steps.iter().map(|step| &step.action).collect();
    let mut path = actions.first().map_or(Vec::new(), |it| it.path());
    // An earlier step may have added the part.
    while case.view().get(&path).is_none() {
        path.pop();
    }
    Blame::at(&path, vec![cause::on_edits(answer, &actions)])
}

/// For a probe of JSON, equality, paths or sizes.
fn in_call(trials: &mut Trials, least: &Failure, probe: &Probe) -> Result<Vec<Blame>, Error> {
    let Failure { case, answer } = least;
    let broken_rule = probe.broken_rule();
    let is_shown_by_json = broken_rule.is_some() || answer.status == Status::Ok;
    let own_depth = usize::from(case.only_field().is_some() && !trials.is_client());
    let is_holders_fault =
        is_shown_by_json && !answer.is_failure() && is_a_part_right(trials, least, own_depth)?;
    let steps = match &broken_rule {
        _ if is_holders_fault => &case.focus[..own_depth],
        Some((_, steps)) => steps,
        None => &case.focus,
    };
    let at = |steps: &[usize]| {
        let ty = case.view().descend(steps).ty();
        let causes = match (&broken_rule, answer.status) {
            (Some(_), Status::Ok) if is_holders_fault => vec![cause::on_unchecked_part(ty)],
            (Some((rule, _)), Status::Ok) => vec![cause::accepting(rule)],
            _ => cause::on_valid(answer, &[ty]),
        };
        let is_json = matches!(answer.operation, Operation::ToJson | Operation::FromJson);
        let is_within = !steps.is_empty() || is_json && is_shown_by_json && case.holder.is_some();
        Blame { blames_field: trials.is_client() && is_within, ..Blame::at(steps, causes) }
    };
    // Earlier releases followed a refusal only into the fields of one container.
    let least_depth = if is_shown_by_json { steps.len() } else { steps.len().min(1) };
    Ok((least_depth..=steps.len()).rev().map(|depth| at(&steps[..depth])).collect())
}

/// Whether a part on the way to the focus, and deeper than `depth`, gets a right answer when it is taken alone.
fn is_a_part_right(trials: &mut Trials, least: &Failure, depth: usize) -> Result<bool, Error> {
    for part in cases_on_the_way(trials, least, depth)? {
        // A refusal is no right answer if the codec refuses the well-formed text too.
        let is_malformed = part.probe().is_some_and(|it| it.broken_rule().is_some());
        let probe = Probe::new(Operation::FromJson, serde_json::json!({}));
        let well_formed = part.with(&part.question.bytes, Some(probe)).filter(|_| is_malformed);
        if trials.ask(&part.question)?.agrees()
            && well_formed.map_or(Ok(true), |it| trials.ask(&it.question).map(|it| it.agrees()))?
        {
            return Ok(true);
        }
    }
    Ok(false)
}
