//! The inputs that a campaign starts its mutations from: found in a folder, and frozen for the run.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use serde_json::Value;
use sszdiff_corpus_generator::StartingPoint;
use sszdiff_reference::View;
use sszdiff_reporter::{ReportError, ReportFolder};
use sszdiff_schema::{NamedType, text};

use super::kept;
use crate::{Error, Tagged, read_input};

/// They stay in memory for the whole run.
const MAX_TOTAL_BYTES: usize = 64 << 20;
/// A file whose type nothing names is taken for at most this many of the types that accept it.
const MAX_GUESSES: usize = 4;
const SNAPSHOT_HEADER: &[u8] = b"sszdiff starting points, format 1\n";

/// Every file under `dir` that is not hidden, and the type names that manifests give them.
fn walk(dir: &Path, files: &mut Vec<PathBuf>, named: &mut HashMap<PathBuf, String>) {
    for entry in std::fs::read_dir(dir)
        .into_iter()
        .flatten()
        .flatten()
        .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
    {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            walk(&path, files, named);
        } else if path.ends_with("manifest.json") {
            let manifest: Vec<Value> = text::read(&path, 1 << 30)
                .ok()
                .and_then(|text| serde_json::from_str(&text).ok())
                .unwrap_or_default();
            named.extend(manifest.iter().filter_map(|entry| {
                Some((dir.join(entry["file"].as_str()?), entry["type"].as_str()?.into()))
            }));
        } else if !path
            .extension()
            .is_some_and(|ending| ["yaml", "md", "py", "json"].iter().any(|other| ending == *other))
        {
            files.push(path);
        }
    }
}

/// In an order that depends on contents alone.
pub(super) fn scan(
    dir: &Path,
    types: &[NamedType],
    warn: &mut dyn FnMut(String),
) -> Vec<StartingPoint> {
    let (mut files, mut manifests) = (Vec::new(), HashMap::new());
    walk(dir, &mut files, &mut manifests);
    let names = types.iter().enumerate().flat_map(|(index, named)| {
        [(named.name.clone(), index), (kept::type_folder(named), index)]
    });
    let by_name: HashMap<String, usize> = names.collect();
    let (mut points, mut total, mut dropped) = (BTreeMap::new(), 0, 0);
    files.sort();
    for path in files {
        let own_digest = path.strip_prefix(dir).ok().and_then(kept::digest_in_name);
        let is_intact =
            |bytes: &[u8]| own_digest.is_none_or(|digest| digest == kept::digest(bytes));
        let bytes = match read_input(&path) {
            Ok(bytes) if is_intact(&bytes) => bytes,
            damaged => {
                let cause = damaged.err().map_or(
                    format!("the contents of {} do not match its name", path.display()),
                    |error| error.to_string(),
                );
                warn(format!("skipped: {cause}"));
                continue;
            }
        };
        let tagged = Tagged::parse(&bytes);
        let folder = path
            .parent()
            .and_then(Path::file_name)
            .and_then(|name| name.to_str())
            .filter(|name| own_digest.is_some() || by_name.contains_key(*name));
        let indices: Vec<usize> = match tagged
            .as_ref()
            .map(|tagged| tagged.type_name)
            .or(manifests.get(&path).map(String::as_str))
            .or(folder)
        {
            Some(name) => by_name.get(name).copied().into_iter().collect(),
            None if types.len() == 1 => vec![0],
            None => (0..types.len())
                .filter(|index| View::new(&types[*index].ty, &bytes).is_ok())
                .take(MAX_GUESSES)
                .collect(),
        };
        for type_index in indices {
            let bytes = tagged
                .as_ref()
                .map_or_else(|| bytes.clone(), |tagged| tagged.ssz(&types[type_index]).into());
            if total + bytes.len() > MAX_TOTAL_BYTES {
                dropped += 1;
                continue;
            }
            total += bytes.len();
            points.insert((type_index, kept::digest(&bytes)), StartingPoint { type_index, bytes });
        }
    }
    if dropped > 0 {
        warn(format!(
            "{dropped} inputs in {} are left out, past {MAX_TOTAL_BYTES} bytes of starting points",
            dir.display()
        ));
    }
    points.into_values().collect()
}

fn file_name(digest: &str) -> String {
    format!("{digest}.points")
}

/// Stores a copy beside the run's state, and returns its digest. A resumed run reads the copy,
/// since the store's own folder changes as the run adds and evicts.
pub fn save_starting_points(
    folder: &ReportFolder,
    points: &[StartingPoint],
) -> Result<String, Error> {
    let mut body = Vec::new();
    for StartingPoint { type_index, bytes } in points {
        body.extend(
            [*type_index, bytes.len()].iter().flat_map(|number| (*number as u32).to_le_bytes()),
        );
        body.extend(bytes);
    }
    let digest = kept::digest(&body);
    folder.save_state(&file_name(&digest), &[SNAPSHOT_HEADER, &kept::compress(&body)].concat())?;
    Ok(digest)
}

pub fn restore_starting_points(
    folder: &ReportFolder,
    digest: &str,
) -> Result<Vec<StartingPoint>, Error> {
    let path = folder.state_path(&file_name(digest));
    let stored = std::fs::read(&path).map_err(ReportError::reading(&path))?;
    let compressed = stored
        .strip_prefix(SNAPSHOT_HEADER)
        .ok_or_else(|| ReportError::reading(&path)("it is not format 1; upgrade sszdiff"))?;
    let body = snap::raw::Decoder::new()
        .decompress_vec(compressed)
        .ok()
        .filter(|body| kept::digest(body) == digest);
    let body = body.ok_or_else(|| ReportError::reading(&path)("it is damaged"))?;
    let mut rest = &body[..];
    let points = std::iter::from_fn(|| {
        let (numbers, _) = rest.split_off(..8)?.as_chunks::<4>();
        let [type_index, length] =
            [numbers[0], numbers[1]].map(|number| u32::from_le_bytes(number) as usize);
        Some(StartingPoint { type_index, bytes: rest.split_off(..length)?.into() })
    });
    Ok(points.collect())
}
