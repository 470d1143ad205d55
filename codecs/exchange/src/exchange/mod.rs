//! What is asked of a codec, and what it answers. `docs/protocol.md` defines each operation.

mod answers;
pub mod frames;
mod operation;

pub use answers::{Answer, Answers, Status};
pub use operation::{Operation, Operations};

/// One input, and the operations wanted on it.
#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    /// The id that the type was bound under.
    pub type_id: u32,
    /// What is asked of the input. Answers come in the order of their bits.
    pub operations: Operations,
    /// The input to decode.
    pub bytes: &'a [u8],
    /// The value in plain form, for the library's constructors.
    pub plain: &'a [u8],
    /// For a reuse operation, the encoding that the used value holds. For a proof, an edit or a
    /// measurement, the request as JSON.
    pub extra: &'a [u8],
    /// Whether someone will read the reason for a rejection.
    pub explain: bool,
}

impl Case<'_> {
    /// Decoded values can be far larger than their encodings: a bit may become an object.
    const EXPANSION: usize = 256;

    /// Its bytes, by which its allowances of time and memory are set.
    pub fn size(&self) -> usize {
        self.bytes.len().max(self.plain.len()) + self.extra.len()
    }

    /// The memory that a library may use for `input_bytes`, given the limit for an empty input.
    #[doc(hidden)]
    pub fn memory_for(limit: usize, input_bytes: usize) -> usize {
        limit.saturating_add(input_bytes.saturating_mul(Self::EXPANSION))
    }
}
