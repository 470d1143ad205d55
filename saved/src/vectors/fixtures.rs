//! The JSON fixtures of ethereum/ssz-specs.
//!
//! A file is one case that describes its own type. In the project's first layout, a file holds cases by
//! their ids, and each only names its type.

use std::path::Path;

use serde_json::Value as Json;
use sszdiff_schema::{Catalogue, NamedType, text};

use super::case::{Source, VectorCase};
use super::descriptor::{NoType, described};

const MAX_FIXTURE_BYTES: u64 = 32 << 20;
/// They list and describe the cases.
const OTHER_FILES: [&str; 2] = ["index.json", "manifest.json"];

/// What a fixture is about.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Bytes,
    Declaration,
    Index,
    Proof,
    Document,
}

impl Subject {
    /// A fixture's members say this, since a copy of it may lie in any folder.
    pub fn of(fixture: &Json) -> Self {
        let has = |member| fixture.get(member).is_some();
        match () {
            () if has("document") => Self::Document,
            () if has("branch") || has("leaves") => Self::Proof,
            () if has("path") => Self::Index,
            () if has("serialized") => Self::Bytes,
            () => Self::Declaration,
        }
    }
}

/// `catalogue` has the types that fixtures name and do not describe.
pub(super) fn cases(path: &Path, catalogue: &Catalogue) -> Vec<VectorCase> {
    if path.extension().is_none_or(|ending| ending != "json")
        || OTHER_FILES.iter().any(|name| path.ends_with(name))
    {
        return Vec::new();
    }
    let case = |ty, source| VectorCase { path: path.into(), ty, is_valid: true, source };
    let file = match read(path) {
        Ok(file) => file,
        Err(cause) => return vec![case(Ok(None), Source::Faulty(cause))],
    };
    let is_fixture = |it: &Json| it.get("typeDescriptor").or(it.get("typeName")).is_some();
    let by_id = file.as_object().into_iter().flatten().filter(|(_, it)| is_fixture(it));
    let fixtures: Vec<_> = match is_fixture(&file) {
        true => vec![(None, &file)],
        false => by_id.map(|(id, fixture)| (Some(id.clone()), fixture)).collect(),
    };
    if fixtures.is_empty() {
        let reason = "a JSON file with no `typeDescriptor` and no `typeName`";
        return vec![case(Err(reason.into()), Source::Fixture(None))];
    }
    let of_fixture = |(id, fixture)| match (is_valid(fixture), type_of(fixture, catalogue)) {
        (Err(cause), _) | (_, Err(cause)) => case(Ok(None), Source::Faulty(cause)),
        (Ok(is_valid), Ok(ty)) => VectorCase { is_valid, ..case(ty, Source::Fixture(id)) },
    };
    fixtures.into_iter().map(of_fixture).collect()
}

/// In the first layout, only a reason marks an invalid case.
fn is_valid(fixture: &Json) -> Result<bool, String> {
    match fixture.get("valid") {
        None if fixture.get("typeDescriptor").is_none() => Ok(fixture["rejectionReason"].is_null()),
        valid => valid.and_then(Json::as_bool).ok_or("`valid` is neither true nor false".into()),
    }
}

/// The outer error fails the case, and the inner one skips it.
fn type_of(
    fixture: &Json,
    catalogue: &Catalogue,
) -> Result<Result<Option<NamedType>, String>, String> {
    let Some(descriptor) = fixture.get("typeDescriptor") else {
        let named = fixture["typeName"].as_str().and_then(|name| catalogue.resolve(name).ok());
        let reason = "a fixture that only names its type; --schema reads the file that defines it";
        return Ok(named.map(Some).ok_or(reason.into()));
    };
    let is_of_declaration = Subject::of(fixture) == Subject::Declaration;
    match (described(descriptor), is_of_declaration) {
        (_, true) if fixture["valid"] == true => Err("a valid case has no `serialized`".into()),
        (Ok(ty), true) if ty.progressive_limit().is_some() => {
            Ok(Err("a fixture from before a progressive list could have a limit".into()))
        }
        (Ok(_), true) => Err("accepts an illegal type".into()),
        (Err(NoType::Illegal(_)), true) => Ok(Ok(None)),
        (Ok(ty), false) => Ok(Ok(Some(ty.into()))),
        (Err(NoType::Illegal(cause)), false) | (Err(NoType::Unknown(cause)), _) => {
            Err(format!("`typeDescriptor`: {cause}"))
        }
    }
}

pub(super) fn read(path: &Path) -> Result<Json, String> {
    let text = text::read(path, MAX_FIXTURE_BYTES).map_err(|error| error.to_string())?;
    serde_json::from_str(&text).map_err(|error| format!("it is no JSON: {error}"))
}
