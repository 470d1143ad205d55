use std::sync::LazyLock;

use sha2::{Digest, Sha256};
use sszdiff_codecs::Operation;
use sszdiff_schema::{Kind, Type};

use super::Fault::*;
use super::Library;
use super::coding::{Node, pack, part_type};

pub type Hash = [u8; 32];

pub fn hash(left: &Hash, right: &Hash) -> Hash {
    Sha256::new().chain_update(left).chain_update(right).finalize().into()
}

static ZEROS: LazyLock<Vec<Hash>> = LazyLock::new(|| {
    std::iter::successors(Some([0; 32]), |zero| Some(hash(zero, zero))).take(65).collect()
});

fn chunks(bytes: &[u8]) -> Vec<Hash> {
    bytes.chunks(32).map(|bytes| std::array::from_fn(|at| *bytes.get(at).unwrap_or(&0))).collect()
}

fn word(number: usize) -> Hash {
    chunks(&number.to_le_bytes())[0]
}

fn merkleize(mut nodes: Vec<Hash>, limit: u64) -> Hash {
    let depth = u128::from(limit).next_power_of_two().ilog2() as usize;
    for zero in &ZEROS[..depth] {
        nodes = nodes.chunks(2).map(|pair| hash(&pair[0], pair.get(1).unwrap_or(zero))).collect();
    }
    *nodes.first().unwrap_or(&ZEROS[depth])
}

fn progressive(nodes: &[Hash], width: usize) -> Hash {
    if nodes.is_empty() {
        return [0; 32];
    }
    let (head, rest) = nodes.split_at(width.min(nodes.len()));
    hash(&merkleize(head.into(), width as u64), &progressive(rest, width * 4))
}

impl Library<'_> {
    pub fn root(self, ty: &Type, node: &Node) -> Hash {
        if self.has(LeftOutOfRoot) {
            return [0; 32];
        }
        let is_packed =
            !matches!(ty.kind(), Kind::Container(_)) && ty.kind().parts().all(Type::is_basic);
        let (mut leaves, count) = match (node, ty.kind()) {
            (Node::Union(selector, data), Kind::Union(union)) => {
                let root = data.as_ref().map(|data| {
                    self.part((*selector).into(), 0)
                        .root(union.option(*selector).unwrap().unwrap(), data)
                });
                return hash(&root.unwrap_or_default(), &word(usize::from(*selector)));
            }
            (Node::Bits(bits), _) => (chunks(&pack(bits)), bits.len()),
            (Node::Parts(parts), _) if !is_packed => (
                parts
                    .iter()
                    .enumerate()
                    .map(|(index, part)| {
                        self.part(index, parts.len()).root(part_type(ty, index), part)
                    })
                    .collect(),
                parts.len(),
            ),
            _ => {
                let bytes = self.encode(ty, node);
                (chunks(&bytes), bytes.len() / ty.kind().parts().next().map_or(1, Type::min_size))
            }
        };
        let width = leaves.len() as u64;
        match ty.kind() {
            Kind::Vector { .. }
                if is_packed
                    && width > 1
                    && !ty.min_size().is_multiple_of(32)
                    && self.has(PartialChunkDropped) =>
            {
                _ = leaves.pop()
            }
            Kind::Vector { .. }
                if !is_packed
                    && self.operation == Operation::DefaultRoot
                    && self.has(DefaultVectorRoot) =>
            {
                leaves.resize(leaves.len().next_power_of_two(), hash(&leaves[0], &leaves[0]));
            }
            Kind::Container(_) if self.has(LastFieldsSwapped) => leaves.swap(count - 2, count - 1),
            Kind::BitList { limit: None } if self.has(ZeroChunksTrimmed) => {
                while leaves.pop_if(|leaf| *leaf == [0; 32]).is_some() {}
            }
            Kind::List { element, limit: Some(_) }
                if matches!(element.kind(), Kind::Byte)
                    && width > 1
                    && self.has(ByteListChunkLimit) =>
            {
                leaves = vec![merkleize(leaves, width)];
            }
            _ => {}
        }
        match ty.kind() {
            Kind::List { limit: None, .. } | Kind::BitList { limit: None } => {
                hash(&progressive(&leaves, 1), &word(count))
            }
            Kind::BitList { limit: Some(limit) } => {
                hash(&merkleize(leaves, limit.div_ceil(256)), &word(count))
            }
            Kind::List { element, limit: Some(limit) } => hash(
                &merkleize(
                    leaves,
                    limit.div_ceil(if is_packed { 32 / element.min_size() as u64 } else { 1 })
                        << u8::from(self.has(TreeOneDeeper)),
                ),
                &word(count),
            ),
            Kind::Container(container) if container.active_fields.is_some() => {
                let (active, mut roots) =
                    (container.active_fields.as_ref().unwrap(), leaves.into_iter());
                let spread: Vec<_> = active
                    .iter()
                    .map(|is_active| if *is_active { roots.next().unwrap() } else { [0; 32] })
                    .collect();
                hash(&progressive(&spread, 1), &chunks(&pack(active))[0])
            }
            _ => merkleize(leaves, width),
        }
    }
}
