//! Random values like a real chain's: constants, small numbers, sorted indices, runs of equal
//! elements, and parts of the user's own files.

pub(crate) mod constants;

use std::collections::{BTreeSet, HashMap};

use constants::{COMMON_VARIANTS, VARIANTS, has_constants, write_constant};
use rand::{Rng, RngExt};
use sszdiff_reference::View;
use sszdiff_schema::{Kind, NamedType, Structure, Type};

use crate::compose::{Choices, Composer, is_byte};

const MAX_HARVESTED_BYTES: usize = 4096;
const MAX_HARVESTED_OF_A_TYPE: usize = 1024;
/// One long list must not fill its type's room before the other files are read.
const HARVESTED_ELEMENTS: usize = 16;

/// What a campaign's own types and files add to the constants.
#[derive(Default)]
pub(crate) struct Dictionary {
    /// The lengths and limits of the types, which are the preset's values.
    sizes: Vec<u64>,
    harvested: HashMap<Structure, Vec<Vec<u8>>>,
}

impl Dictionary {
    pub fn new(types: &[NamedType]) -> Self {
        let parts = types.iter().flat_map(|named| named.ty.with_parts());
        let sizes = parts.filter_map(|part| match part.kind() {
            Kind::Vector { length, .. } | Kind::BitVector { length } => Some(*length as u64),
            Kind::List { limit, .. } | Kind::BitList { limit } => *limit,
            _ => None,
        });
        Self { sizes: sizes.collect::<BTreeSet<_>>().into_iter().collect(), ..Self::default() }
    }

    /// Keeps the parts of a valid value, for any type that has parts of the same structure.
    pub fn harvest(&mut self, view: View) {
        if view.bytes().len() <= MAX_HARVESTED_BYTES {
            let kept = self.harvested.entry(view.ty().structure()).or_default();
            if kept.len() < MAX_HARVESTED_OF_A_TYPE && !kept.iter().any(|it| it == view.bytes()) {
                kept.push(view.bytes().into());
            }
        }
        let step = match view.ty().kind() {
            Kind::Vector { element, .. } | Kind::List { element, .. } if is_byte(element) => return,
            Kind::Vector { .. } | Kind::List { .. } => view.count().div_ceil(HARVESTED_ELEMENTS),
            _ => 1,
        };
        for index in (0..view.part_count()).step_by(step.max(1)) {
            self.harvest(view.part(index));
        }
    }

    /// Appends a valid encoding that is at most `budget` bytes longer than the type's smallest.
    pub fn fill(
        &self,
        ty: &Type,
        rng: &mut impl Rng,
        budget: usize,
        lists: Lists,
        out: &mut Vec<u8>,
    ) {
        let repeats_in_eight = [0, 0, 4, 7][rng.random_range(0..4)];
        let choices =
            ChainLike { dictionary: self, rng, lists, repeats_in_eight, last_index: None };
        Composer { choices, budget }.value(ty, out);
    }
}

/// How long a value's lists are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lists {
    Ordinary,
    /// Some take all that their limit and the budget allow.
    Greedy,
}

struct ChainLike<'a, R> {
    dictionary: &'a Dictionary,
    rng: &'a mut R,
    lists: Lists,
    repeats_in_eight: u32,
    /// While integers ascend, as an attestation's indices do: the last one.
    last_index: Option<u64>,
}

impl<R: Rng> ChainLike<'_, R> {
    fn number(&mut self) -> u64 {
        let sizes = &self.dictionary.sizes;
        if !sizes.is_empty() && self.rng.random_ratio(1, 4) {
            return sizes[self.rng.random_range(0..sizes.len())];
        }
        // Slots, epochs, indices and amounts.
        self.rng.next_u64() >> self.rng.random_range(24..64)
    }
}

impl<R: Rng> Choices for ChainLike<'_, R> {
    fn count(&mut self, _: &Type) -> usize {
        self.last_index = self.rng.random::<bool>().then_some(0);
        if self.lists == Lists::Greedy && self.rng.random() {
            return usize::MAX;
        }
        // Counts are even in their logarithm.
        self.rng.next_u32() as usize >> self.rng.random_range(20..32)
    }

    fn option(&mut self, options: usize) -> usize {
        self.rng.random_range(0..options)
    }

    fn leaf(&mut self, ty: &Type, bytes: &mut [u8]) {
        let is_number = matches!(ty.kind(), Kind::Uint { bytes: 8.. });
        if let Some(index) = self.last_index.as_mut().filter(|_| is_number) {
            *index += self.rng.random_range(1..2048);
            bytes[..8].copy_from_slice(&index.to_le_bytes());
        } else if self.rng.random() && has_constants(ty) {
            let variants = if self.rng.random() { COMMON_VARIANTS } else { VARIANTS };
            write_constant(ty, self.rng.random_range(0..variants), bytes);
        } else if is_number {
            bytes[..8].copy_from_slice(&self.number().to_le_bytes());
        } else {
            self.last_index = None;
            self.rng.fill_bytes(bytes);
        }
    }

    fn repeats(&mut self) -> bool {
        self.rng.random_ratio(self.repeats_in_eight, 8)
    }

    fn ready_made(&mut self, ty: &Type) -> Option<&[u8]> {
        let harvested = &self.dictionary.harvested;
        let is_next_index = self.last_index.is_some() && ty.is_basic();
        if harvested.is_empty() || is_next_index || self.rng.random_ratio(2, 3) {
            return None;
        }
        let kept = harvested.get(&ty.structure())?;
        Some(&kept[self.rng.random_range(0..kept.len())])
    }
}
