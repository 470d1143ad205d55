mod progress;
mod summary;

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use progress::Progress;
use sha2::{Digest, Sha256};
use signal_hook::consts::{SIGINT, SIGTERM};
use sszdiff_codecs::Extend;
use sszdiff_corpus_generator::{Inputs, Mix, random_types};
use sszdiff_engine::Campaign;
use sszdiff_reporter::ReportFolder;

use super::Outcome;
use crate::options::{CodecChoice, Common, KnownChoice, LimitChoice, TypeChoice, parse_data_len};

const DEFAULT_DURATION: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    types: TypeChoice,
    #[command(flatten)]
    codecs: CodecChoice,
    /// Invent this many types from the seed. They replace the default types, or join --types
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    random_types: Option<u16>,
    /// Also build the Rust libraries for catalogue types that they were not compiled with
    #[arg(long)]
    build_missing: bool,
    /// How long to run, as in 90s, 10m or 2days [default: 30s]
    #[arg(long, value_parser = humantime::parse_duration, conflicts_with = "iterations")]
    duration: Option<Duration>,
    /// How many inputs to run
    #[arg(long, value_name = "N")]
    iterations: Option<NonZero<u64>>,
    /// Threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    workers: Option<u16>,
    /// Decides every input [default: a new one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The weights of the three kinds of input
    #[arg(long, value_name = "VALID,MUTATED,RAW", default_value_t)]
    mix: Mix,
    /// The size of the largest input, for types whose smallest encoding is smaller
    #[arg(long, value_name = "N", value_parser = parse_data_len, default_value_t = Inputs::DEFAULT_MAX_DATA_LEN)]
    max_data_len: usize,
    /// Write no more issue folders than this; further findings are still counted
    #[arg(long, value_name = "N", default_value_t = ReportFolder::DEFAULT_MAX_ISSUES)]
    max_issues: usize,
    /// How often to print a line, where the output is no terminal
    #[arg(long, value_parser = humantime::parse_duration, value_name = "DURATION", default_value = "5s")]
    stats_every: Duration,
    /// Where issues and the run's state go
    #[arg(long, value_name = "DIR", default_value = "sszdiff-report")]
    report_dir: PathBuf,
    #[command(flatten)]
    known: KnownChoice,
    #[command(flatten)]
    limits: LimitChoice,
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let seed = args.seed.unwrap_or_else(fresh_seed);
    let only_random =
        args.random_types.is_some() && args.types.types.is_empty() && common.schema.is_empty();
    let mut types =
        if only_random { Vec::new() } else { args.types.select(&common.catalogue()?)? };
    types.extend(random_types(seed, args.random_types.unwrap_or(0).into()));
    let known = args.known.load()?;
    let codecs = args.codecs.open(
        common,
        &types,
        if args.build_missing { Extend::AllTypes } else { Extend::ForeignTypes },
    )?;
    let _lock = ReportFolder::lock(&args.report_dir)?;
    let folder = ReportFolder::open(&args.report_dir, known, args.max_issues)?;
    let mut campaign = Campaign::new(
        Inputs::new(seed, types, args.mix, args.max_data_len).map_err(|cause| anyhow!(cause))?,
        codecs,
    );
    campaign.workers = args
        .workers
        .map_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get), usize::from);
    campaign.limits = args.limits.limits();
    campaign.iterations = args.iterations.map(NonZero::get);
    campaign.duration = args.duration.or(args.iterations.is_none().then_some(DEFAULT_DURATION));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, campaign.stop.clone())?;
    }
    let run = folder.begin_run(settings(args, &campaign))?;
    let mut progress = Progress::new(&campaign, &folder, &run, args.stats_every);
    let run = campaign.run(&folder, run, |event| progress.show(event))?;
    drop(progress);
    summary::show(&run, &folder, common.json)?;
    if run.totals.comparisons() == 0 {
        bail!(
            "nothing was compared: no input reached a codec that has its type; run longer, or narrow --types"
        );
    }
    Ok(Outcome::found_if(run.totals.issue_count(false) > 0))
}

/// Short enough to type, and for a JSON reader to keep exact.
fn fresh_seed() -> u64 {
    use std::hash::BuildHasher;
    std::hash::RandomState::new().hash_one(0) >> 32
}

fn settings(args: &Args, campaign: &Campaign) -> BTreeMap<String, String> {
    let types = campaign.inputs.types();
    let digest = types.iter().fold(Sha256::new(), |digest, named| {
        digest.chain_update(format!("{} {}\n", named.name, named.ty.structure()))
    });
    let codecs: Vec<_> = campaign
        .codecs
        .iter()
        .map(|codec| format!("{} {}", codec.info().name, codec.info().version))
        .collect();
    let settings = [
        ("seed", campaign.inputs.seed().to_string()),
        (
            "types",
            format!(
                "{} from {} on, with digest {}",
                types.len(),
                types[0].name,
                hex::encode(&digest.finalize()[..6])
            ),
        ),
        ("codecs", codecs.join(", ")),
        ("mix", args.mix.to_string()),
        ("max-data-len", args.max_data_len.to_string()),
        ("shard", campaign.shard.to_string()),
    ];
    settings.map(|(name, value)| (name.to_string(), value)).into()
}
