//! Too few bytes, too many, and too many elements. Each `out` starts as a copy of `view`.

use rand::{Rng, RngExt};
use sszdiff_reference::View;
use sszdiff_schema::{Kind, OFFSET_SIZE};

use super::{junk, pick};
use crate::fill::{fill, sequence};

pub(super) fn truncate(view: View, rng: &mut impl Rng, out: &mut Vec<u8>) -> Option<()> {
    let ty = view.ty();
    let (least, needed) = match ty.kind() {
        Kind::List { .. } => (1, OFFSET_SIZE),
        Kind::Union(_) => (0, 1),
        _ => (0, ty.fixed_part()),
    };
    let anywhere = rng.random_range(least..needed);
    out.resize(pick(rng, &[least, needed - 1, anywhere]), 0);
    Some(())
}

pub(super) fn extend(view: View, rng: &mut impl Rng, out: &mut Vec<u8>) -> Option<()> {
    // A whole further element gets past a check that only divides by the element's size.
    let element = view.ty().kind().parts().last().map_or(1, |part| part.min_size().min(64));
    let count = pick(rng, &[1, 1, element, OFFSET_SIZE, 32]);
    junk(rng, count, out);
    Some(())
}

pub(super) fn split_element(view: View, rng: &mut impl Rng, out: &mut Vec<u8>) -> Option<()> {
    let Kind::List { element, .. } = view.ty().kind() else { return None };
    let size = element.fixed_size()?;
    let anywhere = rng.random_range(1..size);
    let part = pick(rng, &[1, size - 1, anywhere]);
    if !out.is_empty() && (view.ty().limit() == Some(view.count() as u64) || rng.random()) {
        out.truncate(out.len() - part);
    } else {
        junk(rng, part, out);
    }
    Some(())
}

pub(super) fn outgrow(
    view: View,
    max_data_len: usize,
    rng: &mut impl Rng,
    out: &mut Vec<u8>,
) -> Option<()> {
    let Kind::List { element, .. } = view.ty().kind() else { return None };
    let affordable = max_data_len / element.footprint();
    let limit = usize::try_from(view.ty().limit()?).ok().filter(|limit| *limit < affordable)?;
    let count = (limit + pick(rng, &[1, 1, 1, 2, limit.max(1)])).min(affordable);
    out.clear();
    sequence(element, count, out, |index, out| match index < view.count() {
        true => out.extend_from_slice(view.part(index).bytes()),
        false => fill(element, rng, 0, out),
    });
    Some(())
}
