//! Trying many sites in one case.
//!
//! Valid sites whose paths part at a container are independent, so one value can hold them all. If
//! the codec goes wrong on it, the reducer finds the part at fault.

use std::collections::BTreeMap;

use sszdiff_schema::{Kind, Type};

use super::elements::Element;
use super::filling::Filling;
use super::largest::limit_of;
use super::site::{Site, Trial};
use super::values::part_type;
use crate::compose::fields;
use crate::fill::{sequence, smallest};

/// Cases up to this size count as equally cheap.
const SMALL_BYTES: usize = 2048;

/// The sites that one case tries. They are of one type, and in the order of their paths.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Pack<'a>(pub(super) &'a [Site]);

impl<'a> Pack<'a> {
    /// A larger case is asked fewer operations, so packing never takes a site past this size.
    pub const MAX_FULLY_CHECKED_BYTES: usize = 1 << 20;

    pub fn sites(self) -> &'a [Site] {
        self.0
    }

    /// It stands for them all in its types, its validity and the operations that it needs.
    pub fn first(self) -> &'a Site {
        &self.0[0]
    }

    /// About how many bytes the case has.
    pub fn size(self) -> usize {
        self.first().ty.min_size() + growth(self.0)
    }

    /// Appends the case.
    pub fn write(self, out: &mut Vec<u8>) {
        write_within(&self.first().ty, 0, self.0, out);
    }
}

fn growth(sites: &[Site]) -> usize {
    sites.iter().map(|site| site.size - site.ty.min_size()).sum()
}

/// The paths of `sites` are the same for `depth` steps, which lead to a `ty`.
fn write_within(ty: &Type, depth: usize, sites: &[Site], out: &mut Vec<u8>) {
    let step = match sites {
        [] => return out.extend(smallest(ty)),
        [only] => return only.write_within(ty, depth, Filling::default(), out),
        [first, ..] => first.steps[depth],
    };
    let write_part = |index: usize, out: &mut Vec<u8>| {
        let start = sites.partition_point(|site| site.steps[depth] < index);
        let end = sites.partition_point(|site| site.steps[depth] <= index);
        write_within(part_type(ty, index), depth + 1, &sites[start..end], out)
    };
    match ty.kind() {
        Kind::Container(container) => fields(ty, container, out, write_part),
        Kind::Union(union) => {
            out.push(union.options[step].0);
            write_part(step, out);
        }
        _ => {
            let count = Element::at(ty, step).expect("a site leads to a tried element").count;
            sequence(part_type(ty, step), count, out, write_part)
        }
    }
}

/// Only sites that are alike in all of this share a case.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    /// A known fault in numbers is common, and should not be looked for in a value with long lists.
    subject: Subject,
    /// A case of several is no larger than this, so that small sites still come early.
    max_size: usize,
    lacks_root: bool,
    has_many_parts: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Numbers,
    Lengths,
    Pairs,
}

/// `None` for a site that needs a case to itself.
fn likeness(site: &Site) -> Option<Likeness> {
    let subject = match site.trial {
        Trial::Integer { .. } | Trial::Option => Subject::Numbers,
        Trial::Pairs(_) => Subject::Pairs,
        // A client may refuse a list past its soft limit, and the other sites with it.
        Trial::Count(count) | Trial::NearLimit { count, .. }
            if count <= limit_of(site.part_type()) =>
        {
            Subject::Lengths
        }
        _ => return None,
    };
    let is_large = site.size > Pack::MAX_FULLY_CHECKED_BYTES;
    let max_size = match 4 * site.size.max(SMALL_BYTES).next_power_of_two() {
        _ if is_large => usize::MAX,
        size => size.min(Pack::MAX_FULLY_CHECKED_BYTES),
    };
    Some(Likeness {
        subject,
        max_size,
        lacks_root: is_large && site.has_root_shown_elsewhere(),
        has_many_parts: site.has_many_parts(),
    })
}

/// The sites of each case. `sites` are of one type, and no case of several is larger than `max_size`.
pub(super) fn packed(sites: Vec<Site>, max_size: usize) -> Vec<Vec<Site>> {
    let mut cases = Vec::new();
    let mut alike: BTreeMap<Likeness, Vec<Site>> = BTreeMap::new();
    for site in sites {
        match likeness(&site) {
            Some(likeness) => alike.entry(likeness).or_default().push(site),
            None => cases.push(vec![site]),
        }
    }
    for (likeness, sites) in alike {
        let ty = sites[0].ty.clone();
        let room = likeness.max_size.min(max_size).saturating_sub(ty.min_size());
        cases.extend(packed_within(&ty, 0, sites, room));
    }
    cases
}

/// The paths of `sites` are the same for `depth` steps, which lead to a `ty`.
fn packed_within(ty: &Type, depth: usize, sites: Vec<Site>, room: usize) -> Vec<Vec<Site>> {
    let mut own = Vec::new();
    let mut by_step: BTreeMap<usize, Vec<Site>> = BTreeMap::new();
    for site in sites {
        match site.steps.get(depth) {
            Some(step) => by_step.entry(*step).or_default().push(site),
            None => own.push(vec![site]),
        }
    }
    let is_container = matches!(ty.kind(), Kind::Container(_));
    let mut cases: Vec<Vec<Site>> = Vec::new();
    for (step, sites) in by_step {
        // Each case of the fields so far can take one of this field's.
        let mut open: Vec<usize> = (0..cases.len()).filter(|_| is_container).collect();
        for of_part in packed_within(part_type(ty, step), depth + 1, sites, room) {
            let left = room.checked_sub(growth(&of_part));
            match open.iter().position(|case| Some(growth(&cases[*case])) <= left) {
                Some(fitting) => cases[open.remove(fitting)].extend(of_part),
                None => cases.push(of_part),
            }
        }
    }
    own.extend(cases);
    own
}
