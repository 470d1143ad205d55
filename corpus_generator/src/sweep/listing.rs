//! Every site of one type.

use std::sync::Arc;

use sszdiff_schema::{Kind, Type};

use super::breaks::breaks_of;
use super::counts::{bytes_of, counts_of, placed_counts_of};
use super::elements::Element;
use super::largest::{greatest_growth, limit_of};
use super::pairs::Row;
use super::site::{Site, Trial};
use super::values::Contents;
use crate::chain::constants::{COMMON_VARIANTS, MAINNET_VARIANTS, VARIANTS, has_constants};
use crate::compose::is_byte;

/// Paths multiply with each level of some schemas. No type of the catalogue comes near this.
const MAX_PATHS: usize = 20_000;
/// The most that the network carries in one message.
const MAX_MESSAGE_BYTES: usize = 10 << 20;
/// Mainnet's registry has passed the second. The longer comes first.
const LONG_COUNTS: [usize; 2] = [(1 << 21) + 1, (1 << 20) + 1];
/// A state with the longer registry just fits.
const MAX_REGISTRY_BYTES: usize = 256 << 20;
/// The constants of the networks' forks are many, so their values are kept small.
const GROWTH_FOR_FORK_CONSTANTS: usize = 4096;
const MAX_BYTES_FOR_OTHER_NETWORKS: usize = 16 << 10;

/// How large the sweep's cases may be.
#[derive(Clone, Copy)]
pub(crate) enum Sizes {
    /// As for random inputs, a type that is larger than this gets that much on top.
    AtMost(usize),
    Messages,
    /// Those of messages, and lists as long as a chain's registry besides.
    Registries,
}

impl Sizes {
    /// Of any case but one of a registry's size.
    pub(super) fn largest_case(self, ty: &Type) -> usize {
        let most = if let Self::AtMost(most) = self { most } else { MAX_MESSAGE_BYTES };
        if most < ty.min_size() { ty.min_size() + most } else { most }
    }
}

/// The sites, and at least how many more were left out for their size or their number.
pub(super) fn sites_of(ty: &Type, types: Arc<[usize]>, sizes: Sizes) -> (Vec<Site>, usize) {
    let mut listing =
        Listing { ty, types, sizes, steps: Vec::new(), sites: Vec::new(), paths: 0, left_out: 0 };
    listing.add_whole_values();
    let whole = Position { size: ty.min_size(), start: 0, has_own_span: true, way: Way::First };
    listing.visit(ty, whole);
    (listing.sites, listing.left_out)
}

struct Listing<'a> {
    ty: &'a Type,
    types: Arc<[usize]>,
    sizes: Sizes,
    steps: Vec<usize>,
    sites: Vec<Site>,
    paths: usize,
    left_out: usize,
}

/// The elements that a path leads through. Only rules are tried in others than the first.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    First,
    FirstAndLast,
    /// One is an inner or a late element, and all others are first ones.
    InnerOrLate,
}

/// Where a part lies in the smallest value that has it.
#[derive(Clone, Copy)]
struct Position {
    /// Of that whole value.
    size: usize,
    /// The part's offset in what holds it.
    start: usize,
    /// Whether its size is its own matter, and not given by what holds it.
    has_own_span: bool,
    way: Way,
}

impl Listing<'_> {
    fn site(&self, steps: &Arc<[usize]>, trial: Trial, size: usize) -> Site {
        Site { ty: self.ty.clone(), types: self.types.clone(), steps: steps.clone(), trial, size }
    }

    fn add(&mut self, steps: &Arc<[usize]>, trial: Trial, size: usize) {
        if size <= self.sizes.largest_case(self.ty) {
            self.sites.push(self.site(steps, trial, size));
        } else {
            self.left_out += 1;
        }
    }

    fn add_whole_values(&mut self) {
        let (parts, smallest) = (self.ty.with_parts(), self.ty.min_size());
        let budget = greatest_growth(self.ty).min(self.sizes.largest_case(self.ty) - smallest);
        let mut all = vec![(Contents::Smallest, 0), (Contents::Distinct, budget)];
        if parts.iter().any(|part| matches!(part.kind(), Kind::Vector { .. } | Kind::List { .. })) {
            all.push((Contents::Runs, budget));
        }
        if parts.iter().any(has_constants) {
            all.extend((0..COMMON_VARIANTS).map(|variant| (Contents::Constants(variant), budget)));
        }
        let may_be_of_a_fork =
            |it: &Type| matches!(it.fixed_size(), Some(4 | 8)) && has_constants(it);
        if parts.iter().any(may_be_of_a_fork) {
            let end =
                if smallest <= MAX_BYTES_FOR_OTHER_NETWORKS { VARIANTS } else { MAINNET_VARIANTS };
            let budget = budget.min(GROWTH_FOR_FORK_CONSTANTS);
            all.extend(
                (COMMON_VARIANTS..end).map(|variant| (Contents::Constants(variant), budget)),
            );
        }
        for (contents, budget) in all {
            // Only the order depends on this guess.
            let size = smallest + budget.min(32 * parts.len());
            self.add(&Arc::default(), Trial::Whole(contents, budget), size);
        }
        if budget > 0 {
            self.add(&Arc::default(), Trial::Whole(Contents::Largest, budget), smallest + budget);
        }
    }

    fn visit(&mut self, ty: &Type, at: Position) {
        self.paths += 1;
        if self.paths > MAX_PATHS || at.size > MAX_MESSAGE_BYTES.max(self.ty.min_size()) {
            self.left_out += 1;
            return;
        }
        let is_first = at.way == Way::First;
        let steps: Arc<[usize]> = self.steps[..].into();
        for broken in breaks_of(ty, at.has_own_span) {
            self.add(&steps, Trial::Break(broken), at.size.saturating_add(broken.growth(ty)));
        }
        self.add_lengths(ty, &steps, at);
        if let (Kind::Uint { bytes }, true) = (ty.kind(), is_first) {
            // Zero is part of the smallest value, unless that lacks this path.
            let zero = (at.size > self.ty.min_size()).then_some((0, -1));
            for (exponent, delta) in zero.into_iter().chain(integer_edges(8 * bytes)) {
                self.add(&steps, Trial::Integer { exponent, delta }, at.size);
            }
        }
        if is_first && matches!(ty.kind(), Kind::Boolean) {
            self.add(&steps, Trial::Integer { exponent: 0, delta: 0 }, at.size);
        }
        // Whole values hold only some of a union's options.
        let is_option = at.has_own_span && !steps.is_empty();
        if is_first && is_option {
            self.add(&steps, Trial::Option, at.size);
        }
        if is_first {
            for row in Row::all_of(ty, !steps.is_empty()) {
                self.add(&steps, Trial::Pairs(row), at.size + row.growth(ty));
            }
        }
        for (step, part, position) in ways_down(ty, at) {
            if position.way == Way::First || !part.rules().is_empty() {
                self.steps.push(step);
                self.visit(part, position);
                self.steps.pop();
            }
        }
    }

    fn add_lengths(&mut self, ty: &Type, steps: &Arc<[usize]>, at: Position) {
        let (Kind::List { .. } | Kind::BitList { .. }) = ty.kind() else { return };
        let size_with = |count: usize| at.size.saturating_add(bytes_of(ty, count));
        let limit = ty.limit().map(|limit| usize::try_from(limit).unwrap_or(usize::MAX));
        if let Some(limit) = limit {
            let near_limit = [limit.checked_sub(1), Some(limit), limit.checked_add(1)];
            for count in near_limit.into_iter().flatten() {
                if at.way == Way::First || count > limit {
                    self.add(
                        steps,
                        Trial::NearLimit { count, side: count.cmp(&limit) },
                        size_with(count),
                    );
                }
            }
        }
        if at.way != Way::First {
            return;
        }
        let is_below_limit =
            |count: usize| limit.is_none_or(|limit| count < limit.saturating_sub(1));
        let (counts, placed) = (counts_of(ty), placed_counts_of(ty, &[at.start, at.size]));
        for &count in counts.union(&placed) {
            let trial = if placed.contains(&count) { Trial::PlacedCount } else { Trial::Count };
            if is_below_limit(count) && size_with(count) <= MAX_MESSAGE_BYTES {
                self.add(steps, trial(count), size_with(count));
            }
        }
        let long = LONG_COUNTS.into_iter().filter(|it| is_below_limit(*it) && *it <= limit_of(ty));
        let long = long.map(|count| self.site(steps, Trial::Long(count), size_with(count)));
        self.add_long_lists(long.collect());
    }

    /// A list that is larger than a message is tried once: at its greatest length that is affordable,
    /// and only in the type that declares it.
    fn add_long_lists(&mut self, longest_first: Vec<Site>) {
        let mut has_longer = false;
        for site in longest_first {
            let is_affordable = matches!(self.sizes, Sizes::Registries)
                && site.size <= MAX_REGISTRY_BYTES
                && site.is_in_declaring_type();
            if site.size <= self.sizes.largest_case(self.ty) || is_affordable && !has_longer {
                self.sites.push(site);
                has_longer = true;
            } else if !has_longer {
                self.left_out += 1;
            }
        }
    }
}

/// Where narrower, signed and floating-point numbers give out, as an exponent and a difference.
fn integer_edges(bits: usize) -> Vec<(usize, i8)> {
    let inner = [(32, -1), (32, 0), (53, -1), (53, 1), (63, -1), (63, 0), (64, -1), (64, 0)];
    let mut edges: Vec<_> = inner.into_iter().filter(|(exponent, _)| *exponent < bits).collect();
    if bits != 64 {
        edges.push((bits - 1, 0));
    }
    edges.push((bits, -1));
    edges
}

/// Each field, each option, and the elements that are tried.
fn ways_down(ty: &Type, at: Position) -> Vec<(usize, &Type, Position)> {
    let within = Position { start: ty.fixed_part(), has_own_span: false, ..at };
    match ty.kind() {
        Kind::Vector { element, .. } | Kind::List { element, .. } if is_byte(element) => Vec::new(),
        Kind::Vector { element, .. } | Kind::List { element, .. } => {
            let ways: &[Way] = match at.way {
                Way::First => &[Way::First, Way::FirstAndLast, Way::InnerOrLate, Way::InnerOrLate],
                Way::FirstAndLast => &[Way::FirstAndLast; 2],
                Way::InnerOrLate => &[Way::InnerOrLate],
            };
            let way_down = |(Element { index, count, .. }, way): (Element, &Way)| {
                let added = if let Kind::List { .. } = ty.kind() { bytes_of(ty, count) } else { 0 };
                (
                    index,
                    element,
                    Position { size: at.size.saturating_add(added), way: *way, ..within },
                )
            };
            Element::all_of(ty).into_iter().zip(ways).map(way_down).collect()
        }
        Kind::Container(container) => {
            let mut start = ty.fixed_part();
            let fields = container.fields.iter().enumerate().map(|(index, field)| {
                let position = Position { start, ..within };
                start += if field.ty.fixed_size().is_none() { field.ty.min_size() } else { 0 };
                (index, &field.ty, position)
            });
            fields.collect()
        }
        Kind::Union(union) => {
            let options = union.options.iter().enumerate().filter_map(|(index, (_, option))| {
                let option = option.as_ref()?;
                let size = at.size + 1 + option.min_size() - ty.min_size();
                Some((index, option, Position { size, has_own_span: true, ..within }))
            });
            options.collect()
        }
        _ => Vec::new(),
    }
}
