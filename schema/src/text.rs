//! The one place where users' files become text.

use std::io::Read;
use std::path::Path;

use crate::SchemaError;

/// The most that a schema, a preset or a known list may hold.
pub const MAX_TEXT_BYTES: u64 = 4 << 20;

/// Reads a text file of at most `max_bytes`, as [`decode`] does.
pub fn read(path: &Path, max_bytes: u64) -> Result<String, SchemaError> {
    let failed =
        |cause: String| SchemaError::new(format!("cannot read {}: {cause}", path.display()));
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(max_bytes + 1).read_to_end(&mut bytes))
        .map_err(|error| failed(error.to_string()))?;
    if bytes.len() as u64 > max_bytes {
        return Err(failed(format!("it is larger than the limit of {max_bytes} bytes")));
    }
    decode(&bytes).map_err(|error| failed(error.to_string()))
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Every line ends in `\n`, and a
/// no-break space becomes a space.
pub fn decode(bytes: &[u8]) -> Result<String, SchemaError> {
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let before = &bytes[..error.utf8_error().valid_up_to()];
            let line = 1 + before.iter().filter(|byte| **byte == b'\n').count();
            SchemaError::new(format!("line {line} is not UTF-8; save the file as UTF-8"))
        })?,
    };
    let text = text.trim_start_matches('\u{feff}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " "))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, SchemaError> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    match (text, rest) {
        (Ok(text), []) => Ok(text),
        _ => Err(SchemaError::new("it is damaged UTF-16; save the file as UTF-8")),
    }
}

/// Hex digits in either case. White space and a `0x` before any group are passed over.
pub fn parse_hex(text: &str) -> Result<Vec<u8>, SchemaError> {
    let mut digits = Vec::new();
    for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
        for group in line.split_whitespace() {
            let group = group.strip_prefix("0x").or(group.strip_prefix("0X")).unwrap_or(group);
            for character in group.chars() {
                digits.push(character.to_digit(16).ok_or_else(|| {
                    SchemaError::new(format!(
                        "line {}: {character:?} is not a hex digit",
                        index + 1
                    ))
                })? as u8);
            }
        }
    }
    match digits.as_chunks::<2>() {
        (pairs, []) => Ok(pairs.iter().map(|[high, low]| high << 4 | low).collect()),
        _ => Err(SchemaError::new(format!("{} hex digits are not whole bytes", digits.len()))),
    }
}
