//! What is wrong with invalid bytes, in words and with the numbers.

use sszdiff_schema::{Kind, OFFSET_SIZE, Rule, Type};

use crate::Violation;
use crate::view::{View, bit_count, offset_at};

impl Violation {
    /// What is wrong in the input that gave this violation, followed by the rule's name.
    #[doc(hidden)]
    pub fn explanation(&self, ty: &Type, input: &[u8]) -> String {
        let part = View { ty, bytes: input }.descend(self.steps());
        let start = part.bytes.as_ptr().addr() - input.as_ptr().addr();
        let path = self.path(ty, input);
        let subject = if path.is_empty() { "the value".into() } else { format!("`{path}`") };
        let words = in_words(self.rule, part, &subject, self.offset, self.offset - start);
        format!("{words} ({})", self.rule)
    }
}

/// The rule is broken at byte `at` of the input, which is byte `within` of `part`.
fn in_words(rule: Rule, part: View, subject: &str, at: usize, within: usize) -> String {
    let View { ty, bytes } = part;
    let size = bytes.len();
    let limit = ty.limit().unwrap_or(u64::MAX);
    let element_size = ty.kind().parts().next().and_then(Type::fixed_size);
    let is_list = matches!(ty.kind(), Kind::List { .. });
    let fixed_part = ty.fixed_part();
    let offset = || format!("the offset at byte {at} is {}", offset_at(bytes, within));
    match rule {
        Rule::TooShort => {
            let needed = if is_list { OFFSET_SIZE } else { fixed_part.max(1) };
            let needed = ty.fixed_size().unwrap_or(needed);
            format!("{subject} has {size} bytes, but needs at least {needed}")
        }
        Rule::TrailingBytes => format!("{subject} has {size} bytes, but its type has {within}"),
        Rule::BooleanRange => {
            format!("{subject} is {} at byte {at}, but a boolean is 0 or 1", bytes[0])
        }
        Rule::BitvectorPadding => {
            format!("{subject} has a bit set past the end of its {ty}, in byte {at}")
        }
        Rule::BitlistNoDelimiter => format!("{subject} has no set bit to mark the bitlist's end"),
        Rule::BitlistTrailingZero => {
            format!("{subject} ends in a zero at byte {at}, after the bit that marks its end")
        }
        Rule::BitlistLimit => {
            format!("{subject} has {} bits, but its limit is {limit}", bit_count(bytes))
        }
        Rule::ListLimit => {
            let count =
                element_size.map_or_else(|| offset_at(bytes, 0) / OFFSET_SIZE, |it| size / it);
            format!("{subject} has {count} elements, but its limit is {limit}")
        }
        Rule::PartialElement => {
            format!(
                "{subject} has {size} bytes, but each element has {}",
                element_size.unwrap_or(1)
            )
        }
        Rule::OffsetGap | Rule::OffsetIntoFixed => {
            format!("{}, but the fixed part of {subject} has {fixed_part} bytes", offset())
        }
        Rule::OffsetZero => format!("{}, but {subject} is not empty", offset()),
        Rule::OffsetUnaligned => {
            format!("{}, but the first offset of {subject} must be a multiple of 4", offset())
        }
        Rule::OffsetOrder => {
            format!("{}, which is below the offset before it in {subject}", offset())
        }
        Rule::OffsetPastEnd => format!("{}, but {subject} has only {size} bytes", offset()),
        Rule::UnionSelector => {
            format!("{subject} has the selector {}, which names no option", bytes[0])
        }
        Rule::UnionNonePayload => {
            format!("{subject} is None, but {} bytes follow its selector", size - 1)
        }
        _ => format!("{subject} breaks a rule at byte {at}: {}", rule.statement()),
    }
}
