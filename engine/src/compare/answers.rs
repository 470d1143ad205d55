//! Holding a codec's last answers against the spec's.

use sszdiff_codecs::{Answer, CodecError, Operation, Operations, Status};
use sszdiff_reference::View;

use super::wrong_answer::WrongAnswer;
use crate::ask::{Asker, Batch, Item};
use crate::error::Error;
use crate::operations::{Expected, row};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Standing {
    Agrees,
    Unsupported,
    /// A client refuses a list past its soft limit, or a value that its manifest rules out. That is
    /// neither a wrong answer nor a comparison.
    AllowedRefusal,
    Wrong,
}

/// An item on which the codec went wrong.
pub(crate) struct Disagreement {
    /// In its batch.
    pub position: usize,
    /// The operations whose answers agree or are wrong.
    pub compared: Operations,
    pub wrong: Vec<WrongAnswer>,
}

/// `agreed` gets the position of each item with no wrong answer, and the operations that were
/// compared on it. The other items are returned.
pub(crate) fn compare(
    asker: &Asker,
    codec: usize,
    batch: &Batch,
    mut agreed: impl FnMut(usize, Operations),
) -> Result<Vec<Disagreement>, Error> {
    let open = &asker.codecs[codec];
    let mut found = Vec::new();
    let mut answers = open.answers.iter();
    for (&(position, operations), number) in open.asked.iter().zip(open.first_number..) {
        let item = &batch.items[position];
        let mut compared = operations;
        let mut wrong = Vec::new();
        for operation in operations.iter() {
            let missing = || CodecError(format!("{} gave too few answers", open.info().name));
            let answer = answers.next().ok_or_else(missing)?;
            match standing(asker, codec, batch, item, operation, answer) {
                Standing::Agrees => {}
                Standing::Unsupported | Standing::AllowedRefusal => {
                    compared = compared.without(Operations::of(&[operation]));
                }
                Standing::Wrong => wrong.push(WrongAnswer {
                    asked_with: operations,
                    journal_number: number,
                    ..WrongAnswer::new(operation, answer, batch.expected(item, operation))
                }),
            }
        }
        if wrong.is_empty() {
            agreed(position, compared);
        } else {
            found.push(Disagreement { position, compared, wrong });
        }
    }
    Ok(found)
}

/// The positions of the items to which one of the codec's last answers is an allowed refusal.
pub(crate) fn allowed_refusals(asker: &Asker, codec: usize, batch: &Batch) -> Vec<usize> {
    if !asker.codecs[codec].info().may_enforce_soft_limits() {
        return Vec::new();
    }
    let allowed = asker.codecs[codec].last_answers().filter(|(position, operation, answer)| {
        // Asking this first spares comparing every result a second time.
        is_refusal(*operation, *answer)
            && standing(asker, codec, batch, &batch.items[*position], *operation, *answer)
                == Standing::AllowedRefusal
    });
    allowed.map(|(position, ..)| position).collect()
}

#[inline(always)]
pub(crate) fn standing(
    asker: &Asker,
    codec: usize,
    batch: &Batch,
    item: &Item,
    operation: Operation,
    answer: Answer,
) -> Standing {
    if answer.status == Status::Unsupported {
        Standing::Unsupported
    } else if agrees(batch, item, operation, answer) {
        Standing::Agrees
    } else if is_refusal(operation, answer) && may_refuse(asker, codec, batch, item) {
        Standing::AllowedRefusal
    } else {
        Standing::Wrong
    }
}

#[inline(always)]
fn agrees(batch: &Batch, item: &Item, operation: Operation, answer: Answer) -> bool {
    if item.is_unspecified() {
        return matches!(answer.status, Status::Ok | Status::Rejected);
    }
    let expected = batch.expected(item, operation);
    answer.status == expected.status
        && (answer.status == Status::Rejected
            || is_same(answer.payload, expected.payload)
            || item
                .probe
                .as_ref()
                .is_some_and(|it| it.tolerates(batch.bytes(item), answer.payload)))
}

/// Roots and sizes are half of all answers, and are compared without a call.
#[inline(always)]
fn is_same(left: &[u8], right: &[u8]) -> bool {
    match (left.len(), right.len()) {
        (8, 8) => left[..8] == right[..8],
        (32, 32) => left[..32] == right[..32],
        _ => left == right,
    }
}

fn is_refusal(operation: Operation, answer: Answer) -> bool {
    // The protocol has an empty result for a value that was read, and that the encoder refuses.
    let is_refused_by_encoder = answer.status == Status::Ok
        && answer.payload.is_empty()
        && matches!(row(operation).expected, Expected::Encoding | Expected::ValueOfJson);
    answer.status == Status::Rejected || is_refused_by_encoder
}

/// Whether the item's value, or one that its probe leads to, is one that the codec need not hold.
fn may_refuse(asker: &Asker, codec: usize, batch: &Batch, item: &Item) -> bool {
    let open = &asker.codecs[codec];
    // Only a client has restricted fields, too.
    if !open.info().may_enforce_soft_limits() || item.verdict.is_err() {
        return false;
    }
    let restriction = open.restriction(item.type_id, &asker.types);
    let states = item.probe.iter().flat_map(|asked| &asked.states).map(Vec::as_slice);
    states.chain([batch.bytes(item)]).any(|bytes| {
        View::assume_valid(asker.types.ty(item.type_id), bytes).is_past_soft_limit()
            || restriction.as_ref().is_some_and(|it| it.fitted(bytes.into()) != bytes)
    })
}
