//! Random bytes, with lengths near the type's own.

use rand::{Rng, RngExt};
use sszdiff_schema::Type;

pub(crate) fn raw(ty: &Type, rng: &mut impl Rng, max_data_len: usize, out: &mut Vec<u8>) {
    let own = ty.min_size();
    let length = match rng.random_range(0..8u8) {
        0..=2 => own,
        3 | 4 => (own + rng.random_range(0..=8)).saturating_sub(4),
        5 | 6 => own + rng.random_range(0..=32),
        _ => rng.random_range(0..=max_data_len) >> rng.random_range(0..8),
    };
    let start = out.len();
    out.resize(start + length.min(max_data_len), 0);
    rng.fill_bytes(&mut out[start..]);
    // Uniform bytes almost never form an offset or a boolean, so half the inputs are mostly zero.
    if rng.random() {
        for byte in out[start..].iter_mut() {
            *byte = if *byte < 192 { 0 } else { *byte % 16 };
        }
    }
}
