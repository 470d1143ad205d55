use sszdiff_schema::{Kind, Type};

use super::Fault::*;
use super::Library;
use super::coding::{Node, pack, part_type};

pub fn counted(count: usize, contents: Vec<u8>) -> Vec<u8> {
    [(count as u64).to_le_bytes().into(), contents].concat()
}

pub fn option_type(ty: &Type, selector: u8) -> &Type {
    let Kind::Union(union) = ty.kind() else { panic!("{ty} is no union") };
    union.option(selector).unwrap().unwrap()
}

impl Library<'_> {
    pub fn plain(self, ty: &Type, node: &Node) -> Vec<u8> {
        match (node, ty.kind()) {
            (Node::Union(selector, Some(data)), _) => {
                [vec![*selector], self.inner().plain(option_type(ty, *selector), data)].concat()
            }
            (Node::Union(selector, None), _) => vec![*selector],
            (Node::Bits(bits), Kind::BitList { .. }) => counted(bits.len(), pack(bits)),
            (Node::Bits(bits), _) => pack(bits),
            (Node::Bytes(bytes), Kind::List { element, .. }) => {
                counted(bytes.len() / element.min_size(), bytes.clone())
            }
            (Node::Bytes(bytes), _) => bytes.clone(),
            (Node::Parts(elements), Kind::List { .. }) => match &elements[..] {
                [others @ .., _] if others.len() > 1 && self.has(AccessorStopsShort) => {
                    self.elements(ty, others)
                }
                all => self.elements(ty, all),
            },
            (Node::Parts(parts), _) => {
                let of_part = |(index, part)| self.inner().plain(part_type(ty, index), part);
                parts.iter().enumerate().flat_map(of_part).collect()
            }
        }
    }

    pub fn elements(self, ty: &Type, elements: &[Node]) -> Vec<u8> {
        let each = elements.iter().flat_map(|it| self.inner().plain(part_type(ty, 0), it));
        counted(elements.len(), each.collect())
    }

    pub fn equals(self, ty: &Type, left: &Node, right: &Node) -> bool {
        match (left, right) {
            (Node::Parts(left), Node::Parts(right)) => {
                let mut pairs = left.iter().zip(right).enumerate();
                (left.len() == right.len() || self.has(EqualityIgnoresLength))
                    && pairs.all(|(index, (a, b))| self.inner().equals(part_type(ty, index), a, b))
            }
            _ => left == right,
        }
    }
}
