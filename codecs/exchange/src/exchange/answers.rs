/// The number of a status is its byte in the child protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The payload is the result.
    Ok,
    /// The library refused. The payload is its reason.
    Rejected,
    /// The library cannot do this for this input. It never counts as agreement.
    Unsupported,
    /// The payload's first line is the panic's site, and the rest its message.
    Panic,
    /// The payload's first line says how the process ended, and the rest what it last wrote.
    Crash,
    /// The library did not answer in the time allowed.
    Timeout,
    /// The library took more memory than is allowed.
    Memory,
}

impl Status {
    const ALL: [Self; 7] = [
        Self::Ok,
        Self::Rejected,
        Self::Unsupported,
        Self::Panic,
        Self::Crash,
        Self::Timeout,
        Self::Memory,
    ];
}

/// What a codec gave for one operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer<'a> {
    /// How the operation ended.
    pub status: Status,
    /// The result, or else the reason why there is none.
    pub payload: &'a [u8],
}

/// Answers in order, laid out as in the child protocol, so that a child's reply needs no copy.
#[derive(Default)]
pub struct Answers(#[doc(hidden)] pub Vec<u8>);

impl Answers {
    /// Adds the next answer.
    #[inline(always)]
    pub fn push(&mut self, status: Status, payload: &[u8]) {
        let [a, b, c, d] = (payload.len() as u32).to_le_bytes();
        self.0.reserve(5 + payload.len());
        self.0.extend_from_slice(&[status as u8, a, b, c, d]);
        self.0.extend_from_slice(payload);
    }

    /// Removes all answers, and keeps the buffer.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// In the order in which they were added.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Answer<'_>> + Clone {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || Self::take(&mut rest))
    }

    /// The first answer in `bytes`, which move past it, unless they are malformed.
    #[inline]
    #[doc(hidden)]
    pub fn take<'a>(bytes: &mut &'a [u8]) -> Option<Answer<'a>> {
        let ([status, length @ ..], rest) = bytes.split_first_chunk::<5>()?;
        let status = *Status::ALL.get(usize::from(*status))?;
        let payload;
        (payload, *bytes) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        Some(Answer { status, payload })
    }
}
