//! A campaign's inputs. Input `i` is a function of the seed and `i`, so that workers, shards and
//! resumed runs need no coordination.

use std::collections::HashMap;
use std::str::FromStr;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use sszdiff_schema::{NamedType, Rule, Type};

use crate::fill::fill;
use crate::mutate::{Mutator, draw_budget, edit_bytes};
use crate::raw::raw;

/// Inputs are made for types whose smallest encoding has at most this many bytes.
pub const MAX_SMALLEST_ENCODING: usize = 64 << 20;
/// A type's share of inputs halves at this size, so that large types do not take all the time.
const HALF_SHARE_SIZE: f64 = 1024.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Valid,
    Mutated,
    Raw,
}

/// The weights of valid, mutated and raw inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mix([u32; 3]);

impl Mix {
    pub const VALID: Self = Self([1, 0, 0]);

    fn draw(self, rng: &mut impl Rng) -> Mode {
        let [valid, mutated, raw] = self.0.map(u64::from);
        match rng.random_range(0..valid + mutated + raw) {
            drawn if drawn < valid => Mode::Valid,
            drawn if drawn < valid + mutated => Mode::Mutated,
            _ => Mode::Raw,
        }
    }
}

impl Default for Mix {
    fn default() -> Self {
        Self([30, 60, 10])
    }
}

impl FromStr for Mix {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let weights: Option<Vec<u32>> = text
            .split(',')
            .map(|weight| weight.trim().trim_end_matches('%').parse().ok())
            .collect();
        match weights.as_deref() {
            Some(&[valid, mutated, raw]) if valid | mutated | raw != 0 => {
                Ok(Self([valid, mutated, raw]))
            }
            _ => Err("expected three whole numbers, not all zero, as in 30,60,10".into()),
        }
    }
}

impl std::fmt::Display for Mix {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [valid, mutated, raw] = self.0;
        write!(f, "{valid},{mutated},{raw}")
    }
}

/// The random numbers of one input. The algorithm is named, since `SmallRng` may change.
#[inline]
pub fn input_rng(seed: u64, index: u64) -> impl Rng + use<> {
    let scrambled = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
    Xoshiro256PlusPlus::seed_from_u64(scrambled ^ index.wrapping_mul(0xd1b5_4a32_d192_ed03))
}

/// All that decides a campaign's inputs.
pub struct Inputs {
    seed: u64,
    types: Vec<NamedType>,
    mix: Mix,
    max_data_len: usize,
    cumulative_shares: Vec<f64>,
}

/// What [`Generator::generate`] made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Input {
    /// An index into [`Inputs::types`].
    pub type_index: usize,
    pub mode: Mode,
}

impl Inputs {
    pub const DEFAULT_MAX_DATA_LEN: usize = 16384;

    pub fn new(
        seed: u64,
        types: Vec<NamedType>,
        mix: Mix,
        max_data_len: usize,
    ) -> Result<Self, String> {
        if types.is_empty() {
            return Err("a campaign needs at least one type".into());
        }
        if let Some(NamedType { name, ty }) =
            types.iter().find(|named| named.ty.min_size() > MAX_SMALLEST_ENCODING)
        {
            return Err(format!(
                "{name} has at least {} bytes, and generated values start from at most {MAX_SMALLEST_ENCODING}",
                ty.min_size()
            ));
        }
        // Forks repeat most types, and the repeats divide one share between them.
        let mut repeats: HashMap<_, f64> = HashMap::new();
        types.iter().for_each(|named| *repeats.entry(named.ty.structure()).or_default() += 1.0);
        let mut total = 0.0;
        let cumulative_shares = types.iter().map(|NamedType { ty, .. }| {
            total +=
                1.0 / (1.0 + ty.min_size() as f64 / HALF_SHARE_SIZE) / repeats[&ty.structure()];
            total
        });
        Ok(Self { seed, mix, max_data_len, cumulative_shares: cumulative_shares.collect(), types })
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn types(&self) -> &[NamedType] {
        &self.types
    }

    pub fn generator(&self) -> Generator<'_> {
        Generator { inputs: self, mutator: Mutator::new(self.max_data_len) }
    }

    fn draw_type(&self, rng: &mut impl Rng) -> usize {
        let [earlier @ .., total] = &self.cumulative_shares[..] else { return 0 };
        let drawn = if earlier.is_empty() { 0.0 } else { rng.random::<f64>() * total };
        earlier.partition_point(|share| *share <= drawn)
    }
}

/// One worker's means of making inputs.
pub struct Generator<'a> {
    inputs: &'a Inputs,
    mutator: Mutator,
}

impl Generator<'_> {
    /// Replaces the contents of `out` by input `index`.
    pub fn generate(&mut self, index: u64, out: &mut Vec<u8>) -> Input {
        let inputs = self.inputs;
        let rng = &mut input_rng(inputs.seed, index);
        let type_index = inputs.draw_type(rng);
        let ty = &inputs.types[type_index].ty;
        let mode = inputs.mix.draw(rng);
        let budget = draw_budget(
            rng,
            inputs.max_data_len.saturating_sub(if ty.min_size() > inputs.max_data_len {
                0
            } else {
                ty.min_size()
            }),
        );
        out.clear();
        match mode {
            Mode::Valid => fill(ty, rng, budget, out),
            Mode::Raw => raw(ty, rng, inputs.max_data_len, out),
            Mode::Mutated => self.mutated(ty, budget, rng, out),
        }
        Input { type_index, mode }
    }

    fn mutated(&mut self, ty: &Type, budget: usize, rng: &mut impl Rng, out: &mut Vec<u8>) {
        // A broken rule shows as well in a small value, which costs less.
        let small = budget >> rng.random_range(0..6);
        let rule = draw_rule(ty, rng).filter(|_| rng.random_ratio(7, 8));
        if rule.is_some_and(|rule| self.mutator.fill_breaking(ty, rule, small, rng, out)) {
            return;
        }
        fill(ty, rng, small, out);
        edit_bytes(out, rng);
    }
}

/// `None` for a type such as `ProgressiveByteList`, of which all bytes are a value.
pub fn draw_rule(ty: &Type, rng: &mut impl Rng) -> Option<Rule> {
    let rules = ty.rules();
    rules.iter().nth(rng.random_range(0..rules.len().max(1)))
}
