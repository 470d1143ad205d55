//! Where every random number comes from.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// The random numbers of one input. The algorithm is named, since `SmallRng` may change.
#[inline]
pub fn input_rng(seed: u64, index: u64) -> impl Rng + use<> {
    let scrambled = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
    Xoshiro256PlusPlus::seed_from_u64(scrambled ^ index.wrapping_mul(0xd1b5_4a32_d192_ed03))
}
