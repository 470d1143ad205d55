//! Inputs with the reference's answers for them.

use std::ops::Range;
use std::rc::Rc;

use sszdiff_codecs::{Answer, Case, Operation, Operations, Status};
use sszdiff_reference::{Chunk, Merkleizer, View, Violation, write_plain};
use sszdiff_schema::Rule;

use super::codec_set::CodecSet;
use super::question::Question;
use super::types::{TypeId, Types};
use crate::operations::{
    DECODING, EVERY, Expected, ON_DEFAULT, ON_VALID, REUSING, ROOTS, WITH_PLAIN_FORM, row,
};
use crate::probe::Asked;

#[derive(Default)]
pub(crate) struct Batch {
    pub items: Vec<Item>,
    /// Whether someone will read why a malformed input was refused.
    pub wants_reasons: bool,
    /// As in [`Question`]. A batch that has them has one item.
    pub earlier: Option<Rc<[Question]>>,
    data: Vec<u8>,
}

pub(crate) struct Item {
    pub type_id: TypeId,
    /// The root is zero until the batch is hashed, and stays so if no codec is asked for it.
    pub verdict: Result<Chunk, Violation>,
    /// The codecs that are to be asked.
    pub codecs: CodecSet,
    pub operations: Operations,
    /// Whether a codec may leave out an operation that only repeats another's work.
    pub may_skip_repeats: bool,
    has_root: bool,
    /// An item with a probe asks nothing else.
    pub probe: Option<Rc<Asked>>,
    bytes: Range<usize>,
    plain: Range<usize>,
    size: [u8; 8],
}

impl Item {
    /// The spec gives no answer, so any result or refusal is taken.
    #[inline]
    pub fn is_unspecified(&self) -> bool {
        self.probe.as_ref().is_some_and(|asked| asked.expected.is_none())
    }
}

impl Batch {
    /// With room for as much as `other` holds, up to `max_bytes`.
    pub fn sized_like(other: &Self, max_bytes: usize) -> Self {
        Self {
            items: Vec::with_capacity(other.items.len()),
            data: Vec::with_capacity(other.data.len().min(max_bytes)),
            ..Self::default()
        }
    }

    pub fn of(questions: &[Question], types: &Types, codecs: CodecSet) -> Self {
        let mut batch = Self::default();
        for (position, question) in questions.iter().enumerate() {
            batch.push_asking(
                question.type_id,
                types,
                &question.bytes,
                codecs,
                question.operations,
            );
            if let Some(asked) = &question.probe {
                batch.make_probe(position, asked.clone());
            }
        }
        batch
    }

    pub fn question(&self, position: usize, operations: Operations) -> Question {
        let item = &self.items[position];
        Question {
            earlier: self.earlier.clone(),
            probe: item.probe.clone(),
            ..Question::new(item.type_id, self.bytes(item), operations)
        }
    }

    #[inline]
    pub fn push(&mut self, type_id: TypeId, types: &Types, input: &[u8], codecs: CodecSet) {
        self.push_asking(type_id, types, input, codecs, EVERY);
    }

    /// Adds an input of which nothing is asked but what it calls for among `wanted`.
    #[inline]
    pub fn push_asking(
        &mut self,
        type_id: TypeId,
        types: &Types,
        input: &[u8],
        codecs: CodecSet,
        wanted: Operations,
    ) {
        let ty = types.ty(type_id);
        let data = &mut self.data;
        let view = View::new(ty, input);
        let start = data.len();
        if !codecs.is_empty() {
            data.extend_from_slice(input);
        }
        let bytes = start..data.len();
        let mut operations = if view.is_ok() { ON_VALID } else { DECODING };
        let plain = match &view {
            _ if codecs.is_empty() => bytes.clone(),
            Ok(_) if ty.fixed_size().is_some() => bytes.clone(),
            Ok(_) if (wanted & WITH_PLAIN_FORM).is_empty() => bytes.end..bytes.end,
            Ok(view) => {
                view.write_plain(data);
                bytes.end..data.len()
            }
            Err(violation) => {
                // A value that is only too long can be offered to the constructors as well.
                if matches!(violation.rule, Rule::ListLimit | Rule::BitlistLimit)
                    && write_plain(ty, input, data).is_ok()
                {
                    operations = operations | Operations::of(&[Operation::Marshal]);
                }
                bytes.end..data.len()
            }
        };
        if view.is_ok() && data[plain.clone()].iter().all(|byte| *byte == 0) {
            operations = operations | ON_DEFAULT;
        }
        let verdict = view.map(|_| Chunk::default());
        let size = (input.len() as u64).to_le_bytes();
        self.items.push(Item {
            type_id,
            verdict,
            codecs,
            operations: operations & wanted,
            may_skip_repeats: false,
            has_root: false,
            probe: None,
            bytes,
            plain,
            size,
        });
    }

    /// Spares the hashing of the last item, whose root the reference has already given.
    pub fn set_last_root(&mut self, root: Chunk) {
        if let Some(item) = self.items.last_mut().filter(|item| item.verdict.is_ok()) {
            item.verdict = Ok(root);
            item.has_root = true;
        }
    }

    /// For the inputs of a campaign, of which there are too many to do the same work twice on each.
    pub fn let_last_skip_repeats(&mut self) {
        if let Some(item) = self.items.last_mut() {
            item.may_skip_repeats = true;
        }
    }

    /// Asks nothing of the last item but what it calls for among `operations`.
    pub fn limit_last(&mut self, operations: Operations) {
        if let Some(item) = self.items.last_mut() {
            item.operations = item.operations & operations;
        }
    }

    pub fn make_probe(&mut self, position: usize, asked: Rc<Asked>) {
        let item = &mut self.items[position];
        item.operations = Operations::of(&[asked.operation]);
        item.probe = Some(asked);
    }

    /// Adds a probe of the last item's input.
    pub fn push_probe(&mut self, asked: Rc<Asked>, codecs: CodecSet) {
        let Some(last) = self.items.last() else { return };
        self.items.push(Item {
            verdict: last.verdict.clone(),
            probe: None,
            bytes: last.bytes.clone(),
            plain: 0..0,
            codecs,
            ..*last
        });
        self.make_probe(self.items.len() - 1, asked);
    }

    pub fn hash(&mut self, types: &Types, merkleizer: &mut Merkleizer) {
        let is_wanted = |item: &Item| {
            !item.codecs.is_empty()
                && item.verdict.is_ok()
                && !(item.operations & ROOTS).is_empty()
                && !item.has_root
        };
        let views = self.items.iter().filter(|item| is_wanted(item));
        let views = views
            .map(|item| View::assume_valid(types.ty(item.type_id), &self.data[item.bytes.clone()]));
        let mut roots = Vec::with_capacity(self.items.len());
        merkleizer.roots(views, &mut roots);
        for (item, root) in self.items.iter_mut().filter(|item| is_wanted(item)).zip(roots) {
            item.verdict = Ok(root);
        }
    }

    pub fn data_size(&self) -> usize {
        self.data.len()
    }

    #[inline]
    pub fn bytes(&self, item: &Item) -> &[u8] {
        &self.data[item.bytes.clone()]
    }

    #[inline]
    pub fn case<'a>(
        &'a self,
        item: &'a Item,
        operations: Operations,
        types: &'a Types,
        explain: bool,
    ) -> Case<'a> {
        Case {
            type_id: item.type_id,
            operations,
            bytes: self.bytes(item),
            plain: match (operations & WITH_PLAIN_FORM).is_empty() {
                true => &[],
                false => &self.data[item.plain.clone()],
            },
            extra: match &item.probe {
                Some(asked) => &asked.request,
                None if (operations & REUSING).is_empty() => &[],
                None => types.used(item.type_id),
            },
            explain: explain || item.verdict.is_ok(),
        }
    }

    /// The spec's answer. A rejection's reason is left out, as libraries word it as they like.
    #[inline(always)]
    pub fn expected<'a>(&'a self, item: &'a Item, operation: Operation) -> Answer<'a> {
        let Ok(root) = &item.verdict else {
            return Answer { status: Status::Rejected, payload: &[] };
        };
        let payload = match row(operation).expected {
            Expected::Encoding | Expected::Unchanged => self.bytes(item),
            Expected::EncodedSize => &item.size,
            Expected::PlainForm => &self.data[item.plain.clone()],
            Expected::HashTreeRoot => root,
            Expected::SameDefinition => &[],
            // A request brings its answer with it.
            _ => {
                return match item.probe.as_ref().and_then(|asked| asked.expected.as_ref()) {
                    Some((status, payload)) => Answer { status: *status, payload },
                    None => Answer { status: Status::Unsupported, payload: &[] },
                };
            }
        };
        Answer { status: Status::Ok, payload }
    }
}
