//! Answers in words.

use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::{Answer, Status};

use super::{Batch, Item};

const MAX_HEX_BYTES: usize = 64 << 10;

pub(super) fn gives_encoding(operation: Operation) -> bool {
    matches!(
        operation,
        Unmarshal | UnmarshalStream | UnmarshalReuse | Marshal | MarshalAppend | MarshalStream
    )
}

fn hex(bytes: &[u8]) -> String {
    match bytes.split_at_checked(MAX_HEX_BYTES) {
        Some((shown, rest)) if !rest.is_empty() => {
            format!("0x{} and {} more bytes", hex::encode(shown), rest.len())
        }
        _ => format!("0x{}", hex::encode(bytes)),
    }
}

pub(super) fn actual(operation: Operation, Answer { status, payload }: Answer) -> String {
    let with_text = |word: &str| match String::from_utf8_lossy(payload).trim() {
        "" => word.to_string(),
        text => format!("{word}: {text}"),
    };
    match (status, operation) {
        (Status::Ok, Unmarshal | UnmarshalStream | UnmarshalReuse) => {
            format!("accepted, as the value that encodes to {}", hex(payload))
        }
        (Status::Ok, Size) => payload
            .try_into()
            .map_or_else(|_| hex(payload), |size| format!("{} bytes", u64::from_le_bytes(size))),
        (Status::Ok, Verify | VerifyMulti) => "accepted".into(),
        (Status::Ok, _) => hex(payload),
        (Status::Rejected, _) => with_text("rejected"),
        (Status::Panic, _) => with_text("panicked"),
        (Status::Crash, _) => with_text("crashed"),
        (Status::Timeout, _) => with_text("timed out"),
        (Status::Memory, _) => with_text("took too much memory"),
        _ => "unsupported".into(),
    }
}

pub(super) fn expected(batch: &Batch, item: &Item, operation: Operation) -> String {
    match &item.verdict {
        Err(violation) => format!("rejected: {violation}"),
        Ok(_) if item.is_unspecified() => "any answer".into(),
        Ok(_) => actual(operation, batch.expected(item, operation)),
    }
}
