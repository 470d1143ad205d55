//! The limits on JSON that is read as it arrives.

use std::io::{self, Read};

/// The state of a mainnet with three million validators has about a third as many.
pub(super) const MAX_BYTES: u64 = 4 << 30;
/// The parser holds a whole string in memory, and white space would only take time.
const MAX_BYTES_BETWEEN_QUOTES: u64 = 320 << 20;

pub(super) struct Guarded<R> {
    source: R,
    limit: u64,
    position: u64,
    last_quote: u64,
    is_escaped: bool,
}

impl<R> Guarded<R> {
    pub fn new(source: R, limit: u64) -> Self {
        Self { source, limit, position: 0, last_quote: 0, is_escaped: false }
    }
}

impl<R: Read> Read for Guarded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        for byte in &buffer[..count] {
            self.position += 1;
            if *byte == b'"' && !self.is_escaped {
                self.last_quote = self.position;
            }
            self.is_escaped = *byte == b'\\' && !self.is_escaped;
        }
        if self.position > self.limit {
            return Err(io::Error::other(format!("JSON has at most {} bytes", self.limit)));
        }
        if self.position - self.last_quote > MAX_BYTES_BETWEEN_QUOTES {
            let limit = MAX_BYTES_BETWEEN_QUOTES;
            return Err(io::Error::other(format!("JSON has at most {limit} bytes between quotes")));
        }
        Ok(count)
    }
}
