//! `sszdiff prove --verify`.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::{Value, json};
use sszdiff_reference::{Chunk, Compressed, Proof};
use sszdiff_reporter::printable;
use sszdiff_schema::text;

use super::claims::{self, Claims, index};
use super::{Args, hash_function};
use crate::commands::Outcome;
use crate::options::Common;
use crate::output;

const MAX_PROOF_FILE: u64 = 16 << 20;
fn chunk(hex: &Value) -> Result<Chunk> {
    let bytes = text::parse_hex(hex.as_str().context("a node is a string of hex")?)?;
    bytes.try_into().map_err(|bytes: Vec<u8>| anyhow!("a node has 32 bytes, not {}", bytes.len()))
}

pub fn verify(args: &Args, file: &Path, common: &Common) -> Result<Outcome> {
    let document: Value = serde_json::from_str(&text::read(file, MAX_PROOF_FILE)?)?;
    let list =
        |key: &str| document[key].as_array().with_context(|| format!("it has no list `{key}`"));
    let (hash, _) = hash_function(args.hash.as_deref().or(document["hash"].as_str()))?;
    let mut levels = document["zero_levels"]
        .as_array()
        .into_iter()
        .flatten()
        .map(|level| u8::try_from(level.as_u64()?).ok());
    let helper = |node: &Value| match node {
        Value::Null => Ok(Compressed::Zero(
            levels.next().flatten().context("a null has no level in `zero_levels`")?,
        )
        .expand(hash)?),
        node => chunk(node),
    };
    let proof = Proof {
        indices: list("indices")?.iter().map(index).collect::<Result<_>>()?,
        leaves: list("leaves")?.iter().map(chunk).collect::<Result<_>>().context("in `leaves`")?,
        helpers: list("proof")?.iter().map(helper).collect::<Result<_>>().context("in `proof`")?,
    };
    ensure!(levels.next().is_none(), "`zero_levels` has more levels than `proof` has nulls");
    let trusted = chunk(&args.root.as_deref().map_or(document["root"].clone(), Value::from))
        .context("the root")?;
    let reached = proof.root(hash)?;
    let claims = claims::check(&document, &proof.indices, common)?;
    let problem = match &claims {
        _ if reached != trusted => {
            Some(format!("it leads to {}, not to {}", output::hex(&reached), output::hex(&trusted)))
        }
        Claims::False(problem) => Some(printable(problem)),
        _ => None,
    };
    let proved = if problem.is_none() { proved(&proof, &claims) } else { Vec::new() };
    if common.json {
        output::json(&json!({
            "valid": problem.is_none(), "root": output::hex(&trusted), "computed_root": output::hex(&reached),
            "problem": problem, "paths_checked": !matches!(claims, Claims::Unchecked(_)), "proved": proved,
        }));
    } else if let Some(problem) = &problem {
        say!("The proof does NOT hold: {problem}.");
    } else {
        say!("The proof holds for the root {}.", output::hex(&trusted));
        show(&claims, &proved);
        if args.root.is_none() {
            say!("That root is the file's own. Give the one that you trust with --root.");
        }
    }
    Ok(Outcome::found_if(problem.is_some()))
}

#[derive(serde::Serialize)]
struct Proved {
    /// Absent where no checked path leads to the index.
    path: Option<String>,
    index: String,
    leaf: String,
}

fn proved(proof: &Proof, claims: &Claims) -> Vec<Proved> {
    let paths = if let Claims::Hold { paths, .. } = claims { &paths[..] } else { &[] };
    let named: HashSet<usize> = paths.iter().map(|(_, at)| *at).collect();
    let unnamed = (0..proof.indices.len()).filter(|at| !named.contains(at)).map(|at| (None, at));
    let all = paths.iter().map(|(path, at)| (Some(path.clone()), *at)).chain(unnamed);
    all.map(|(path, at)| Proved {
        path,
        index: proof.indices[at].to_string(),
        leaf: output::hex(&proof.leaves[at]),
    })
    .collect()
}

fn show(claims: &Claims, proved: &[Proved]) {
    match claims {
        Claims::Hold { type_name, .. } => {
            say!("If that is the root of a {}:", printable(type_name))
        }
        Claims::Unchecked(why) => say!("Only indices are proved, and no path: {}.", printable(why)),
        Claims::False(_) => {}
    }
    for Proved { path, index, leaf } in proved {
        match path {
            Some(path) => say!("  {}, at index {index}, lies in the leaf {leaf}", printable(path)),
            None => say!("  index {index} is {leaf}"),
        }
    }
}
