//! The bytes of the child protocol.

use super::{Case, Operations};

pub(crate) const VERSION: u64 = 1;
pub(crate) const HEADER_SIZE: usize = 8;

pub(crate) type Tag = [u8; 4];
pub(crate) const HELLO: Tag = *b"HELO";
pub(crate) const TYPE: Tag = *b"TYPE";
pub(crate) const CASES: Tag = *b"CASE";
pub(crate) const SHOW: Tag = *b"SHOW";

pub(crate) fn header(tag: Tag, body_length: usize) -> [u8; HEADER_SIZE] {
    let ([a, b, c, d], [e, f, g, h]) = (tag, (body_length as u32).to_le_bytes());
    [a, b, c, d, e, f, g, h]
}

pub(crate) fn parse_header([a, b, c, d, length @ ..]: [u8; HEADER_SIZE]) -> (Tag, usize) {
    ([a, b, c, d], u32::from_le_bytes(length) as usize)
}

impl<'a> Case<'a> {
    pub(crate) fn write(&self, body: &mut Vec<u8>) {
        body.extend(self.type_id.to_le_bytes());
        body.extend(self.operations.0.to_le_bytes());
        for field in [self.bytes, self.plain, self.extra] {
            body.extend((field.len() as u32).to_le_bytes());
            body.extend_from_slice(field);
        }
    }

    /// The first case in `body`, which moves past it.
    pub(crate) fn take(body: &mut &'a [u8]) -> Option<Self> {
        fn word(body: &mut &[u8]) -> Option<u32> {
            Some(u32::from_le_bytes(body.split_off(..4)?.try_into().ok()?))
        }
        let type_id = word(body)?;
        let operations = Operations(word(body)?);
        let mut field = || word(body).and_then(|length| body.split_off(..length as usize));
        Some(Self {
            type_id,
            operations,
            bytes: field()?,
            plain: field()?,
            extra: field()?,
            explain: true,
        })
    }
}
