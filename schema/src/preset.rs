//! The constants that size the consensus types.

use std::collections::BTreeMap;
use std::path::Path;

use yaml_rust2::parser::{Event, Parser};

use crate::{SchemaError, did_you_mean, text};

const MAINNET: &str = include_str!("../presets/mainnet.yaml");
const MINIMAL: &str = include_str!("../presets/minimal.yaml");

/// A constant as written. It is evaluated only when a type needs it, since official presets
/// and configurations hold much that is no size.
#[derive(Clone, Debug)]
pub(crate) struct Constant {
    pub source: String,
    pub file: String,
    pub line: usize,
}

#[derive(Clone, Debug)]
pub struct Preset {
    name: String,
    pub(crate) base: BTreeMap<String, Constant>,
    /// What the user's file sets. It outranks a schema file's own constants; `base` does not.
    pub(crate) overrides: BTreeMap<String, Constant>,
}

impl Preset {
    pub fn mainnet() -> Self {
        Self::built_in("mainnet", &[MAINNET])
    }

    pub fn minimal() -> Self {
        Self::built_in("minimal", &[MAINNET, MINIMAL])
    }

    fn built_in(name: &str, layers: &[&str]) -> Self {
        let parse = |layer: &&str| constants(name, layer).expect("built-in presets are tested");
        Self {
            name: name.into(),
            base: layers.iter().flat_map(parse).collect(),
            overrides: BTreeMap::new(),
        }
    }

    fn named(name: &str) -> Option<Self> {
        match name {
            "mainnet" => Some(Self::mainnet()),
            "minimal" => Some(Self::minimal()),
            _ => None,
        }
    }

    /// `mainnet`, `minimal`, or the path of a YAML file.
    pub fn load(name_or_path: &str) -> Result<Self, SchemaError> {
        if let Some(preset) = Self::named(name_or_path) {
            return Ok(preset);
        }
        let path = Path::new(name_or_path);
        if !path.exists() && path.extension().is_none() {
            let hint = did_you_mean(name_or_path, ["mainnet", "minimal"]);
            return Err(SchemaError::new(format!(
                "`{name_or_path}` is no preset and no file{hint}"
            )));
        }
        Self::from_yaml(name_or_path, &text::read(path, text::MAX_TEXT_BYTES)?)
    }

    /// Constants laid over mainnet's, or over those of the preset that `PRESET_BASE` names.
    pub fn from_yaml(file: &str, yaml: &str) -> Result<Self, SchemaError> {
        let overrides = constants(file, yaml)?;
        if overrides.is_empty() {
            return Err(SchemaError::at(file, 1, "a preset needs at least one `NAME: value` line"));
        }
        let base = match overrides.get("PRESET_BASE") {
            None => Self::mainnet(),
            Some(base) => Self::named(&base.source).ok_or_else(|| {
                SchemaError::at(file, base.line, "PRESET_BASE is `mainnet` or `minimal`")
            })?,
        };
        Ok(Self { name: file.into(), base: base.base, overrides })
    }

    /// `mainnet`, `minimal`, or the file's path.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// The scalars of the top-level mapping. Reading events keeps aliases from being expanded.
fn constants(file: &str, yaml: &str) -> Result<BTreeMap<String, Constant>, SchemaError> {
    let yaml = yaml.replace('\t', " ");
    let mut parser = Parser::new_from_str(&yaml);
    let mut found = BTreeMap::new();
    let mut depth = 0;
    let mut key: Option<String> = None;
    loop {
        let (event, mark) = parser
            .next_token()
            .map_err(|error| SchemaError::at(file, error.marker().line(), error.info()))?;
        let failed = |message: String| Err(SchemaError::at(file, mark.line(), message));
        let source = match (event, depth) {
            (Event::StreamEnd, _) => return Ok(found),
            (Event::Scalar(..) | Event::SequenceStart(..) | Event::Alias(_), 0) => {
                return failed("expected `NAME: value` lines".into());
            }
            (Event::MappingStart(..) | Event::SequenceStart(..), _) => {
                depth += 1;
                if depth != 2 {
                    continue;
                }
                "'a list or mapping'".into()
            }
            (Event::MappingEnd | Event::SequenceEnd, _) => {
                depth -= 1;
                continue;
            }
            (Event::Alias(_), 1) => "'an alias'".into(),
            (Event::Scalar(text, ..), 1) => text,
            _ => continue,
        };
        match key.take() {
            None if found.contains_key(source.trim()) => {
                return failed(format!("`{source}` is set twice"));
            }
            None => key = Some(source.trim().into()),
            Some(name) => {
                found.insert(name, Constant { source, file: file.into(), line: mark.line() });
            }
        }
    }
}
