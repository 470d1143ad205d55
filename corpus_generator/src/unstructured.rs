//! Valid values from a coverage-guided fuzzer's bytes.

use std::convert::Infallible;

use arbitrary::Unstructured;
use rand::TryRng;
use sszdiff_schema::Type;

use crate::fill;

/// The filler's choices, read from the fuzzer's bytes. Past their end, every choice is zero.
struct Choices<'a>(Unstructured<'a>);

impl TryRng for Choices<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0.arbitrary().unwrap_or_default())
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0.arbitrary().unwrap_or_default())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        let _ = self.0.fill_buffer(bytes);
        Ok(())
    }
}

/// A valid encoding, decided by `choices`. A small change to them is a small change to the value.
pub fn fill_from(ty: &Type, choices: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    fill(ty, &mut Choices(Unstructured::new(choices)), 4096, &mut bytes);
    bytes
}
