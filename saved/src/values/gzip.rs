//! Gzip, which is unpacked as it is read.

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;

use super::resemblance;

const SIGNATURE: &[u8] = b"\x1f\x8b";
/// Enough to tell what a file is, if it is no gzip.
const START_BYTES: u64 = 4096;

pub(super) fn unpacked(mut source: Box<dyn Read>) -> Result<Box<dyn Read>, String> {
    let mut start = Vec::new();
    source.by_ref().take(START_BYTES).read_to_end(&mut start).map_err(|it| it.to_string())?;
    if !start.starts_with(SIGNATURE) {
        return Err(resemblance::explain("as gzip: it has no header".into(), &start, "gzip"));
    }
    Ok(Box::new(Unpacked(MultiGzDecoder::new(Cursor::new(start).chain(source)))))
}

/// Its errors say that they are gzip's, and not those of what it holds.
struct Unpacked<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .map_err(|cause| io::Error::new(cause.kind(), format!("as gzip: {cause}")))
    }
}
