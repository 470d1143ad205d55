//! The sweep: a finite, ordered list of cases that follows from the types alone.

mod breaks;
mod counts;
mod elements;
mod filling;
mod largest;
mod listing;
mod packing;
mod pairs;
mod site;
mod values;

use std::collections::HashMap;
use std::ops::Range;

pub use filling::{Filler, Filling};
pub(crate) use listing::Sizes;
pub use packing::Pack;
pub use pairs::ordinary_value;
pub use site::Site;
use sszdiff_schema::NamedType;

use crate::{Mix, Mode};

/// Whole values above this size wait for some small cases, or an interpreter's short run would do
/// nothing but states.
const MAX_EARLY_BYTES: usize = 64 << 10;
const CASES_BEFORE_LARGE_VALUES: usize = 4096;

/// The sites of a campaign's types, the most telling first.
#[derive(Default)]
pub struct Sweep {
    sites: Vec<Site>,
    /// For each case, the positions of the sites that it tries.
    cases: Vec<Range<usize>>,
    left_out: u64,
}

impl Sweep {
    /// Rises whenever a type's sites or their [names](Site::trial_name) change, so that a lock can
    /// tell a site that is newly blocked from one that is new.
    #[doc(hidden)]
    pub const REVISION: u32 = 3;

    /// The sites of the `wanted` ones of `types`.
    pub(crate) fn new(types: &[NamedType], wanted: &[bool], mix: Mix, sizes: Sizes) -> Self {
        let mut sweep = Self::default();
        let mut ranked = Vec::new();
        for group in by_structure(types, wanted) {
            let ty = &types[group[0]].ty;
            let (mut sites, too_large) = listing::sites_of(ty, group.into(), sizes);
            let listed = sites.len();
            sites.retain(|site| mix.has(if site.is_valid() { Mode::Valid } else { Mode::Mutated }));
            sweep.left_out += (too_large + listed - sites.len()) as u64;
            // Within a rank the types take turns, so that no type waits for all of another's cases.
            for (turn, sites) in
                packing::packed(sites, sizes.largest_case(ty)).into_iter().enumerate()
            {
                let size = Pack(&sites).size();
                ranked.push((sites[0].rank(size), turn, size, sites));
            }
        }
        ranked.sort_by_key(|(rank, turn, ..)| (*rank, *turn));
        let (large_values, mut cases): (Vec<_>, Vec<_>) = ranked
            .into_iter()
            .map(|(_, _, size, sites)| (size, sites))
            .partition(|(size, sites)| sites[0].is_for_every_name() && *size > MAX_EARLY_BYTES);
        let early = cases.iter().take(CASES_BEFORE_LARGE_VALUES);
        let early = early.take_while(|(size, _)| *size <= MAX_EARLY_BYTES).count();
        cases.splice(early..early, large_values);
        for (_, sites) in cases {
            sweep.cases.push(sweep.sites.len()..sweep.sites.len() + sites.len());
            sweep.sites.extend(sites);
        }
        sweep
    }

    /// In the order in which they are tried.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// For each case in turn, the positions of the sites that it tries together.
    #[doc(hidden)]
    pub fn cases(&self) -> &[Range<usize>] {
        &self.cases
    }

    /// `sites` are those of one case, or any one site.
    #[doc(hidden)]
    pub fn pack(&self, sites: Range<usize>) -> Pack<'_> {
        Pack(&self.sites[sites])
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
