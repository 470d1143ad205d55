//! The lengths at which a list is tried, besides those around its limit.

use std::collections::BTreeSet;

use sszdiff_schema::{Kind, Type};

/// Where a count, a size or an offset outgrows one byte, and two.
const WIDTHS: [usize; 2] = [1 << 8, 1 << 16];
/// In leaves. Each fills a level, and hashers take their batches in such sizes.
const FULL_BINARY_TREES: [usize; 9] = [1, 2, 4, 8, 16, 32, 64, 256, 1024];
const FULL_PROGRESSIVE_TREES: [usize; 7] = [1, 5, 21, 85, 341, 1365, 5461];
const BITS_OF_A_LEAF: usize = 256;

fn bits_of_an_element(ty: &Type) -> usize {
    ty.kind().parts().next().map_or(1, |element| 8 * element.footprint())
}

/// What `count` smallest elements, or bits, add to an empty list.
pub(super) fn bytes_of(ty: &Type, count: usize) -> usize {
    count.saturating_mul(bits_of_an_element(ty)) / 8
}

/// The lengths on both sides of those at which the list's size, added to one of `bytes_before`,
/// outgrows a width.
pub(super) fn placed_counts_of(ty: &Type, bytes_before: &[usize]) -> BTreeSet<usize> {
    let bits_each = bits_of_an_element(ty);
    let mut counts = BTreeSet::new();
    for width in WIDTHS {
        for room in bytes_before.iter().filter_map(|before| (width - 1).checked_sub(*before)) {
            // A bitlist's delimiter takes one bit of the room.
            let fitting = (8 * room).saturating_sub(usize::from(bits_each == 1)) / bits_each;
            counts.extend([fitting, fitting + 1]);
        }
    }
    counts.remove(&0);
    counts
}

/// The lengths that matter wherever the list lies.
pub(super) fn counts_of(ty: &Type) -> BTreeSet<usize> {
    let bits_each = bits_of_an_element(ty);
    let mut counts = placed_counts_of(ty, &[0]);
    counts.extend([1, 2]);
    counts.extend(WIDTHS.into_iter().flat_map(|width| [width - 1, width, width + 1]));
    let is_packed = ty.kind().parts().all(Type::is_basic);
    let per_leaf = if is_packed { BITS_OF_A_LEAF / bits_each } else { 1 };
    let full_trees = match ty.kind() {
        Kind::List { limit: None, .. } | Kind::BitList { limit: None } => {
            &FULL_PROGRESSIVE_TREES[..]
        }
        _ => &FULL_BINARY_TREES,
    };
    counts.extend(full_trees.iter().flat_map(|leaves| [leaves * per_leaf, leaves * per_leaf + 1]));
    if let Some(limit) = ty.soft_limit().and_then(|limit| usize::try_from(limit).ok()) {
        counts.extend([limit, limit.saturating_add(1)]);
    }
    counts.remove(&0);
    counts
}
