//! Each way in which the sweep breaks a rule of one part. Limits are tried with the other lengths.
//!
//! All else stays consistent, so that a library which lacks the one check accepts the case.

use std::collections::BTreeSet;
use std::fmt;

use sszdiff_reference::View;
use sszdiff_schema::{Kind, OFFSET_SIZE, Rule, Type};

use super::filling::Filling;
use super::largest::limit_of;
use crate::fill::{sequence, set_offset};

/// A byte, less than an offset, an offset, an integer, a chunk, and more than one byte can count.
const GAPS: [usize; 6] = [1, 3, OFFSET_SIZE, 8, 32, 256];
const MAX_OVERLAP: usize = 4096;
/// The position of a list's offset that lies past a loop's first batch.
const LATE_OFFSET: usize = 16;
const MAX_BYTES_BEFORE_LATE_OFFSET: usize = 32 << 10;

#[derive(Clone, Copy)]
pub(super) enum Break {
    /// The part's first bytes, or as many zeros.
    Resized(usize),
    Replaced(&'static [u8]),
    /// These bits are set in its last byte.
    LastByte(u8),
    Selector(u8),
    /// This many unused bytes follow its fixed part.
    Gap(usize),
    /// Its first variable part starts one byte early, and keeps its size where it can.
    IntoFixed,
    /// Its first variable part also takes in this many bytes of the fixed part.
    Overlap(usize),
    /// Its `nth` offset is below the one before.
    Disorder {
        nth: usize,
    },
    /// Its `nth` offset lies just past the end or, if `is_far`, is right in its low 16 bits.
    PastEnd {
        nth: usize,
        is_far: bool,
    },
}

use Break::*;

/// The positions among its offsets of those that are tried: each field's, or a sequence's first two and
/// later ones.
fn tried_offsets(ty: &Type) -> Vec<usize> {
    let mut tried = match ty.kind() {
        Kind::Container(container) => {
            let variable = container.fields.iter().filter(|field| field.ty.fixed_size().is_none());
            (0..variable.count()).collect()
        }
        Kind::Vector { length, .. } => vec![0, 1.min(length - 1), length / 2, length - 1],
        Kind::List { element, .. } if element.fixed_size().is_none() => {
            let affordable = MAX_BYTES_BEFORE_LATE_OFFSET / element.footprint();
            let late = LATE_OFFSET.min(limit_of(ty).min(affordable).saturating_sub(2));
            (0..populated_count(ty)).chain((late > 1).then_some(late)).collect()
        }
        _ => Vec::new(),
    };
    tried.sort_unstable();
    tried.dedup();
    tried
}

/// The elements that a list is given, so that it has offsets.
fn populated_count(ty: &Type) -> usize {
    match ty.kind() {
        Kind::List { element, .. } if element.fixed_size().is_none() => {
            // A client that enforces a soft limit of 1 must still be shown a broken first offset.
            let limit = ty.soft_limit().map(|limit| limit.max(1)).or(ty.limit());
            limit.map_or(2, |limit| limit.min(2) as usize)
        }
        _ => 0,
    }
}

pub(super) fn breaks_of(ty: &Type, has_own_span: bool) -> Vec<Break> {
    let mut breaks = Vec::new();
    if has_own_span && let Some(size) = ty.fixed_size() {
        breaks.extend([Resized(size - 1), Resized(size + 1)]);
    }
    breaks.extend(ty.own_rules().iter().flat_map(|rule| breaks_of_rule(ty, rule)));
    breaks
}

fn breaks_of_rule(ty: &Type, rule: Rule) -> Vec<Break> {
    match (rule, ty.kind()) {
        (Rule::TooShort, Kind::List { .. }) => vec![Replaced(&[4, 0, 0])],
        (Rule::TooShort, Kind::Union(_)) => vec![Replaced(&[])],
        (Rule::TooShort, _) => vec![Resized(0), Resized(ty.fixed_part() - 1)],
        (Rule::BooleanRange, _) => vec![Replaced(&[2]), Replaced(&[0x80])],
        (Rule::BitvectorPadding, Kind::BitVector { length }) if length % 8 < 7 => {
            vec![LastByte(1 << (length % 8)), LastByte(0x80)]
        }
        (Rule::BitvectorPadding, _) => vec![LastByte(0x80)],
        (Rule::BitlistNoDelimiter, _) => vec![Replaced(&[]), Replaced(&[0])],
        (Rule::BitlistTrailingZero, _) => vec![Replaced(&[1, 0])],
        (Rule::PartialElement, Kind::List { element, .. }) => {
            vec![Resized(element.min_size() - 1), Resized(element.min_size() + 1)]
        }
        (Rule::OffsetGap, _) => GAPS.map(Gap).into(),
        (Rule::OffsetUnaligned, _) if populated_count(ty) == 0 => vec![Replaced(&[3, 0, 0, 0])],
        (Rule::OffsetUnaligned, _) => (1..OFFSET_SIZE).map(Gap).collect(),
        (Rule::OffsetIntoFixed, _) => [IntoFixed].into_iter().chain(overlaps_of(ty)).collect(),
        (Rule::OffsetZero, _) => vec![Replaced(&[0; OFFSET_SIZE])],
        (Rule::OffsetOrder, _) => {
            tried_offsets(ty).into_iter().skip(1).map(|nth| Disorder { nth }).collect()
        }
        (Rule::OffsetPastEnd, _) if tried_offsets(ty).is_empty() => vec![Replaced(&[8, 0, 0, 0])],
        (Rule::OffsetPastEnd, _) => {
            let both = |nth| [false, true].map(|is_far| PastEnd { nth, is_far });
            tried_offsets(ty).into_iter().flat_map(both).collect()
        }
        (Rule::UnionSelector, Kind::Union(union)) => {
            let after_last = union.options.last().map_or(0, |(selector, _)| selector + 1);
            let unknown = [0, after_last, 0x80 | union.options[0].0];
            unknown.into_iter().filter(|it| union.option(*it).is_none()).map(Selector).collect()
        }
        (Rule::UnionNonePayload, _) => vec![Replaced(&[0, 0])],
        _ => Vec::new(),
    }
}

/// By an offset, by one element of the part that overlaps, and by the whole fixed part.
fn overlaps_of(ty: &Type) -> impl Iterator<Item = Break> {
    let overlapping = ty.kind().parts().find(|part| part.fixed_size().is_none());
    let element = overlapping.and_then(|part| part.kind().parts().next()?.fixed_size());
    let widths = BTreeSet::from_iter([OFFSET_SIZE, ty.fixed_part()].into_iter().chain(element));
    let most = ty.fixed_part().min(MAX_OVERLAP);
    widths.into_iter().filter(move |width| (2..=most).contains(width)).map(Overlap)
}

impl Break {
    /// The elements that a list is given, so that it has the offset that is broken and one after that.
    fn count_in(self, ty: &Type) -> usize {
        match (self, populated_count(ty)) {
            (Disorder { nth: nth @ 2.. } | PastEnd { nth: nth @ 2.., .. }, 1..) => nth + 2,
            (_, usual) => usual,
        }
    }

    /// About how many bytes its encoding has beyond the smallest of `ty`.
    pub fn growth(self, ty: &Type) -> usize {
        let first_part = |ty: &Type| ty.kind().parts().next().map_or(0, Type::footprint);
        let elements = first_part(ty) * self.count_in(ty);
        match self {
            Resized(size) => size.saturating_sub(ty.min_size()),
            Replaced(_) => 0,
            Gap(width) => elements + width,
            // A list that overlaps the fixed part is given an element to do so with.
            IntoFixed => {
                let overlapping = ty.kind().parts().find(|part| part.fixed_size().is_none());
                let list = overlapping.filter(|part| matches!(part.kind(), Kind::List { .. }));
                elements + list.map_or(0, first_part)
            }
            _ => elements,
        }
    }

    /// The valid value of type `ty` that a decoder without the rule's check would read, or one like it.
    pub fn twin(self, ty: &Type, filling: Filling) -> Vec<u8> {
        let mut valid = self.before_breaking(ty, filling);
        if let Overlap(width) = self {
            let (before, case) = (valid.clone(), self.applied_to(ty, filling));
            let view = View::assume_valid(ty, &before);
            let (index, part) = first_variable_part(view);
            let span = view.locate(index).1;
            if let Ok(longer) = View::new(part.ty(), &case[span.start - width..span.end]) {
                view.splice(&[index], longer.bytes(), &mut valid);
            }
        }
        valid
    }

    /// The valid encoding of a part of type `ty` in which the rule is then broken.
    fn before_breaking(self, ty: &Type, filling: Filling) -> Vec<u8> {
        let valid = match (self.count_in(ty), self, ty.kind()) {
            (count @ 1.., ..) => return filling.within_lists.list(ty, count),
            (_, Resized(_), Kind::List { element, .. }) if ty.limit() != Some(0) => {
                return filling.within_lists.value(element);
            }
            _ => filling.outside_lists.value(ty),
        };
        match self {
            IntoFixed => ready_to_overlap(View::assume_valid(ty, &valid), filling).unwrap_or(valid),
            _ => valid,
        }
    }

    /// The malformed encoding of a part of type `ty`.
    pub fn applied_to(self, ty: &Type, filling: Filling) -> Vec<u8> {
        let valid = self.before_breaking(ty, filling);
        let view = View::assume_valid(ty, &valid);
        // Where each offset lies, and its value.
        let offsets = view.offsets().map(|(index, at)| (at, view.locate(index).1.start));
        let offsets: Vec<_> = offsets.collect();
        let mut bytes = valid.clone();
        match self {
            Resized(size) => bytes.resize(size, 0),
            Replaced(replacement) => bytes = replacement.into(),
            LastByte(bits) => bytes[valid.len() - 1] |= bits,
            Selector(selector) => bytes[0] = selector,
            Gap(width) => {
                let fixed_part = offsets[0].1;
                bytes.splice(fixed_part..fixed_part, vec![0; width]);
                for (at, offset) in offsets.iter() {
                    set_offset(&mut bytes, *at, offset + width);
                }
            }
            IntoFixed => {
                let (first_at, fixed_part) = offsets[0];
                if can_overlap(view, first_variable_part(view).1.bytes()) {
                    bytes.remove(fixed_part - 1);
                    for (at, offset) in offsets[1..].iter() {
                        set_offset(&mut bytes, *at, offset - 1);
                    }
                }
                set_offset(&mut bytes, first_at, fixed_part - 1);
            }
            Overlap(width) => set_offset(&mut bytes, offsets[0].0, offsets[0].1 - width),
            Disorder { nth } => set_offset(&mut bytes, offsets[nth].0, offsets[nth - 1].1 - 1),
            PastEnd { nth, is_far } => {
                let (at, honest) = offsets[nth];
                let just_past = (valid.len() + 1).next_multiple_of(OFFSET_SIZE);
                let far = honest + just_past.next_multiple_of(1 << 16);
                // A list's first offset would otherwise break the rule of alignment first.
                let is_list = matches!(ty.kind(), Kind::List { .. });
                let near = if is_list { just_past } else { valid.len() + 1 };
                set_offset(&mut bytes, at, if is_far { far } else { near });
            }
        }
        bytes
    }
}

impl fmt::Display for Break {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Resized(size) => write!(f, "size {size}"),
            Replaced([]) => write!(f, "no bytes"),
            Replaced(bytes) => write!(f, "bytes {}", hex::encode(bytes)),
            LastByte(bits) => write!(f, "padding {bits:02x}"),
            Selector(selector) => write!(f, "selector {selector}"),
            Gap(width) => write!(f, "gap of {width}"),
            IntoFixed => write!(f, "offset into the fixed part"),
            Overlap(width) => write!(f, "overlap of {width}"),
            Disorder { nth } => write!(f, "offset {nth} out of order"),
            PastEnd { nth, is_far: false } => write!(f, "offset {nth} past the end"),
            PastEnd { nth, is_far: true } => write!(f, "offset {nth} far past the end"),
        }
    }
}

fn first_variable_part(view: View) -> (usize, View) {
    let (index, _) = view.offsets().next().expect("the rule needs an offset");
    (index, view.part(index))
}

/// Whether the fixed part stays valid if `value`, as the first variable part, starts one byte early.
fn can_overlap(view: View, value: &[u8]) -> bool {
    let last_fixed = view.ty().kind().parts().last().expect("a value with an offset has parts");
    let takes_any_byte = last_fixed.fixed_size().is_some() && last_fixed.nested_rules().is_empty();
    let overlapped = view.bytes()[view.ty().fixed_part() - 1];
    value.first().is_some_and(|first| takes_any_byte || *first == overlapped)
}

/// `view` with a first variable part that can start one byte early, if it has such a value. One that
/// leaves the fixed part as it is comes first, since a client may refuse another last byte there.
fn ready_to_overlap(view: View, filling: Filling) -> Option<Vec<u8>> {
    let (index, part) = first_variable_part(view);
    let mut longer = Vec::new();
    match part.ty().kind() {
        Kind::BitList { .. } => longer = vec![0, 1],
        Kind::List { element, .. } => sequence(element, 1, &mut longer, |_, out| {
            out.extend(filling.within_lists.value(element))
        }),
        _ => {}
    }
    let last_fixed = view.ty().fixed_part() - 1;
    let candidates = [part.bytes(), &longer].into_iter();
    let candidates =
        candidates.filter(|it| can_overlap(view, it) && View::new(part.ty(), it).is_ok());
    let value = candidates.min_by_key(|it| it[0] != view.bytes()[last_fixed])?;
    let mut bytes = view.bytes().to_vec();
    view.splice(&[index], value, &mut bytes);
    // In the case, one byte is both of these.
    bytes[last_fixed] = value[0];
    Some(bytes)
}
