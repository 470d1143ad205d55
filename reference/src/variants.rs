//! Many variants of one large value, which share its bytes and its hashes.

use std::collections::HashMap;
use std::ops::Range;

use sszdiff_schema::{Kind, Type};

use crate::tree::{CHUNK_SIZE, is_packed};
use crate::{Chunk, Merkleizer, View, Violation};

/// Smaller subtrees are hashed again rather than remembered.
pub(crate) const MIN_REMEMBERED_LEAVES: usize = 64;

/// The roots of the base's large subtrees, by the bytes that each covers.
#[derive(Default)]
pub(crate) struct Memory {
    base_address: usize,
    changed: Vec<Range<usize>>,
    roots: HashMap<(Range<usize>, usize), Chunk>,
}

impl Memory {
    /// The key of a subtree over `leaves` of `view`, if no byte under it differs from the base's.
    pub(crate) fn key(&self, view: View, leaves: Range<usize>) -> Option<(Range<usize>, usize)> {
        let leaf_size = match view.ty.kind() {
            _ if is_packed(view.ty) => CHUNK_SIZE,
            Kind::Vector { element, .. } | Kind::List { element, .. } => element.fixed_size()?,
            _ => return None,
        };
        let start = view.bytes.as_ptr() as usize - self.base_address;
        let span =
            start + leaves.start * leaf_size..start + view.bytes.len().min(leaves.end * leaf_size);
        let is_changed =
            self.changed.iter().any(|changed| changed.start < span.end && span.start < changed.end);
        (!is_changed).then_some((span, view.ty.address()))
    }

    pub(crate) fn roots(&mut self) -> &mut HashMap<(Range<usize>, usize), Chunk> {
        &mut self.roots
    }
}

/// A value that variants are laid over, one at a time and in place.
pub struct Base {
    ty: Type,
    bytes: Vec<u8>,
    merkleizer: Merkleizer,
}

/// Fixed-size parts that differ from a base's. It holds nothing else.
#[derive(Clone, Debug, Default)]
pub struct Variant(Vec<(usize, Vec<u8>)>);

impl Base {
    /// Fails unless `bytes` are a valid encoding of `ty`.
    pub fn new(ty: Type, bytes: Vec<u8>) -> Result<Self, Violation> {
        View::new(&ty, &bytes)?;
        let mut merkleizer = Merkleizer::default();
        merkleizer.memory =
            Some(Box::new(Memory { base_address: bytes.as_ptr() as usize, ..Memory::default() }));
        Ok(Self { ty, bytes, merkleizer })
    }

    /// The value that the variants are laid over.
    pub fn view(&self) -> View<'_> {
        View { ty: &self.ty, bytes: &self.bytes }
    }

    /// Adds to `variant` that the fixed-size part at `steps` is `bytes`. False if there is no such
    /// part, or `bytes` is no value of its type.
    pub fn change(&self, variant: &mut Variant, steps: &[usize], bytes: &[u8]) -> bool {
        let part = self
            .view()
            .get(steps)
            .filter(|part| part.ty.fixed_size().is_some() && View::new(part.ty, bytes).is_ok());
        variant.0.extend(part.map(|part| {
            (part.bytes.as_ptr() as usize - self.bytes.as_ptr() as usize, bytes.to_vec())
        }));
        part.is_some()
    }

    /// Calls `visit` with a variant of this base and its root. Only what the variant changes is
    /// hashed, after the first call.
    pub fn with<T>(&mut self, variant: &Variant, visit: impl FnOnce(View, Chunk) -> T) -> T {
        let changed: Vec<_> = variant.0.iter().map(|(at, bytes)| *at..at + bytes.len()).collect();
        let originals: Vec<_> =
            changed.iter().map(|span| (span.start, self.bytes[span.clone()].to_vec())).collect();
        for memory in self.merkleizer.memory.iter_mut() {
            memory.changed.clone_from(&changed);
        }
        self.overwrite(&variant.0);
        let root = self.merkleizer.root(View { ty: &self.ty, bytes: &self.bytes });
        let result = visit(self.view(), root);
        self.overwrite(&originals);
        result
    }

    fn overwrite(&mut self, patches: &[(usize, Vec<u8>)]) {
        patches
            .iter()
            .for_each(|(at, bytes)| self.bytes[*at..at + bytes.len()].copy_from_slice(bytes));
    }
}
