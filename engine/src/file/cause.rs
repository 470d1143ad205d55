//! The words of each cause. An issue's id is a digest of them, so they never change.

use sszdiff_codecs::{Operation, Status};
use sszdiff_reference::Violation;
use sszdiff_reporter::Signature;
use sszdiff_schema::{Constructor, Type};

use crate::compare::WrongAnswer;
use crate::operations::{Expected, row};
use crate::probe::{Action, Probe, Purpose};

pub(super) const SWAPPED_FIELDS: &str = "swaps two fields";
pub(super) const IN_THREADS: &str = "wrong when two threads call it";

/// Of a codec that accepts inputs, in SSZ or in JSON, that break the rule of this name.
pub(crate) fn accepting(rule: &str) -> String {
    format!("accepts {rule}")
}

/// Of a panic or a crash, the most exact first.
fn by_location(answer: &WrongAnswer) -> Option<Vec<String>> {
    let (cause, location) = answer.cause_and_location()?;
    Some(if cause == location { vec![cause] } else { vec![cause, location] })
}

pub(super) fn on_malformed(answer: &WrongAnswer, violation: &Violation) -> Vec<String> {
    by_location(answer).unwrap_or_else(|| match answer.status {
        Status::Ok => vec![accepting(violation.rule.name())],
        // Several rules can lead into one unchecked loop or allocation, so the rule is left out.
        _ => vec![format!("on a malformed {}", encoding_family(violation.constructor))],
    })
}

/// `blamed` are the types at fault, the most exactly placed first.
pub(super) fn on_valid(answer: &WrongAnswer, blamed: &[&Type]) -> Vec<String> {
    if let Some(causes) = by_location(answer) {
        return causes;
    }
    let verb = match answer.status {
        Status::Ok if answer.operation == Operation::InputKept => "changes the input of",
        Status::Ok if answer.operation == Operation::UnmarshalOwned => "keeps the input of",
        Status::Ok => "wrong",
        Status::Rejected => "rejects",
        _ => return vec!["on a valid input".into()],
    };
    let is_about_trees = row(answer.operation).expected == Expected::HashTreeRoot
        || (answer.operation, answer.status) == (Operation::PathIndex, Status::Ok);
    let kind = |ty: &Type| match is_about_trees {
        true => ty.constructor(),
        false => encoding_family(ty.constructor()),
    };
    blamed.iter().map(|ty| format!("{verb} {}", kind(ty))).collect()
}

/// Of a holder that skips the checks of a part's JSON, which that part makes when it is alone.
pub(super) fn on_unchecked_part(holder: &Type) -> String {
    format!("accepts a malformed part of {}", holder.constructor())
}

/// Of a wrong answer about a proof or a Keccak root.
pub(super) fn on_tree(answer: &WrongAnswer, probe: &Probe) -> Vec<String> {
    vec![match (row(answer.operation).expected, answer.status) {
        _ if answer.is_failure() => return on_valid(answer, &[]),
        (Expected::Acceptance, Status::Ok) => format!("accepts {}", probe.forgery()),
        (Expected::Acceptance, _) => "refuses a right proof".into(),
        (Expected::KeccakRoot, Status::Ok) => "wrong root".into(),
        (_, Status::Ok) => "wrong proof".into(),
        _ => "rejects a right request".into(),
    }]
}

/// Of a sequence that needs each of its `steps` to go wrong. The first is the one to blame.
pub(super) fn on_edits(answer: &WrongAnswer, steps: &[&Action]) -> String {
    let blamed = steps.first().copied().unwrap_or(&Action::Root);
    // One fault in sharing subtrees shows after either kind of rebase, in either order.
    let name = if blamed.purpose() == Purpose::Sharing { "rebase".into() } else { blamed.name() };
    let is_cloned = steps.iter().any(|it| it.purpose() == Purpose::Cloning);
    match (answer.operation, answer.status, blamed.purpose()) {
        (Operation::Edit, Status::Ok, _) if is_cloned => "wrong once cloned".into(),
        (Operation::Edit, Status::Ok, _) => "wrong after edits".into(),
        (Operation::Edit, Status::Rejected, _) => "rejects an edit".into(),
        (_, Status::Ok, Purpose::Misuse) => format!("allows {name}"),
        (_, Status::Ok, Purpose::Hashing | Purpose::Reading | Purpose::Comparing) => {
            format!("wrong {name}")
        }
        (_, Status::Ok, _) => format!("wrong after {name}"),
        (_, Status::Rejected, _) => format!("rejects {name}"),
        _ => on_valid(answer, &[]).remove(0),
    }
}

/// It names no kind of type, since state that one type leaves behind spoils any other.
pub(super) fn after_earlier_inputs(answer: &WrongAnswer) -> String {
    let how = answer.cause_and_location().map(|(cause, _)| format!("{cause}, "));
    format!("{}after earlier inputs", how.unwrap_or_default())
}

pub(super) fn unreproduced(answer: &WrongAnswer) -> String {
    let what = answer.cause_and_location().map_or("a wrong answer".into(), |(cause, _)| cause);
    format!("{what}{}", Signature::UNREPRODUCED)
}

/// Kinds of type that differ only in their roots are encoded and decoded by the same code.
fn encoding_family(kind: Constructor) -> Constructor {
    match kind {
        Constructor::PackedVector => Constructor::Vector,
        Constructor::PackedList | Constructor::ProgressiveList => Constructor::List,
        Constructor::ProgressiveBitList => Constructor::BitList,
        Constructor::ProgressiveContainer => Constructor::Container,
        Constructor::CompatibleUnion => Constructor::Union,
        other => other,
    }
}
