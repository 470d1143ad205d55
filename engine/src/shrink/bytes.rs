//! Smaller inputs of the same type.

use sszdiff_corpus_generator::smallest;
use sszdiff_reference::{View, join};
use sszdiff_reporter::Kind as FindingKind;
use sszdiff_schema::Kind;

use super::Shrinker;
use crate::Error;

/// Of a long sequence, only this many elements are simplified one by one.
const MAX_PARTS: usize = 64;

/// The whole, then halves, quarters and so on of `0..length`.
pub(super) fn pieces(length: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let widths =
        std::iter::successors(Some(length), |width| (*width > 1).then(|| width.div_ceil(2)));
    let widths = widths.filter(move |width| *width > 0 && length / width <= MAX_PARTS);
    widths.flat_map(move |width| {
        (0..length).step_by(width).rev().map(move |start| start..length.min(start + width))
    })
}

impl Shrinker<'_> {
    /// Empties a part of a valid value or drops elements, keeping the offsets right.
    pub(super) fn simplify_value(&mut self) -> Result<bool, Error> {
        let ty = self.best.finding.ty.ty.clone();
        let bytes = self.best.finding.input.clone();
        match View::new(&ty, &bytes) {
            Ok(whole) => self.simplify_part(whole, &mut Vec::new()),
            Err(_) => Ok(false),
        }
    }

    fn simplify_part(&mut self, whole: View, steps: &mut Vec<usize>) -> Result<bool, Error> {
        let part = whole.descend(steps);
        let count = if matches!(part.ty().kind(), Kind::List { .. }) { part.count() } else { 0 };
        let shorter = pieces(count)
            .map(|cut| join((0..cut.start).chain(cut.end..count).map(|index| part.part(index))));
        for replacement in std::iter::once(smallest(part.ty())).chain(shorter) {
            if self.budget == 0 {
                return Ok(false);
            }
            let mut bytes = whole.bytes().to_vec();
            whole.splice(steps, &replacement, &mut bytes);
            if self.attempt(&self.best.finding.ty.clone(), &bytes)? {
                return Ok(true);
            }
        }
        for index in (0..part.part_count().min(MAX_PARTS))
            .filter(|index| part.part(*index).bytes().iter().any(|byte| *byte != 0))
        {
            steps.push(index);
            if self.simplify_part(whole, steps)? {
                return Ok(true);
            }
            steps.pop();
        }
        Ok(false)
    }

    /// Cuts out, zeroes or lowers bytes, whatever they mean.
    pub(super) fn cut_bytes(&mut self) -> Result<bool, Error> {
        let ty = self.best.finding.ty.clone();
        let bytes = self.best.finding.input.clone();
        let with = |piece: std::ops::Range<usize>, middle: &[u8]| {
            [&bytes[..piece.start], middle, &bytes[piece.end..]].concat()
        };
        let cut = pieces(bytes.len()).map(|piece| with(piece, &[]));
        let zeroed = pieces(bytes.len()).map(|piece| with(piece.clone(), &vec![0; piece.len()]));
        let lowered = (0..bytes.len().min(MAX_PARTS)).flat_map(|at| {
            [1, bytes[at] / 2, bytes[at].saturating_sub(1)].map(|byte| with(at..at + 1, &[byte]))
        });
        // A false offset decides how much time or memory is taken. Lowered until it only just passes
        // this run's limit, it would not show the fault in a replay with a higher one.
        let keeps_numbers =
            matches!(self.best.finding.signature.kind, FindingKind::Memory | FindingKind::Timeout);
        let with_other_numbers = (!keeps_numbers).then(|| zeroed.chain(lowered));
        for candidate in cut.chain(with_other_numbers.into_iter().flatten()) {
            if self.budget == 0 {
                break;
            }
            if self.attempt(&ty, &candidate)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
