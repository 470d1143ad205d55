//! `sszdiff prove`: a Merkle proof of parts of a value.

mod claims;
mod verify;

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use serde_json::{Value, json};
use sszdiff_reference::{Compressed, HashFunction, Merkleizer, View};

use super::Outcome;
use crate::input::InputChoice;
use crate::options::{Common, resolve};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// A name or an expression
    #[arg(value_name = "TYPE", required_unless_present = "verify")]
    ty: Option<String>,
    /// The value, read as by `check`
    #[arg(required_unless_present = "verify")]
    file: Option<PathBuf>,
    /// As in `body.attestations[0].data` or `validators.__len__`
    #[arg(value_name = "PATH", required_unless_present = "verify")]
    paths: Vec<String>,
    /// [default: sha256, or what the proof file says]
    #[arg(long, value_parser = ["sha256", "keccak256", "keccak"])]
    hash: Option<String>,
    /// Write null for each zero hash in the proof, and their levels in `zero_levels`
    #[arg(long, conflicts_with = "verify")]
    compress: bool,
    /// Verify the JSON of an earlier `prove`, and exit 1 if it does not hold
    #[arg(long, value_name = "PROOF.json", conflicts_with = "ty")]
    verify: Option<PathBuf>,
    /// The root that you trust, instead of the one in the proof file
    #[arg(long, value_name = "HEX", requires = "verify")]
    root: Option<String>,
    #[command(flatten)]
    input: InputChoice,
}

fn hash_function(name: Option<&str>) -> Result<(HashFunction, &'static str)> {
    match name {
        None | Some("sha256") => Ok((HashFunction::Sha256, "sha256")),
        Some("keccak256" | "keccak") => Ok((HashFunction::Keccak256, "keccak256")),
        Some(other) => bail!("unknown hash `{}`", sszdiff_reporter::printable(other)),
    }
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let (Some(ty), Some(file)) = (&args.ty, &args.file) else {
        let file = args.verify.as_deref().context("give a TYPE, a FILE and a PATH, or --verify")?;
        return verify::verify(args, file, common)
            .with_context(|| format!("cannot verify {}", file.display()));
    };
    let (hash, hash_name) = hash_function(args.hash.as_deref())?;
    let catalogue = common.catalogue()?;
    let named = resolve(&catalogue, ty)?;
    let bytes = args.input.one_valid_value(file, &named, &catalogue)?;
    let view = View::assume_valid(&named.ty, &bytes);
    let of_paths = args
        .paths
        .iter()
        .map(|path| view.generalized_index(path))
        .collect::<Result<Vec<_>, _>>()?;
    // Elements that are packed into one leaf are proved by it once.
    let indices: Vec<_> = of_paths
        .iter()
        .enumerate()
        .filter(|(at, index)| !of_paths[..*at].contains(index))
        .map(|(_, index)| index.clone())
        .collect();
    let proof = Merkleizer::new(hash)
        .parallel()
        .prove(view, &indices)
        .with_context(|| format!("cannot prove {}", args.paths.join(", ")))?;
    let helpers = if args.compress {
        proof.compressed(hash)
    } else {
        proof.helpers.iter().copied().map(Compressed::Node).collect()
    };
    let paths = args.paths.iter().zip(&of_paths).map(|(path, index)| (path, index.to_string()));
    let nodes = helpers.iter().map(|helper| match helper {
        Compressed::Node(node) => json!(output::hex(node)),
        _ => Value::Null,
    });
    let mut document = json!({
        "type": named.name,
        "preset": catalogue.preset().name(),
        "hash": hash_name,
        "root": output::hex(&proof.root(hash)?),
        "paths": paths.collect::<Value>(),
        "indices": indices.iter().map(ToString::to_string).collect::<Value>(),
        "leaves": proof.leaves.iter().map(|leaf| output::hex(leaf)).collect::<Value>(),
        "proof": nodes.collect::<Value>(),
    });
    if args.compress {
        let levels = helpers.iter().filter_map(|helper| match helper {
            Compressed::Zero(level) => Some(*level),
            _ => None,
        });
        document["zero_levels"] = levels.collect();
    }
    // The proof is its own file format, so it is JSON with or without the flag.
    output::json(&document);
    Ok(Outcome::NothingNew)
}
