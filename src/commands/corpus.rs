use std::path::PathBuf;

use serde_json::json;
use sszdiff_corpus_generator::{Corpus, Format, Inputs};

use super::Outcome;
use crate::options::{Common, TypeChoice, parse_data_len};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Files of an earlier corpus there are replaced; all others are spared
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    types: TypeChoice,
    /// Decides every byte
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// With spec-tests-strict, tests/ holds only what clients' runners know, and extra/ the rest
    #[arg(long, default_value = "libfuzzer", value_parser = ["libfuzzer", "spec-tests", "spec-tests-strict"])]
    format: String,
    /// Lists are taken to their limits where that fits this size
    #[arg(long, value_name = "N", value_parser = parse_data_len, default_value_t = Inputs::DEFAULT_MAX_DATA_LEN)]
    max_data_len: usize,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let catalogue = common.catalogue()?;
    let types = args.types.select(&catalogue)?;
    let format = match args.format.as_str() {
        "spec-tests" => Format::SpecTests,
        "spec-tests-strict" => Format::StrictSpecTests,
        _ => Format::LibFuzzer,
    };
    let preset =
        Some(catalogue.preset().name()).filter(|name| ["mainnet", "minimal"].contains(name));
    let entries =
        Corpus { types: &types, seed: args.seed, max_data_len: args.max_data_len, format, preset }
            .write(&args.out)?;
    let cases = entries.len();
    let valid = entries.iter().filter(|entry| entry.valid).count();
    if common.json {
        output::json(
            &json!({"dir": args.out.to_string_lossy(), "types": types.len(), "cases": cases, "valid": valid}),
        );
    } else {
        say!(
            "{cases} cases of {} types, {valid} of them valid, are in {}.",
            types.len(),
            args.out.display()
        );
    }
    Ok(Outcome::NothingNew)
}
