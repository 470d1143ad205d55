//! The hashes of a large value that its variants share.

use std::collections::HashMap;
use std::ops::Range;

use sszdiff_schema::Kind;

use crate::tree::{CHUNK_SIZE, is_packed};
use crate::{Chunk, View};

/// Smaller subtrees are hashed again rather than remembered.
pub(crate) const MIN_REMEMBERED_LEAVES: usize = 64;

/// The roots of the base's large subtrees, by the bytes that each covers.
#[derive(Default)]
pub(crate) struct Memory {
    pub base_address: usize,
    pub changed: Vec<Range<usize>>,
    pub roots: HashMap<(Range<usize>, usize), Chunk>,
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
}
