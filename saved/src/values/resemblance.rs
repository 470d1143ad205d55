//! What bytes look like. This only ever leads to a warning, or to a better error.

use sszdiff_schema::text;

use super::{api_answers, e2store, snappy, updates};

/// Fewer bytes look like text or snappy by chance too often.
const MIN_TELLING_BYTES: usize = 12;
/// Text is told by its start alone.
const SAMPLE_BYTES: usize = 4096;

const SIGNATURES: [(&[u8], &str); 7] = [
    (b"\x1f\x8b\x08", "gzip"),
    (snappy::FRAMES_START, "framed snappy"),
    (e2store::START, "an e2store archive"),
    (b"PK\x03\x04", "a zip archive"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\xfd7zXZ\0", "xz"),
    (b"version https://git-lfs", "a Git LFS pointer"),
];
const TAR_SIGNATURE: (usize, &[u8]) = (257, b"ustar");

pub(super) fn of(bytes: &[u8]) -> Option<&'static str> {
    if let Some((_, name)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Some(name);
    }
    if bytes.get(TAR_SIGNATURE.0..).is_some_and(|rest| rest.starts_with(TAR_SIGNATURE.1)) {
        return Some("a tar archive");
    }
    if snappy::is_message(bytes) {
        return Some("a req/resp message in snappy");
    }
    if updates::are_updates(bytes) {
        return Some("light client updates, which `--input-format updates` reads");
    }
    let sample = text::decode(&bytes[..bytes.len().min(SAMPLE_BYTES)]).ok();
    sample.and_then(|sample| of_text(sample.trim())).or_else(|| {
        (bytes.len() >= MIN_TELLING_BYTES && snappy::unpack_block(bytes).is_ok())
            .then_some("snappy")
    })
}

fn of_text(text: &str) -> Option<&'static str> {
    let consists_of = |is_allowed: fn(char) -> bool| {
        text.chars().all(|c| is_allowed(c) || c.is_ascii_whitespace())
    };
    let is_hex = || consists_of(|c| c.is_ascii_hexdigit() || c == 'x');
    // A value of one repeated byte, as tests are full of, is no text even where that is a letter.
    let is_uniform = text.bytes().all(|byte| text.as_bytes()[0] == byte) && !text.starts_with('0');
    match text.as_bytes() {
        [b'0', b'x', _, _, ..] if is_hex() => Some("hex"),
        short if short.len() < MIN_TELLING_BYTES || is_uniform => None,
        _ if !consists_of(|c| !c.is_control()) => None,
        _ if api_answers::error_in(text).is_some() => Some("a node's error answer in JSON"),
        [b'{' | b'[' | b'"', ..] => Some("JSON"),
        [b'<', ..] => Some("a web page"),
        _ if is_hex() => Some("hex"),
        _ if consists_of(|c| c.is_ascii_alphanumeric() || "+/=-_".contains(c))
            && !text.contains(' ') =>
        {
            Some("base64")
        }
        _ => Some("text"),
    }
}

/// Adds to a failure what the file looks like, unless that is what it was read as.
pub(super) fn explain(cause: String, bytes: &[u8], read_as: &str) -> String {
    match of(bytes).filter(|found| !found.contains(read_as) && *found != "text") {
        Some(found) => format!("{cause}; it looks like {found}"),
        None => cause,
    }
}
