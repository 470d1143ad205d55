//! The moves to smaller inputs of the same type, and what makes one case smaller than another.

use sszdiff_codecs::Status;
use sszdiff_corpus_generator::smallest;
use sszdiff_reference::{View, join};
use sszdiff_schema::{Kind, Type};

use super::case::{Case, Failure};
use super::search::{Search, pieces, without};
use crate::error::Error;
use crate::probe::Probe;

/// Of a long sequence, only this many elements are simplified one by one.
const MAX_PARTS: usize = 64;

/// A shorter request comes first, then fewer bytes, then a simpler type, then smaller bytes.
pub(crate) fn rank(case: &Case) -> (usize, (usize, u64, &[u8])) {
    (case.probe().map_or(0, Probe::length), rank_of_value(&case.ty, &case.question.bytes))
}

pub(super) fn rank_of_value<'a>(ty: &Type, bytes: &'a [u8]) -> (usize, u64, &'a [u8]) {
    (bytes.len(), complexity(ty), bytes)
}

/// Grows with the number of parts, and a little with each limit.
fn complexity(ty: &Type) -> u64 {
    let limit = match ty.kind() {
        Kind::List { limit, .. } | Kind::BitList { limit } => {
            u64::from(limit.map_or(0, |limit| 64 - limit.leading_zeros()))
        }
        _ => 0,
    };
    100 + limit + ty.kind().parts().map(complexity).sum::<u64>()
}

fn offer(
    from: &Failure,
    search: &mut Search,
    all: impl Iterator<Item = Vec<u8>>,
) -> Result<(), Error> {
    for bytes in all {
        if search.is_over() {
            break;
        }
        let bytes = search.trials.fitted(&from.case, bytes);
        search.first_of(from.case.with_bytes(&bytes))?;
    }
    Ok(())
}

/// Empties a part of a valid value or drops elements, keeping the offsets right.
pub(super) fn simplify_value(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let Ok(whole) = View::new(&from.case.ty, &from.case.question.bytes) else { return Ok(()) };
    let mut open = vec![Vec::new()];
    while !search.is_over()
        && let Some(steps) = open.pop()
    {
        let part = whole.descend(&steps);
        let count = if matches!(part.ty().kind(), Kind::List { .. }) { part.count() } else { 0 };
        let shorter = pieces(count)
            .map(|cut| join((0..cut.start).chain(cut.end..count).map(|index| part.part(index))));
        let spliced = std::iter::once(smallest(part.ty())).chain(shorter).map(|replacement| {
            let mut bytes = whole.bytes().to_vec();
            whole.splice(&steps, &replacement, &mut bytes);
            bytes
        });
        offer(from, search, spliced)?;
        let is_set = |index: &usize| part.part(*index).bytes().iter().any(|byte| *byte != 0);
        let inner = (0..part.part_count().min(MAX_PARTS)).rev().filter(is_set);
        open.extend(inner.map(|index| [&steps[..], &[index]].concat()));
    }
    Ok(())
}

/// Cuts out, zeroes or lowers bytes, whatever they mean.
pub(super) fn cut_bytes(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let bytes = &from.case.question.bytes;
    offer(from, search, pieces(bytes.len()).map(|piece| without(bytes, piece)))?;
    // A false offset decides how much time or memory is taken. Lowered until it only just passes
    // this run's limit, it would not show the fault in a replay with a higher one.
    if matches!(from.answer.status, Status::Memory | Status::Timeout) {
        return Ok(());
    }
    let with = |piece: std::ops::Range<usize>, byte: u8| {
        let mut changed = bytes.to_vec();
        changed[piece].fill(byte);
        changed
    };
    let zeroed = pieces(bytes.len()).map(|piece| with(piece, 0));
    let lowered = (0..bytes.len().min(MAX_PARTS)).flat_map(|at| {
        [1, bytes[at] / 2, bytes[at].saturating_sub(1)].map(|byte| with(at..at + 1, byte))
    });
    offer(from, search, zeroed.chain(lowered))
}
