//! Answers in words.

use sszdiff_codecs::{Answer, Operation, Status};
use sszdiff_reference::Chunk;

use crate::operations::{Expected, row};
use crate::probe::bounds_in;

const MAX_HEX_BYTES: usize = 64 << 10;

fn hex(bytes: &[u8]) -> String {
    match bytes.split_at_checked(MAX_HEX_BYTES) {
        Some((shown, rest)) if !rest.is_empty() => {
            format!("0x{} and {} more bytes", hex::encode(shown), rest.len())
        }
        _ => format!("0x{}", hex::encode(bytes)),
    }
}

fn describe_result(operation: Operation, payload: &[u8]) -> String {
    match row(operation).expected {
        Expected::Encoding if row(operation).decodes() => {
            format!("accepted, as the value that encodes to {}", hex(payload))
        }
        Expected::Unchanged => format!("after decoding, the input is {}", hex(payload)),
        Expected::SameInThreads => match payload.split_at_checked(size_of::<Chunk>()) {
            Some((root, encoding)) => format!("root {} and encoding {}", hex(root), hex(encoding)),
            None => hex(payload),
        },
        Expected::EncodedSize => payload
            .try_into()
            .map_or_else(|_| hex(payload), |size| format!("{} bytes", u64::from_le_bytes(size))),
        Expected::PlainForm => format!("the value whose parts, in order, are {}", hex(payload)),
        Expected::SameDefinition if payload.is_empty() => "the spec's definition".into(),
        Expected::SameDefinition => String::from_utf8_lossy(payload).into(),
        Expected::Acceptance => "accepted".into(),
        Expected::ValueOfJson => format!("accepted, as the value that encodes to {}", hex(payload)),
        Expected::Json | Expected::GeneralizedIndex => {
            String::from_utf8_lossy(&payload[..payload.len().min(MAX_HEX_BYTES)]).into()
        }
        Expected::Equality => (if payload == [1] { "equal" } else { "not equal" }).into(),
        Expected::Bounds => bounds_in(payload).map_or_else(
            || hex(payload),
            |[least, greatest]| format!("from {least} to {greatest} bytes"),
        ),
        Expected::Encoding
        | Expected::HashTreeRoot
        | Expected::KeccakRoot
        | Expected::Proof
        | Expected::EditResults
        | Expected::Parts
        | Expected::Anything => hex(payload),
    }
}

pub(crate) fn describe(operation: Operation, Answer { status, payload }: Answer) -> String {
    let with_text = |word: &str| match String::from_utf8_lossy(payload).trim() {
        "" => word.to_string(),
        text => format!("{word}: {text}"),
    };
    match status {
        Status::Ok => describe_result(operation, payload),
        Status::Rejected => with_text("rejected"),
        Status::Panic => with_text("panicked"),
        Status::Crash => with_text("crashed"),
        Status::Timeout => with_text("timed out"),
        Status::Memory => with_text("took too much memory"),
        _ => "unsupported".into(),
    }
}
