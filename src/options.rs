//! Flags that several subcommands share.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};
use clap::Args;
use sszdiff_codecs::{Codec, Registry};
use sszdiff_reporter::KnownList;
use sszdiff_schema::{Catalogue, NamedType, Preset};

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Read more types from a .py or .md file in the spec's notation. May be repeated
    #[arg(long, global = true, value_name = "FILE")]
    pub schema: Vec<PathBuf>,
    /// The sizes of the consensus types [default: mainnet]
    #[arg(long, global = true, value_name = "mainnet|minimal|FILE.yaml")]
    pub preset: Option<String>,
    /// Print one JSON document; progress goes to standard error
    #[arg(long, global = true)]
    pub json: bool,
}

impl Common {
    pub fn catalogue(&self) -> Result<Catalogue> {
        Ok(Catalogue::load(Preset::load(self.preset.as_deref().unwrap_or("mainnet"))?, &self.schema)?)
    }
}

#[derive(Args)]
pub struct TypeChoice {
    /// Names, globs or expressions [default: the types of --schema, or else the whole catalogue]
    #[arg(long, value_name = "GLOB,..")]
    pub types: Vec<String>,
}

impl TypeChoice {
    pub fn select(&self, catalogue: &Catalogue) -> Result<Vec<NamedType>> {
        if !self.types.is_empty() {
            return Ok(catalogue.select(&self.types.join(","))?);
        }
        let own = catalogue.user_types()?;
        Ok(if own.is_empty() { catalogue.all()? } else { own })
    }
}

#[derive(Args)]
pub struct CodecChoice {
    /// Names from `sszdiff codecs` [default: the Rust libraries]
    #[arg(long, value_name = "A,B")]
    pub codecs: Vec<String>,
}

impl CodecChoice {
    pub fn open(&self, _types: &[NamedType]) -> Result<Vec<Arc<dyn Codec>>> {
        if self.codecs.is_empty() {
            return Ok(Registry::built_in());
        }
        let mut codecs: Vec<Arc<dyn Codec>> = Vec::new();
        for name in self.codecs.iter().flat_map(|list| list.split(',')).map(str::trim) {
            let codec = Registry::default().open(name)?;
            if codecs.iter().any(|other| other.info().name == codec.info().name) {
                bail!("codec `{}` is chosen twice", codec.info().name);
            }
            codecs.push(codec);
        }
        Ok(codecs)
    }
}

#[derive(Args)]
pub struct KnownChoice {
    /// Divergences that do not fail the command [default: the shipped list]
    #[arg(long, value_name = "FILE|none")]
    pub known: Option<String>,
}

impl KnownChoice {
    pub fn load(&self) -> Result<KnownList> {
        Ok(KnownList::load(self.known.as_deref())?)
    }
}

/// A number of bytes, as in `4096`, `64KB` or `2GiB`. Every unit is a power of 1024.
pub fn parse_bytes(text: &str) -> Result<usize, String> {
    let text = text.trim().to_lowercase();
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let power = ["", "k", "m", "g", "t"].iter().position(|prefix| *prefix == unit.trim().trim_end_matches('b').trim_end_matches('i'));
    let bytes = digits.parse::<usize>().ok().zip(power).and_then(|(count, power)| count.checked_mul(1 << (10 * power)));
    bytes.ok_or_else(|| "expected a size such as 4096, 64KB or 2GB".into())
}

/// As [`parse_bytes`], up to the size of the largest input.
pub fn parse_data_len(text: &str) -> Result<usize, String> {
    let most = sszdiff_corpus_generator::MAX_SMALLEST_ENCODING;
    parse_bytes(text).and_then(|bytes| if bytes <= most { Ok(bytes) } else { Err(format!("the most is {most} bytes")) })
}
