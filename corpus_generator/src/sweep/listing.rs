//! Every site of one type.

use std::sync::Arc;

use sszdiff_schema::{Kind, Type};

use super::breaks::breaks_of;
use super::counts::{bytes_of, counts_of};
use super::values::Contents;
use super::{MAX_MESSAGE_BYTES, Site, Trial};
use crate::chain::constants::{VARIANTS, has_constants};
use crate::compose::is_byte;

/// Paths double with each level of some schemas. No type of the catalogue comes near this.
const MAX_PATHS: usize = 20_000;

/// The sites, and whether they are all that the type has. A whole value may grow by `budget`.
pub(super) fn sites_of(ty: &Type, types: Arc<[usize]>, budget: usize) -> (Vec<Site>, bool) {
    let mut listing = Listing { ty, types, steps: Vec::new(), sites: Vec::new(), paths: 0 };
    listing.add_whole_values(budget);
    let whole = Position { size: ty.min_size(), start: 0, has_own_span: true, is_first: true };
    listing.visit(ty, whole);
    (listing.sites, listing.paths <= MAX_PATHS)
}

struct Listing<'a> {
    ty: &'a Type,
    types: Arc<[usize]>,
    steps: Vec<usize>,
    sites: Vec<Site>,
    paths: usize,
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
    /// Whether the way to it leads only through first elements. Only rules are tried in last ones.
    is_first: bool,
}

impl Listing<'_> {
    fn add(&mut self, steps: &Arc<[usize]>, trial: Trial, size: usize) {
        let ty = self.ty.clone();
        let types = self.types.clone();
        self.sites.push(Site { ty, types, steps: steps.clone(), trial, size });
    }

    fn add_whole_values(&mut self, budget: usize) {
        let parts = self.ty.with_parts();
        let mut all = vec![Contents::Smallest, Contents::Distinct];
        if parts.iter().any(|part| matches!(part.kind(), Kind::Vector { .. } | Kind::List { .. })) {
            all.push(Contents::Runs);
        }
        if parts.iter().any(has_constants) {
            all.extend((0..VARIANTS).map(Contents::Constants));
        }
        // Only the order depends on this guess.
        let growth =
            if self.ty.fixed_size().is_some() { 0 } else { (32 * parts.len()).min(budget) };
        for contents in all {
            self.add(&Arc::default(), Trial::Whole(contents, budget), self.ty.min_size() + growth);
        }
    }

    fn visit(&mut self, ty: &Type, at: Position) {
        self.paths += 1;
        if self.paths > MAX_PATHS || at.size > MAX_MESSAGE_BYTES.max(self.ty.min_size()) {
            return;
        }
        let steps: Arc<[usize]> = self.steps[..].into();
        for broken in breaks_of(ty, at.has_own_span) {
            self.add(&steps, Trial::Break(broken), at.size.saturating_add(broken.growth(ty)));
        }
        self.add_lengths(ty, &steps, at);
        if let (Kind::Uint { bytes }, true) = (ty.kind(), at.is_first) {
            // Zero is part of the smallest value, unless that lacks this path.
            let zero = (at.size > self.ty.min_size()).then_some((0, -1));
            for (exponent, delta) in zero.into_iter().chain(integer_edges(8 * bytes)) {
                self.add(&steps, Trial::Integer { exponent, delta }, at.size);
            }
        }
        if at.is_first && matches!(ty.kind(), Kind::Boolean) {
            self.add(&steps, Trial::Integer { exponent: 0, delta: 0 }, at.size);
        }
        // Whole values hold only some of a union's options.
        let is_option = at.has_own_span && !steps.is_empty();
        if at.is_first && is_option {
            self.add(&steps, Trial::Option, at.size);
        }
        for (step, part, position) in ways_down(ty, at) {
            if position.is_first || !part.rules().is_empty() {
                self.steps.push(step);
                self.visit(part, position);
                self.steps.pop();
            }
        }
    }

    fn add_lengths(&mut self, ty: &Type, steps: &Arc<[usize]>, at: Position) {
        let (Kind::List { limit, .. } | Kind::BitList { limit }) = ty.kind() else { return };
        let limit = limit.and_then(|limit| usize::try_from(limit).ok()).unwrap_or(usize::MAX);
        let near_limit = [limit.checked_sub(1), Some(limit), limit.checked_add(1)];
        let near_limit = near_limit.into_iter().flatten();
        let others = counts_of(ty, &[0, at.start, at.size]).into_iter();
        let others = others.filter(|count| at.is_first && *count < limit.saturating_sub(1));
        for count in near_limit.chain(others) {
            let size = at.size.saturating_add(bytes_of(ty, count));
            let trial = match count >= limit.saturating_sub(1) {
                true => Trial::NearLimit { count, side: count.cmp(&limit) },
                false => Trial::Count(count),
            };
            if size <= MAX_MESSAGE_BYTES && (at.is_first || count > limit) {
                self.add(steps, trial, size);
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

/// Each field, each option, and the first and the last element.
fn ways_down(ty: &Type, at: Position) -> Vec<(usize, &Type, Position)> {
    let within = Position { start: ty.fixed_part(), has_own_span: false, ..at };
    let last = Position { is_first: false, ..within };
    match ty.kind() {
        Kind::Vector { element, .. } | Kind::List { element, .. } if is_byte(element) => Vec::new(),
        Kind::Vector { element, length } => {
            let both = [(0, element, within), (length - 1, element, last)];
            both.into_iter().take(*length).collect()
        }
        Kind::List { element, limit } => {
            let with = |count: usize, position: Position| Position {
                size: at.size.saturating_add(count * element.footprint()),
                ..position
            };
            let both = [(0, element, with(1, within)), (1, element, with(2, last))];
            both.into_iter().take(limit.map_or(2, |limit| limit.min(2) as usize)).collect()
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
