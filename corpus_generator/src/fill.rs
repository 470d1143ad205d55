//! Valid encodings that favour edges: empty, one, at the limit, partial chunks, zero tails and
//! default values.

use rand::{Rng, RngExt};
use sszdiff_schema::{Kind, OFFSET_SIZE, Rule, Type};

const CHUNK_SIZE: usize = 32;
/// Past this size, a value without rules is filled as plain bytes and not part by part.
const MAX_DETAILED_SIZE: usize = 2048;

/// Appends a valid encoding that is at most `budget` bytes longer than the type's smallest.
pub fn fill(ty: &Type, rng: &mut impl Rng, budget: usize, out: &mut Vec<u8>) {
    let style = if rng.next_u32() % 4 == 3 { Style::SmallIntegers } else { Style::Varied };
    Filler { rng, budget, style, out }.value(ty);
}

/// As [`fill`], but with an element in every list and the option in every union that lets `rule`
/// be broken within it.
pub(crate) fn fill_towards(
    rule: Rule,
    ty: &Type,
    rng: &mut impl Rng,
    budget: usize,
    out: &mut Vec<u8>,
) {
    Filler { rng, budget, style: Style::Towards(rule), out }.value(ty);
}

/// The smallest encoding: the default value, but for a union whose first option is not its smallest.
pub fn smallest(ty: &Type) -> Vec<u8> {
    uniform(ty, Style::Zeros, 0)
}

/// A value with every bit set, and a few elements in each list until 4 KiB are spent. It depends on
/// the type alone, so an input is enough to replay.
pub fn used_value(ty: &Type) -> Vec<u8> {
    uniform(ty, Style::Ones, 4096)
}

fn uniform(ty: &Type, style: Style, budget: usize) -> Vec<u8> {
    let mut out = Vec::new();
    Filler { rng: &mut crate::input_rng(0, 0), budget, style, out: &mut out }.value(ty);
    out
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Varied,
    /// As on a real chain. A client that holds integers as floats refuses any other large value.
    SmallIntegers,
    Towards(Rule),
    Zeros,
    Ones,
}

struct Filler<'a, R> {
    rng: &'a mut R,
    /// Bytes still to be spent beyond the smallest encoding.
    budget: usize,
    style: Style,
    out: &'a mut Vec<u8>,
}

/// Appends `count` values by `append`, with the offsets that they need.
pub(crate) fn sequence(
    element: &Type,
    count: usize,
    out: &mut Vec<u8>,
    mut append: impl FnMut(usize, &mut Vec<u8>),
) {
    let start = out.len();
    let has_offsets = element.fixed_size().is_none();
    if has_offsets {
        out.resize(start + count * OFFSET_SIZE, 0);
    }
    for index in 0..count {
        if has_offsets {
            point_to_end(out, start, index * OFFSET_SIZE);
        }
        append(index, out);
    }
}

pub(crate) fn set_offset(bytes: &mut [u8], at: usize, offset: usize) {
    bytes[at..at + OFFSET_SIZE].copy_from_slice(&(offset as u32).to_le_bytes());
}

/// Makes the offset at `at`, in the value that begins at `start`, point to the end of `out`.
pub(crate) fn point_to_end(out: &mut [u8], start: usize, at: usize) {
    set_offset(out, start + at, out.len() - start);
}

impl<R: Rng> Filler<'_, R> {
    fn one_in(&mut self, times: u32) -> bool {
        self.rng.next_u32() % times == times - 1
    }

    fn value(&mut self, ty: &Type) {
        if self.style == Style::Varied && !ty.is_basic() && self.one_in(24) {
            self.style = Style::Zeros;
            self.value(ty);
            self.style = Style::Varied;
            return;
        }
        match ty.kind() {
            Kind::Boolean => {
                self.bytes(1);
                *self.out.last_mut().expect("a byte was just added") &= 1;
            }
            Kind::Byte | Kind::Uint { .. } => self.integer(ty.min_size()),
            Kind::BitVector { length } => self.bits(*length, 0),
            Kind::BitList { .. } => {
                let bits =
                    self.length(ty.limit(), self.budget.saturating_mul(8).saturating_add(7), 256);
                self.budget -= bits / 8;
                self.bits(bits, 1);
            }
            Kind::Vector { element, length } => self.elements(element, *length),
            Kind::List { element, .. } => {
                let size = element.footprint();
                let per_chunk = if element.is_basic() { CHUNK_SIZE / size } else { 1 };
                // Past a soft limit a client may refuse the value, and then nothing in it is compared.
                let mut count = self.length(ty.accepted_limit(), self.budget / size, per_chunk);
                if matches!(self.style, Style::Towards(rule) if ty.nested_rules().contains(rule)) {
                    let wanted =
                        if self.style == Style::Towards(Rule::OffsetOrder) { 2 } else { 1 };
                    count =
                        count.max(ty.limit().map_or(wanted, |limit| limit.min(wanted)) as usize);
                }
                self.budget = self.budget.saturating_sub(count * size);
                self.elements(element, count);
            }
            Kind::Container(container) => {
                let start = self.out.len();
                let is_variable = |ty: &Type| ty.fixed_size().is_none();
                for field in &container.fields {
                    if is_variable(&field.ty) {
                        self.out.extend([0; OFFSET_SIZE])
                    } else {
                        self.value(&field.ty)
                    }
                }
                if !is_variable(ty) {
                    return;
                }
                // One field may spend the whole budget, so that later fields reach their limits too.
                let favourite = self.rng.random_range(0..container.fields.len());
                for (index, (field, slot)) in container.fields.iter().zip(ty.slots()).enumerate() {
                    if is_variable(&field.ty) {
                        point_to_end(self.out, start, slot.at);
                        let withheld =
                            if index < favourite { self.budget - self.budget / 4 } else { 0 };
                        self.budget -= withheld;
                        self.value(&field.ty);
                        self.budget += withheld;
                    }
                }
            }
            Kind::Union(union) => {
                let extra = |option: &Option<Type>| {
                    1 + option.as_ref().map_or(0, Type::min_size) - ty.min_size()
                };
                let is_wanted = |option: &Option<Type>| match self.style {
                    Style::Towards(rule)
                        if ty.kind().parts().any(|part| part.rules().contains(rule)) =>
                    {
                        option.as_ref().is_some_and(|part| part.rules().contains(rule))
                    }
                    Style::Zeros => extra(option) == 0,
                    _ => extra(option) <= self.budget,
                };
                let wanted = union.options.iter().filter(|(_, option)| is_wanted(option));
                let count = wanted.clone().count();
                let choice = match self.style {
                    Style::Zeros => 0,
                    Style::Ones => count - 1,
                    _ => self.rng.random_range(0..count),
                };
                let (selector, option) =
                    wanted.clone().nth(choice).expect("the smallest option always fits");
                self.budget = self.budget.saturating_sub(extra(option));
                self.out.push(*selector);
                for option in option.iter() {
                    self.value(option);
                }
            }
        }
    }

    fn elements(&mut self, element: &Type, count: usize) {
        let size = element.min_size();
        if (size == 1 || self.style != Style::SmallIntegers)
            && element.fixed_size().is_some()
            && element.nested_rules().is_empty()
            && (size == 1 || count * size > MAX_DETAILED_SIZE)
        {
            return self.bytes(count * size);
        }
        let Self { rng, budget, style, out } = self;
        // A tail of default values leaves trailing zero chunks, which are easily dropped.
        let tail = if *style == Style::Varied && rng.random_ratio(1, 8) {
            rng.random_range(0..=count)
        } else {
            count
        };
        sequence(element, count, out, |index, out| {
            let style = if index < tail { *style } else { Style::Zeros };
            let mut filler = Filler { rng: &mut **rng, budget: *budget, style, out };
            filler.value(element);
            *budget = filler.budget;
        });
    }

    /// A count of at most `limit` and `affordable`, where `per_chunk` elements fill a leaf.
    fn length(&mut self, limit: Option<u64>, affordable: usize, per_chunk: usize) -> usize {
        let most = limit.map_or(affordable, |limit| limit.min(affordable as u64) as usize);
        let count = match self.style {
            Style::Zeros => 0,
            Style::Ones => 2 * per_chunk + 1,
            _ => match self.rng.random_range(0..16u8) {
                0 | 1 => 0,
                2 | 3 => 1,
                4 => 2,
                5..=7 => most,
                8 => most.saturating_sub(1),
                9..=11 => {
                    // Powers of two fill a binary tree; 5, 21, 85 and 341 fill a progressive one.
                    const FULL_TREES: [usize; 12] = [1, 1, 2, 2, 3, 4, 5, 8, 16, 21, 85, 341];
                    let fitting =
                        FULL_TREES.partition_point(|chunks| chunks * per_chunk <= most + 1).max(1);
                    FULL_TREES[self.rng.random_range(0..fitting)] * per_chunk
                        + self.rng.random_range(0..3)
                        - 1
                }
                12 if per_chunk > 8 => 8 * self.rng.random_range(0..=most / 8),
                12 | 13 => self.rng.random_range(0..=most.min(9)),
                _ => self.rng.random_range(0..=most),
            },
        };
        count.min(most)
    }

    fn integer(&mut self, size: usize) {
        let start = self.out.len();
        if self.style == Style::SmallIntegers && size == 8 {
            self.bytes(6);
            return self.out.extend([0; 2]);
        }
        if matches!(self.style, Style::Zeros | Style::Ones) || !self.one_in(3) {
            return self.bytes(size);
        }
        // 2**n - 1, 2**n or 2**n + 1: where narrower, signed and floating-point numbers give out.
        self.out.resize(start + size, 0);
        let bytes = &mut self.out[start..];
        let exponent = self.rng.random_range(0..size * 8);
        bytes[exponent / 8] = 1 << (exponent % 8);
        match self.rng.random_range(0..3u8) {
            0 => {
                bytes[..exponent / 8].fill(0xff);
                bytes[exponent / 8] -= 1;
            }
            1 => bytes[0] |= 1,
            _ => {}
        }
    }

    /// `count` bits, and then `delimiter` as one more.
    fn bits(&mut self, count: usize, delimiter: u8) {
        self.bytes(count.div_ceil(8));
        match (count % 8, self.out.last_mut()) {
            (used @ 1.., Some(last)) => *last = *last & ((1 << used) - 1) | delimiter << used,
            _ => self.out.extend((delimiter == 1).then_some(1)),
        }
    }

    fn bytes(&mut self, length: usize) {
        let start = self.out.len();
        let pattern = match self.style {
            Style::Zeros => 0,
            Style::Ones => 1,
            // Where only a broken rule matters, a state's megabytes of roots may as well be zeros.
            Style::Towards(_) if length > MAX_DETAILED_SIZE => 0,
            _ => self.rng.next_u32() % 16,
        };
        // Most leaves are short and random. A store of constant size spares them two calls.
        if pattern > 3 && length <= CHUNK_SIZE {
            let words = [0, 8, 16, 24]
                .map(|at| if at < length { self.rng.next_u64() } else { 0 }.to_le_bytes());
            self.out.extend_from_slice(words.as_flattened());
            return self.out.truncate(start + length);
        }
        self.out.resize(start + length, if pattern == 1 { 0xff } else { 0 });
        let random = match pattern {
            0 | 1 => 0,
            2 | 3 => self.rng.random_range(0..=length),
            _ => length,
        };
        self.rng.fill_bytes(&mut self.out[start..start + random]);
    }
}
