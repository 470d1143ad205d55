//! A Go checkout's types and settings. The adapter's builder reads them, since it has Go's parser.

use std::path::Path;

use serde::Deserialize;

use super::discovery::{Candidate, Discovery};
use crate::CodecError;
use crate::setup::go;

/// What `build/discover.go` prints.
#[derive(Deserialize)]
struct Found {
    package: String,
    settings: toml::Table,
    candidates: Vec<FoundType>,
    unavailable: Vec<(String, String)>,
    doubts: Vec<String>,
}

#[derive(Deserialize)]
struct FoundType {
    path: String,
    name: String,
    fields: Vec<String>,
    obstacle: Option<String>,
}

pub(super) fn discover(dir: &Path, cache: &Path) -> Result<Discovery, CodecError> {
    let work = cache.join(format!("init-go-{}", std::process::id()));
    let printed = go::discover(dir, &work);
    let _ = std::fs::remove_dir_all(&work);
    let Found { package, settings, candidates, unavailable, doubts } =
        serde_json::from_slice(&printed?)
            .map_err(|error| CodecError(format!("cannot read the builder's findings: {error}")))?;
    let candidate = |FoundType { path, name, fields, obstacle }| Candidate {
        path,
        name,
        fields,
        obstacle,
        ..Candidate::default()
    };
    let candidates = candidates.into_iter().map(candidate).collect();
    Ok(Discovery { package, settings, candidates, unavailable, doubts })
}
