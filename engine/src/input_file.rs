//! Reading one input from a file: SSZ, snappy or hex.

use std::io::Read;
use std::path::Path;

use sszdiff_reporter::ReportError;
use sszdiff_schema::text;

use crate::Error;

/// A mainnet state of a million validators has about half as many.
pub const MAX_INPUT_BYTES: usize = 320 << 20;

const SNAPPY_FRAME_MAGIC: &[u8] = b"\xff\x06\x00\x00sNaPpY";

/// The ending decides: `.ssz_snappy` or `.sz` is snappy, raw or framed; `.hex` or `.txt` is hex;
/// anything else is the bytes themselves. Contents never decide, since hex is valid SSZ too.
pub fn read_input(path: &Path) -> Result<Vec<u8>, Error> {
    let failed = |cause: String| Error::from(ReportError::reading(path)(cause));
    let too_large = || failed(format!("an input has at most {MAX_INPUT_BYTES} bytes"));
    let read_all = |reader: &mut dyn Read| {
        let mut bytes = Vec::new();
        reader
            .take(MAX_INPUT_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| failed(error.to_string()))?;
        if bytes.len() > MAX_INPUT_BYTES { Err(too_large()) } else { Ok(bytes) }
    };
    let mut file = std::fs::File::open(path).map_err(ReportError::reading(path))?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_INPUT_BYTES as u64) {
        return Err(too_large());
    }
    let bytes = read_all(&mut file)?;
    match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
        "hex" | "txt" => text::decode(&bytes)
            .and_then(|text| text::parse_hex(&text))
            .map_err(|error| failed(error.to_string())),
        "ssz_snappy" | "sz" if bytes.starts_with(SNAPPY_FRAME_MAGIC) => {
            read_all(&mut snap::read::FrameDecoder::new(&bytes[..]))
        }
        "ssz_snappy" | "sz" => match snap::raw::decompress_len(&bytes) {
            Ok(length) if length > MAX_INPUT_BYTES => Err(too_large()),
            _ => snap::raw::Decoder::new()
                .decompress_vec(&bytes)
                .map_err(|error| failed(error.to_string())),
        },
        _ => Ok(bytes),
    }
}
