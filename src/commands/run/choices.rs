//! The flags that decide what a run does. They are stored with it, so that `--resume` needs none.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sszdiff_codecs::{Extend, Operation};
use sszdiff_corpus_generator::{Inputs, Large, Mix, random_types};
use sszdiff_engine::{Campaign, Shard, Sweeping};
use sszdiff_reporter::RunRecord;
use sszdiff_schema::{Catalogue, NamedType};

use crate::options::{
    CodecChoice, Common, KnownChoice, LimitChoice, TypeChoice, parse_data_len, parse_operation,
    parse_validators,
};

const DEFAULT_DURATION: Duration = Duration::from_secs(30);
/// Mainnet's registry has passed 2^20.
const DEFAULT_VALIDATORS: [usize; 2] = [250_000, 1_100_000];
/// A run that began before the sweep had revisions goes on with the default of its own time.
const EARLIER_DEFAULT_VALIDATORS: [usize; 2] = [250_000, 1_000_000];

#[derive(clap::Args, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Choices {
    #[command(flatten)]
    #[serde(flatten)]
    types: TypeChoice,
    #[command(flatten)]
    #[serde(flatten)]
    codecs: CodecChoice,
    /// Invent this many types from the seed. They replace the default types, or join --types
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    random_types: Option<u16>,
    /// Also build the Rust libraries for catalogue types that they were not compiled with
    #[arg(long)]
    build_missing: bool,
    /// Run the sweep, a fixed list of cases for every part of every type, and end. Without this flag, it is among the first inputs
    #[arg(long, conflicts_with_all = ["duration", "iterations", "large", "corpus"])]
    sweep: bool,
    /// How long to run, as in 90s, 10m or 2days, counting the time before a --resume too [default: 30s]
    #[arg(long, value_parser = humantime::parse_duration, conflicts_with = "iterations")]
    duration: Option<Duration>,
    /// How many inputs to run, over all shards
    #[arg(long, value_name = "N")]
    iterations: Option<NonZero<u64>>,
    /// Decides every input [default: a new one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The weights of the three kinds of input [default: 30,60,10]
    #[arg(long, value_name = "VALID,MUTATED,RAW", value_parser = |text: &str| text.parse::<Mix>().map(|mix| mix.to_string()))]
    mix: Option<String>,
    /// The size of the largest input, for types whose smallest encoding is smaller [default: mostly 16384, and a few up to 10 MiB]
    #[arg(long, value_name = "N", value_parser = parse_data_len)]
    max_data_len: Option<usize>,
    /// The share of inputs that are lists at their real limits or mainnet-size states, as in 0.1%
    #[arg(long, value_name = "SHARE", value_parser = parse_one_in)]
    large: Option<u64>,
    /// The sizes of those states [default: 250000,1100000]
    #[arg(long, value_name = "N,..", value_delimiter = ',', value_parser = parse_validators)]
    validators: Vec<usize>,
    /// Operations to leave out, as in prove,root-keccak
    #[arg(long, value_name = "OPERATION,..", value_delimiter = ',', value_parser = |name: &str| parse_operation(name).map(|it| it.name().to_string()))]
    skip: Vec<String>,
    /// Run only part I of N, counting from 0. `auto` for I, or alone, reads Slurm's or Kubernetes' variables
    #[arg(long, value_name = "I/N", value_parser = |text: &str| parse_shard(text).map(|shard| shard.to_string()))]
    shard: Option<String>,
    /// A corpus store: its files are starting points, and inputs with new behaviour are added
    #[arg(long, value_name = "DIR")]
    pub corpus: Option<PathBuf>,
    #[command(flatten)]
    #[serde(flatten)]
    pub known: KnownChoice,
    #[command(flatten)]
    #[serde(flatten)]
    limits: LimitChoice,
    #[arg(skip)]
    schema: Vec<PathBuf>,
    #[arg(skip)]
    #[serde(skip_serializing_if = "Option::is_none")]
    fork: Option<String>,
    #[arg(skip)]
    preset: Option<StoredPreset>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
enum StoredPreset {
    One(String),
    Layers(Vec<String>),
}

impl StoredPreset {
    fn of(layers: &[String]) -> Option<Self> {
        match layers {
            [] => None,
            [one] => Some(Self::One(one.clone())),
            _ => Some(Self::Layers(layers.into())),
        }
    }

    fn layers(&self) -> Vec<String> {
        match self {
            Self::One(one) => vec![one.clone()],
            Self::Layers(layers) => layers.clone(),
        }
    }
}

fn parse_one_in(share: &str) -> Result<u64, String> {
    let (number, whole) =
        share.trim().strip_suffix('%').map_or((share, 1.0), |percent| (percent, 100.0));
    let share = number
        .trim()
        .parse::<f64>()
        .ok()
        .map(|number| number / whole)
        .filter(|share| *share > 0.0 && *share <= 1.0);
    share
        .map(|share| share.recip().round() as u64)
        .ok_or_else(|| "expected a share above 0 and up to 1, as in 0.001 or 0.1%".into())
}

fn parse_shard(text: &str) -> Result<Shard, String> {
    let variable = |name: &str| std::env::var(name).ok()?.parse::<u64>().ok();
    let (index, count) = text.split_once('/').unwrap_or((text, "auto"));
    let number = |text: &str, automatic: Option<u64>, source: &str| match text.trim() {
        "auto" => automatic.ok_or(format!("`auto` needs {source}")),
        digits => digits.parse().map_err(|_| "expected I/N, as in 0/4".to_string()),
    };
    let own_index = variable("SLURM_ARRAY_TASK_ID").or(variable("JOB_COMPLETION_INDEX"));
    let index = number(index, own_index, "SLURM_ARRAY_TASK_ID or JOB_COMPLETION_INDEX")?;
    let count =
        number(count, variable("SLURM_ARRAY_TASK_COUNT"), "SLURM_ARRAY_TASK_COUNT; write I/N")?;
    Shard::new(index, count).ok_or(format!("there is no shard {index} of {count}: I counts from 0"))
}

impl Choices {
    /// Takes in the common flags, then whatever is not given from `stored`, and settles the seed.
    pub fn completed(self, common: &Common, stored: Option<&Value>) -> Result<Self> {
        let has_end = self.duration.is_some() || self.iterations.is_some();
        let names_codecs = !self.codecs.is_default();
        let given = Self {
            schema: common.schema.clone(),
            fork: common.fork.clone(),
            preset: StoredPreset::of(&common.preset),
            ..self
        };
        let mut own = serde_json::to_value(given)
            .context("the paths of --schema and --corpus are stored with the run")?;
        for (key, value) in stored.and_then(Value::as_object).into_iter().flatten() {
            let is_given = ![Value::Null, json!([]), json!(false)].contains(&own[key])
                || has_end && ["duration", "iterations"].contains(&&**key);
            if !is_given {
                own[key] = value.clone();
            }
        }
        let mut choices: Self =
            serde_json::from_value(own).context("the stored run's arguments")?;
        // A report folder may come from anyone, so no command in it is ever run.
        ensure!(
            names_codecs || !choices.codecs.has_command(),
            "the run used a command as a codec; give --codecs again to resume it"
        );
        if choices.sweep {
            // The sweep draws nothing, so its shards need not agree on a seed.
            choices.seed.get_or_insert(0);
        }
        ensure!(
            choices.seed.is_some() || choices.shard()?.count() == 1,
            "shards divide one campaign only if they share a --seed"
        );
        choices.seed.get_or_insert_with(fresh_seed);
        Ok(choices)
    }

    fn shard(&self) -> Result<Shard> {
        self.shard.as_deref().map_or(Ok(Shard::WHOLE), parse_shard).map_err(|cause| anyhow!(cause))
    }

    fn mix(&self) -> Result<Mix> {
        self.mix.as_deref().map_or(Ok(Mix::default()), str::parse).map_err(|cause| anyhow!(cause))
    }

    fn large(&self, stored: Option<&RunRecord>) -> Option<Large> {
        let validators = match stored {
            _ if !self.validators.is_empty() => self.validators.clone(),
            Some(run) if !run.settings.contains_key("sweep") => EARLIER_DEFAULT_VALIDATORS.into(),
            _ => DEFAULT_VALIDATORS.into(),
        };
        self.large.map(|one_in| Large { one_in, validators })
    }

    fn common(&self) -> Common {
        Common {
            schema: self.schema.clone(),
            fork: self.fork.clone(),
            preset: self.preset.iter().flat_map(StoredPreset::layers).collect(),
            json: false,
        }
    }

    /// The types that `--types` names one by one.
    pub fn named_in_full(&self) -> Result<Vec<NamedType>> {
        Ok(self.common().catalogue()?.named_in_full(&self.types.types.join(","))?)
    }

    /// `stored` is the run that it is to continue.
    pub fn campaign(&self, stored: Option<&RunRecord>) -> Result<Campaign> {
        let common = self.common();
        let seed = self.seed.unwrap_or_default();
        let only_random =
            self.random_types.is_some() && self.types.types.is_empty() && self.schema.is_empty();
        let mut types =
            if only_random { Vec::new() } else { self.types.select(&common.catalogue()?)? };
        // The globs of a run that began in format 1, which has no such setting, matched no wire type.
        if stored.is_some_and(|run| !run.settings.contains_key("inputs")) {
            types.retain(|named| !Catalogue::is_wire_type(&named.name));
        }
        if stored.is_some_and(|run| !run.settings.contains_key("catalogue")) {
            types.retain(|named| Catalogue::is_in_first_revision(&named.name));
        }
        types.extend(random_types(seed, self.random_types.unwrap_or(0).into()));
        let mut inputs = Inputs::new(
            seed,
            types,
            self.mix()?,
            self.max_data_len.unwrap_or(Inputs::DEFAULT_MAX_DATA_LEN),
        )
        .map_err(|cause| anyhow!(cause))?;
        if self.max_data_len.is_none() {
            inputs = inputs.with_long_tail();
        }
        if self.sweep {
            inputs = common.with_real_sizes(inputs);
        }
        if let Some(large) = self.large(stored) {
            inputs = inputs.with_large(large).map_err(|cause| anyhow!("--large: {cause}"))?;
        }
        let codecs = self.codecs.open(
            &common,
            inputs.types(),
            if self.build_missing { Extend::AllTypes } else { Extend::ForeignTypes },
        )?;
        let mut campaign = Campaign::new(inputs, codecs);
        campaign.iterations = self.iterations.map(NonZero::get);
        campaign.sweeping = if self.sweep { Sweeping::Only } else { Sweeping::AmongRandom };
        let has_other_end = self.iterations.is_some() || self.sweep;
        campaign.duration = self.duration.or((!has_other_end).then_some(DEFAULT_DURATION));
        campaign.is_built_for_all_types = self.build_missing;
        campaign.shard = self.shard()?;
        campaign.limits = self.limits.limits();
        campaign.skipped = self.skip.iter().filter_map(|name| Operation::from_name(name)).collect();
        Ok(campaign)
    }

    pub fn codecs(&self) -> &CodecChoice {
        &self.codecs
    }
}

/// Short enough to type, and for a JSON reader to keep exact.
fn fresh_seed() -> u64 {
    use std::hash::BuildHasher;
    std::hash::RandomState::new().hash_one(0) >> 32
}
