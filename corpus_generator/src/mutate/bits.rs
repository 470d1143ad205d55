//! Booleans, padding bits and delimiters. Each `out` starts as a copy of the valid value.

use rand::{Rng, RngExt};
use sszdiff_reference::View;
use sszdiff_schema::Kind;

use super::{junk, pick};

pub(super) fn wide_boolean(rng: &mut impl Rng, out: &mut [u8]) -> Option<()> {
    let any = rng.random_range(2..=255);
    out[0] = pick(rng, &[2, 3, 0x80, 0xff, any]);
    Some(())
}

pub(super) fn set_padding(view: View, rng: &mut impl Rng, out: &mut [u8]) -> Option<()> {
    let used = view.count() % 8;
    let any = rng.random_range(used..8);
    *out.last_mut()? |= 1 << pick(rng, &[used, 7, any]);
    Some(())
}

pub(super) fn drop_delimiter(rng: &mut impl Rng, out: &mut Vec<u8>) -> Option<()> {
    out.truncate(pick(rng, &[0, 1, out.len()]));
    out.fill(0);
    Some(())
}

pub(super) fn append_zeros(rng: &mut impl Rng, out: &mut Vec<u8>) -> Option<()> {
    // A shorter value leaves room for the zero under a limit that is checked in bytes.
    if out.len() > 1 && rng.random() {
        out.pop();
        *out.last_mut()? |= 1;
    }
    out.resize(out.len() + pick(rng, &[1, 1, 1, 2, 32]), 0);
    Some(())
}

pub(super) fn outgrow(
    view: View,
    max_data_len: usize,
    rng: &mut impl Rng,
    out: &mut Vec<u8>,
) -> Option<()> {
    let Kind::BitList { .. } = view.ty().kind() else { return None };
    let limit = usize::try_from(view.ty().limit()?)
        .ok()
        .filter(|limit| (limit.saturating_add(1)) / 8 < max_data_len)?;
    // Up to the end of the limit's own byte, the size in bytes is still that of a valid value.
    let bits = pick(rng, &[limit + 1, limit + 1, (limit | 7).max(limit + 1), limit + 8]);
    out.clear();
    junk(rng, bits / 8 + 1, out);
    let delimiter = 1 << (bits % 8);
    out[bits / 8] = out[bits / 8] & (delimiter - 1) | delimiter;
    Some(())
}
