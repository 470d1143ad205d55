//! The hits for an input whose type a client defines otherwise than the spec.

use sszdiff_codecs::{Difference, Status};
use sszdiff_corpus_generator::{smallest, used_value};
use sszdiff_reporter::{FieldPath, printable};

use super::blame::Blame;
use super::hit::{Diagnosis, Hit};
use super::place::place_of;
use crate::compare::WrongAnswer;
use crate::reduce::{Case, Failure, Trials};

/// One for each difference that affects the input.
pub(super) fn hits_of_definition(trials: &mut Trials, met: &Failure) -> Vec<Hit> {
    let differences = differences_of(trials, &met.case);
    differences.iter().map(|difference| hit_of_difference(trials, met, difference)).collect()
}

/// Those that affect the case's input.
pub(super) fn differences_of(trials: &Trials, Case { question, .. }: &Case) -> Vec<Difference> {
    let asker = &*trials.asker;
    let differences =
        asker.codecs[trials.codec].differences_for(question.type_id, &question.bytes, &asker.types);
    differences.into_iter().cloned().collect()
}

pub(super) fn hit_of_difference(
    trials: &mut Trials,
    Failure { case, answer }: &Failure,
    difference: &Difference,
) -> Hit {
    // The rule that a malformed input breaks has nothing to do with it.
    let input = match (&difference.behind_list, case.is_valid()) {
        (None, _) => smallest(&case.ty),
        (Some(_), true) => case.question.bytes.to_vec(),
        (Some(_), false) => used_value(&case.ty),
    };
    let failure = Failure {
        case: case.with_bytes(&trials.fitted(case, input)).expect("it has no probe to fit"),
        answer: WrongAnswer {
            payload: difference.detail.clone().into(),
            expected: (Status::Ok, Vec::new()),
            ..answer.clone()
        },
    };
    let blame = Blame::at(&[], vec![difference.cause.clone()]);
    let (mut place, _) = place_of(trials, &failure, &failure, &blame);
    // Another draft is one fault, whichever of its differences a run happens to meet.
    if !difference.is_of_another_draft {
        place.message = Some(printable(&difference.detail));
        place.note_bound(&[]);
    }
    let name = &trials.asker.types.named(case.question.type_id).name;
    place.path.clone_from(&difference.path);
    place.fields = vec![FieldPath::new(name, &difference.path)];
    if difference.container != *name {
        place.fields.push(FieldPath::new(&difference.container, &difference.field));
        place.types.push(difference.container.clone());
    }
    place.fields.retain(|field| !field.path.is_empty());
    Hit::new(trials.asker, trials.codec, failure, vec![Diagnosis { causes: blame.causes, place }])
}
