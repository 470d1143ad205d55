//! What a case says of its bytes, and whether the reference says the same.

use std::path::Path;

use serde_json::Value as Json;
use sszdiff_reference::{Value, View};
use sszdiff_schema::{Type, text};

use super::case::{SERIALIZED, Source, VectorCase};
use super::fixtures;
use crate::values::{MAX_INPUT_BYTES, read_input, yaml};

/// What the reference makes of a case.
pub enum VectorOutcome {
    /// The reason why the case is not run.
    Skipped(String),
    /// How the reference differs from the case's files.
    Failed(String),
    /// The case has nothing that a codec could be given, as when it names an illegal type.
    Passed,
    /// It agrees with the case's files, and codecs can now be given these bytes.
    #[allow(missing_docs)]
    PassedWith { bytes: Vec<u8>, is_valid: bool },
}

impl VectorCase {
    /// Reads its files, and holds the reference against them.
    #[doc(hidden)]
    pub fn check(&self) -> VectorOutcome {
        match (&self.ty, &self.source) {
            (_, Source::Faulty(why)) => VectorOutcome::Failed(why.clone()),
            (Err(reason), _) => VectorOutcome::Skipped(reason.clone()),
            (Ok(None), _) => VectorOutcome::Passed,
            (Ok(Some(named)), _) => match checked_bytes(self, &named.ty) {
                Ok(bytes) => VectorOutcome::PassedWith { bytes, is_valid: self.is_valid },
                Err(why) => VectorOutcome::Failed(why),
            },
        }
    }
}

struct Expected {
    bytes: Vec<u8>,
    /// Each with where it stands.
    roots: Vec<(&'static str, Json)>,
    /// As JSON text, with where it stands.
    value: Option<(&'static str, String)>,
}

/// The case's bytes, if the reference agrees with all that the case says of them.
fn checked_bytes(case: &VectorCase, ty: &Type) -> Result<Vec<u8>, String> {
    let Expected { bytes, roots, value } = match &case.source {
        Source::Fixture => of_fixture(&case.path, case.is_valid)?,
        _ => of_folder(&case.path)?,
    };
    let view = match (View::new(ty, &bytes), case.is_valid) {
        (Ok(view), true) => view,
        (Err(_), false) => return Ok(bytes),
        (Ok(_), false) => return Err("accepts an invalid case".into()),
        (Err(violation), true) => return Err(format!("rejects a valid case: {violation}")),
    };
    if Value::decode(ty, &bytes).map_err(|violation| violation.to_string())?.encode() != bytes {
        return Err("encodes the decoded value differently".into());
    }
    for (place, root) in roots {
        let root =
            root.as_str().and_then(|root| text::parse_hex(root).ok()).filter(|it| it.len() == 32);
        let root = root.ok_or(format!("{place} holds no `root` of 32 bytes"))?;
        if root != view.root() {
            let [own, stated] = [hex::encode(view.root()), hex::encode(root)];
            return Err(format!("the root is 0x{own}, and {place} has 0x{stated}"));
        }
    }
    if let Some((place, json)) = value {
        let value = Value::from_json_text(ty, &json, MAX_INPUT_BYTES);
        if value.map_err(|error| format!("{place}: {error}"))?.encode() != bytes {
            return Err(format!("{place} holds another value"));
        }
    }
    Ok(bytes)
}

fn of_folder(dir: &Path) -> Result<Expected, String> {
    let bytes = read_input(&dir.join(SERIALIZED)).map_err(|error| error.to_string())?;
    let mut roots = Vec::new();
    for file in ["roots.yaml", "meta.yaml"] {
        if let Some(json) = yaml_as_json(&dir.join(file))? {
            let document: Json =
                serde_json::from_str(&json).map_err(|it| format!("{file}: {it}"))?;
            roots.push((file, document["root"].clone()));
        }
    }
    let value = yaml_as_json(&dir.join("value.yaml"))?.map(|json| ("value.yaml", json));
    Ok(Expected { bytes, roots, value })
}

/// `None` if there is no such file.
fn yaml_as_json(path: &Path) -> Result<Option<String>, String> {
    if !path.exists() {
        return Ok(None);
    }
    let text = text::read(path, MAX_INPUT_BYTES as u64).map_err(|error| error.to_string())?;
    yaml::to_json(&text).map(Some).map_err(|cause| format!("{}: {cause}", path.display()))
}

fn of_fixture(path: &Path, is_valid: bool) -> Result<Expected, String> {
    let fixture = fixtures::read(path)?;
    let serialized = fixture["serialized"].as_str().ok_or("`serialized` is no string")?;
    Ok(Expected {
        bytes: text::parse_hex(serialized).map_err(|error| format!("`serialized`: {error}"))?,
        roots: Vec::from_iter(is_valid.then(|| ("the fixture", fixture["root"].clone()))),
        value: is_valid.then(|| ("`value`", fixture["value"].to_string())),
    })
}
