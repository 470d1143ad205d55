//! A way to exchange frames with a codec.

use std::time::Duration;

use crate::Status;
use crate::exchange::frames::Tag;

/// What one exchange may take.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub time: Duration,
    /// Resident bytes beyond those that the child had when it greeted.
    pub memory: usize,
}

/// An interpreter may have much to load or compile before it greets, or binds a type.
pub(super) const STARTING: Allowance = Allowance { time: Duration::from_secs(60), memory: 8 << 30 };

/// After one, the link is of no more use.
pub(super) struct Failure {
    pub status: Status,
    /// A first line that is the same for each failure of its kind, then details.
    pub text: String,
    /// Whether the child was stopped for its resident size, to which all its inputs have added.
    pub is_growth: bool,
}

impl Failure {
    pub fn new(status: Status, text: String) -> Self {
        Self { status, text, is_growth: false }
    }

    pub fn rubbish(detail: impl std::fmt::Display) -> Self {
        Self::new(Status::Crash, format!("breaks the protocol\n{detail}"))
    }
}

pub(super) trait Link: Send {
    /// Sends a frame and appends the body of its reply. `HELO` is only received.
    fn exchange(
        &mut self,
        tag: Tag,
        body: &[u8],
        allowance: Allowance,
        reply: &mut Vec<u8>,
    ) -> Result<(), Failure>;

    /// Ends its input, and says whether it then exits in time.
    fn exits_within(&mut self, _time: Duration) -> bool {
        true
    }

    /// The resident bytes that the codec has gained since it greeted, where they can be read.
    fn growth(&self) -> Option<usize> {
        None
    }

    /// The end of what the codec has written to standard error.
    fn last_errors(&self) -> &[u8] {
        &[]
    }
}
