use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use indicatif::HumanBytes;
use serde_json::{Value, json};
use sszdiff_codecs::{Extend, Limits};
use sszdiff_corpus_generator::{input_rng, populated, state};
use sszdiff_engine::{Checker, Measurement};
use sszdiff_schema::{Kind, NamedType, Type};

use super::Outcome;
use crate::input::InputChoice;
use crate::options::{CodecChoice, Common, parse_validators, resolve};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Time your own value instead of a generated block and state
    #[arg(value_name = "TYPE", requires = "file")]
    ty: Option<String>,
    file: Option<PathBuf>,
    #[command(flatten)]
    input: InputChoice,
    /// As for `run` [default: every codec that is ready]
    #[arg(long, value_name = "A,B")]
    codecs: Vec<String>,
    /// The size of the generated state
    #[arg(long, value_name = "N", value_parser = parse_validators, default_value_t = 10_000)]
    validators: usize,
    /// How long to repeat each operation. It runs at least three times
    #[arg(long, value_parser = humantime::parse_duration, value_name = "DURATION", default_value = "200ms")]
    time: Duration,
}

/// Integers stay below 2**53, as on a real chain, or a client that holds them as floats is not timed.
fn with_small_integers(ty: &Type, mut bytes: Vec<u8>) -> Vec<u8> {
    fn high_bytes(view: sszdiff_reference::View, start: usize, found: &mut Vec<usize>) {
        match view.ty().kind() {
            Kind::Uint { bytes: 8 } => found.push(start + 6),
            Kind::Vector { element, .. } | Kind::List { element, .. }
                if element.min_size() == 1 && element.is_basic() => {}
            _ => (0..view.part_count()).for_each(|index| {
                high_bytes(view.part(index), start + view.locate(index).1.start, found)
            }),
        }
    }
    let mut positions = Vec::new();
    high_bytes(sszdiff_reference::View::assume_valid(ty, &bytes), 0, &mut positions);
    for at in positions {
        bytes[at..at + 2].fill(0);
    }
    bytes
}

fn generated(args: &Args, common: &Common) -> Result<Vec<(NamedType, Vec<u8>)>> {
    let catalogue = common.catalogue()?;
    let block = resolve(&catalogue, "fulu.SignedBeaconBlock")?;
    let beacon_state = resolve(&catalogue, "fulu.BeaconState")?;
    let length = |name: &str, ty: &Type| match ty.kind() {
        _ if name == "transactions" => 150,
        Kind::List { element, .. } if !element.is_basic() => 4,
        _ => 400,
    };
    let values = [
        (populated(&block.ty, &mut input_rng(0, 0), &length), block),
        (state(&beacon_state.ty, args.validators, 0), beacon_state),
    ];
    Ok(values.map(|(bytes, named)| (named.clone(), with_small_integers(&named.ty, bytes))).into())
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let choice = CodecChoice {
        codecs: if args.codecs.is_empty() { vec!["all".into()] } else { args.codecs.clone() },
    };
    let presets = match (&common.preset[..], &args.ty) {
        ([], None) => vec![vec!["mainnet".into()], vec!["minimal".into()]],
        ([], _) => vec![vec!["mainnet".into()]],
        (layers, _) => vec![layers.to_vec()],
    };
    let mut documents = Vec::new();
    let mut timed = 0;
    for layers in presets {
        let preset = layers.join(" + ");
        let common = &Common { preset: layers, ..common.clone() };
        let values = match (&args.ty, &args.file) {
            (Some(ty), Some(file)) => {
                let catalogue = common.catalogue()?;
                let named = resolve(&catalogue, ty)?;
                let bytes = args.input.one_valid_value(file, &named, &catalogue)?;
                vec![(named, bytes)]
            }
            _ => generated(args, common)?,
        };
        let types: Vec<_> = values.iter().map(|(named, _)| named.clone()).collect();
        let codecs = choice.open(
            common,
            &types,
            if args.codecs.is_empty() { Extend::ForeignTypes } else { Extend::AllTypes },
        )?;
        let mut checker =
            Checker::new(&codecs, Limits { time: Duration::from_secs(300), memory: 8 << 30 })?;
        for (named, bytes) in &values {
            note!("timing {} of the {preset} preset, {} bytes", named.name, bytes.len());
            let results = checker.measure(named, bytes, args.time.as_secs_f64())?;
            timed += results.iter().flatten().count();
            let results: Vec<_> =
                codecs.iter().map(|codec| &*codec.info().name).zip(results).collect();
            if !common.json {
                say!(
                    "\n{} ({preset}), {}: the median, and half the range from the 10th to the 90th percentile",
                    named.name,
                    HumanBytes(bytes.len() as u64)
                );
                output::table(
                    &[
                        "codec",
                        "unmarshal",
                        "marshal",
                        "into a used buffer",
                        "root",
                        "held",
                        "each edited clone",
                    ],
                    &results.iter().map(row).collect::<Vec<_>>(),
                );
            }
            let results: Value =
                results.iter().map(|(name, result)| (*name, document(result))).collect();
            documents.push(json!({"type": named.name, "preset": preset, "bytes": bytes.len(), "codecs": results}));
        }
    }
    if common.json {
        output::json(&documents);
    }
    ensure!(
        timed > 0,
        "nothing was timed: no chosen codec has these types and gives the right results"
    );
    Ok(Outcome::NothingNew)
}

/// The 10th, 50th and 90th percentiles.
fn percentiles(samples: &Option<Vec<f64>>) -> Option<[f64; 3]> {
    let mut samples = samples.clone().filter(|samples| !samples.is_empty())?;
    samples.sort_by(f64::total_cmp);
    Some([1, 5, 9].map(|tenths| samples[samples.len() * tenths / 10]))
}

fn row((name, result): &(&str, Result<Measurement, String>)) -> Vec<String> {
    let Ok(it) = result else {
        return vec![name.to_string(), result.clone().err().unwrap_or_default()];
    };
    let time = |samples| {
        percentiles(samples).map(|[low, median, high]| {
            format!(
                "{:.1?} ±{:.0}%",
                Duration::from_nanos(median as u64),
                50.0 * (high - low) / median.max(1.0)
            )
        })
    };
    let sizes = [it.held_bytes, it.clone_bytes]
        .map(|bytes| bytes.map(|bytes| HumanBytes(bytes as u64).to_string()));
    let cells = [&it.unmarshal, &it.marshal, &it.marshal_reused, &it.root]
        .map(time)
        .into_iter()
        .chain(sizes);
    [name.to_string()].into_iter().chain(cells.map(|cell| cell.unwrap_or("-".into()))).collect()
}

fn document(result: &Result<Measurement, String>) -> Value {
    let time = |samples| {
        percentiles(samples)
            .map(|[low, median, high]| json!({"p10_ns": low, "median_ns": median, "p90_ns": high}))
    };
    match result {
        Err(reason) => json!({"timed": false, "reason": reason}),
        Ok(it) => json!({
            "timed": true, "unmarshal": time(&it.unmarshal), "marshal": time(&it.marshal), "marshal_reused": time(&it.marshal_reused),
            "root": time(&it.root), "held_bytes": it.held_bytes, "clone_bytes": it.clone_bytes,
        }),
    }
}
