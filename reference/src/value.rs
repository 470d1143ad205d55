//! Decoding and encoding.
//!
//! A decoded value is held in *plain form*: its parts in order, with no offsets and no delimiters.
//! A list starts with its count as a 64-bit little-endian integer, a bitlist with its count of
//! bits, and a union with its selector. Unlike a tree of nodes, this stays within a small multiple
//! of the input's size, and adapters in any language can feed it to their library's constructors.

use std::io::{self, Read, Write};

use sszdiff_schema::{Kind, OFFSET_SIZE, Type};

use crate::validate::{Limits, Violation, validate};
use crate::view::View;

const COUNT_SIZE: usize = 8;

/// A value of a type.
#[derive(Clone, Debug)]
pub struct Value {
    pub(crate) ty: Type,
    pub(crate) plain: Vec<u8>,
}

/// Why no value came of a stream.
#[derive(Debug, thiserror::Error)]
pub enum StreamError {
    /// The stream failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Its bytes are not valid.
    #[error(transparent)]
    Invalid(#[from] Violation),
}

/// Appends the plain form of `bytes`, if they are valid but for the limits of their lists.
/// Such a value is what a library's constructors must refuse.
pub fn write_plain(ty: &Type, bytes: &[u8], out: &mut Vec<u8>) -> Result<(), Violation> {
    validate(ty, bytes, Limits::Ignored).map(|()| View { ty, bytes }.write_plain(out))
}

impl View<'_> {
    /// Appends the value's plain form.
    pub fn write_plain(&self, out: &mut Vec<u8>) {
        if self.ty.fixed_size().is_some() {
            return out.extend_from_slice(self.bytes);
        }
        match self.ty.kind() {
            Kind::BitList { .. } => {
                let bits = self.count();
                out.extend_from_slice(&(bits as u64).to_le_bytes());
                out.extend_from_slice(&self.bytes[..bits / 8]);
                if !bits.is_multiple_of(8) {
                    out.push(self.bytes[bits / 8] ^ 1 << (bits % 8));
                }
            }
            Kind::List { element, .. } => {
                out.extend_from_slice(&(self.count() as u64).to_le_bytes());
                if element.fixed_size().is_some() {
                    return out.extend_from_slice(self.bytes);
                }
            }
            Kind::Union(_) => out.push(self.bytes[0]),
            _ => {}
        }
        for part in self.parts() {
            part.write_plain(out);
        }
    }
}

impl Value {
    /// Fails unless `bytes` are a valid encoding of `ty`.
    pub fn decode(ty: &Type, bytes: &[u8]) -> Result<Self, Violation> {
        let view = View::new(ty, bytes)?;
        // Counts make the plain form a little longer, and growing would double a large value.
        let mut plain = Vec::with_capacity(bytes.len() + bytes.len() / 64 + 256);
        view.write_plain(&mut plain);
        Ok(Self { ty: ty.clone(), plain })
    }

    /// Decodes the next `length` bytes of a stream, and reads no further. Memory follows the
    /// bytes that arrive, not the length that is claimed.
    pub fn read_from(ty: &Type, reader: impl Read, length: u64) -> Result<Self, StreamError> {
        let mut bytes = Vec::new();
        if reader.take(length).read_to_end(&mut bytes)? as u64 != length {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        Ok(Self::decode(ty, &bytes)?)
    }

    /// The length of the encoding, found without making it.
    pub fn size(&self) -> usize {
        size(&self.ty, &mut &self.plain[..])
    }

    /// The value's one encoding.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.size());
        self.encode_into(&mut bytes);
        bytes
    }

    /// Appends the encoding to `buffer`.
    pub fn encode_into(&self, buffer: &mut Vec<u8>) {
        self.write_to(buffer).expect("writing to a Vec cannot fail");
    }

    /// Writes the encoding piece by piece, without holding it.
    pub fn write_to(&self, mut writer: impl Write) -> io::Result<()> {
        write(&self.ty, &mut &self.plain[..], &mut writer)
    }
}

fn take<'a>(plain: &mut &'a [u8], length: usize) -> &'a [u8] {
    let (head, rest) = plain.split_at(length);
    *plain = rest;
    head
}

fn take_count(plain: &mut &[u8]) -> usize {
    take(plain, COUNT_SIZE).iter().rev().fold(0, |count, byte| count << 8 | usize::from(*byte))
}

/// The types of the parts of a container, vector or list, consuming a list's count.
fn part_types<'a>(
    ty: &'a Type,
    plain: &mut &[u8],
) -> impl Iterator<Item = &'a Type> + Clone + use<'a> {
    let count = match ty.kind() {
        Kind::Container(container) => container.fields.len(),
        Kind::Vector { length, .. } => *length,
        _ => take_count(plain),
    };
    (0..count).map(move |index| match ty.kind() {
        Kind::Container(container) => &container.fields[index].ty,
        Kind::Vector { element, .. } | Kind::List { element, .. } => element,
        _ => unreachable!("only containers and sequences have counted parts"),
    })
}

/// The size of the part of a value that is the same bytes in both forms, if all of it is.
fn verbatim_size(ty: &Type, plain: &mut &[u8]) -> Option<usize> {
    match ty.kind() {
        Kind::List { element, .. } => element.fixed_size().map(|size| size * take_count(plain)),
        _ => ty.fixed_size(),
    }
}

fn size(ty: &Type, plain: &mut &[u8]) -> usize {
    if let Some(length) = verbatim_size(ty, plain) {
        return take(plain, length).len();
    }
    match ty.kind() {
        Kind::BitList { .. } => {
            let bits = take_count(plain);
            take(plain, bits.div_ceil(8));
            bits / 8 + 1
        }
        Kind::Union(union) => {
            1 + union.option(take(plain, 1)[0]).flatten().map_or(0, |ty| size(ty, plain))
        }
        _ => part_types(ty, plain)
            .map(|part| {
                size(part, plain) + if part.fixed_size().is_some() { 0 } else { OFFSET_SIZE }
            })
            .sum(),
    }
}

fn write(ty: &Type, plain: &mut &[u8], out: &mut impl Write) -> io::Result<()> {
    if let Some(length) = verbatim_size(ty, plain) {
        return out.write_all(take(plain, length));
    }
    match ty.kind() {
        Kind::BitList { .. } => {
            let bits = take_count(plain);
            let (whole, partial) = take(plain, bits.div_ceil(8)).split_at(bits / 8);
            out.write_all(whole)?;
            out.write_all(&[partial.first().unwrap_or(&0) | 1 << (bits % 8)])
        }
        Kind::Union(union) => {
            let selector = take(plain, 1);
            out.write_all(selector)?;
            union.option(selector[0]).flatten().map_or(Ok(()), |ty| write(ty, plain, out))
        }
        _ => {
            let parts = part_types(ty, plain);
            let mut offset: usize =
                parts.clone().map(|part| part.fixed_size().unwrap_or(OFFSET_SIZE)).sum();
            let mut ahead = *plain;
            for part in parts.clone() {
                if let Some(length) = part.fixed_size() {
                    out.write_all(take(&mut ahead, length))?;
                } else {
                    out.write_all(&(offset as u32).to_le_bytes())?;
                    offset += size(part, &mut ahead);
                }
            }
            for part in parts {
                match part.fixed_size() {
                    Some(length) => *plain = &plain[length..],
                    None => write(part, plain, out)?,
                }
            }
            Ok(())
        }
    }
}
