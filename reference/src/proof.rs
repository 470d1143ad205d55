//! Merkle proofs of one node or of many, and their verification.

use std::collections::{BTreeMap, BTreeSet};

use sszdiff_schema::Kind;

use crate::tree::{self, is_packed};
use crate::{Chunk, GeneralizedIndex, HashFunction, Merkleizer, ProofError, View};

/// Above the depth of any type within the stated limits, and small enough to refuse quickly.
const MAX_INDEX_BITS: u64 = 8192;

/// A proof of one leaf is a multiproof of one: its helpers are its branch, from the bottom up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    /// The generalized indices of the nodes that are proved.
    pub indices: Vec<GeneralizedIndex>,
    /// Those nodes, in the same order.
    pub leaves: Vec<Chunk>,
    /// In the order of [`helper_indices`].
    pub helpers: Vec<Chunk>,
}

/// A helper node in a compressed proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compressed {
    /// Any node that is no zero hash.
    Node(Chunk),
    /// The root of an empty tree of this depth.
    Zero(u8),
}

fn sibling(index: &GeneralizedIndex) -> GeneralizedIndex {
    index ^ GeneralizedIndex::from(1u8)
}

/// The nodes that a verifier needs besides `indices`, in descending order. As in the executable
/// spec, no index may be the root, be repeated, or lie below another.
pub fn helper_indices(indices: &[GeneralizedIndex]) -> Result<Vec<GeneralizedIndex>, ProofError> {
    let refuse = |problem: String| Err(ProofError(problem));
    let leaves: BTreeSet<_> = indices.iter().collect();
    if indices.is_empty() {
        return refuse("a proof has at least one index".into());
    }
    if leaves.len() < indices.len() {
        return refuse("an index is repeated".into());
    }
    let mut on_paths = BTreeSet::new();
    for index in indices {
        if !(2..=MAX_INDEX_BITS).contains(&index.bits()) {
            return refuse(format!("an index is at least 2 and has at most {MAX_INDEX_BITS} bits"));
        }
        for up in 0..index.bits() - 1 {
            let node = index >> up;
            if up > 0 && leaves.contains(&node) {
                return refuse(format!(
                    "index {index} lies below index {node}, which already proves it"
                ));
            }
            if !on_paths.insert(node) {
                break;
            }
        }
    }
    let helpers: BTreeSet<_> =
        on_paths.iter().map(sibling).filter(|node| !on_paths.contains(node)).collect();
    Ok(helpers.into_iter().rev().collect())
}

impl Proof {
    /// The root that the proof leads to.
    pub fn root(&self, hash: HashFunction) -> Result<Chunk, ProofError> {
        let helper_indices = helper_indices(&self.indices)?;
        for (what, needed, given) in [
            ("leaves", self.indices.len(), self.leaves.len()),
            ("proof nodes", helper_indices.len(), self.helpers.len()),
        ] {
            if needed != given {
                return Err(ProofError(format!(
                    "these indices need {needed} {what}, and there are {given}"
                )));
            }
        }
        let indices = self.indices.iter().cloned().chain(helper_indices);
        let mut nodes: BTreeMap<_, _> =
            indices.zip(self.leaves.iter().chain(&self.helpers).copied()).collect();
        // The largest index is always a right child, and the next its sibling.
        loop {
            match (nodes.pop_last(), nodes.pop_last()) {
                (Some((index, right)), Some((_, left))) => {
                    _ = nodes.insert(index >> 1, hash.pair(&left, &right))
                }
                (root, _) => return Ok(root.expect("there is at least one leaf").1),
            }
        }
    }

    /// Whether the proof is well formed and leads to `root`.
    pub fn verifies(&self, hash: HashFunction, root: &Chunk) -> bool {
        self.root(hash).as_ref() == Ok(root)
    }

    /// The helpers, with each zero hash replaced by its level.
    pub fn compressed(&self, hash: HashFunction) -> Vec<Compressed> {
        let level = |node: &Chunk| hash.zero_hashes().iter().position(|zero| zero == node);
        self.helpers
            .iter()
            .map(|node| {
                level(node).map_or(Compressed::Node(*node), |level| Compressed::Zero(level as u8))
            })
            .collect()
    }
}

impl Compressed {
    /// The node that this stands for.
    pub fn expand(self, hash: HashFunction) -> Result<Chunk, ProofError> {
        match self {
            Self::Node(node) => Ok(node),
            Self::Zero(level) => hash
                .zero_hashes()
                .get(usize::from(level))
                .copied()
                .ok_or_else(|| ProofError(format!("no zero hash has level {level}"))),
        }
    }
}

impl Merkleizer {
    /// The proof of the nodes at `indices` in the value's tree.
    pub fn prove(&mut self, view: View, indices: &[GeneralizedIndex]) -> Result<Proof, ProofError> {
        let helpers = helper_indices(indices)?;
        let mut nodes = |indices: &[GeneralizedIndex]| {
            indices.iter().map(|index| self.node(view, index)).collect::<Result<Vec<_>, _>>()
        };
        Ok(Proof { indices: indices.into(), leaves: nodes(indices)?, helpers: nodes(&helpers)? })
    }

    /// The node of a value's tree at `index`.
    pub fn node(&mut self, mut view: View, index: &GeneralizedIndex) -> Result<Chunk, ProofError> {
        let absent = |place: &str| {
            Err(ProofError(format!(
                "index {index} leads into {place}, where this value has no node"
            )))
        };
        let mut turns_right =
            (0..index.bits().saturating_sub(1)).rev().map(|bit| index.bit(bit)).peekable();
        loop {
            if turns_right.peek().is_none() {
                return Ok(self.root(view));
            }
            if let Some(word) = view.mix_in().filter(|_| turns_right.next() == Some(true)) {
                return if turns_right.peek().is_none() {
                    Ok(word)
                } else {
                    absent("a length or a selector")
                };
            }
            let mut first = 0u128;
            let mut depth = tree::depth(view.ty).unwrap_or(0);
            let within = |first: u128| usize::try_from(first).unwrap_or(usize::MAX);
            while tree::depth(view.ty).is_none() {
                match turns_right.next() {
                    None => return Ok(self.progressive(view, within(first), depth)),
                    Some(_) if within(first) >= view.leaf_count() => {
                        return absent("the part past the end of a progressive list");
                    }
                    Some(true) => (first, depth) = (first + (1 << depth), depth + 2),
                    Some(false) => break,
                }
            }
            while let Some(is_right) = (depth > 0).then(|| turns_right.next()).flatten() {
                depth -= 1;
                first += u128::from(is_right) << depth;
            }
            if turns_right.peek().is_none() {
                return Ok(self.subtree(view, within(first), depth));
            }
            let part = match view.ty.kind() {
                _ if is_packed(view.ty) => return absent("packed data"),
                Kind::Container(_) => {
                    view.ty.slots().iter().position(|slot| slot.leaf == within(first))
                }
                _ => Some(within(first)).filter(|part| *part < view.part_count()),
            };
            match part {
                Some(part) => view = view.part(part),
                None => return absent("an element that is not there"),
            }
        }
    }
}
