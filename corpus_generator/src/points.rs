//! Valid BLS12-381 points, for a client that parses keys and signatures as it decodes.

use std::sync::LazyLock;

/// The sizes of a compressed point of G1 and of G2.
const G1_BYTES: usize = 48;
const G2_BYTES: usize = 96;

/// Line `n` has the least multiples of the two generators whose last byte is `n`.
/// `scripts/check_catalogue.py` computes them again.
static POINTS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let from_hex = |line: &str| hex::decode(line.replace(' ', "")).expect("the points are hex");
    include_str!("points.txt").lines().map(from_hex).collect()
});

/// The valid point that has the size and the last byte of `bytes`, which are 48 or 96.
///
/// Equal bytes give equal points, and a point gives itself. The last byte is kept because a value
/// that starts one byte early shares it.
#[doc(hidden)]
pub fn point_like(bytes: &[u8]) -> &'static [u8] {
    let (g1, g2) = POINTS[usize::from(bytes[bytes.len() - 1])].split_at(G1_BYTES);
    if bytes.len() == G2_BYTES { g2 } else { g1 }
}
