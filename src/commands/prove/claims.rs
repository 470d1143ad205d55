//! Whether a proof file's `paths` lead to its indices in its `type`.
//!
//! The nodes alone only prove that some indices hold some leaves. A reader trusts the names beside them.

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::Value;
use sszdiff_reference::{GeneralizedIndex, generalized_index};
use sszdiff_reporter::printable;
use sszdiff_schema::{NamedType, Preset, Type};

use crate::options::Common;

/// A path through several unions has one reading for each choice of their options.
const MAX_READINGS: usize = 1024;
const MAX_STEPS: usize = 128;

pub enum Claims {
    /// Each path, with the position of its index among the proof's.
    Hold { type_name: String, paths: Vec<(String, usize)> },
    /// Why the file's paths cannot be checked.
    Unchecked(String),
    /// Which path is not what the file says.
    False(String),
}

pub fn check(document: &Value, indices: &[GeneralizedIndex], common: &Common) -> Result<Claims> {
    let (type_name, paths) = match (&document["type"], &document["paths"]) {
        (Value::Null, _) | (_, Value::Null) => {
            return Ok(Claims::Unchecked("the file has no `type` or no `paths`".into()));
        }
        (type_name, paths) => (
            type_name.as_str().context("`type` is no string")?,
            paths.as_object().context("`paths` is no object")?,
        ),
    };
    let mut positions = Vec::new();
    for (path, stated) in paths {
        let stated = index(stated).context("in `paths`")?;
        let Some(position) = indices.iter().position(|proved| *proved == stated) else {
            return Ok(Claims::False(format!("`{path}` has index {stated}, which is not proved")));
        };
        positions.push((path.clone(), position));
    }
    let presets = match (&common.preset[..], document["preset"].as_str()) {
        ([_, ..], _) => vec![common.catalogue()?.preset().clone()],
        ([], Some(name)) if Preset::BUILT_IN_NAMES.contains(&name) => vec![Preset::load(name)?],
        // A file from anyone never decides which other files are read.
        ([], Some(_)) => {
            return Ok(Claims::Unchecked("its preset is a file; give --preset".into()));
        }
        ([], None) => vec![Preset::mainnet(), Preset::minimal()],
    };
    let mut first_mismatch = None;
    for preset in presets {
        let preset_name = preset.name().to_string();
        let named = match common.catalogue_of(preset)?.resolve(type_name) {
            Ok(named) => named,
            Err(error) => return Ok(Claims::Unchecked(format!("{error}; give its --schema"))),
        };
        let type_name = format!("{} ({preset_name})", named.name);
        match positions.iter().find_map(|(path, at)| mismatch(&named, path, &indices[*at])) {
            None => return Ok(Claims::Hold { type_name, paths: positions }),
            Some(mismatch) => first_mismatch.get_or_insert(format!("in {type_name}, {mismatch}")),
        };
    }
    Ok(Claims::False(first_mismatch.unwrap_or_default()))
}

fn mismatch(named: &NamedType, path: &str, stated: &GeneralizedIndex) -> Option<String> {
    match generalized_index(&named.ty, path) {
        Ok(index) if index == *stated => None,
        Ok(index) => Some(format!("`{path}` has index {index}, not {stated}")),
        Err(_) if readings(&named.ty, path).any(|index| index == *stated) => None,
        Err(error) => Some(error.to_string()),
    }
}

/// The indices that `path` can have, where `data` names the payload of whichever option a union holds.
fn readings(ty: &Type, path: &str) -> impl Iterator<Item = GeneralizedIndex> {
    let mut readings = vec![String::new()];
    let steps: Vec<&str> = path.trim().trim_start_matches('.').split('.').collect();
    if steps.len() > MAX_STEPS {
        readings.clear();
    }
    for step in steps {
        let mut spellings = vec![format!(".{step}")];
        if let Some(positions) =
            step.strip_prefix("data").filter(|it| !it.starts_with(char::is_alphanumeric))
        {
            spellings.extend((0..=i8::MAX).map(|selector| format!("[{selector}]{positions}")));
        }
        let continuations = |start: &String| {
            // Only a union has a selector, and a list's position is no reading of `data`.
            let is_union = generalized_index(ty, &format!("{start}.__selector__")).is_ok();
            let spellings = if is_union { &spellings[..] } else { &spellings[..1] };
            spellings.iter().map(|spelling| format!("{start}{spelling}")).collect::<Vec<_>>()
        };
        let longer = readings.iter().flat_map(continuations);
        readings =
            longer.filter(|it| generalized_index(ty, it).is_ok()).take(MAX_READINGS).collect();
    }
    readings.into_iter().filter_map(move |reading| generalized_index(ty, &reading).ok())
}

const MAX_INDEX_DIGITS: usize = 2500;

pub fn index(decimal: &Value) -> Result<GeneralizedIndex> {
    let digits = decimal.as_str().map_or_else(|| decimal.to_string(), String::from);
    ensure!(digits.len() <= MAX_INDEX_DIGITS, "an index has at most {MAX_INDEX_DIGITS} digits");
    digits.trim().parse().map_err(|_| anyhow!("`{}` is not a decimal index", printable(&digits)))
}
