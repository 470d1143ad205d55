//! The sweep: a finite, ordered list of cases that follows from the types alone.

mod breaks;
mod counts;
mod listing;
mod values;

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::Arc;

use breaks::Break;
use sszdiff_schema::{Kind, NamedType, Type};
use values::{Contents, enclose};

use crate::{Mix, Mode};

/// The most that the network carries in one message.
const MAX_MESSAGE_BYTES: usize = 10 << 20;
/// Whole values above this size wait for some small sites, or an interpreter's short run would do
/// nothing but states.
const MAX_EARLY_BYTES: usize = 64 << 10;
const SITES_BEFORE_LARGE_VALUES: usize = 4096;

/// The sites of a campaign's types, the most telling first.
#[derive(Default)]
pub struct Sweep {
    sites: Vec<Site>,
    left_out: u64,
}

/// A type, a path in it, and a thing to try there.
pub struct Site {
    ty: Type,
    types: Arc<[usize]>,
    /// At each level a field's index, an element's index, or the position of a union's option.
    steps: Arc<[usize]>,
    trial: Trial,
    size: usize,
}

#[derive(Clone, Copy)]
enum Trial {
    /// The whole value, with at most this many bytes beyond its smallest.
    Whole(Contents, usize),
    /// 2^`exponent` + `delta`.
    Integer {
        exponent: usize,
        delta: i8,
    },
    /// A list or a bitlist of this length, which is its limit or next to it.
    NearLimit {
        count: usize,
        side: Ordering,
    },
    Count(usize),
    /// An option of a union, with its parts set.
    Option,
    Break(Break),
}

impl Sweep {
    /// The sites of the `wanted` ones of `types`. With `max_data_len`, larger cases are left out.
    pub(crate) fn new(
        types: &[NamedType],
        wanted: &[bool],
        mix: Mix,
        max_data_len: Option<usize>,
    ) -> Self {
        let mut sweep = Self::default();
        let mut ranked = Vec::new();
        for group in by_structure(types, wanted) {
            let ty = &types[group[0]].ty;
            // As for random inputs, a type that is larger than the limit gets that much on top.
            let budget = max_data_len
                .map_or(MAX_MESSAGE_BYTES, |most| most.checked_sub(ty.min_size()).unwrap_or(most));
            let (mut sites, is_complete) = listing::sites_of(ty, group.into(), budget);
            let listed = sites.len();
            sites.retain(|site| {
                mix.has(if site.is_valid() { Mode::Valid } else { Mode::Mutated })
                    && site.size - ty.min_size() <= budget
            });
            sweep.left_out += (listed - sites.len()) as u64 + u64::from(!is_complete);
            // Within a rank the types take turns, so that no type waits for all of another's sites.
            ranked.extend(sites.into_iter().enumerate().map(|(turn, it)| (it.rank(), turn, it)));
        }
        ranked.sort_by_key(|(rank, turn, _)| (*rank, *turn));
        let is_large_value = |site: &Site| site.is_for_every_name() && site.size > MAX_EARLY_BYTES;
        let (large, others): (Vec<_>, Vec<_>) =
            ranked.into_iter().map(|(.., site)| site).partition(is_large_value);
        let early = others.iter().take(SITES_BEFORE_LARGE_VALUES);
        let early = early.take_while(|site| site.size <= MAX_EARLY_BYTES).count();
        sweep.sites = others;
        sweep.sites.splice(early..early, large);
        sweep
    }

    /// In the order in which they are tried.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// At least this many sites are missing: for the mix, for their size, or since a type has too many.
    pub fn left_out(&self) -> u64 {
        self.left_out
    }
}

/// The indices of the wanted types, with those of one structure together.
fn by_structure(types: &[NamedType], wanted: &[bool]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut positions = HashMap::new();
    for (index, named) in types.iter().enumerate().filter(|(index, _)| wanted[*index]) {
        let position = *positions.entry(named.ty.structure()).or_insert(groups.len());
        if position == groups.len() {
            groups.push(Vec::new());
        }
        groups[position].push(index);
    }
    groups
}

impl Site {
    /// The types of one structure that share it, as indices into the campaign's.
    pub fn types(&self) -> &[usize] {
        &self.types
    }

    /// Whether it is one of the few plain values that each of its types is given under its own name.
    pub fn is_for_every_name(&self) -> bool {
        matches!(self.trial, Trial::Whole(Contents::Smallest | Contents::Distinct, _))
    }

    /// Whether it sets every part of the value, and not just one.
    pub fn is_whole_value(&self) -> bool {
        matches!(self.trial, Trial::Whole(..))
    }

    /// Whether another site's root shows what this one's would: that of the full list in the type
    /// that declares it, or of 2^53 - 1 and the largest value in the same field.
    pub fn has_root_shown_elsewhere(&self) -> bool {
        match self.trial {
            Trial::NearLimit { side, .. } => side.is_ne() || self.steps.len() > 1,
            Trial::Integer { exponent, delta } => {
                matches!((exponent, delta), (32 | 63, _) | (53, 1))
            }
            Trial::Whole(..) | Trial::Count(_) | Trial::Option | Trial::Break(_) => false,
        }
    }

    /// Whether the spec accepts its case.
    pub fn is_valid(&self) -> bool {
        !matches!(self.trial, Trial::Break(_) | Trial::NearLimit { side: Ordering::Greater, .. })
    }

    /// About how many bytes its case has.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Its path in the names of `ty`, one of its types, as in `.body.attestations[].data`.
    pub fn path(&self, mut ty: &Type) -> String {
        let mut path = String::new();
        for step in self.steps.iter() {
            match ty.kind() {
                Kind::Container(it) => path += &format!(".{}", it.fields[*step].name),
                Kind::Union(_) => path += ".data",
                _ => path += "[]",
            }
            ty = values::part_type(ty, *step);
        }
        path
    }

    /// Appends its case.
    pub fn write(&self, out: &mut Vec<u8>) {
        enclose(&self.ty, &self.steps, out, &mut |part, out| match self.trial {
            Trial::Whole(contents, budget) => values::whole(part, contents, budget, out),
            Trial::Integer { exponent, delta } => values::integer(part, exponent, delta, out),
            Trial::NearLimit { count, .. } | Trial::Count(count) => values::list(part, count, out),
            Trial::Option => values::whole(part, Contents::Distinct, 0, out),
            Trial::Break(broken) => out.extend(broken.applied_to(part)),
        });
    }

    /// Appends the smallest valid value that has its path. A codec that refuses this value refuses a
    /// malformed case too, whether or not it checks the rule.
    pub fn write_control(&self, out: &mut Vec<u8>) {
        enclose(&self.ty, &self.steps, out, &mut |part, out| out.extend(crate::smallest(part)));
    }

    /// Lower ranks come first. A small case costs little, and counts and integers are many, and
    /// each less likely to show a fault.
    fn rank(&self) -> u32 {
        let of_size = 1 + self.size.max(1).ilog2();
        match self.trial {
            _ if self.is_for_every_name() => 0,
            Trial::Whole(..) | Trial::NearLimit { .. } | Trial::Option | Trial::Break(_) => of_size,
            Trial::Integer { .. } | Trial::Count(_) => of_size + 3,
        }
    }
}
