//! Breaking exactly one rule of a valid encoding, at any depth.
//!
//! Where it can, a mutation leaves everything else consistent. A library that lacks the one check
//! then accepts the input, instead of rejecting it for another reason.

mod bits;
mod blind;
mod offsets;
mod sizes;
mod unions;

pub use blind::edit_bytes;
use rand::{Rng, RngExt};
use sszdiff_reference::View;
use sszdiff_schema::{Kind, Rule, RuleSet, Type};

use crate::fill::{fill, fill_towards};

/// Parts tried in one value before the search gives up on it.
const MAX_TRIES: usize = 32;

/// Mutates encodings, and keeps its buffers between them.
pub struct Mutator {
    max_data_len: usize,
    steps: Vec<usize>,
    replacement: Vec<u8>,
    base: Vec<u8>,
}

impl Mutator {
    /// No mutation adds more than about `max_data_len` bytes.
    pub fn new(max_data_len: usize) -> Self {
        Self { max_data_len, steps: Vec::new(), replacement: Vec::new(), base: Vec::new() }
    }

    /// Makes `out` a copy of `view` that breaks `rule`. False if this value has no place for that.
    pub fn break_rule(
        &mut self,
        view: View,
        rule: Rule,
        rng: &mut impl Rng,
        out: &mut Vec<u8>,
    ) -> bool {
        self.steps.clear();
        let found = self.search(view, true, rule, rng);
        if found {
            self.splice(view, out);
        }
        found
    }

    /// Makes `out` a fresh value that breaks `rule`. False if none fits the size limit.
    pub fn fill_breaking(
        &mut self,
        ty: &Type,
        rule: Rule,
        budget: usize,
        rng: &mut impl Rng,
        out: &mut Vec<u8>,
    ) -> bool {
        let mut base = std::mem::take(&mut self.base);
        base.clear();
        fill_towards(rule, ty, rng, budget, &mut base);
        let broken = self.break_rule(
            View::new(ty, &base).expect("the filler's output is valid"),
            rule,
            rng,
            out,
        );
        self.base = base;
        broken
    }

    /// Makes `out` a copy of `view` with one part filled anew. It stays valid.
    pub fn refill_part(&mut self, view: View, rng: &mut impl Rng, out: &mut Vec<u8>) {
        self.steps.clear();
        let mut part = view;
        while part.part_count() > 0 && rng.random_ratio(7, 8) {
            let index = rng.random_range(0..part.part_count());
            self.steps.push(index);
            part = part.part(index);
        }
        self.replacement.clear();
        let budget = draw_budget(rng, self.max_data_len);
        fill(part.ty(), rng, budget, &mut self.replacement);
        self.splice(view, out);
    }

    fn splice(&self, view: View, out: &mut Vec<u8>) {
        out.clear();
        out.extend_from_slice(view.bytes());
        view.splice(&self.steps, &self.replacement, out);
    }

    /// Finds a place for `rule` in `view`, and leaves its steps and its replacement in `self`.
    fn search(&mut self, view: View, has_own_span: bool, rule: Rule, rng: &mut impl Rng) -> bool {
        let ty = view.ty();
        let is_union = matches!(ty.kind(), Kind::Union(_));
        let holds =
            |part: &Type| if is_union { part.rules() } else { part.nested_rules() }.contains(rule);
        let here = ty.own_rules().contains(rule)
            || has_own_span && ty.fixed_size().is_some() && RuleSet::WRONG_SIZE.contains(rule);
        let below = ty.kind().parts().filter(|part| holds(part)).count();
        if here && rng.random_range(0..=below) == 0 && self.break_here(view, rule, rng) {
            return true;
        }
        let count = if below == 0 { 0 } else { view.part_count() };
        let first = match (ty.kind(), count) {
            (_, 0) => 0,
            (Kind::Container(container), _) => {
                let holders = (0..count).filter(|index| holds(&container.fields[*index].ty));
                holders.clone().nth(rng.random_range(0..below)).unwrap_or(0)
            }
            // Loops often treat their first or last element apart.
            _ => [0, count - 1, rng.random_range(0..count)][rng.random_range(0..3)],
        };
        let candidates = (0..count)
            .map(|step| (first + step) % count)
            .filter(|index| holds(view.part(*index).ty()));
        for index in candidates.take(MAX_TRIES) {
            self.steps.push(index);
            if self.search(view.part(index), is_union, rule, rng) {
                return true;
            }
            self.steps.pop();
        }
        here && self.break_here(view, rule, rng)
    }

    fn break_here(&mut self, view: View, rule: Rule, rng: &mut impl Rng) -> bool {
        let out = &mut self.replacement;
        out.clear();
        out.extend_from_slice(view.bytes());
        let broken = match rule {
            Rule::TooShort => sizes::truncate(view, rng, out),
            Rule::TrailingBytes => sizes::extend(view, rng, out),
            Rule::PartialElement => sizes::split_element(view, rng, out),
            Rule::ListLimit => sizes::outgrow(view, self.max_data_len, rng, out),
            Rule::BooleanRange => bits::wide_boolean(rng, out),
            Rule::BitvectorPadding => bits::set_padding(view, rng, out),
            Rule::BitlistNoDelimiter => bits::drop_delimiter(rng, out),
            Rule::BitlistTrailingZero => bits::append_zeros(rng, out),
            Rule::BitlistLimit => bits::outgrow(view, self.max_data_len, rng, out),
            Rule::OffsetGap => offsets::gap(view, 256.min(self.max_data_len).max(8), rng, out),
            Rule::OffsetUnaligned => offsets::unaligned(view, rng, out),
            Rule::OffsetIntoFixed => offsets::into_fixed(view, rng, out),
            Rule::OffsetZero => offsets::zero(rng, out),
            Rule::OffsetOrder => offsets::disorder(view, rng, out),
            Rule::OffsetPastEnd => offsets::past_end(view, rng, out),
            Rule::UnionSelector => unions::unknown_selector(view, rng, out),
            Rule::UnionNonePayload => unions::payload_after_none(rng, out),
            _ => None,
        };
        broken.is_some()
    }
}

/// A size up to `max`, even in its logarithm: most inputs are small, and some reach the maximum.
pub(crate) fn draw_budget(rng: &mut impl Rng, max: usize) -> usize {
    max >> rng.random_range(0..=(max | 16).ilog2() - 4)
}

fn pick<T: Copy>(rng: &mut impl Rng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())]
}

/// Appends `count` bytes: all zero, or all random.
fn junk(rng: &mut impl Rng, count: usize, out: &mut Vec<u8>) {
    let start = out.len();
    out.resize(start + count, 0);
    if rng.random() {
        rng.fill_bytes(&mut out[start..]);
    }
}
