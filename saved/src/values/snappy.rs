//! Snappy: a raw block, frames, or the frames of a req/resp message.
//!
//! A request is the value's size as a varint, and then frames. A response is one chunk or more, each
//! with a result byte and perhaps four bytes of context before those.

use super::forks::Fork;
use super::{Found, MAX_INPUT_BYTES, Values, read_all, too_large};

pub(super) const FRAMES_START: &[u8] = b"\xff\x06\x00\x00sNaPpY";
const SUCCESS: u8 = 0;
/// Enough for 256 MiB. With a fifth byte, a context could pass for the start of a size.
const MAX_VARINT_BYTES: usize = 4;
const CHECKSUM_BYTES: usize = 4;
/// The longest copy in a raw block makes 64 bytes of three.
const MAX_GROWTH: usize = 22;

/// `explain` adds to the cause where the bytes are no snappy at all.
pub(super) fn values(bytes: &[u8], explain: impl Fn(String) -> String) -> Values<'_> {
    let value = if bytes.starts_with(FRAMES_START) {
        unframe(bytes)
    } else if let Some((size, frames)) = sized_frames(bytes) {
        let request = unframe(frames).and_then(|value| of_size(value, size));
        // A result byte from 128 up looks like the start of a request's size.
        if request.is_err() && next_response(&mut &*bytes).is_ok() {
            return Box::new(response_values(bytes));
        }
        request
    } else if response_chunk(bytes).is_some() && unpack_block(bytes).is_err() {
        // The raw block of a value that starts as frames do looks like a response too.
        return Box::new(response_values(bytes));
    } else {
        unpack_block(bytes).map_err(explain)
    };
    Box::new(std::iter::once(value.map(Found::from)))
}

pub(super) fn is_message(bytes: &[u8]) -> bool {
    sized_frames(bytes).is_some() || response_chunk(bytes).is_some()
}

pub(super) fn unpack_block(bytes: &[u8]) -> Result<Vec<u8>, String> {
    match snap::raw::decompress_len(bytes) {
        Ok(size) if size > MAX_INPUT_BYTES => Err(too_large()),
        Ok(size) if size > bytes.len() * MAX_GROWTH => {
            Err(format!("snappy: {} bytes cannot unpack to {size}", bytes.len()))
        }
        _ => snap::raw::Decoder::new().decompress_vec(bytes).map_err(|error| error.to_string()),
    }
}

pub(super) fn unframe(frames: &[u8]) -> Result<Vec<u8>, String> {
    read_all(snap::read::FrameDecoder::new(frames))
}

fn of_size(value: Vec<u8>, size: usize) -> Result<Vec<u8>, String> {
    match value.len() {
        found if found == size => Ok(value),
        found => Err(format!("a req/resp message states {size} bytes, and holds {found}")),
    }
}

/// The size that `bytes` start with, and all that follows it, if that starts as frames do.
fn sized_frames(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let last = bytes.iter().take(MAX_VARINT_BYTES).position(|byte| byte & 0x80 == 0)?;
    let (varint, rest) = bytes.split_at(last + 1);
    let size = varint.iter().rev().fold(0, |size, byte| size << 7 | usize::from(byte & 0x7f));
    rest.starts_with(FRAMES_START).then_some((size, rest))
}

/// The result byte and the context of the chunk that `bytes` start with, and then as [`sized_frames`].
fn response_chunk(bytes: &[u8]) -> Option<(u8, Fork, usize, &[u8])> {
    let (&result, rest) = bytes.split_first()?;
    let with_context = || {
        let (digest, rest) = rest.split_first_chunk().filter(|_| result == SUCCESS)?;
        sized_frames(rest).map(|sized| (Fork::with_digest(*digest), sized))
    };
    let (fork, (size, frames)) =
        sized_frames(rest).map(|sized| (Fork::Unstated, sized)).or_else(with_context)?;
    Some((result, fork, size, frames))
}

/// A peer ends its response with an error chunk, and the chunks before that stay good.
fn response_values(mut rest: &[u8]) -> impl Iterator<Item = Result<Found, String>> {
    let mut chunks =
        std::iter::from_fn(move || (!rest.is_empty()).then(|| next_response(&mut rest))).peekable();
    std::iter::from_fn(move || match chunks.next()? {
        Ok(Chunk::Value(mut found)) => {
            if let Some(Ok(Chunk::Error(error))) =
                chunks.next_if(|next| matches!(next, Ok(Chunk::Error(_))))
            {
                found.warning = Some(format!("ends with {error}"));
            }
            Some(Ok(found))
        }
        Ok(Chunk::Error(error)) => Some(Err(format!("it is {error}"))),
        Err(cause) => Some(Err(cause)),
    })
}

enum Chunk {
    Value(Found),
    Error(String),
}

/// After a chunk that cannot be read, nothing is left.
fn next_response(rest: &mut &[u8]) -> Result<Chunk, String> {
    let (result, fork, size, frames) = response_chunk(std::mem::take(rest))
        .ok_or("what follows a response's chunk is no chunk")?;
    let (own, after) = frames.split_at(length_of_frames(frames, size));
    let value = of_size(unframe(own)?, size)?;
    *rest = after;
    if result == SUCCESS {
        return Ok(Chunk::Value(Found::of(fork, value)));
    }
    let message = String::from_utf8_lossy(&value[..value.len().min(256)]);
    Ok(Chunk::Error(format!("a peer's error {result}: {message:?}")))
}

/// Nothing marks the end of a chunk's frames: it is where they have yielded its size.
fn length_of_frames(frames: &[u8], size: usize) -> usize {
    let mut end = FRAMES_START.len();
    let mut yielded = 0;
    while yielded < size {
        let Some(&[kind, low, middle, high]) = frames.get(end..).and_then(<[u8]>::first_chunk)
        else {
            return frames.len();
        };
        let start = end + 4;
        end = start + u32::from_le_bytes([low, middle, high, 0]) as usize;
        let data = frames.get(start + CHECKSUM_BYTES..end).unwrap_or_default();
        yielded += match kind {
            0 => snap::raw::decompress_len(data).unwrap_or(size),
            1 => data.len(),
            _ => 0,
        };
    }
    end.min(frames.len())
}
