//! Random ways into a value.

use rand::{Rng, RngExt};
use sszdiff_corpus_generator::fill;
use sszdiff_reference::{View, join};
use sszdiff_schema::Kind;

/// The first, the last, or any.
pub(super) fn position_among(count: usize, rng: &mut impl Rng) -> usize {
    match rng.random_range(0..4) {
        0 => 0,
        1 => count - 1,
        _ => rng.random_range(0..count),
    }
}

/// Libraries hold a sequence of bytes whole.
pub(crate) fn holds_bytes(ty: &sszdiff_schema::Type) -> bool {
    matches!(ty.kind(), Kind::Vector { element, .. } | Kind::List { element, .. }
        if matches!(element.kind(), Kind::Byte))
}

/// The steps to a part at any depth, but not to one byte of a sequence.
pub(super) fn draw_part(whole: View, rng: &mut impl Rng) -> Vec<usize> {
    let mut steps = Vec::new();
    let mut part = whole;
    while part.part_count() > 0 && !holds_bytes(part.ty()) && rng.random_ratio(3, 4) {
        let index = position_among(part.part_count(), rng);
        steps.push(index);
        part = part.part(index);
    }
    steps
}

/// A valid encoding that differs from `whole`'s in one part, or by chance in none.
pub(super) fn near_copy(whole: View, rng: &mut impl Rng) -> Vec<u8> {
    let steps = draw_part(whole, rng);
    let part = whole.descend(&steps);
    let mut changed = part.bytes().to_vec();
    match part.ty().kind() {
        Kind::List { .. } if part.count() > 0 && rng.random() => {
            changed = join(part.parts().take(part.count() - 1));
        }
        _ if !changed.is_empty() => {
            let byte = position_among(changed.len(), rng);
            changed[byte] ^= 1 << rng.random_range(0..8);
        }
        _ => {}
    }
    if changed == part.bytes() || View::new(part.ty(), &changed).is_err() {
        changed.clear();
        fill(part.ty(), rng, part.bytes().len() + 32, &mut changed);
    }
    let mut bytes = whole.bytes().to_vec();
    whole.splice(&steps, &changed, &mut bytes);
    bytes
}
