//! The reducer's predicate. It holds the operation, the status and the message, so that a new fault
//! cannot slide into a known one.

use sszdiff_codecs::Status;

use super::case::{Case, Failure};
use super::trials::Trials;
use crate::compare::{WrongAnswer, basis_explains, part_explains};
use crate::error::Error;
use crate::operations::{Expected, PROBES, row};

const MAX_SIDE_FAILURES: usize = 4;

/// The failure of `case`, if it accounts for `larger`.
pub(crate) fn same_fault(
    trials: &mut Trials,
    case: Case,
    larger: &Failure,
) -> Result<Option<Failure>, Error> {
    let mut wrong = trials.ask(&case.question)?.independent(&case);
    if let [only] = &mut wrong[..]
        && case.question.operations.len() == 1
        && only.operation == larger.answer.operation
    {
        only.filed_as = larger.answer.filed_as;
    }
    if let Some(found) = wrong.iter().position(|it| accounts_for(it, larger)) {
        return Ok(Some(Failure::new(&case, wrong.swap_remove(found))));
    }
    let is_of_another_kind = wrong.iter().any(|it| !it.fails_like(&larger.answer));
    if is_of_another_kind && trials.side_failures.len() < MAX_SIDE_FAILURES {
        trials.side_failures.push(case.question);
    }
    Ok(None)
}

/// Only the table of operations lets one operation's answer stand for another's.
fn accounts_for(smaller: &WrongAnswer, Failure { case, answer: larger }: &Failure) -> bool {
    if larger.is_costly() {
        return smaller.fails_like(larger);
    }
    if smaller.filed_as == larger.filed_as {
        // A value that an edit has spoiled may refuse later edits.
        let is_spoiled_first = row(larger.operation).expected == Expected::EditResults
            && (smaller.status, larger.status) == (Status::Ok, Status::Rejected);
        return smaller.fails_like(larger) && smaller.has_reason_of(larger) || is_spoiled_first;
    }
    if !case.question.earlier_inputs().is_empty() {
        // Whichever operation comes first suffers from what the earlier inputs left behind.
        return true;
    }
    if PROBES.contains(larger.operation) {
        basis_explains(smaller, larger)
    } else {
        part_explains(smaller, larger)
    }
}
