//! A campaign's inputs. Input `i` is a function of the seed and `i`, so that workers, shards and
//! resumed runs need no coordination.

use rand::{Rng, RngExt};
use sszdiff_reference::{Chunk, View};
use sszdiff_schema::{NamedType, Rule, Type};

use crate::chain::{Dictionary, Lists};
use crate::fill::fill;
use crate::large::{self, Large, Maker};
use crate::mutate::{Mutator, draw_budget, edit_bytes};
use crate::raw::raw;
use crate::shares::{Shares, weights};
use crate::sweep::Sizes;
use crate::{MAX_SMALLEST_ENCODING, Mix, Mode, Sweep, input_rng};

/// One valid input in this many may pass `max_data_len`, and half of those may pass twice that.
const LONG_TAIL_ONE_IN: u32 = 512;
const MAX_LONG_TAIL_BYTES: usize = 4 << 20;

/// An input from outside, such as a real block, for mutations to start from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StartingPoint {
    /// An index into [`Inputs::types`].
    pub type_index: usize,
    /// The input, as SSZ.
    pub bytes: Vec<u8>,
}

/// All that decides a campaign's inputs.
pub struct Inputs {
    seed: u64,
    types: Vec<NamedType>,
    mix: Mix,
    max_data_len: usize,
    has_long_tail: bool,
    has_registries: bool,
    dictionary: Dictionary,
    /// By type, each with whether it is valid.
    starting_points: Vec<Vec<(Vec<u8>, bool)>>,
    starting_share: f64,
    large: Option<(Large, Vec<(usize, large::Case)>)>,
    is_blind: bool,
}

/// What [`Generator::generate`] made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// An index into [`Inputs::types`].
    pub type_index: usize,
    /// How it was made.
    pub mode: Mode,
    /// The reference's root, where making the input gave it for little.
    pub root: Option<Chunk>,
}

/// An empty list is small, but its first element or a union's other option may not be.
pub(crate) fn check_sizes(types: &[NamedType]) -> Result<(), String> {
    fn oversized(ty: &Type) -> Option<&Type> {
        Some(ty)
            .filter(|ty| ty.min_size() > MAX_SMALLEST_ENCODING)
            .or_else(|| ty.kind().parts().find_map(oversized))
    }
    match types.iter().find_map(|named| Some((named, oversized(&named.ty)?))) {
        Some((NamedType { name, ty }, part)) => Err(format!(
            "{name} {} at least {} bytes, and generated values start from at most {MAX_SMALLEST_ENCODING}",
            if part.address() == ty.address() {
                "has".into()
            } else {
                format!("holds a {part} of")
            },
            part.min_size()
        )),
        None => Ok(()),
    }
}

impl Inputs {
    /// The usual size of the largest random input.
    pub const DEFAULT_MAX_DATA_LEN: usize = 16384;

    /// Fails if a type is too large to make inputs for.
    pub fn new(
        seed: u64,
        types: Vec<NamedType>,
        mix: Mix,
        max_data_len: usize,
    ) -> Result<Self, String> {
        if types.is_empty() {
            return Err("a campaign needs at least one type".into());
        }
        check_sizes(&types)?;
        Ok(Self {
            seed,
            mix,
            max_data_len,
            has_long_tail: false,
            has_registries: false,
            dictionary: Dictionary::new(&types),
            starting_points: vec![Vec::new(); types.len()],
            types,
            starting_share: 0.0,
            large: None,
            is_blind: false,
        })
    }

    /// Where a type has starting points, `share` of its valid and mutated inputs begin as one of them.
    /// Their parts turn up in values of other types too.
    pub fn with_starting_points(mut self, points: Vec<StartingPoint>, share: f64) -> Self {
        for StartingPoint { type_index, bytes } in
            points.into_iter().filter(|point| point.type_index < self.types.len())
        {
            let view = View::new(&self.types[type_index].ty, &bytes).ok();
            let is_valid = view.is_some();
            if let Some(view) = view {
                self.dictionary.harvest(view);
            }
            self.starting_points[type_index].push((bytes, is_valid));
        }
        Self { starting_share: share.clamp(0.0, 1.0), ..self }
    }

    /// Adds lists at their real limits, and states of a chain's size.
    pub fn with_large(self, large: Large) -> Result<Self, String> {
        let cases = large::cases(&self.types, &large, self.max_data_len);
        if cases.is_empty() {
            return Err(format!(
                "no chosen type is a beacon state, or has a list that takes from {} to {MAX_SMALLEST_ENCODING} bytes at its limit",
                self.max_data_len
            ));
        }
        Ok(Self { large: Some((Large { one_in: large.one_in.max(1), ..large }, cases)), ..self })
    }

    /// Makes `max_data_len` the usual size and no limit: a few valid inputs are far larger, and the
    /// sweep has cases of any size that the network carries.
    pub fn with_long_tail(self) -> Self {
        Self { has_long_tail: true, ..self }
    }

    /// With a long tail, the sweep also takes lists to the size of a chain's registry, far past a message's.
    #[doc(hidden)]
    pub fn with_registries(self) -> Self {
        Self { has_registries: true, ..self }
    }

    /// Mutates by blind byte edits alone: the baseline that the detection benchmark measures against.
    pub fn blind(self) -> Self {
        Self { is_blind: true, ..self }
    }

    /// The seed that decides every input.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Each choice besides the types and the starting points, by its flag's name.
    pub fn settings(&self) -> Vec<(&'static str, String)> {
        let large = self.large.as_ref().map_or("none".into(), |(large, _)| {
            format!("1 in {}, with {:?} validators", large.one_in, large.validators)
        });
        vec![
            ("seed", self.seed.to_string()),
            ("mix", self.mix.to_string()),
            ("max-data-len", self.max_data_len.to_string()),
            ("large", large),
        ]
    }

    /// Whether inputs may be larger than `max_data_len`.
    pub fn has_long_tail(&self) -> bool {
        self.has_long_tail
    }

    /// Whether the mix has valid inputs.
    pub fn has_valid(&self) -> bool {
        self.mix.has(Mode::Valid)
    }

    /// The types that inputs are drawn among.
    pub fn types(&self) -> &[NamedType] {
        &self.types
    }

    /// The sweep of the types that are marked in `wanted`, which has an entry for each.
    pub fn sweep(&self, wanted: &[bool]) -> Sweep {
        let sizes = match (self.has_long_tail, self.has_registries) {
            (false, _) => Sizes::AtMost(self.max_data_len),
            (true, false) => Sizes::Messages,
            (true, true) => Sizes::Registries,
        };
        Sweep::new(&self.types, wanted, self.mix, sizes)
    }

    /// The index of each `wanted` type, and how often its valid values come up beside the others'.
    pub fn weights(&self, wanted: &[bool]) -> Vec<(usize, f64)> {
        weights(&self.types, wanted)
    }

    /// Makes the inputs. Each worker has its own.
    pub fn generator(&self) -> Generator<'_> {
        self.generator_of(&vec![true; self.types.len()])
    }

    /// A generator that draws only the `wanted` types, of which there is at least one.
    pub fn generator_of(&self, wanted: &[bool]) -> Generator<'_> {
        Generator {
            inputs: self,
            shares: Shares::new(&self.types, wanted),
            mutator: Mutator::new(self.max_data_len),
            large: Maker::default(),
        }
    }
}

/// One worker's means of making inputs.
pub struct Generator<'a> {
    inputs: &'a Inputs,
    shares: Shares,
    mutator: Mutator,
    large: Maker,
}

impl Generator<'_> {
    /// Drops the buffers that a large input has grown. A state's base is kept.
    pub fn release_memory(&mut self) {
        self.mutator = Mutator::new(self.inputs.max_data_len);
    }

    /// Replaces the contents of `out` by input `index`.
    pub fn generate(&mut self, index: u64, out: &mut Vec<u8>) -> Input {
        let inputs = self.inputs;
        let rng = &mut input_rng(inputs.seed, index);
        out.clear();
        if let Some((large, cases)) =
            inputs.large.as_ref().filter(|(large, _)| rng.random_range(0..large.one_in) == 0)
        {
            let position = Maker::choose(cases, large, inputs.seed, index, rng);
            let (type_index, case) = &cases[position];
            let ty = &inputs.types[*type_index].ty;
            let root = self.large.make(position, ty, case, inputs.seed, rng, out);
            let mode = if root.is_some() || View::new(ty, out).is_ok() {
                Mode::Valid
            } else {
                Mode::Mutated
            };
            return Input { type_index: *type_index, mode, root };
        }
        let mode = inputs.mix.draw(rng);
        let aimed = (mode == Mode::Mutated && !inputs.is_blind && rng.random_ratio(7, 8))
            .then(|| self.shares.draw_breaking(rng))
            .flatten();
        let (type_index, rule) = aimed.map_or_else(
            || (self.shares.draw(rng), None),
            |(type_index, rule)| (type_index, Some(rule)),
        );
        let ty = &inputs.types[type_index].ty;
        let budget = draw_budget(
            rng,
            inputs.max_data_len.checked_sub(ty.min_size()).unwrap_or(inputs.max_data_len),
        );
        let points = &inputs.starting_points[type_index];
        let start = (!points.is_empty() && rng.random_bool(inputs.starting_share))
            .then(|| &points[rng.random_range(0..points.len())]);
        match (mode, start) {
            (Mode::Raw, _) => raw(ty, rng, inputs.max_data_len, out),
            (Mode::Valid, Some((bytes, true))) if rng.random_ratio(1, 8) => {
                out.extend_from_slice(bytes)
            }
            (Mode::Valid, Some((bytes, true))) => {
                self.mutator.refill_part(View::assume_valid(ty, bytes), rng, out)
            }
            (Mode::Valid, _) => self.valid(ty, budget, rng, out),
            (Mode::Mutated, Some((bytes, is_valid))) => {
                if !rule.is_some_and(|rule| {
                    *is_valid
                        && self.mutator.break_rule(View::assume_valid(ty, bytes), rule, rng, out)
                }) {
                    out.extend_from_slice(bytes);
                    edit_bytes(out, rng);
                }
            }
            (Mode::Mutated, None) => self.mutated(ty, rule, budget, rng, out),
        }
        Input { type_index, mode, root: None }
    }

    fn valid(&self, ty: &Type, budget: usize, rng: &mut impl Rng, out: &mut Vec<u8>) {
        let inputs = self.inputs;
        let can_grow = inputs.has_long_tail && ty.fixed_size().is_none();
        if can_grow && rng.random_ratio(1, LONG_TAIL_ONE_IN) {
            let long = inputs.max_data_len as f64 / (1.0 - rng.random::<f64>());
            let budget = (long as usize).min(MAX_LONG_TAIL_BYTES);
            inputs.dictionary.fill(ty, rng, budget, Lists::Greedy, out);
        } else if rng.random_ratio(1, 5) {
            inputs.dictionary.fill(ty, rng, budget, Lists::Ordinary, out);
        } else {
            fill(ty, rng, budget, out);
        }
    }

    fn mutated(
        &mut self,
        ty: &Type,
        rule: Option<Rule>,
        budget: usize,
        rng: &mut impl Rng,
        out: &mut Vec<u8>,
    ) {
        // A broken rule shows as well in a small value, which costs less.
        let small = budget >> rng.random_range(0..6);
        if !rule.is_some_and(|rule| self.mutator.fill_breaking(ty, rule, small, rng, out)) {
            fill(ty, rng, if self.inputs.is_blind { budget } else { small }, out);
            edit_bytes(out, rng);
        }
    }
}

/// `None` for a type such as `ProgressiveByteList`, of which all bytes are a value.
pub fn draw_rule(ty: &Type, rng: &mut impl Rng) -> Option<Rule> {
    let rules = ty.rules();
    rules.iter().nth(rng.random_range(0..rules.len().max(1)))
}
