//! The shape of a value's Merkle tree.

use sszdiff_schema::{Kind, Type};

use crate::View;
use crate::hash::{Chunk, ZERO};

pub(crate) const CHUNK_SIZE: usize = 32;

/// The depth of the smallest binary tree with room for `leaves`.
pub(crate) fn depth_for(leaves: u128) -> u32 {
    leaves.next_power_of_two().ilog2()
}

/// Whether a type's leaves are its own bytes, rather than the roots of its parts.
pub(crate) fn is_packed(ty: &Type) -> bool {
    match ty.kind() {
        Kind::Vector { element, .. } | Kind::List { element, .. } => element.is_basic(),
        Kind::Container(_) | Kind::Union(_) => false,
        _ => true,
    }
}

/// The depth of the tree over a type's leaves, or `None` for a progressive type.
pub(crate) fn depth(ty: &Type) -> Option<u32> {
    let of_elements = |element: &Type, count: u128| match element.is_basic() {
        true => (count * element.min_size() as u128).div_ceil(CHUNK_SIZE as u128),
        false => count,
    };
    let leaves = match ty.kind() {
        Kind::Boolean | Kind::Byte | Kind::Uint { .. } | Kind::Union(_) => 1,
        Kind::Vector { element, length } => of_elements(element, *length as u128),
        Kind::List { element, limit } => of_elements(element, (*limit)?.into()),
        Kind::BitVector { length } => length.div_ceil(256) as u128,
        Kind::BitList { limit } => (*limit)?.div_ceil(256).into(),
        Kind::Container(container) if container.active_fields.is_some() => return None,
        Kind::Container(container) => container.fields.len() as u128,
    };
    Some(depth_for(leaves))
}

/// Whether a type's root hashes a length, a selector or active fields with its contents.
pub(crate) fn has_mix_in(ty: &Type) -> bool {
    matches!(ty.kind(), Kind::List { .. } | Kind::BitList { .. } | Kind::Union(_))
        || depth(ty).is_none()
}

impl View<'_> {
    /// The leaves that hold data. All later ones are zero.
    pub(crate) fn leaf_count(&self) -> usize {
        match self.ty.kind() {
            Kind::BitList { .. } => self.count().div_ceil(256),
            Kind::Container(_) => self.ty.slots().last().map_or(0, |slot| slot.leaf + 1),
            _ if is_packed(self.ty) => self.bytes.len().div_ceil(CHUNK_SIZE),
            _ => self.count(),
        }
    }

    /// The length, selector or active fields that are hashed with the tree over the leaves.
    pub(crate) fn mix_in(&self) -> Option<Chunk> {
        let mut word = ZERO;
        match self.ty.kind() {
            Kind::List { .. } | Kind::BitList { .. } => {
                word[..8].copy_from_slice(&(self.count() as u64).to_le_bytes())
            }
            Kind::Union(_) => word[0] = self.bytes[0],
            Kind::Container(container) if container.active_fields.is_some() => {
                for slot in self.ty.slots().iter() {
                    word[slot.leaf / 8] |= 1 << (slot.leaf % 8);
                }
            }
            _ => return None,
        }
        Some(word)
    }

    /// Copies packed leaves, from leaf `first` on, into `leaves`, which start as zeros.
    pub(crate) fn pack(&self, first: usize, leaves: &mut [Chunk]) {
        let source = &self.bytes[first * CHUNK_SIZE..];
        let target = leaves.as_flattened_mut();
        let length = source.len().min(target.len());
        target[..length].copy_from_slice(&source[..length]);
        if matches!(self.ty.kind(), Kind::BitList { .. }) && length == source.len() {
            target[length - 1] ^= 1 << (self.count() % 8);
        }
    }
}
