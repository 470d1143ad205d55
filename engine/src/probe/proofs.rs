//! Proofs that one side builds and the other checks.

use rand::{Rng, RngExt};
use serde_json::{Value, json};
use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::Status;
use sszdiff_corpus_generator::{forge, random_indices};
use sszdiff_reference::{
    Chunk, Compressed, GeneralizedIndex, HashFunction, Merkleizer, Proof, View, helper_indices,
};

use super::Probe;

const MOST_INDICES: usize = 5;

fn decimal(indices: &[GeneralizedIndex]) -> Value {
    indices.iter().map(ToString::to_string).collect()
}

fn indices_of(request: &Value) -> Option<Vec<GeneralizedIndex>> {
    request["indices"].as_array()?.iter().map(|index| index.as_str()?.parse().ok()).collect()
}

fn chunk(hex: &Value) -> Option<Chunk> {
    hex::decode(hex.as_str()?).ok()?.try_into().ok()
}

pub(super) fn draw(operation: Operation, view: View, rng: &mut impl Rng) -> Option<Probe> {
    let indices = random_indices(
        view,
        if matches!(operation, Prove | Verify) { 1 } else { MOST_INDICES },
        rng,
    );
    if !matches!(operation, Verify | VerifyMulti) {
        return (!indices.is_empty())
            .then(|| Probe::new(operation, json!({"indices": decimal(&indices)})));
    }
    let mut merkleizer = Merkleizer::default();
    // A set that the spec is silent on has no right proof. It goes with that of its first index.
    let mut proof = merkleizer
        .prove(view, &indices)
        .or_else(|_| merkleizer.prove(view, indices.get(..1).unwrap_or_default()))
        .ok()?;
    proof.leaves =
        indices.iter().map(|index| merkleizer.node(view, index).ok()).collect::<Option<_>>()?;
    proof.indices = indices;
    let forged = rng.random::<bool>().then(|| forge(&mut proof, rng).into());
    let hex = |chunks: &[Chunk]| chunks.iter().map(hex::encode).collect::<Value>();
    let request = json!({"root": hex::encode(merkleizer.root(view)), "indices": decimal(&proof.indices), "leaves": hex(&proof.leaves), "proof": hex(&proof.helpers)});
    Some(Probe { forged, ..Probe::new(operation, request) })
}

/// `Some(None)` where the spec is silent.
pub(super) fn expected(
    operation: Operation,
    view: View,
    request: &Value,
) -> Option<Option<(Status, Vec<u8>)>> {
    let indices = indices_of(request)?;
    if helper_indices(&indices).is_err() {
        return Some(None);
    }
    if let Verify | VerifyMulti = operation {
        let chunks =
            |key: &str| request[key].as_array()?.iter().map(chunk).collect::<Option<Vec<_>>>();
        let holds = Proof { indices, leaves: chunks("leaves")?, helpers: chunks("proof")? }
            .verifies(HashFunction::Sha256, &chunk(&request["root"])?);
        return Some(Some((if holds { Status::Ok } else { Status::Rejected }, Vec::new())));
    }
    let proof = Merkleizer::default().prove(view, &indices).ok()?;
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
