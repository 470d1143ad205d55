use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde_json::{Value, json};
use sszdiff_engine::read_input;
use sszdiff_reference::{
    Chunk, Compressed, GeneralizedIndex, HashFunction, Merkleizer, Proof, View,
};
use sszdiff_schema::text;

use super::Outcome;
use crate::options::Common;
use crate::output;

const MAX_PROOF_FILE: u64 = 16 << 20;
const MAX_INDEX_DIGITS: usize = 2500;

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
}

fn hash_function(name: Option<&str>) -> Result<(HashFunction, &'static str)> {
    match name {
        None | Some("sha256") => Ok((HashFunction::Sha256, "sha256")),
        Some("keccak256" | "keccak") => Ok((HashFunction::Keccak256, "keccak256")),
        Some(other) => bail!("unknown hash `{other}`"),
    }
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let (Some(ty), Some(file)) = (&args.ty, &args.file) else {
        let file = args.verify.as_deref().context("give a TYPE, a FILE and a PATH, or --verify")?;
        return verify(args, file, common.json)
            .with_context(|| format!("cannot verify {}", file.display()));
    };
    let (named, bytes, (hash, hash_name)) =
        (common.catalogue()?.resolve(ty)?, read_input(file)?, hash_function(args.hash.as_deref())?);
    let view = View::new(&named.ty, &bytes)
        .with_context(|| format!("{} is no valid {}", file.display(), named.name))?;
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
    let mut document = json!({
        "type": named.name,
        "hash": hash_name,
        "root": output::hex(&proof.root(hash)?),
        "paths": args.paths.iter().zip(&of_paths).map(|(path, index)| (path, index.to_string())).collect::<Value>(),
        "indices": indices.iter().map(ToString::to_string).collect::<Value>(),
        "leaves": proof.leaves.iter().map(|leaf| output::hex(leaf)).collect::<Value>(),
        "proof": helpers.iter().map(|helper| if let Compressed::Node(node) = helper { json!(output::hex(node)) } else { Value::Null }).collect::<Value>(),
    });
    if args.compress {
        document["zero_levels"] = helpers
            .iter()
            .filter_map(
                |helper| if let Compressed::Zero(level) = helper { Some(*level) } else { None },
            )
            .collect();
    }
    // The proof is its own file format, so it is JSON with or without the flag.
    output::json(&document);
    Ok(Outcome::NothingNew)
}

fn chunk(hex: &Value) -> Result<Chunk> {
    let bytes = text::parse_hex(hex.as_str().context("a node is a string of hex")?)?;
    bytes.try_into().map_err(|bytes: Vec<u8>| anyhow!("a node has 32 bytes, not {}", bytes.len()))
}

fn index(decimal: &Value) -> Result<GeneralizedIndex> {
    let digits = decimal.as_str().map_or_else(|| decimal.to_string(), String::from);
    ensure!(digits.len() <= MAX_INDEX_DIGITS, "an index has at most {MAX_INDEX_DIGITS} digits");
    digits.trim().parse().map_err(|_| anyhow!("`{digits}` is not a decimal index"))
}

fn verify(args: &Args, file: &Path, as_json: bool) -> Result<Outcome> {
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
    match (as_json, reached == trusted) {
        (true, valid) => output::json(
            &json!({"valid": valid, "root": output::hex(&trusted), "computed_root": output::hex(&reached)}),
        ),
        (_, true) => say!("The proof holds for the root {}.", output::hex(&trusted)),
        (_, false) => say!(
            "The proof does NOT hold: it leads to {}, not to {}.",
            output::hex(&reached),
            output::hex(&trusted)
        ),
    }
    Ok(Outcome::found_if(reached != trusted))
}
