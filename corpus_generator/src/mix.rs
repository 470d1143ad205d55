use std::str::FromStr;

use rand::{Rng, RngExt};

/// How an input is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// By filling its type.
    Valid,
    /// By breaking a rule of a valid input, or by editing its bytes.
    Mutated,
    /// Of random bytes.
    Raw,
}

/// The weights of valid, mutated and raw inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mix([u32; 3]);

impl Mix {
    /// Valid inputs alone.
    pub const VALID: Self = Self([1, 0, 0]);

    pub(crate) fn has(self, mode: Mode) -> bool {
        self.0[mode as usize] > 0
    }

    pub(crate) fn draw(self, rng: &mut impl Rng) -> Mode {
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
