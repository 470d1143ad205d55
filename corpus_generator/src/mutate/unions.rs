//! Selectors. Each `out` starts as a copy of the valid value.

use rand::{Rng, RngExt};
use sszdiff_reference::View;
use sszdiff_schema::Kind;

use super::{junk, pick};

pub(super) fn unknown_selector(view: View, rng: &mut impl Rng, out: &mut [u8]) -> Option<()> {
    let Kind::Union(union) = view.ty().kind() else { return None };
    let after_last = union.options.last()?.0 + 1;
    let high_bit = out[0] | 0x80;
    let any = rng.random();
    let selector = pick(rng, &[after_last, after_last, 0, high_bit, 0xff, any]);
    out[0] = if union.option(selector).is_some() { after_last } else { selector };
    Some(())
}

pub(super) fn payload_after_none(rng: &mut impl Rng, out: &mut Vec<u8>) -> Option<()> {
    out[0] = 0;
    if out.len() == 1 {
        let count = pick(rng, &[1, 1, 4]);
        junk(rng, count, out);
    }
    Some(())
}
