//! One wrong answer.

use sszdiff_codecs::{Answer, Operation, Operations, Status};
use sszdiff_reporter::{Kind, printable};

use super::describe::describe;
use crate::operations::{Expected, row};

#[derive(Clone, Debug)]
pub(crate) struct WrongAnswer {
    pub operation: Operation,
    /// The operation in its signature. It differs only where one stands in for another.
    pub filed_as: Operation,
    pub status: Status,
    pub payload: Vec<u8>,
    /// The spec's status and payload. The status is `Unsupported` where the spec is silent.
    pub expected: (Status, Vec<u8>),
    /// All the operations of its case.
    pub asked_with: Operations,
    /// Its question's number in the codec's journal.
    pub journal_number: usize,
}

impl WrongAnswer {
    pub fn new(operation: Operation, answer: Answer, expected: Answer) -> Self {
        Self {
            operation,
            filed_as: operation,
            status: answer.status,
            payload: answer.payload.into(),
            expected: (expected.status, expected.payload.into()),
            asked_with: Operations::of(&[operation]),
            journal_number: 0,
        }
    }

    pub fn only_operation(&self) -> Operations {
        Operations::of(&[self.operation])
    }

    /// Whether the library did not come back with an answer or a refusal.
    pub fn is_failure(&self) -> bool {
        !matches!(self.status, Status::Ok | Status::Rejected)
    }

    /// Whether it costs a process or many seconds, so that it cannot be repeated on every part.
    pub fn is_costly(&self) -> bool {
        self.is_failure() && self.status != Status::Panic
    }

    /// Whether it was given to several threads at once, and so need not come again.
    pub fn is_race(&self) -> bool {
        self.operation == Operation::Threads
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

    /// The cause of a panic or a crash, and its location. They differ where a child has shown that
    /// several locations have one cause.
    pub fn cause_and_location(&self) -> Option<(String, String)> {
        if !matches!(self.status, Status::Panic | Status::Crash) {
            return None;
        }
        let text = String::from_utf8_lossy(&self.payload);
        let line = text.lines().next().unwrap_or_default();
        let (cause, location) = line.split_once('\t').unwrap_or((line, line));
        Some((printable(cause), printable(location)))
    }

    /// Whether both have one status and, if they are panics or crashes, one location.
    pub fn fails_like(&self, other: &Self) -> bool {
        self.status == other.status && self.cause_and_location() == other.cause_and_location()
    }

    /// Whether both give one reason, if they are refusals. Words with digits vary with the input, and a
    /// holder often adds words of its own to its part's reason.
    pub fn has_reason_of(&self, other: &Self) -> bool {
        let words = |answer: &Self| {
            let text = String::from_utf8_lossy(&answer.payload);
            let all = text.split(|c: char| !c.is_alphanumeric());
            let kept = all.filter(|word| !word.is_empty() && !word.contains(char::is_numeric));
            kept.collect::<Vec<_>>().join(" ")
        };
        if self.status != Status::Rejected || self.payload == other.payload {
            return true;
        }
        let (own, others) = (words(self), words(other));
        own.contains(&others) || others.contains(&own)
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
