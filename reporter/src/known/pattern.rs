//! The patterns of a scope: `*` is any text, `{1..31}` a whole number in that range, and all else
//! is itself. Globbing crates lack the ranges, and read the brackets of a type as a class.

use std::ops::RangeInclusive;

/// Whether all of `text` fits `pattern`.
pub(super) fn matches(pattern: &str, text: &str) -> bool {
    let pattern = pattern.as_bytes();
    let text = text.as_bytes();
    let mut pattern_at = 0;
    let mut text_at = 0;
    // Where to go on if the last `*` has to take one byte more.
    let mut last_star = None;
    while pattern_at < pattern.len() || text_at < text.len() {
        if pattern.get(pattern_at) == Some(&b'*') {
            pattern_at += 1;
            last_star = Some((pattern_at, text_at));
        } else if let Some((in_pattern, in_text)) = step(&pattern[pattern_at..], text, text_at) {
            pattern_at += in_pattern;
            text_at += in_text;
        } else if let Some((after_star, taken)) = last_star.filter(|(_, at)| *at < text.len()) {
            pattern_at = after_star;
            text_at = taken + 1;
            last_star = Some((pattern_at, text_at));
        } else {
            return false;
        }
    }
    true
}

/// The lengths of the pattern's first element and of the text at `at` that it matches.
fn step(pattern: &[u8], text: &[u8], at: usize) -> Option<(usize, usize)> {
    let Some((range, length)) = leading_range(pattern) else {
        return (pattern.first()? == text.get(at)?).then_some((1, 1));
    };
    let is_within_number = text[..at].last().is_some_and(u8::is_ascii_digit);
    let digits = text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let number = str::from_utf8(&text[at..at + digits]).ok()?.parse().ok()?;
    (!is_within_number && range.contains(&number)).then_some((length, digits))
}

/// The range that `pattern` starts with, and the length of its text.
fn leading_range(pattern: &[u8]) -> Option<(RangeInclusive<u64>, usize)> {
    let inner = pattern.strip_prefix(b"{")?;
    let end = inner.iter().position(|byte| *byte == b'}')?;
    let (least, most) = str::from_utf8(&inner[..end]).ok()?.split_once("..")?;
    Some((least.parse().ok()?..=most.parse().ok()?, end + 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stars_ranges_and_plain_text() {
        for (pattern, text, fits) in [
            ("List[*, 0]", "List[List[Byte, 4], 0]", true),
            ("List[*, 0]", "List[List[Byte, 0], 4]", false),
            ("List[*, 0]", "List[Byte, 10]", false),
            ("List[ByteVector[{1..31}], *]", "List[ByteVector[31], 3]", true),
            ("List[ByteVector[{1..31}], *]", "List[ByteVector[32], 3]", false),
            ("*{1..31}]", "ByteVector[131]", false),
            ("*.Checkpoint.epoch", "fulu.Checkpoint.epoch", true),
            ("*.Checkpoint.epoch", "fulu.Checkpoint.epochs", false),
            ("{1: é}*", "{1: é}", true),
            ("", "a", false),
        ] {
            assert_eq!(matches(pattern, text), fits, "{pattern} on {text}");
        }
    }
}
