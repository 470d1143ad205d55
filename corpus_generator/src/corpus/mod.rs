//! Writing a labelled corpus, and replacing an earlier one without touching anything else.

mod layout;

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Component, Path};

pub use layout::Format;
use serde::{Deserialize, Serialize};
use sszdiff_reference::View;
use sszdiff_schema::{NamedType, text};

use crate::inputs::check_sizes;
use crate::{Class, samples};

const MANIFEST: &str = "manifest.json";
/// Every file that a write in progress may leave. After an interruption, the next write owns them.
const JOURNAL: &str = ".sszdiff-writing";
const BLOCK: usize = 4096;

/// Why a corpus could not be written.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct CorpusError(String);

/// An entry of `manifest.json`. Its labels are the reference's verdict.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// The case's path within the corpus.
    pub file: String,
    /// The name of its type.
    #[serde(rename = "type")]
    pub type_name: String,
    /// How it was made.
    pub class: Class,
    /// Whether the spec accepts it.
    pub valid: bool,
    /// In hex, if it is valid.
    pub root: Option<String>,
    /// The first rule that it breaks, if it is not valid.
    pub rule: Option<String>,
    /// The case's other files, in the spec-tests layout.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub companions: Vec<String>,
}

/// All that decides a corpus.
pub struct Corpus<'a> {
    /// The types to write cases of.
    pub types: &'a [NamedType],
    /// Decides the random cases.
    pub seed: u64,
    /// A boundary case or a valid one is not made larger than this.
    pub max_data_len: usize,
    /// The layout to write.
    pub format: Format,
    /// `mainnet` or `minimal`, if the types are that preset's.
    pub preset: Option<&'a str>,
}

fn failed(path: &Path) -> impl Fn(io::Error) -> CorpusError {
    move |error| CorpusError(format!("cannot write {}: {error}", path.display()))
}

impl Corpus<'_> {
    /// Writes the cases and their manifest into `dir`. It replaces only the files of an earlier corpus there.
    pub fn write(&self, dir: &Path) -> Result<Vec<Entry>, CorpusError> {
        check_sizes(self.types).map_err(CorpusError)?;
        fs::create_dir_all(dir).map_err(failed(dir))?;
        let mut earlier = own_files(dir)?;
        let mut journal = File::options()
            .create(true)
            .append(true)
            .open(dir.join(JOURNAL))
            .map_err(failed(dir))?;
        let mut entries = Vec::new();
        let mut written = HashSet::new();
        for named in self.types {
            for sample in samples(&named.ty, self.seed, self.max_data_len) {
                let verdict = View::new(&named.ty, &sample.bytes);
                let mut entry = Entry {
                    file: String::new(),
                    type_name: named.name.clone(),
                    class: sample.class,
                    valid: verdict.is_ok(),
                    root: verdict
                        .as_ref()
                        .ok()
                        .map(|view| format!("0x{}", hex::encode(view.root()))),
                    rule: verdict.as_ref().err().map(|violation| violation.rule.name().into()),
                    companions: Vec::new(),
                };
                for (name, bytes) in self
                    .files(named, &entry, &sample.bytes)
                    .into_iter()
                    .filter(|(name, _)| written.insert(name.clone()))
                {
                    let path = dir.join(&name);
                    let is_own = earlier.remove(&name);
                    match fs::read(&path) {
                        Ok(present) if present == bytes => {}
                        Ok(_) if !is_own => {
                            return Err(CorpusError(format!(
                                "{} is not from an earlier corpus; move it away",
                                path.display()
                            )));
                        }
                        _ => journal
                            .write_all(format!("{name}\n").as_bytes())
                            .and_then(|()| write_sparse(&path, &bytes))
                            .map_err(failed(&path))?,
                    }
                    if entry.file.is_empty() {
                        entry.file = name
                    } else {
                        entry.companions.push(name)
                    }
                }
                entries.push(entry);
            }
        }
        earlier.iter().try_for_each(|name| remove(dir, name).map_err(failed(&dir.join(name))))?;
        let partial = dir.join(".sszdiff-manifest");
        let json = serde_json::to_vec_pretty(&entries).expect("entries serialise");
        fs::write(&partial, json)
            .and_then(|()| fs::rename(&partial, dir.join(MANIFEST)))
            .and_then(|()| fs::remove_file(dir.join(JOURNAL)))
            .map_err(failed(dir))?;
        Ok(entries)
    }
}

/// The files of the earlier manifest, and of a write that was cut short.
fn own_files(dir: &Path) -> Result<HashSet<String>, CorpusError> {
    let manifest = dir.join(MANIFEST);
    let foreign = |cause: String| {
        CorpusError(format!(
            "{} is not the manifest of an sszdiff corpus ({cause}); choose another folder",
            manifest.display()
        ))
    };
    let mut files: HashSet<String> = fs::read_to_string(dir.join(JOURNAL))
        .unwrap_or_default()
        .lines()
        .map(String::from)
        .collect();
    if manifest.exists() {
        let text = text::read(&manifest, 1 << 30).map_err(|error| foreign(error.to_string()))?;
        let entries: Vec<Entry> =
            serde_json::from_str(&text).map_err(|error| foreign(error.to_string()))?;
        files.extend(
            entries.into_iter().flat_map(|entry| entry.companions.into_iter().chain([entry.file])),
        );
    }
    let root = dir.canonicalize().map_err(failed(dir))?;
    let leaves_dir = |name: &&String| {
        let is_plain =
            Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        !is_plain
            || dir
                .join(name)
                .parent()
                .and_then(|parent| parent.canonicalize().ok())
                .is_some_and(|parent| !parent.starts_with(&root))
    };
    match files.iter().find(leaves_dir) {
        Some(name) => Err(foreign(format!("`{name}` lies outside its folder"))),
        None => Ok(files),
    }
}

/// Removes a file, and the folders that this leaves empty.
fn remove(dir: &Path, name: &str) -> io::Result<()> {
    match fs::remove_file(dir.join(name)) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    let folders =
        Path::new(name).ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty());
    let _ = folders.map(|folder| dir.join(folder)).try_for_each(fs::remove_dir);
    Ok(())
}

/// Leaves holes for blocks of zeros: the smallest mainnet state is 2.7 MB of them.
fn write_sparse(path: &Path, bytes: &[u8]) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    // Removing first keeps a link that stands in the file's place from being written through.
    let _ = fs::remove_file(path);
    let mut file = File::create_new(path)?;
    for (index, block) in
        bytes.chunks(BLOCK).enumerate().filter(|(_, block)| block.iter().any(|byte| *byte != 0))
    {
        file.seek(SeekFrom::Start((index * BLOCK) as u64))?;
        file.write_all(block)?;
    }
    file.set_len(bytes.len() as u64)
}
