//! The copy of its starting points that a run keeps.

use sszdiff_corpus_generator::StartingPoint;
use sszdiff_reporter::{ReportError, ReportFolder};

use super::kept;
use crate::Error;

const SNAPSHOT_HEADER: &[u8] = b"sszdiff starting points, format 1\n";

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

/// Reads the copy that [`save_starting_points`] stored under `digest`.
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
