use serde_json::json;
use sszdiff_codecs::{Extend, Limits};
use sszdiff_engine::Checker;

use super::Outcome;
use crate::options::{CodecChoice, Common, TypeChoice};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// The same as --types
    #[arg(value_name = "GLOB")]
    patterns: Vec<String>,
    #[command(flatten)]
    types: TypeChoice,
    #[command(flatten)]
    codecs: CodecChoice,
    /// Print each type's definition, with the preset's sizes filled in
    #[arg(long)]
    definitions: bool,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let types = TypeChoice { types: [&args.patterns[..], &args.types.types].concat() }
        .select(&common.catalogue()?)?;
    let codecs = args.codecs.open(common, &[], Extend::Never)?;
    let mut checker = Checker::new(&codecs, Limits::default())?;
    let mut documents = Vec::new();
    let mut rows = Vec::new();
    for named in &types {
        let offers = codecs.iter().zip(checker.offers(named)?);
        let having: Vec<&str> = offers
            .filter(|(_, offers)| !offers.is_empty())
            .map(|(codec, _)| &*codec.info().name)
            .collect();
        let ty = &named.ty;
        let mut document = json!({"name": named.name, "fixed_size": ty.fixed_size(), "min_size": ty.min_size(), "codecs": having});
        if args.definitions {
            document["schema"] = ty.to_schema().into();
            document["type"] = ty.to_json();
        }
        documents.push(document);
        let size =
            format!("{}{}", ty.min_size(), if ty.fixed_size().is_some() { "" } else { " or more" });
        rows.push(vec![named.name.clone(), size, having.join(", ")]);
    }
    match (common.json, args.definitions) {
        (true, _) => output::json(&documents),
        (_, true) => {
            types.iter().for_each(|named| say!("# {}\n{}", named.name, named.ty.to_schema()))
        }
        _ => output::table(&["type", "bytes", "codecs"], &rows),
    }
    Ok(Outcome::NothingNew)
}
