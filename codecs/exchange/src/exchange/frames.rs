//! The bytes of the child protocol.

use super::{Answers, Case, Operations};

pub const VERSION: u64 = 1;
pub const HEADER_SIZE: usize = 8;

/// A word of a case's operations has this many of them. Its last bit says that another word follows.
const OPERATIONS_IN_A_WORD: u32 = 31;
const ANOTHER_WORD_FOLLOWS: u32 = 1 << OPERATIONS_IN_A_WORD;

pub type Tag = [u8; 4];
pub const HELLO: Tag = *b"HELO";
pub const TYPE: Tag = *b"TYPE";
pub const CASES: Tag = *b"CASE";
pub const SHOW: Tag = *b"SHOW";

pub fn header(tag: Tag, body_length: usize) -> [u8; HEADER_SIZE] {
    let ([a, b, c, d], [e, f, g, h]) = (tag, (body_length as u32).to_le_bytes());
    [a, b, c, d, e, f, g, h]
}

pub fn parse_header([a, b, c, d, length @ ..]: [u8; HEADER_SIZE]) -> (Tag, usize) {
    ([a, b, c, d], u32::from_le_bytes(length) as usize)
}

/// What a batch of cases asks of a child.
#[derive(Default)]
pub struct Demands {
    /// Each once, in the order of their first cases.
    pub type_ids: Vec<u32>,
    pub operations: Operations,
    pub largest_case: usize,
}

impl Demands {
    pub fn of(cases: &[Case]) -> Self {
        let mut demands = Self::default();
        for case in cases {
            if !demands.type_ids.contains(&case.type_id) {
                demands.type_ids.push(case.type_id);
            }
            demands.operations = demands.operations | case.operations;
            demands.largest_case = demands.largest_case.max(case.size());
        }
        demands
    }
}

/// Makes `body` that of a `CASE` frame, and gives the sum of the cases' sizes.
pub fn write_cases(cases: &[Case], body: &mut Vec<u8>) -> usize {
    body.clear();
    for case in cases {
        case.write(body);
    }
    cases.iter().map(Case::size).sum()
}

/// Says what is wrong with `reply` as the answers to `cases`.
pub fn check_answers(cases: &[Case], mut reply: &[u8]) -> Result<(), String> {
    let due = cases.iter().map(|case| case.operations.len()).sum::<usize>();
    let given = std::iter::from_fn(|| Answers::take(&mut reply)).count();
    if given == due && reply.is_empty() {
        return Ok(());
    }
    Err(format!("{given} well-formed answers where {due} were due"))
}

impl<'a> Case<'a> {
    fn write(&self, body: &mut Vec<u8>) {
        body.extend(self.type_id.to_le_bytes());
        let first = self.operations.0 as u32 & !ANOTHER_WORD_FOLLOWS;
        match (self.operations.0 >> OPERATIONS_IN_A_WORD) as u32 {
            0 => body.extend(first.to_le_bytes()),
            later => body
                .extend([first | ANOTHER_WORD_FOLLOWS, later].map(u32::to_le_bytes).as_flattened()),
        }
        for field in [self.bytes, self.plain, self.extra] {
            body.extend((field.len() as u32).to_le_bytes());
            body.extend_from_slice(field);
        }
    }

    /// The first case in `body`, which moves past it.
    #[doc(hidden)]
    pub fn take(body: &mut &'a [u8]) -> Option<Self> {
        fn word(body: &mut &[u8]) -> Option<u32> {
            Some(u32::from_le_bytes(body.split_off(..4)?.try_into().ok()?))
        }
        let type_id = word(body)?;
        let first = word(body)?;
        let later = if first & ANOTHER_WORD_FOLLOWS == 0 { 0 } else { word(body)? };
        let operations = Operations(
            u64::from(first & !ANOTHER_WORD_FOLLOWS) | u64::from(later) << OPERATIONS_IN_A_WORD,
        );
        let mut field = || word(body).and_then(|length| body.split_off(..length as usize));
        Some(Self {
            type_id,
            operations,
            bytes: field()?,
            plain: field()?,
            extra: field()?,
            explain: true,
        })
    }
}
