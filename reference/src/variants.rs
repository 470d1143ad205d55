//! Many variants of one large value, which share its bytes and its hashes.

use sszdiff_schema::Type;

use crate::memory::Memory;
use crate::{Chunk, Merkleizer, View, Violation};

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
