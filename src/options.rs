//! Flags that several subcommands share.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use serde::{Deserialize, Serialize};
use sszdiff_codecs::{Codec, CodecInfo, Extend, Limits, Operation, Registry, in_own_process};
use sszdiff_corpus_generator::Inputs;
use sszdiff_reporter::{KnownList, Signature};
use sszdiff_schema::{Catalogue, NamedType, Preset, did_you_mean};

use crate::output;

#[derive(Args, Clone)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Read more types from a .py or .md file in the spec's notation. May be repeated
    #[arg(long, global = true, value_name = "FILE")]
    pub schema: Vec<PathBuf>,
    /// The fork that the schemas build on, and whose types need no prefix [default: the one in a path such as specs/electra/]
    #[arg(long, global = true, value_name = "NAME")]
    pub fork: Option<String>,
    /// The sizes of the consensus types: mainnet, minimal, gnosis, or a YAML or JSON file or a folder. May be repeated [default: mainnet]
    #[arg(long, global = true, value_name = "NAME|PATH")]
    pub preset: Vec<String>,
    /// Print one JSON document; progress goes to standard error
    #[arg(long, global = true)]
    pub json: bool,
}

impl Common {
    /// A sweep that is a check takes lists to a chain's sizes, except on the preset that is for quick tests.
    pub fn with_real_sizes(&self, inputs: Inputs) -> Inputs {
        if self.preset.iter().any(|layer| layer == "minimal") {
            inputs
        } else {
            inputs.with_registries()
        }
    }

    pub fn registry(&self) -> Registry {
        Registry::default().with_preset_layers(&self.preset).with_schemas(&self.schema)
    }

    pub fn catalogue(&self) -> Result<Catalogue> {
        let catalogue = self.catalogue_of(Preset::load_layers(&self.preset)?)?;
        for note in catalogue.notes().iter() {
            output::note_once(note);
        }
        Ok(catalogue)
    }

    /// The user's schemas, under a preset that the user may not have chosen.
    pub fn catalogue_of(&self, preset: Preset) -> Result<Catalogue> {
        Ok(Catalogue::load_on_fork(preset, self.fork.as_deref(), &self.schema)?)
    }
}

/// The type for a name or an expression on the command line.
pub fn resolve(catalogue: &Catalogue, name_or_expression: &str) -> Result<NamedType> {
    let named = catalogue.resolve(name_or_expression)?;
    catalogue.refuse_idle_preset()?;
    Ok(named)
}

#[derive(Args, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TypeChoice {
    /// Names, globs or expressions [default: the types of --schema, or else of --fork, or else the whole catalogue]
    #[arg(long, value_name = "GLOB,..")]
    pub types: Vec<String>,
}

impl TypeChoice {
    pub fn select(&self, catalogue: &Catalogue) -> Result<Vec<NamedType>> {
        let types = match (&self.types[..], catalogue.fork()) {
            ([], fork) => match (catalogue.user_types()?, fork) {
                (own, _) if !own.is_empty() => own,
                (_, Some(fork)) => catalogue.select(&format!("{fork}.*"))?,
                _ => catalogue.all()?,
            },
            (patterns, _) => catalogue.select(&patterns.join(","))?,
        };
        catalogue.refuse_idle_preset()?;
        Ok(types)
    }
}

#[derive(Args, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct CodecChoice {
    /// Names from `sszdiff codecs`, `all` for those that are ready, or `cmd:PROGRAM ARGS` [default: the Rust libraries]
    #[arg(long, value_name = "A,B")]
    pub codecs: Vec<String>,
}

impl CodecChoice {
    pub fn is_default(&self) -> bool {
        self.codecs.is_empty()
    }

    fn choices(&self) -> impl Iterator<Item = &str> {
        self.codecs.iter().flat_map(|list| Registry::split(list))
    }

    pub fn has_command(&self) -> bool {
        self.choices().any(|choice| Registry::command_of(choice).is_some())
    }

    /// Whether the user asked for this codec in particular. One that comes with the default or with
    /// `all` may lack the chosen types.
    pub fn requires(&self, codec: &str) -> bool {
        let comes_with_all = || {
            self.choices().any(|choice| choice == "all")
                && all_ready(&Registry::default()).iter().any(|name| name == codec)
        };
        !self.is_default() && !comes_with_all()
    }

    pub fn open(
        &self,
        common: &Common,
        types: &[NamedType],
        extend: Extend,
    ) -> Result<Vec<Arc<dyn Codec>>> {
        let registry = common.registry();
        let mut choices = Vec::new();
        for choice in self.choices() {
            match choice {
                "all" => choices.extend(all_ready(&registry)),
                choice => choices.push(choice.into()),
            }
        }
        if self.is_default() {
            choices.extend(Registry::built_in().iter().map(|codec| codec.info().name.clone()));
        }
        ensure!(!choices.is_empty(), "--codecs names no codec; `sszdiff codecs` lists them");
        // Each has to start a child and wait for its greeting.
        let opened: Vec<_> = std::thread::scope(|scope| {
            let registry = &registry;
            let open = |choice| scope.spawn(move || registry.open(choice, types, extend));
            let threads: Vec<_> = choices.iter().map(String::as_str).map(open).collect();
            threads
                .into_iter()
                .map(|thread| thread.join().expect("opening a codec does not panic"))
                .collect()
        });
        let mut codecs: Vec<Arc<dyn Codec>> = Vec::new();
        for codec in opened {
            let codec = codec?;
            ensure!(
                codecs.iter().all(|other| other.info().name != codec.info().name),
                "codec `{}` is chosen twice",
                codec.info().name
            );
            if let Some(change) = codec.change_since_build() {
                let name = &codec.info().name;
                output::warn_once(&format!("{change} since {name} was set up"));
            }
            if let Some(note) = note_on_left_out(codec.info()) {
                output::warn_once(&note);
            }
            codecs.push(codec);
        }
        Ok(codecs)
    }

    /// As [`open`](Self::open), for a command without a supervisor: an input that kills a Rust
    /// library then costs only a child.
    pub fn open_isolated(
        &self,
        common: &Common,
        types: &[NamedType],
        extend: Extend,
    ) -> Result<Vec<Arc<dyn Codec>>> {
        Ok(self.open(common, types, extend)?.iter().map(in_own_process).collect())
    }
}

/// Every run says where a client is not built as it ships.
pub fn note_on_left_out(codec: &CodecInfo) -> Option<String> {
    let names = codec.left_out.join(", ");
    let note = format!("{} is not built as it ships: its manifest leaves out {names}", codec.name);
    (!names.is_empty()).then_some(note)
}

/// The names that `all` stands for.
fn all_ready(registry: &Registry) -> Vec<String> {
    let pinned = registry.list().into_iter().filter(|it| it.ready && !it.name.contains('@'));
    pinned.map(|listed| listed.name).collect()
}

#[derive(Args, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct KnownChoice {
    /// Divergences that do not fail the command [default: the shipped list]
    #[arg(long, value_name = "FILE|none")]
    pub known: Option<String>,
}

impl KnownChoice {
    pub fn load(&self) -> Result<KnownList> {
        let known = KnownList::load(self.known.as_deref())?;
        for (entry, number) in known.entries().iter().zip(1..) {
            if entry.operation == Signature::ANY_OPERATION {
                continue;
            }
            parse_operation(&entry.operation).map_err(|cause| {
                anyhow!("{}: entry {number}: {cause}", self.known.as_deref().unwrap_or_default())
            })?;
        }
        Ok(known)
    }
}

#[derive(Args)]
pub struct WorkerChoice {
    /// Threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    workers: Option<u16>,
}

impl WorkerChoice {
    pub fn count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, std::num::NonZero::get);
        self.workers.map_or_else(cores, usize::from)
    }
}

#[derive(Args, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LimitChoice {
    /// The time allowed for one input, for each started MiB of it [default: 10s]
    #[arg(long, value_parser = humantime::parse_duration, value_name = "DURATION")]
    pub timeout: Option<std::time::Duration>,
    /// The memory allowed for one input, on top of 256 times its size [default: 32MB]
    #[arg(long, value_parser = parse_bytes, value_name = "BYTES")]
    pub max_memory: Option<usize>,
}

impl LimitChoice {
    pub fn limits(&self) -> Limits {
        let default = Limits::default();
        Limits {
            time: self.timeout.unwrap_or(default.time),
            memory: self.max_memory.unwrap_or(default.memory),
        }
    }
}

/// A number of bytes, as in `4096`, `64KB` or `2GiB`. Every unit is a power of 1024.
pub fn parse_bytes(text: &str) -> Result<usize, String> {
    let text = text.trim().to_lowercase();
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|prefix| *prefix == unit.trim().trim_end_matches('b').trim_end_matches('i'));
    let bytes = digits
        .parse::<usize>()
        .ok()
        .zip(power)
        .and_then(|(count, power)| count.checked_mul(1 << (10 * power)));
    bytes.ok_or_else(|| "expected a size such as 4096, 64KB or 2GB".into())
}

/// As [`parse_bytes`], up to the size of the largest input.
pub fn parse_data_len(text: &str) -> Result<usize, String> {
    let most = sszdiff_corpus_generator::MAX_SMALLEST_ENCODING;
    parse_bytes(text).and_then(|bytes| {
        if bytes <= most { Ok(bytes) } else { Err(format!("the most is {most} bytes")) }
    })
}

/// A state with more would pass the size of the largest input.
pub fn parse_validators(text: &str) -> Result<usize, String> {
    const MOST: usize = 4_000_000;
    text.trim()
        .replace('_', "")
        .parse()
        .ok()
        .filter(|count| *count <= MOST)
        .ok_or_else(|| format!("expected a number of validators up to {MOST}"))
}

pub fn parse_operation(name: &str) -> Result<Operation, String> {
    let names = Operation::EVERY.iter().map(|operation| operation.name());
    Operation::from_name(name)
        .ok_or_else(|| format!("unknown operation `{name}`{}", did_you_mean(name, names)))
}
