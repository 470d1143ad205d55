//! Offsets that lie. Each `out` starts as a copy of `view`.

use rand::{Rng, RngExt};
use sszdiff_reference::View;
use sszdiff_schema::{Kind, OFFSET_SIZE};

use super::{junk, pick};
use crate::fill::set_offset;

/// The position and the value of the `nth` offset.
fn offset(view: View, nth: usize) -> Option<(usize, usize)> {
    view.offsets().nth(nth).map(|(index, at)| (at, view.locate(index).1.start))
}

fn shift_all(view: View, by: isize, out: &mut [u8]) {
    for (index, at) in view.offsets() {
        set_offset(out, at, view.locate(index).1.start.wrapping_add_signed(by));
    }
}

/// Unused bytes after the fixed part, which every offset steps over.
pub(super) fn gap(view: View, widest: usize, rng: &mut impl Rng, out: &mut Vec<u8>) -> Option<()> {
    let (_, fixed_part) = offset(view, 0)?;
    let width = pick(rng, &[1, 1, 2, 3, OFFSET_SIZE, 8, 32, widest]).min(widest);
    junk(rng, width, out);
    out[fixed_part..].rotate_right(width);
    shift_all(view, width as isize, out);
    Some(())
}

pub(super) fn unaligned(view: View, rng: &mut impl Rng, out: &mut Vec<u8>) -> Option<()> {
    out.resize(out.len().max(OFFSET_SIZE), 0);
    let (at, first) = offset(view, 0).unwrap_or((0, OFFSET_SIZE));
    if view.count() == 0 || rng.random_ratio(1, 4) {
        set_offset(out, at, first - rng.random_range(1..OFFSET_SIZE));
        return Some(());
    }
    gap(view, OFFSET_SIZE - 1, rng, out)
}

pub(super) fn into_fixed(view: View, rng: &mut impl Rng, out: &mut Vec<u8>) -> Option<()> {
    let (index, at) = view.offsets().next()?;
    let part = view.part(index);
    let fixed_part = view.ty().fixed_part();
    let element = part.ty().kind().parts().next().map_or(1, |element| element.min_size().max(1));
    let overlap = pick(rng, &[1, element, OFFSET_SIZE, fixed_part]).min(fixed_part);
    if overlap <= part.bytes().len() && rng.random() {
        // The part keeps its size, and borrows its first bytes from the fixed part.
        out.drain(fixed_part..fixed_part + overlap);
        shift_all(view, -(overlap as isize), out);
    } else {
        set_offset(out, at, fixed_part - overlap);
    }
    Some(())
}

pub(super) fn zero(rng: &mut impl Rng, out: &mut Vec<u8>) -> Option<()> {
    if out.is_empty() || rng.random_ratio(3, 4) {
        out.resize(OFFSET_SIZE, 0);
    }
    set_offset(out, 0, 0);
    Some(())
}

pub(super) fn disorder(view: View, rng: &mut impl Rng, out: &mut [u8]) -> Option<()> {
    let count = Some(view.offsets().count()).filter(|count| *count > 1)?;
    let nth = rng.random_range(1..count);
    let ((earlier_at, earlier), (at, later)) = (offset(view, nth - 1)?, offset(view, nth)?);
    if nth > 1 && earlier < later && rng.random() {
        set_offset(out, earlier_at, later);
        set_offset(out, at, earlier);
    } else {
        set_offset(out, at, pick(rng, &[earlier - 1, earlier - 1, earlier - OFFSET_SIZE, 0]));
    }
    Some(())
}

pub(super) fn past_end(view: View, rng: &mut impl Rng, out: &mut Vec<u8>) -> Option<()> {
    out.resize(out.len().max(OFFSET_SIZE), 0);
    let last = view.offsets().count().saturating_sub(1);
    let any = rng.random_range(0..=last);
    let nth = pick(rng, &[0, last, any]);
    let (at, honest) = offset(view, nth).unwrap_or((0, OFFSET_SIZE));
    // Just past the end; right in the low bytes only; negative if signed; the largest.
    let choices = [
        out.len() + 1,
        out.len() + 1,
        honest + (1 << 16),
        honest + (1 << 24),
        honest | 1 << 31,
        0xffff_fffc,
        0xffff_ffff,
    ];
    let mut lie = pick(rng, &choices).max(out.len() + 1);
    if nth == 0 && matches!(view.ty().kind(), Kind::List { .. }) {
        lie = lie.min(0xffff_fffc).next_multiple_of(OFFSET_SIZE);
    }
    set_offset(out, at, lie);
    Some(())
}
