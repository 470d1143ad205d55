//! Which rules the bytes of a type can break.

use super::{Kind, MAX_ENCODING, Type};
use crate::rule::{Rule, RuleSet};

pub(super) fn own_rules(kind: &Kind, limit: Option<u64>) -> RuleSet {
    use Rule::*;
    let none = RuleSet::default();
    let offset_table = |offsets: usize| match offsets {
        0 => none,
        _ => RuleSet::from_iter([TooShort, OffsetGap, OffsetIntoFixed, OffsetPastEnd])
            .with(OffsetOrder, offsets > 1),
    };
    let is_variable = |ty: &&Type| ty.fixed_size().is_none();
    match kind {
        Kind::Boolean => none.with(BooleanRange, true),
        Kind::Byte | Kind::Uint { .. } => none,
        Kind::BitVector { length } => none.with(BitvectorPadding, length % 8 != 0),
        Kind::BitList { .. } => RuleSet::from_iter([BitlistNoDelimiter, BitlistTrailingZero])
            .with(BitlistLimit, limit.is_some_and(|limit| limit / 8 < MAX_ENCODING)),
        Kind::Vector { element, length } => {
            offset_table(if is_variable(&element) { *length } else { 0 })
        }
        Kind::Container(_) => offset_table(kind.parts().filter(is_variable).count()),
        Kind::List { element, .. } => {
            let can_exceed =
                limit.is_some_and(|limit| limit < MAX_ENCODING / element.footprint() as u64);
            match element.fixed_size() {
                Some(size) => none.with(PartialElement, size > 1),
                None => RuleSet::from_iter([TooShort, OffsetZero, OffsetUnaligned, OffsetPastEnd])
                    .with(OffsetOrder, limit.is_none_or(|limit| limit > 1)),
            }
            .with(ListLimit, can_exceed)
        }
        Kind::Union(union) => RuleSet::from_iter([TooShort, UnionSelector])
            .with(UnionNonePayload, union.options[0].1.is_none()),
    }
}

pub(super) fn inherited_rules(kind: &Kind, limit: Option<u64>) -> RuleSet {
    let of_part = match kind {
        Kind::List { .. } if limit == Some(0) => return RuleSet::default(),
        Kind::Union(_) => Type::rules,
        _ => Type::nested_rules,
    };
    kind.parts().fold(RuleSet::default(), |rules, part| rules | of_part(part))
}
