//! Which numbers of a message belong to a fault, and which to the input that happened to show it.
//!
//! A number that is wrongly kept makes the same fault a new issue, and one that is wrongly dropped
//! hides a changed limit. So a message about a bound keeps each number that nothing else explains.

/// One of these is in every message that states a limit or a width, and in few others.
const OF_A_BOUND: [&str; 12] = [
    "limit",
    "max",
    "exceed",
    "expect",
    "want",
    "bound",
    "capacity",
    "too ",
    "length",
    "size",
    ">",
    "the spec has",
];
/// A number after one of these says where the input goes wrong.
const OF_A_POSITION: [&str; 8] =
    ["[", "field", "index", "offset", "position", "element", "item", " at"];
/// JavaScript prints a larger integer rounded, so that it cannot be told for the input's own.
const MAX_EXACT: u64 = (1 << 53) - 1;

/// `text` with a `*` for each word that `is_masked` accepts, given the text before it and the word.
pub(super) fn masking(text: &str, is_masked: impl Fn(&str, &str) -> bool) -> String {
    let is_separator = |c: char| !c.is_ascii_alphanumeric();
    let mut result = String::new();
    let mut at = 0;
    for piece in text.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        result += if !word.is_empty() && is_masked(&text[..at], word) { "*" } else { word };
        result += &piece[word.len()..];
        at += piece.len();
    }
    result
}

fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

/// `text` with a `*` for each number, decimal or hexadecimal. Names such as `Uint64` stay.
pub(super) fn without_numbers(text: &str) -> String {
    masking(text, |_, word| is_number(word))
}

/// A pattern for `message` that has only the numbers of a limit or a width. `measures` are the
/// input's own numbers. `None` if the message has no number, or is not about a bound.
pub(crate) fn with_bounds_only(message: &str, measures: &[u64]) -> Option<String> {
    let lowercase = message.to_lowercase();
    let is_of_bound = OF_A_BOUND.iter().any(|word| lowercase.contains(word));
    let is_of_input = |before: &str, word: &str| {
        let before = before.trim_end_matches([' ', ':', '=', '(']).to_lowercase();
        OF_A_POSITION.iter().any(|word| before.ends_with(word))
            || !word.parse().is_ok_and(|it| it <= MAX_EXACT && !measures.contains(&it))
    };
    (is_of_bound && without_numbers(message) != message)
        .then(|| masking(message, |before, word| is_number(word) && is_of_input(before, word)))
}

/// One pattern for several that differ only in their numbers. It keeps those that all of them have.
pub(super) fn with_shared_numbers(patterns: &[&str]) -> String {
    // Each has a number or a `*` where the others have one, so their pieces line up.
    fn pieces(text: &str) -> impl Iterator<Item = &str> {
        text.split_inclusive(|c: char| !c.is_ascii_alphanumeric() && c != '*')
    }
    let shared = pieces(patterns[0]).enumerate().map(|(position, piece)| {
        let is_shared = patterns.iter().all(|other| pieces(other).nth(position) == Some(piece));
        if is_shared { piece.into() } else { without_numbers(piece) }
    });
    shared.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::known::pattern::matches;

    #[test]
    fn masked_text_matches_its_original() {
        let text = "Uint64 value 0x1f is above 9007199254740991, at [3]";
        assert_eq!(without_numbers(text), "Uint64 value * is above *, at [*]");
        assert!(matches(&without_numbers(text), text));
    }

    #[test]
    fn one_message_keeps_its_bound_and_loses_what_the_input_explains() {
        for (message, pattern) in [
            ("Invalid list length 20 over limit 16", Some("Invalid list length * over limit 16")),
            ("bitLen over limit 20 > 16", Some("bitLen over limit * > 16")),
            ("expected 16 and 20 found", Some("expected 16 and * found")),
            ("OutOfBounds { i: 20, len: 16 }", Some("OutOfBounds { i: *, len: 16 }")),
            ("txs[7]: 880 bytes, want 32", Some("txs[*]: * bytes, want 32")),
            ("at offset 9: 0x1f exceeds 255", Some("at offset *: * exceeds 255")),
            ("9007199254740992 > 9007199254740991", Some("* > 9007199254740991")),
            ("list too long: 20", Some("list too long: *")),
            ("transaction 3: missing", None),
            ("list too long", None),
        ] {
            assert_eq!(with_bounds_only(message, &[20, 880]).as_deref(), pattern);
        }
    }

    #[test]
    fn numbers_that_differ_are_widened_and_the_others_stay() {
        let patterns = ["tx 1: * over limit 16", "tx 25: 7 over limit 16", "tx *: 7 over limit 16"];
        assert_eq!(with_shared_numbers(&patterns), "tx *: * over limit 16");
    }
}
