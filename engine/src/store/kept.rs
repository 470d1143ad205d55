//! The entries that a store added itself, which are all that it may evict.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use sha2::{Digest, Sha256};
use sszdiff_reporter::{Meter, ReportError};
use sszdiff_schema::NamedType;

use super::Bounds;
use crate::Error;

pub(super) const FOLDER: &str = "kept";
const ENDING: &str = "ssz_snappy";
const DIGEST_BYTES: usize = 12;

pub(super) fn digest(bytes: &[u8]) -> String {
    hex::encode(&Sha256::digest(bytes)[..DIGEST_BYTES])
}

/// The folder for a type. The name is for people, and the structure tells presets apart.
pub(super) fn type_folder(named: &NamedType) -> String {
    let name: String = named
        .name
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' })
        .take(80)
        .collect();
    format!("{name}-{}", &named.ty.structure().to_string()[..8])
}

pub(super) fn entry_name(named: &NamedType, bytes: &[u8]) -> PathBuf {
    format!("{FOLDER}/{}/{}.{ENDING}", type_folder(named), digest(bytes)).into()
}

pub(super) fn compress(bytes: &[u8]) -> Vec<u8> {
    snap::raw::Encoder::new().compress_vec(bytes).expect("an input is far below snappy's limit")
}

/// The digest in the name of one of the store's own entries. `name` is relative to its folder.
pub(super) fn digest_in_name(name: &Path) -> Option<&str> {
    let digest = name.file_name()?.to_str()?.strip_suffix(ENDING)?.strip_suffix('.')?;
    let is_own = name.starts_with(FOLDER)
        && name.iter().count() == 3
        && digest.len() == 2 * DIGEST_BYTES
        && hex::decode(digest).is_ok();
    is_own.then_some(digest)
}

/// The entries in `dir` with their sizes, oldest first.
pub(super) fn list(dir: &Path) -> VecDeque<(PathBuf, u64)> {
    let within = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten();
    let files = within(dir.join(FOLDER)).flat_map(|folder| within(folder.path()));
    let described = files.filter_map(|file| {
        let metadata = file.metadata().ok()?;
        let name = file.path().strip_prefix(dir).ok()?.to_path_buf();
        digest_in_name(&name).is_some().then_some((metadata.modified().ok()?, name, metadata.len()))
    });
    let mut entries: Vec<_> = described.collect();
    entries.sort();
    entries.into_iter().map(|(_, name, size)| (name, size)).collect()
}

pub(super) struct Kept {
    dir: PathBuf,
    entries: VecDeque<(PathBuf, u64)>,
    /// The lock file's time after this process last wrote. Another time means another writer.
    last_written: Option<SystemTime>,
}

impl Kept {
    pub fn new(dir: &Path) -> Self {
        Self { dir: dir.into(), entries: list(dir), last_written: None }
    }

    fn bytes(&self) -> u64 {
        self.entries.iter().map(|(_, size)| size).sum()
    }

    /// Room is made before each entry is written, so the bounds hold at every moment.
    pub fn add(
        &mut self,
        new: impl Iterator<Item = (PathBuf, Vec<u8>)>,
        bounds: Bounds,
        meter: &Meter,
    ) -> Result<(), Error> {
        let folder = self.dir.join(FOLDER);
        let mut new = new.peekable();
        let failed = ReportError::writing(&folder);
        let open = |()| File::options().create(true).append(true).open(folder.join(".lock"));
        let lock = fs::create_dir_all(&folder)
            .and_then(open)
            .and_then(|file| file.lock().map(|()| file))
            .map_err(&failed)?;
        if lock.metadata().and_then(|metadata| metadata.modified()).ok() != self.last_written {
            let before = self.bytes();
            self.entries = list(&self.dir);
            meter.replace(before, self.bytes());
        }
        let is_changing = new.peek().is_some()
            || self.entries.len() > bounds.entries
            || self.bytes() > bounds.bytes;
        if is_changing {
            lock.set_modified(SystemTime::now()).map_err(&failed)?;
        }
        self.last_written = lock.metadata().and_then(|metadata| metadata.modified()).ok();
        let mut bytes = self.bytes();
        self.evict(bounds, &mut bytes, meter);
        for (name, compressed) in new
            .filter(|(_, compressed)| bounds.entries > 0 && compressed.len() as u64 <= bounds.bytes)
        {
            let path = self.dir.join(&name);
            let size = compressed.len() as u64;
            let partial = folder.join(".partial-entry");
            if path.exists() {
                continue;
            }
            self.evict(
                Bounds { entries: bounds.entries - 1, bytes: bounds.bytes - size },
                &mut bytes,
                meter,
            );
            // An entry is not worth waiting for the disk: one that a power cut damages is skipped.
            let written = path
                .parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| fs::write(&partial, compressed))
                .and_then(|()| fs::rename(&partial, &path));
            written.inspect_err(|_| _ = fs::remove_file(&partial)).map_err(&failed)?;
            self.entries.push_back((name, size));
            bytes += size;
            meter.replace(0, size);
        }
        Ok(())
    }

    fn evict(&mut self, bounds: Bounds, bytes: &mut u64, meter: &Meter) {
        while self.entries.len() > bounds.entries || *bytes > bounds.bytes {
            let Some((name, size)) = self.entries.pop_front() else { break };
            let _ = fs::remove_file(self.dir.join(name));
            *bytes -= size;
            meter.replace(size, 0);
        }
    }
}
