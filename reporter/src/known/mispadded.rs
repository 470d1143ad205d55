//! The wrong root behind the sign `sha256-padding`: a Keccak tree that is padded with SHA-256's zero
//! hashes, and in which the zero bits at a bitlist's end count as padding.

use sszdiff_reference::{Chunk, HashFunction, Merkleizer, View};
use sszdiff_schema::{Kind, Type};

const KECCAK: HashFunction = HashFunction::Keccak256;

pub(super) fn mispadded_keccak_root(view: View) -> Chunk {
    let leaves = leaves_of(view);
    let (contents, has_mix_in) = match view.ty().kind() {
        Kind::List { element, limit: Some(limit) } => {
            let per_leaf = if element.is_basic() { 32 / element.min_size() as u64 } else { 1 };
            (binary_tree(leaves, limit.div_ceil(per_leaf)), true)
        }
        Kind::BitList { limit: Some(limit) } => {
            let kept = leaves.iter().rposition(|leaf| *leaf != [0; 32]).map_or(0, |last| last + 1);
            (binary_tree(leaves[..kept].into(), limit.div_ceil(256)), true)
        }
        Kind::List { .. } | Kind::BitList { .. } => (progressive_tree(&leaves, 1), true),
        Kind::Container(it) if it.active_fields.is_some() => (progressive_tree(&leaves, 1), true),
        kind => (binary_tree(leaves.clone(), leaves.len() as u64), matches!(kind, Kind::Union(_))),
    };
    // A length, a selector or the active fields are the root's right child under any hash.
    let mix_in = has_mix_in.then(|| Merkleizer::default().node(view, &3u8.into()).ok()).flatten();
    mix_in.map_or(contents, |word| KECCAK.pair(&contents, &word))
}

fn leaves_of(view: View) -> Vec<Chunk> {
    let mut packed = view.bytes().to_vec();
    match view.ty().kind() {
        Kind::Container(_) => {
            let mut leaves = Vec::new();
            for (slot, field) in view.ty().slots().iter().zip(view.parts()) {
                leaves.resize(slot.leaf, [0; 32]);
                leaves.push(mispadded_keccak_root(field));
            }
            return leaves;
        }
        kind if matches!(kind, Kind::Union(_)) || !kind.parts().all(Type::is_basic) => {
            return view.parts().map(mispadded_keccak_root).collect();
        }
        Kind::BitList { .. } => {
            packed[view.count() / 8] ^= 1 << (view.count() % 8);
            packed.truncate(view.count().div_ceil(8));
        }
        _ => {}
    }
    packed.resize(packed.len().next_multiple_of(32), 0);
    packed.as_chunks().0.into()
}

fn binary_tree(mut nodes: Vec<Chunk>, width: u64) -> Chunk {
    let zeros = HashFunction::Sha256.zero_hashes();
    let depth = u128::from(width).next_power_of_two().ilog2() as usize;
    for zero in &zeros[..depth] {
        nodes = nodes.chunks(2).map(|it| KECCAK.pair(&it[0], it.get(1).unwrap_or(zero))).collect();
    }
    *nodes.first().unwrap_or(&zeros[depth])
}

fn progressive_tree(leaves: &[Chunk], width: usize) -> Chunk {
    if leaves.is_empty() {
        return [0; 32];
    }
    let (first, others) = leaves.split_at(width.min(leaves.len()));
    KECCAK.pair(&binary_tree(first.into(), width as u64), &progressive_tree(others, 4 * width))
}
