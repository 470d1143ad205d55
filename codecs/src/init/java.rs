//! The types of an installation of Teku, as its adapter lists them.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::json;

use super::discovery::{Candidate, Discovery};
use crate::CodecError;
use crate::client::{DEFAULT_CLASS_PATH, class_path};
use crate::setup::java;
use crate::setup::tools::{digest, output_of};

pub(super) fn discover(dir: &Path, cache: &Path) -> Result<Discovery, CodecError> {
    let class_path = class_path(dir, &[DEFAULT_CLASS_PATH])?;
    let work = cache.join("init").join(format!("java-{}", digest([&*dir.to_string_lossy()])));
    let (jar, list) = (work.join("adapter.jar"), work.join("types.json"));
    java::build(&class_path, &json!({}), &work, &jar)?;
    let words = java::launch(jar, &class_path)?.words;
    output_of(Command::new(&words[0]).args(&words[1..]).arg("mainnet").arg(&list), "a JDK")?;
    let types: BTreeMap<String, Vec<String>> =
        serde_json::from_slice(&fs::read(&list).unwrap_or_default())
            .map_err(|error| CodecError(format!("cannot read {}: {error}", list.display())))?;
    let candidates = types.into_iter().map(|(path, fields)| Candidate {
        name: path.rsplit('.').next().unwrap_or_default().into(),
        path,
        fields,
        ..Candidate::default()
    });
    Ok(Discovery {
        package: "teku".into(),
        settings: toml::toml! { json = true },
        candidates: candidates.collect(),
        doubts: vec!["To test Teku's library on every type that it can express, add calls = \"library\" in a second manifest.".into()],
        ..Discovery::default()
    })
}
