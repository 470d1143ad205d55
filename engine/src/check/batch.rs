//! Inputs with the reference's answers for them.

use std::ops::Range;

use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::{Answer, Case, Operations, Status};
use sszdiff_reference::{Chunk, Merkleizer, View, Violation, write_plain};
use sszdiff_schema::Rule;

use super::{TypeId, Types};

const DECODING: Operations = Operations::of(&[Unmarshal, UnmarshalStream, UnmarshalReuse]);
const ON_VALID: Operations = Operations::of(&[
    Unmarshal, Root, Marshal, Size, BuiltRoot, MarshalAppend, MarshalStream, UnmarshalStream,
    UnmarshalReuse, ReuseRoot, RootStream,
]);
const REUSE: Operations = Operations::of(&[UnmarshalReuse, ReuseRoot]);
/// A buffer that one large input has grown is not kept.
const MAX_KEPT_BYTES: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct Batch {
    pub items: Vec<Item>,
    data: Vec<u8>,
    roots: Vec<Chunk>,
}

pub(crate) struct Item {
    pub type_id: TypeId,
    /// The root is zero until the batch is hashed, and stays so if no codec takes the item.
    pub verdict: Result<Chunk, Violation>,
    /// One bit for each codec whose share the item is in.
    pub takers: u64,
    pub operations: Operations,
    bytes: Range<usize>,
    plain: Range<usize>,
    size: [u8; 8],
}

impl Batch {
    #[inline]
    pub fn push(&mut self, type_id: TypeId, types: &Types, input: &[u8], takers: u64) {
        let (ty, data) = (types.ty(type_id), &mut self.data);
        let view = View::new(ty, input);
        let start = data.len();
        if takers != 0 {
            data.extend_from_slice(input);
        }
        let bytes = start..data.len();
        let mut operations = if view.is_ok() { ON_VALID } else { DECODING };
        let plain = match &view {
            _ if takers == 0 => bytes.clone(),
            Ok(_) if ty.fixed_size().is_some() => bytes.clone(),
            Ok(view) => {
                view.write_plain(data);
                bytes.end..data.len()
            }
            Err(violation) => {
                // A value that is only too long can be offered to the constructors as well.
                if matches!(violation.rule, Rule::ListLimit | Rule::BitlistLimit) && write_plain(ty, input, data).is_ok() {
                    operations = operations | Operations::of(&[Marshal]);
                }
                bytes.end..data.len()
            }
        };
        if view.is_ok() && data[plain.clone()].iter().all(|byte| *byte == 0) {
            operations = operations | Operations::of(&[DefaultRoot]);
        }
        let (verdict, size) = (view.map(|_| Chunk::default()), (input.len() as u64).to_le_bytes());
        self.items.push(Item { type_id, verdict, takers, operations, bytes, plain, size });
    }

    pub fn hash(&mut self, types: &Types, merkleizer: &mut Merkleizer) {
        let is_wanted = |item: &Item| item.takers != 0 && item.verdict.is_ok();
        let views = self.items.iter().filter(|item| is_wanted(item));
        let views = views.map(|item| View::assume_valid(types.ty(item.type_id), &self.data[item.bytes.clone()]));
        self.roots.clear();
        merkleizer.roots(views, &mut self.roots);
        for (item, root) in self.items.iter_mut().filter(|item| is_wanted(item)).zip(&self.roots) {
            item.verdict = Ok(*root);
        }
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.data.clear();
        self.data.shrink_to(MAX_KEPT_BYTES);
    }

    pub fn data_size(&self) -> usize {
        self.data.len()
    }

    #[inline]
    pub fn bytes(&self, item: &Item) -> &[u8] {
        &self.data[item.bytes.clone()]
    }

    #[inline]
    pub fn case<'a>(&'a self, item: &'a Item, operations: Operations, types: &'a Types, explain: bool) -> Case<'a> {
        Case {
            type_id: item.type_id,
            operations,
            bytes: self.bytes(item),
            plain: &self.data[item.plain.clone()],
            extra: if (operations & REUSE).is_empty() { &[] } else { types.used(item.type_id) },
            explain: explain || item.verdict.is_ok(),
        }
    }

    /// The spec's answer. A rejection's reason is left out, as libraries word it as they like.
    #[inline]
    pub fn expected<'a>(&'a self, item: &'a Item, operation: Operation) -> Answer<'a> {
        let payload = match (&item.verdict, operation) {
            (Err(_), _) => return Answer { status: Status::Rejected, payload: &[] },
            (Ok(root), Root | BuiltRoot | DefaultRoot | ReuseRoot | RootStream) => root,
            (_, Size) => &item.size[..],
            _ => self.bytes(item),
        };
        Answer { status: Status::Ok, payload }
    }

    #[inline]
    pub fn agrees(&self, item: &Item, operation: Operation, answer: Answer) -> bool {
        let expected = self.expected(item, operation);
        answer.status == expected.status && (answer.status == Status::Rejected || answer.payload == expected.payload)
    }
}
