//! What a codec was asked lately, in which a fault that needs earlier inputs is looked for.

use sszdiff_codecs::{Case, Operations};

use super::{TypeId, Types};
use crate::operations::PROBES;
use crate::sequence::Step;

/// The journal holds at least this much of the past, and at most about twice as much.
const PAGE_BYTES: usize = 2 << 20;
const PAGE_CASES: usize = 16 << 10;

#[derive(Default)]
pub(crate) struct Journal {
    older: Page,
    newer: Page,
}

#[derive(Default)]
struct Page {
    /// Each case's bytes, and then its request.
    data: Vec<u8>,
    cases: Vec<Entry>,
}

struct Entry {
    type_id: TypeId,
    operations: Operations,
    bytes: u32,
    request: u32,
}

impl Journal {
    /// The position of the next case. Positions hold until [`forget_old`](Self::forget_old).
    pub fn end(&self) -> usize {
        self.older.cases.len() + self.newer.cases.len()
    }

    /// A case that would fill a page alone is entered without its operations, and never repeated.
    #[inline]
    pub fn note(&mut self, case: &Case) {
        let Page { data, cases } = &mut self.newer;
        let type_id = case.type_id;
        if case.bytes.len() > PAGE_BYTES {
            return cases.push(Entry {
                type_id,
                operations: Operations::NONE,
                bytes: 0,
                request: 0,
            });
        }
        data.extend_from_slice(case.bytes);
        let mut request = 0;
        if !(case.operations & PROBES).is_empty() {
            data.extend_from_slice(case.extra);
            request = case.extra.len() as u32;
        }
        let bytes = case.bytes.len() as u32;
        cases.push(Entry { type_id, operations: case.operations, bytes, request });
    }

    /// The cases of the last batch always stay.
    pub fn forget_old(&mut self) {
        if self.newer.data.len() > PAGE_BYTES || self.newer.cases.len() > PAGE_CASES {
            std::mem::swap(&mut self.older, &mut self.newer);
            self.newer.cases.clear();
            self.newer.data.clear();
            self.newer.data.shrink_to(2 * PAGE_BYTES);
        }
    }

    /// The cases before position `end`, oldest first.
    pub fn steps_before(&self, end: usize, types: &Types) -> Vec<Step> {
        let all = self.older.steps(types).chain(self.newer.steps(types));
        all.take(end).filter(|step| !step.operations.is_empty()).collect()
    }
}

impl Page {
    fn steps(&self, types: &Types) -> impl Iterator<Item = Step> {
        let mut rest = &self.data[..];
        self.cases.iter().map(move |entry| {
            let [bytes, request] = [entry.bytes, entry.request]
                .map(|length| rest.split_off(..length as usize).expect("each entry has its data"));
            Step {
                ty: types.named(entry.type_id).clone(),
                operations: entry.operations,
                bytes: bytes.into(),
                request: serde_json::from_slice(request).ok(),
            }
        })
    }
}
