//! One wrong answer.

use sszdiff_codecs::{Answer, Operation, Operations, Status};
use sszdiff_reporter::{Kind, printable};

use crate::check::{Batch, Item, describe};
use crate::operations::{Expected, row};

#[derive(Clone, Debug)]
pub(crate) struct Divergence {
    pub operation: Operation,
    /// The operation in its signature. It differs only where one stands in for another.
    pub filed_as: Operation,
    pub status: Status,
    pub payload: Vec<u8>,
    /// The spec's status and payload. The status is `Unsupported` where the spec is silent.
    pub expected: (Status, Vec<u8>),
    /// All the operations of its case.
    pub asked_with: Operations,
    /// Where the lane's journal has its case.
    pub journal_position: usize,
}

impl Divergence {
    pub fn new(batch: &Batch, item: &Item, operation: Operation, answer: Answer) -> Self {
        let expected = batch.expected(item, operation);
        Self {
            operation,
            filed_as: operation,
            status: answer.status,
            payload: answer.payload.into(),
            expected: (expected.status, expected.payload.into()),
            asked_with: Operations::of(&[operation]),
            journal_position: 0,
        }
    }

    /// Whether the library did not come back with an answer or a refusal.
    pub fn is_failure(&self) -> bool {
        !matches!(self.status, Status::Ok | Status::Rejected)
    }

    /// Whether it costs a process or many seconds, so that it cannot be repeated on every part.
    pub fn is_costly(&self) -> bool {
        self.is_failure() && self.status != Status::Panic
    }

    pub fn kind(&self) -> Kind {
        match self.status {
            Status::Panic => Kind::Panic,
            Status::Crash => Kind::Crash,
            Status::Timeout => Kind::Timeout,
            Status::Memory => Kind::Memory,
            _ => row(self.filed_as).kind.expect("only judged operations have wrong answers"),
        }
    }

    /// The cause of a panic or a crash, and its site. They differ where a child has shown that
    /// several sites have one cause.
    pub fn cause_and_site(&self) -> Option<(String, String)> {
        if !matches!(self.status, Status::Panic | Status::Crash) {
            return None;
        }
        let text = String::from_utf8_lossy(&self.payload);
        let line = text.lines().next().unwrap_or_default();
        let (cause, site) = line.split_once('\t').unwrap_or((line, line));
        Some((printable(cause), printable(site)))
    }

    /// Whether both have one status and, if they are panics or crashes, one site.
    pub fn fails_like(&self, other: &Self) -> bool {
        self.status == other.status && self.cause_and_site() == other.cause_and_site()
    }

    /// The library's reason for refusing, or its panic's message.
    pub fn message(&self) -> Option<String> {
        let text = String::from_utf8_lossy(&self.payload);
        let message = match self.status {
            Status::Rejected => &text,
            Status::Panic => text.split_once('\n')?.1,
            _ => return None,
        };
        Some(printable(message)).filter(|message| !message.is_empty())
    }

    pub fn describe(&self) -> String {
        describe(self.operation, Answer { status: self.status, payload: &self.payload })
    }

    /// The spec's answer for a valid value.
    pub fn describe_expected(&self) -> String {
        match &self.expected {
            (Status::Unsupported, _) => "any answer".into(),
            (status, payload) => describe(self.operation, Answer { status: *status, payload }),
        }
    }

    /// For a wrong encoding, its first wrong byte.
    pub fn first_difference(&self) -> Option<usize> {
        let (status, expected) = &self.expected;
        (row(self.operation).expected == Expected::Encoding && self.status == *status)
            .then(|| expected.iter().zip(&self.payload).take_while(|(a, b)| a == b).count())
    }
}
