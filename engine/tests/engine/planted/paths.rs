use num_bigint::BigUint;
use serde_json::Value;
use sszdiff_reference::{Merkleizer, View};
use sszdiff_schema::{Kind, Type};

use super::Fault::*;
use super::Library;
use super::coding::{Node, part_type};
use super::trees::{list, positions};

/// How many of a sequence's elements share a leaf.
pub fn per_chunk(ty: &Type) -> usize {
    match ty.kind() {
        Kind::BitVector { .. } | Kind::BitList { .. } => 256,
        Kind::Vector { element, .. } | Kind::List { element, .. } if element.is_basic() => {
            32 / element.min_size()
        }
        _ => 1,
    }
}

fn in_binary_tree(top: BigUint, leaf: usize, leaves: u64) -> BigUint {
    top * u128::from(leaves).next_power_of_two() + leaf
}

fn in_progressive_tree(mut top: BigUint, mut leaf: usize) -> BigUint {
    let mut width = 1;
    while leaf >= width {
        top = 2u8 * top + 1u8;
        leaf -= width;
        width *= 4;
    }
    in_binary_tree(2u8 * top, leaf, width as u64)
}

impl Library<'_> {
    pub fn index(mut self, mut ty: &Type, request: &Value) -> BigUint {
        let mut index = BigUint::from(1u8);
        for position in positions(&request["path"]) {
            let in_chunk = per_chunk(ty) as u64;
            let is_unpacked = matches!(ty.kind(), Kind::List { limit: Some(_), .. })
                && self.has(IndexIgnoresPacking);
            let leaf = if is_unpacked { position } else { position / per_chunk(ty) };
            index = match ty.kind() {
                Kind::Container(container) => match &container.active_fields {
                    Some(active) => {
                        let mut slots = (0..active.len()).filter(|slot| active[*slot]);
                        in_progressive_tree(2u8 * index, slots.nth(position).unwrap())
                    }
                    None => in_binary_tree(index, position, container.fields.len() as u64),
                },
                Kind::Vector { length, .. } | Kind::BitVector { length } => {
                    in_binary_tree(index, leaf, (*length as u64).div_ceil(in_chunk))
                }
                Kind::List { limit: Some(limit), .. } | Kind::BitList { limit: Some(limit) } => {
                    in_binary_tree(2u8 * index, leaf, limit.div_ceil(in_chunk))
                }
                _ => in_progressive_tree(2u8 * index, leaf),
            };
            if ty.kind().parts().next().is_some() {
                ty = part_type(ty, position);
            }
            self = self.inner();
        }
        if request["length"] == true { 2u8 * index + 1u8 } else { index }
    }

    /// The least size is given loosely, as a library may.
    pub fn bounds(self, ty: &Type) -> [u64; 2] {
        [ty.fixed_part() as u64, self.greatest_size(ty)]
    }

    fn greatest_size(self, ty: &Type) -> u64 {
        let with_offset = |part: &Type| {
            let offset = if part.fixed_size().is_some() { 0 } else { 4 };
            self.inner().greatest_size(part).saturating_add(offset)
        };
        match ty.kind() {
            Kind::Container(_) => ty.kind().parts().map(with_offset).fold(0, u64::saturating_add),
            Kind::Union(_) => ty.kind().parts().map(with_offset).fold(1, u64::saturating_add),
            Kind::Vector { element, length } => with_offset(element).saturating_mul(*length as u64),
            Kind::List { element, limit: Some(limit) } => {
                with_offset(element).saturating_mul(*limit)
            }
            Kind::BitList { limit: Some(limit) } if self.has(BoundLacksDelimiter) => {
                limit.div_ceil(8)
            }
            Kind::BitList { limit: Some(limit) } => limit / 8 + 1,
            _ => ty.fixed_size().map_or(u64::MAX, |size| size as u64),
        }
    }

    pub fn partial_tree(self, ty: &Type, node: &Node, request: &Value) -> Vec<u8> {
        let parts = list(&request["paths"]).map(|path| self.proved(ty, node, &positions(path)));
        self.root(ty, node).into_iter().chain(parts.flatten()).collect()
    }

    fn proved(self, ty: &Type, node: &Node, path: &[usize]) -> Vec<u8> {
        let [position, rest @ ..] = path else { return self.plain(ty, node) };
        let is_misread =
            matches!(ty.kind(), Kind::List { .. }) && self.has(PartialTreeMisreadsChunk);
        let position = if is_misread { position - position % per_chunk(ty) } else { *position };
        self.inner().proved(part_type(ty, position), &node.parts(ty)[position], rest)
    }

    /// This library keeps no inner nodes, so it borrows them from the reference.
    pub fn prove_compact(self, ty: &Type, bytes: &[u8], request: &Value) -> Vec<u8> {
        let view = View::new(ty, bytes).unwrap();
        let wanted: Vec<BigUint> =
            list(&request["indices"]).map(|it| it.as_str().unwrap().parse().unwrap()).collect();
        let (mut result, mut descriptor) = (view.root().to_vec(), Vec::new());
        let mut unvisited = vec![BigUint::from(1u8)];
        while let Some(index) = unvisited.pop() {
            let is_below = |it: &BigUint| *it > index && it >> (it.bits() - index.bits()) == index;
            let is_given = !wanted.iter().any(is_below);
            descriptor.push(is_given);
            match is_given {
                true => result.extend(Merkleizer::default().node(view, &index).unwrap()),
                false => unvisited.extend([2u8 * &index + 1u8, 2u8 * index]),
            }
        }
        descriptor.resize(descriptor.len().next_multiple_of(8), self.has(DescriptorPaddedWithOnes));
        let byte = |bits: &[bool]| bits.iter().fold(0, |byte, bit| byte << 1 | u8::from(*bit));
        result.extend(descriptor.chunks(8).map(byte));
        result
    }
}
