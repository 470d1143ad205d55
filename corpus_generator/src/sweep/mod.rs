//! The sweep: a finite, ordered list of cases that follows from the types alone.

mod breaks;
mod counts;
mod filling;
mod listing;
mod values;

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::Arc;

use breaks::Break;
use filling::enclose;
pub use filling::{Filler, Filling};
use sszdiff_reference::{View, join};
use sszdiff_schema::{Kind, NamedType, Type};
use values::Contents;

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
    /// Rises whenever a type's sites or their [names](Site::trial_name) change, so that a lock can
    /// tell a site that is newly blocked from one that is new.
    #[doc(hidden)]
    pub const REVISION: u32 = 2;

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

/// The list of `count` elements without its first, or a bitlist that is one bit shorter.
fn without_first(ty: &Type, count: usize, filling: Filling) -> Vec<u8> {
    let Kind::List { element, .. } = ty.kind() else {
        return filling.within_lists.list(ty, count - 1);
    };
    let mut whole = filling.within_lists.list(ty, count);
    match element.fixed_size() {
        Some(size) => whole.split_off(size),
        None => join(View::assume_valid(ty, &whole).parts().skip(1)),
    }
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

    /// If it tries one number, the steps to that: each a field's, an element's or an option's position.
    #[doc(hidden)]
    pub fn steps_to_number(&self) -> Option<&[usize]> {
        matches!(self.trial, Trial::Integer { .. }).then_some(&self.steps)
    }

    /// Its case with another number at its path, if it is the site of that part's largest number.
    /// Each integer has one such site.
    #[doc(hidden)]
    pub fn in_place_of_largest(&self, number: u64) -> Option<Vec<u8>> {
        let width =
            self.steps.iter().fold(&self.ty, |ty, step| values::part_type(ty, *step)).min_size();
        let is_largest =
            matches!(self.trial, Trial::Integer { exponent, delta: -1 } if exponent == 8 * width);
        let bytes = || number.to_le_bytes().into_iter().chain([0; 24]).take(width).collect();
        is_largest.then(|| self.with_part(Filling::default(), |_, _| bytes()))
    }

    /// What it tries at its path, in a few words.
    #[doc(hidden)]
    pub fn trial_name(&self) -> String {
        let name = match self.trial {
            Trial::Whole(Contents::Smallest, _) => "smallest value".into(),
            Trial::Whole(Contents::Distinct, _) => "distinct parts".into(),
            Trial::Whole(Contents::Runs, _) => "equal elements".into(),
            Trial::Whole(Contents::Constants(variant), _) => format!("constants {variant}"),
            Trial::Integer { exponent, delta: 0 } => format!("2^{exponent}"),
            Trial::Integer { exponent, delta } => format!("2^{exponent}{delta:+}"),
            Trial::NearLimit { side: Ordering::Equal, .. } => "limit".into(),
            Trial::NearLimit { side, .. } => format!("limit{:+}", side as i8),
            Trial::Count(count) => format!("length {count}"),
            Trial::Option => "option".into(),
            Trial::Break(broken) => broken.to_string(),
        };
        let mut ty = &self.ty;
        for step in self.steps.iter() {
            if *step > 0 && matches!(ty.kind(), Kind::Vector { .. } | Kind::List { .. }) {
                return format!("{name} in a last element");
            }
            ty = values::part_type(ty, *step);
        }
        name
    }

    /// Whether it is about all that its part holds, and not about one number, length or rule.
    #[doc(hidden)]
    pub fn is_about_contents(&self) -> bool {
        matches!(self.trial, Trial::Whole(..) | Trial::Option)
    }

    /// Appends its case.
    pub fn write(&self, out: &mut Vec<u8>) {
        self.write_filled(Filling::default(), out);
    }

    /// Appends its case, with other contents in the parts that it is not about.
    #[doc(hidden)]
    pub fn write_filled(&self, filling: Filling, out: &mut Vec<u8>) {
        enclose(&self.ty, &self.steps, filling, out, &mut |part, filling, out| match self.trial {
            Trial::Whole(contents, budget) => values::whole(part, contents, budget, out),
            Trial::Integer { exponent, delta } => values::integer(part, exponent, delta, out),
            Trial::NearLimit { count, .. } | Trial::Count(count) => {
                out.extend(filling.within_lists.list(part, count))
            }
            Trial::Option => values::whole(part, Contents::Distinct, 0, out),
            Trial::Break(broken) => out.extend(broken.applied_to(part, filling)),
        });
    }

    /// Appends the smallest valid value that has its path.
    pub fn write_control(&self, out: &mut Vec<u8>) {
        out.extend(self.with_part(Filling::default(), |part, _| crate::smallest(part)));
    }

    /// The valid values that differ from a malformed case only in its broken rule. A codec that
    /// refuses one of them may refuse the case too, whether or not it checks the rule.
    #[doc(hidden)]
    pub fn twins(&self, filling: Filling) -> Vec<Vec<u8>> {
        match self.trial {
            Trial::Break(broken) => {
                vec![self.with_part(filling, |part, filling| broken.twin(part, filling))]
            }
            // No valid list has all of the case's elements, so the first has a twin of its own.
            Trial::NearLimit { count, side: Ordering::Greater } => vec![
                self.with_part(filling, |part, filling| {
                    filling.within_lists.list(part, usize::from(count > 1))
                }),
                self.with_part(filling, |part, filling| without_first(part, count, filling)),
            ],
            _ => Vec::new(),
        }
    }

    /// A valid value like its case, but with only a few elements where that has a long list. A codec
    /// that accepts this is likely to accept the filling in the case too.
    #[doc(hidden)]
    pub fn sample(&self, filling: Filling) -> Vec<u8> {
        self.with_part(filling, |part, filling| match (self.trial, part.kind()) {
            (Trial::Break(broken), _) => broken.twin(part, filling),
            (_, Kind::List { limit, .. } | Kind::BitList { limit }) => {
                let limit = part.soft_limit().or(*limit);
                filling.within_lists.list(part, limit.map_or(2, |limit| limit.min(2) as usize))
            }
            _ => filling.outside_lists.value(part),
        })
    }

    fn with_part(&self, filling: Filling, part: impl Fn(&Type, Filling) -> Vec<u8>) -> Vec<u8> {
        let mut bytes = Vec::new();
        enclose(&self.ty, &self.steps, filling, &mut bytes, &mut |ty, filling, out| {
            out.extend(part(ty, filling))
        });
        bytes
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
