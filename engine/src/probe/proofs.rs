//! Proofs that one side builds and the other checks.

use std::collections::{BTreeMap, BTreeSet};

use rand::{Rng, RngExt};
use serde_json::{Value, json};
use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::Status;
use sszdiff_corpus_generator::{forge, random_indices};
use sszdiff_reference::{
    Chunk, Compressed, GeneralizedIndex, HashFunction, Merkleizer, Proof, View, helper_indices,
};

use sszdiff_reporter::Sign;

use super::Probe;

const MOST_INDICES: usize = 5;

fn decimal(indices: &[GeneralizedIndex]) -> Value {
    indices.iter().map(ToString::to_string).collect()
}

pub(super) fn indices_of(request: &Value) -> Option<Vec<GeneralizedIndex>> {
    request["indices"].as_array()?.iter().map(|index| index.as_str()?.parse().ok()).collect()
}

fn chunk(hex: &Value) -> Option<Chunk> {
    hex::decode(hex.as_str()?).ok()?.try_into().ok()
}

fn draw_indices(operation: Operation, view: View, rng: &mut impl Rng) -> Vec<GeneralizedIndex> {
    random_indices(view, if matches!(operation, Prove | Verify) { 1 } else { MOST_INDICES }, rng)
}

/// Indices for the library to prove.
pub(super) fn draw_request(operation: Operation, view: View, rng: &mut impl Rng) -> Option<Probe> {
    let indices = draw_indices(operation, view, rng);
    (!indices.is_empty()).then(|| Probe::new(operation, json!({"indices": decimal(&indices)})))
}

/// A proof for the library to verify. Half are forged.
pub(super) fn draw_claim(operation: Operation, view: View, rng: &mut impl Rng) -> Option<Probe> {
    let indices = draw_indices(operation, view, rng);
    let are_related = Sign::of_indices(&indices).is_some();
    let helpers =
        if are_related { lax_helpers(&indices, rng) } else { helper_indices(&indices).ok()? };
    let mut merkleizer = Merkleizer::default();
    let mut nodes = |indices: &[GeneralizedIndex]| {
        indices.iter().map(|index| merkleizer.node(view, index).ok()).collect::<Option<Vec<_>>>()
    };
    let mut proof = Proof { leaves: nodes(&indices)?, helpers: nodes(&helpers)?, indices };
    let forged = rng.random::<bool>().then(|| {
        // Among related indices, a false leaf is the only forgery that has a right answer.
        if !are_related {
            return forge(&mut proof, rng).into();
        }
        let leaf = rng.random_range(0..proof.leaves.len());
        proof.leaves[leaf][rng.random_range(0..32)] ^= 1 << rng.random_range(0..8);
        "leaf".into()
    });
    let hex = |chunks: &[Chunk]| chunks.iter().map(hex::encode).collect::<Value>();
    let request = json!({
        "root": hex::encode(view.root()), "indices": decimal(&proof.indices),
        "leaves": hex(&proof.leaves), "proof": hex(&proof.helpers),
    });
    Some(Probe { forged, ..Probe::new(operation, request) })
}

fn lies_below(index: &GeneralizedIndex, other: &GeneralizedIndex) -> bool {
    index.bits() > other.bits() && index >> (index.bits() - other.bits()) == *other
}

/// The helpers that a verifier wants if it does not refuse related indices: the siblings on the
/// paths of them all, or only of those that lie below no other.
fn lax_helpers(indices: &[GeneralizedIndex], rng: &mut impl Rng) -> Vec<GeneralizedIndex> {
    let takes_all = rng.random_ratio(3, 4);
    let taken = indices
        .iter()
        .filter(|index| takes_all || !indices.iter().any(|other| lies_below(index, other)));
    let on_paths: BTreeSet<_> =
        taken.flat_map(|index| (0..index.bits() - 1).map(move |up| index >> up)).collect();
    let siblings: BTreeSet<_> =
        on_paths.iter().map(|index| index ^ GeneralizedIndex::from(1u8)).collect();
    siblings.into_iter().rev().filter(|sibling| !on_paths.contains(sibling)).collect()
}

/// Whether a verifier is to accept or refuse. `Some(None)` where the spec is silent.
pub(super) fn expected_acceptance(view: View, request: &Value) -> Option<Option<Status>> {
    let chunks = |key: &str| request[key].as_array()?.iter().map(chunk).collect::<Option<Vec<_>>>();
    let proof = Proof {
        indices: indices_of(request)?,
        leaves: chunks("leaves")?,
        helpers: chunks("proof")?,
    };
    let root = chunk(&request["root"])?;
    if helper_indices(&proof.indices).is_ok() {
        let holds = proof.verifies(HashFunction::Sha256, &root);
        return Some(Some(if holds { Status::Ok } else { Status::Rejected }));
    }
    // Whatever a verifier makes of such indices, it may not vouch for a node that the tree lacks.
    let mut merkleizer = Merkleizer::default();
    let is_false = |(index, leaf): (_, &Chunk)| merkleizer.node(view, index).as_ref() != Ok(leaf);
    let has_false_leaf =
        root == view.root() && proof.indices.iter().zip(&proof.leaves).any(is_false);
    Some(has_false_leaf.then_some(Status::Rejected))
}

/// `Some(None)` where the spec is silent.
pub(super) fn expected_proof(
    operation: Operation,
    view: View,
    request: &Value,
) -> Option<Option<(Status, Vec<u8>)>> {
    let indices = indices_of(request)?;
    if helper_indices(&indices).is_err() {
        return Some(None);
    }
    let proof = Merkleizer::default().prove(view, &indices).ok()?;
    if operation == ProveCompact {
        let all = indices.iter().cloned().chain(helper_indices(&indices).ok()?);
        let nodes = all.zip(proof.leaves.into_iter().chain(proof.helpers)).collect();
        return Some(Some((Status::Ok, compact(view.root(), &nodes))));
    }
    let mut payload = proof.leaves.concat();
    if operation == ProveCompressed {
        payload.extend(proof.compressed(HashFunction::Sha256).into_iter().flat_map(|helper| {
            match helper {
                Compressed::Node(node) => [&[0], &node[..]].concat(),
                Compressed::Zero(level) => vec![1, level],
            }
        }));
    } else {
        payload.extend(proof.helpers.concat());
    }
    Some(Some((Status::Ok, payload)))
}

/// The root, the nodes from left to right, and a bit for each node on the way: 1 if it is given.
fn compact(root: Chunk, nodes: &BTreeMap<GeneralizedIndex, Chunk>) -> Vec<u8> {
    let mut payload = root.to_vec();
    let mut bits = Vec::new();
    let mut unvisited = vec![GeneralizedIndex::from(1u8)];
    while let Some(index) = unvisited.pop() {
        bits.push(nodes.contains_key(&index));
        match nodes.get(&index) {
            Some(node) => payload.extend(node),
            None => unvisited.extend([(&index << 1) + 1u8, index << 1]),
        }
    }
    let byte = |bits: &[bool]| {
        bits.iter().zip(0..).map(|(bit, at)| u8::from(*bit) << (7 - at)).sum::<u8>()
    };
    payload.extend(bits.chunks(8).map(byte));
    payload
}

/// Makes the request's indices relative to part `index`, if all lie within it.
pub(super) fn narrow(request: &mut Value, view: View, index: usize) -> Option<()> {
    let part = view
        .generalized_index(&view.step_name(index))
        .ok()
        .filter(|_| !view.part(index).ty().is_basic())?;
    let relative = |index: GeneralizedIndex| {
        let below = index
            .bits()
            .checked_sub(part.bits())
            .filter(|below| *below > 0 && &index >> below == part)?;
        Some(index - ((&part - 1u8) << below))
    };
    request["indices"] =
        decimal(&indices_of(request)?.into_iter().map(relative).collect::<Option<Vec<_>>>()?);
    Some(())
}
