//! The reference against the fixtures of generalized indices and of proofs.

use serde_json::{Value as Json, json};
use sszdiff_reference::{
    Chunk, GeneralizedIndex, HashFunction, Merkleizer, Proof, View, generalized_index,
    helper_indices,
};
use sszdiff_schema::{Type, text};

pub(super) fn check_index(fixture: &Json, ty: &Type, is_valid: bool) -> Result<(), String> {
    match (index_of(ty, &fixture["path"]), is_valid) {
        (Ok(own), true) if Some(&own) == decimal(&fixture["gindex"]).as_ref() => Ok(()),
        (Ok(own), true) => {
            Err(format!("the index is {own}, and `gindex` is {}", fixture["gindex"]))
        }
        (Ok(_), false) => Err("follows an invalid path".into()),
        (Err(cause), true) => Err(format!("refuses a valid path: {cause}")),
        (Err(_), false) => Ok(()),
    }
}

/// The probes that put the same proof to a codec. `is_valid` is about the proof, and not the value.
pub(super) fn check_proof(fixture: &Json, view: View, is_valid: bool) -> Result<Vec<Json>, String> {
    let is_single = fixture.get("branch").is_some();
    let all =
        |member: &str| fixture[member].as_array().cloned().ok_or(format!("`{member}` is no array"));
    let one_or_all = |one: &str, several| match is_single {
        true => Ok(vec![fixture[one].clone()]),
        false => all(several),
    };
    let paths = one_or_all("path", "paths")?;
    let indices =
        paths.iter().map(|path| index_of(view.ty(), path)).collect::<Result<Vec<_>, _>>()?;
    require_indices(&indices, &one_or_all("index", "indices")?, "the paths lead to")?;
    if let Ok(helpers) = helper_indices(&indices) {
        let stated = all(if is_single { "branchIndices" } else { "helperIndices" })?;
        require_indices(&helpers, &stated, "the proof's nodes have")?;
    }
    let leaves = chunks(&one_or_all("leaf", "leaves")?);
    let helpers = chunks(&all(if is_single { "branch" } else { "proof" })?);
    let stated = leaves.zip(helpers).map(|(leaves, helpers)| Proof { indices, leaves, helpers });
    match stated.filter(|proof| proof.verifies(HashFunction::Sha256, &view.root())) {
        None if is_valid => Err("refuses a valid proof".into()),
        None => Ok(Vec::new()),
        Some(_) if !is_valid => Err("accepts an invalid proof".into()),
        Some(proof) if Merkleizer::default().prove(view, &proof.indices).as_ref() != Ok(&proof) => {
            Err("makes another proof".into())
        }
        Some(proof) => Ok(probes(&proof, view, is_single)),
    }
}

fn probes(proof: &Proof, view: View, is_single: bool) -> Vec<Json> {
    let indices: Json = proof.indices.iter().map(ToString::to_string).collect();
    let in_hex = |chunks: &[Chunk]| chunks.iter().map(hex::encode).collect::<Json>();
    let claim = json!({
        "root": hex::encode(view.root()), "indices": indices,
        "leaves": in_hex(&proof.leaves), "proof": in_hex(&proof.helpers),
    });
    let suffix = if is_single { "" } else { "-multi" };
    vec![
        json!({"operation": format!("prove{suffix}"), "request": {"indices": indices}}),
        json!({"operation": format!("verify{suffix}"), "request": claim}),
    ]
}

fn require_indices(own: &[GeneralizedIndex], stated: &[Json], what: &str) -> Result<(), String> {
    match stated.iter().map(decimal).collect::<Option<Vec<_>>>() {
        Some(stated) if stated == own => Ok(()),
        _ => Err(format!("{what} the indices {own:?}, and the fixture has {}", json!(stated))),
    }
}

fn decimal(index: &Json) -> Option<GeneralizedIndex> {
    index.as_str()?.parse().ok()
}

/// `None` if one is not 32 bytes.
fn chunks(nodes: &[Json]) -> Option<Vec<Chunk>> {
    nodes.iter().map(|node| text::parse_hex(node.as_str()?).ok()?.try_into().ok()).collect()
}

fn index_of(ty: &Type, path: &Json) -> Result<GeneralizedIndex, String> {
    let steps = path.as_array().ok_or("a path is no array")?;
    if steps.is_empty() {
        return Ok(1u8.into());
    }
    let path: Option<String> = steps.iter().map(step_as_text).collect();
    generalized_index(ty, &path.ok_or("a path has an unknown step")?).map_err(|it| it.to_string())
}

/// The fixtures of indices and those of proofs write a step differently.
fn step_as_text(step: &Json) -> Option<String> {
    if let Some(position) = step.as_number().map(ToString::to_string) {
        return Some(format!("[{position}]"));
    }
    if let Some(position) = step["position"].as_str() {
        return Some(format!("[{position}]"));
    }
    let name = match step["mixin"].as_str() {
        Some("elementCount") => "__len__",
        Some("fieldLayout") => "__active_fields__",
        Some("typeSelector") => "__selector__",
        word => word.or(step.as_str()).or(step["field"].as_str())?,
    };
    Some(format!(".{name}"))
}
