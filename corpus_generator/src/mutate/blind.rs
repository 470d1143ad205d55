use rand::{Rng, RngExt};

use super::{junk, pick};

/// One to three edits that know nothing of the type. They reach what the rules do not foresee.
pub fn edit_bytes(bytes: &mut Vec<u8>, rng: &mut impl Rng) {
    for _ in 0..pick(rng, &[1, 1, 1, 2, 3]) {
        let at = rng.random_range(0..bytes.len().max(1));
        let count = pick(rng, &[1, 1, 2, 4, 8]);
        match if bytes.is_empty() { 0 } else { rng.random_range(0..8u8) } {
            0 => junk(rng, count, bytes),
            1 => bytes.insert(at, rng.random()),
            2 => drop(bytes.drain(at..(at + count).min(bytes.len()))),
            3 => bytes.truncate(at),
            4 => bytes[at] ^= 1 << rng.random_range(0..8),
            5 => bytes[at] = rng.random(),
            6 => bytes[at] = pick(rng, &[0, 1, 0x7f, 0x80, 0xff]),
            _ => bytes[at] = bytes[at].wrapping_add_signed(pick(rng, &[-4, -1, 1, 4])),
        }
    }
}
