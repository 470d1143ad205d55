//! Files that appear whole or not at all, and the count of their bytes.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::ReportError;

const PARTIAL_PREFIX: &str = ".partial-";

/// A name beside `path` that no other thread or process uses, and that readers pass over.
pub fn partial_name(path: &Path) -> PathBuf {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    // Process ids repeat between machines that share a folder, so the clock joins in.
    let clock = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().subsec_nanos();
    path.with_file_name(format!(
        "{PARTIAL_PREFIX}{}-{clock}-{}",
        std::process::id(),
        NEXT.fetch_add(1, Relaxed)
    ))
}

pub(crate) fn is_partial(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(PARTIAL_PREFIX))
}

/// The data reaches the disk before any rename does, so a power cut leaves no empty file.
pub(crate) fn write_durably(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(bytes)?;
    file.sync_data()
}

/// Replaces `path` by rename, creating its folder if need be.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), ReportError> {
    let partial = partial_name(path);
    let written = (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| write_durably(&partial, bytes))
        .and_then(|()| match fs::symlink_metadata(path) {
            Ok(replaced) if replaced.is_file() => {
                fs::set_permissions(&partial, replaced.permissions())
            }
            _ => Ok(()),
        })
        .and_then(|()| fs::rename(&partial, path));
    written.inspect_err(|_| _ = fs::remove_file(&partial)).map_err(ReportError::writing(path))
}

/// The entries of a folder in order, without partial ones. A missing folder has none.
pub(crate) fn entries(folder: &Path) -> Result<Vec<PathBuf>, ReportError> {
    let listed = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        listed => listed.and_then(|entries| {
            entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()
        }),
    };
    let mut paths = listed.map_err(ReportError::reading(folder))?;
    paths.retain(|path| !is_partial(path));
    paths.sort();
    Ok(paths)
}

pub(crate) fn to_json(value: &impl Serialize) -> Vec<u8> {
    let mut json = serde_json::to_vec_pretty(value).expect("stored types have string keys");
    json.push(b'\n');
    json
}

/// A stored document, unless a later release wrote it.
pub(crate) fn read_document(path: &Path) -> Result<serde_json::Value, ReportError> {
    let text = sszdiff_schema::text::read(path, 256 << 20)?;
    let json: serde_json::Value =
        serde_json::from_str(&text).map_err(ReportError::reading(path))?;
    ReportError::check_format(path.display(), json["format"].as_u64())?;
    Ok(json)
}

pub(crate) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, ReportError> {
    serde_json::from_value(read_document(path)?).map_err(ReportError::reading(path))
}

/// The bytes in a store: scanned once, then kept up to date by its writers.
#[derive(Debug, Default)]
pub struct Meter(AtomicU64);

impl Meter {
    /// Starts from the size of all that lies under `path`.
    pub fn scan(path: &Path) -> Self {
        Self(size_on_disk(path).into())
    }

    /// The present count.
    pub fn bytes(&self) -> u64 {
        self.0.load(Relaxed)
    }

    /// Never goes below zero, even if another process wrote what this one removes.
    pub fn replace(&self, removed: u64, added: u64) {
        let _ = self
            .0
            .fetch_update(Relaxed, Relaxed, |bytes| Some((bytes + added).saturating_sub(removed)));
    }

    /// As [`write_atomically`], counting the change in size.
    pub fn write(&self, path: &Path, bytes: &[u8]) -> Result<(), ReportError> {
        let before = size_on_disk(path);
        write_atomically(path, bytes).map(|()| self.replace(before, bytes.len() as u64))
    }
}

pub(crate) fn size_on_disk(path: &Path) -> u64 {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => {
            entries(path).unwrap_or_default().iter().map(|path| size_on_disk(path)).sum()
        }
        Ok(metadata) => metadata.len(),
        Err(_) => 0,
    }
}
