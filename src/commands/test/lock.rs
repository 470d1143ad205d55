//! `sszdiff.lock`: what a client's check must compare. `docs/test.md` describes the file.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};
use sszdiff_codecs::Operation;
use sszdiff_corpus_generator::Sweep;
use sszdiff_engine::ComparedType;
use sszdiff_schema::text;

use crate::output;

const FORMAT: i64 = 1;
const MAX_BYTES: u64 = 256 << 20;
const HEADING: &str =
    "# What `sszdiff test` must compare. `sszdiff test --bless` writes this file.\n\n";
/// Stands for the names of a path's sites where none of them is reached.
pub const ALL_SITES: &str = "all";
/// Stands for the empty path.
const WHOLE_VALUE: &str = ".";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lock {
    format: i64,
    /// The [revision](Sweep::REVISION) of the sweep whose sites it names.
    pub sweep: u32,
    /// By preset, the `--types` that it was made with. Without any, the manifest chooses the types.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub chosen: BTreeMap<String, Vec<String>>,
    /// By preset and name.
    pub types: BTreeMap<String, BTreeMap<String, Promise>>,
}

/// What is compared of one type. Each list is one text, so that it takes one line.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Promise {
    pub client_type: Option<String>,
    pub operations: String,
    /// By `fork.Container.field`, what a field was given in place of all the values of its type.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub only: BTreeMap<String, String>,
    /// By path, the sites that are not reached.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub blocked: BTreeMap<String, String>,
}

/// The items of one of a promise's lists.
pub fn items(list: &str) -> impl Iterator<Item = &str> + Clone {
    list.split(',').map(str::trim).filter(|item| !item.is_empty())
}

impl Default for Lock {
    fn default() -> Self {
        Self {
            format: FORMAT,
            sweep: Sweep::REVISION,
            chosen: BTreeMap::new(),
            types: BTreeMap::new(),
        }
    }
}

impl Lock {
    /// `None` if there is no such file.
    pub fn read(file: &Path) -> Result<Option<Self>> {
        if !file.exists() {
            return Ok(None);
        }
        let source = text::read(file, MAX_BYTES)?;
        let located = |error: toml::de::Error| {
            let start = error.span().map_or(0, |span| span.start);
            let line = 1 + source.bytes().take(start).filter(|byte| *byte == b'\n').count();
            anyhow!(
                "{}:{line}: {}. Restore the file, or delete it and run `sszdiff test --bless`",
                file.display(),
                error.message()
            )
        };
        // A newer format may have keys that this one refuses, and the format is the better reason.
        let table: toml::Table = toml::from_str(&source).map_err(located)?;
        let format = table.get("format").and_then(toml::Value::as_integer).unwrap_or(FORMAT);
        ensure!(
            format <= FORMAT,
            "{} has format {format}, and this sszdiff reads up to {FORMAT}; upgrade sszdiff",
            file.display()
        );
        toml::from_str(&source).map(Some).map_err(located)
    }

    pub fn write(&self, file: &Path) -> Result<()> {
        let text = toml::to_string(self).context("the lock cannot be written as TOML")?;
        output::write_file(file, format!("{HEADING}{text}").as_bytes())
    }
}

impl From<&ComparedType> for Promise {
    fn from(compared: &ComparedType) -> Self {
        let mut operations: Vec<_> = compared.operations.iter().map(Operation::name).collect();
        operations.sort_unstable();
        let mut blocked = compared.blocked.clone();
        for (operation, value) in &compared.unanswered_probes {
            if compared.operations.contains(*operation) {
                let probe = format!("{} of {value}", operation.name());
                blocked.entry(String::new()).or_default().insert(probe);
            }
        }
        let blocked = blocked.iter().map(|(path, sites)| {
            let sites = match compared.reached_paths.contains(path) {
                true => Vec::from_iter(sites.iter().map(String::as_str)).join(", "),
                false => ALL_SITES.into(),
            };
            (if path.is_empty() { WHOLE_VALUE.into() } else { path.clone() }, sites)
        });
        Self {
            client_type: compared.symbol.clone(),
            operations: operations.join(", "),
            only: compared.only.iter().map(|(key, it)| (key.clone(), it.to_string())).collect(),
            blocked: blocked.collect(),
        }
    }
}
