//! What a case says of its bytes, and whether the reference says the same.

use std::path::Path;

use serde_json::{Value as Json, json};
use sszdiff_reference::{Value, View};
use sszdiff_schema::{Type, text};

use super::case::{SERIALIZED, Source, VectorCase};
use super::fixtures::{self, Subject};
use super::trees;
use crate::values::{MAX_INPUT_BYTES, read_input, yaml};

/// What the reference makes of a case.
pub enum VectorOutcome {
    /// The reason why the case is not run.
    Skipped(String),
    /// How the reference differs from the case's files.
    Failed(String),
    /// The case has nothing that a codec could be given, as when it names an illegal type.
    Passed,
    /// It agrees with the case's files, and codecs can now be given these bytes, and asked these probes.
    #[allow(missing_docs)]
    PassedWith { bytes: Vec<u8>, is_valid: bool, probes: Vec<Json> },
}

impl VectorCase {
    /// Reads its files, and holds the reference against them.
    #[doc(hidden)]
    pub fn check(&self) -> VectorOutcome {
        match (&self.ty, &self.source) {
            (_, Source::Faulty(why)) => VectorOutcome::Failed(why.clone()),
            (Err(reason), _) => VectorOutcome::Skipped(reason.clone()),
            (Ok(None), _) => VectorOutcome::Passed,
            (Ok(Some(named)), _) => self.outcome(&named.ty).unwrap_or_else(VectorOutcome::Failed),
        }
    }

    fn outcome(&self, ty: &Type) -> Result<VectorOutcome, String> {
        let is_valid = self.is_valid;
        let passed =
            |bytes, is_valid, probes| VectorOutcome::PassedWith { bytes, is_valid, probes };
        let Source::Fixture(id) = &self.source else {
            return Ok(passed(
                checked(of_folder(&self.path)?, ty, is_valid)?,
                is_valid,
                Vec::new(),
            ));
        };
        let file = fixtures::read(&self.path)?;
        let fixture = id.as_ref().map_or(&file, |id| &file[id]);
        match Subject::of(fixture) {
            Subject::Bytes | Subject::Declaration => {
                let bytes = checked(of_fixture(fixture, is_valid)?, ty, is_valid)?;
                Ok(passed(bytes, is_valid, Vec::new()))
            }
            Subject::Index => {
                trees::check_index(fixture, ty, is_valid).map(|()| VectorOutcome::Passed)
            }
            Subject::Proof => {
                let bytes = checked(of_fixture(fixture, true)?, ty, true)?;
                let probes = trees::check_proof(fixture, View::assume_valid(ty, &bytes), is_valid)?;
                Ok(passed(bytes, true, probes))
            }
            Subject::Document => Ok(match checked_document(fixture, ty, is_valid)? {
                Some(bytes) => passed(bytes, true, json_probes()),
                None => VectorOutcome::Passed,
            }),
        }
    }
}

/// The value of a valid document. The reference also reads looser forms, so a document is valid
/// only if it is also what the reference writes.
fn checked_document(fixture: &Json, ty: &Type, is_valid: bool) -> Result<Option<Vec<u8>>, String> {
    let document = &fixture["document"];
    let read = Value::from_json_text(ty, &document.to_string(), MAX_INPUT_BYTES);
    let read = read.map_err(|error| error.to_string()).and_then(|value| {
        let bytes = value.encode();
        match View::assume_valid(ty, &bytes).to_json() {
            written if written == *document => Ok(bytes),
            written => Err(format!("it writes {written}")),
        }
    });
    match (read, is_valid) {
        (Ok(bytes), true) if bytes == serialized(fixture)? => Ok(Some(bytes)),
        (Ok(_), true) => Err("`document` holds another value than `serialized`".into()),
        (Ok(_), false) => Err("accepts an invalid document".into()),
        (Err(cause), true) => Err(format!("differs on a valid document: {cause}")),
        (Err(_), false) => Ok(None),
    }
}

/// A codec writes the value, and reads what the reference writes, which is the fixture's document.
fn json_probes() -> Vec<Json> {
    ["to-json", "from-json"].map(|name| json!({"operation": name, "request": {}})).into()
}

struct Expected {
    bytes: Vec<u8>,
    /// Each with where it stands.
    roots: Vec<(&'static str, Json)>,
    /// As JSON text, with where it stands.
    value: Option<(&'static str, String)>,
}

/// The case's bytes, if the reference agrees with all that the case says of them.
fn checked(expected: Expected, ty: &Type, is_valid: bool) -> Result<Vec<u8>, String> {
    let Expected { bytes, roots, value } = expected;
    let view = match (View::new(ty, &bytes), is_valid) {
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

/// The first layout writes a `value` in a form of its own, so there the root alone is compared.
fn of_fixture(fixture: &Json, is_valid: bool) -> Result<Expected, String> {
    let has_value = is_valid && fixture.get("typeDescriptor").is_some();
    Ok(Expected {
        bytes: serialized(fixture)?,
        roots: Vec::from_iter(is_valid.then(|| ("the fixture", fixture["root"].clone()))),
        value: has_value.then(|| ("`value`", fixture["value"].to_string())),
    })
}

fn serialized(fixture: &Json) -> Result<Vec<u8>, String> {
    let digits = fixture["serialized"].as_str().ok_or("`serialized` is no string")?;
    text::parse_hex(digits).map_err(|error| format!("`serialized`: {error}"))
}
