//! The inputs that a campaign starts its mutations from, as found in a folder.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use serde_json::Value;
use sszdiff_corpus_generator::StartingPoint;
use sszdiff_reference::View;
use sszdiff_saved::{SavedFile, SavedValue};
use sszdiff_schema::{NamedType, text};

use super::kept;
use crate::fuzz::Tagged;

/// They stay in memory for the whole run.
const MAX_TOTAL_BYTES: usize = 64 << 20;
/// A file whose type nothing names is taken for at most this many of the types that accept it.
const MAX_GUESSES: usize = 4;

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
            for entry in &manifest {
                let Some(type_name) = entry["type"].as_str() else { continue };
                let companions = entry["companions"].as_array().into_iter().flatten();
                let files = companions.chain([&entry["file"]]).filter_map(Value::as_str);
                named.extend(files.map(|file| (dir.join(file), type_name.into())));
            }
        } else if !path.extension().is_some_and(|ending| ending == "md" || ending == "py")
            && !["roots.yaml", "meta.yaml"].iter().any(|name| path.ends_with(name))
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
    let mut files = Vec::new();
    let mut manifests = HashMap::new();
    walk(dir, &mut files, &mut manifests);
    let names = types.iter().enumerate().flat_map(|(index, named)| {
        [(named.name.clone(), index), (kept::type_folder(named), index)]
    });
    let mut found = Found {
        types,
        by_name: names.collect(),
        points: BTreeMap::new(),
        total: 0,
        dropped: 0,
        of_no_type: 0,
    };
    files.sort();
    for path in files {
        let own_digest = path.strip_prefix(dir).ok().and_then(kept::digest_in_name);
        let folder = path.parent().and_then(Path::file_name).and_then(|name| name.to_str());
        let folder =
            folder.filter(|name| own_digest.is_some() || found.by_name.contains_key(*name));
        let type_name = manifests.get(&path).map(String::as_str).or(folder);
        if let Err(cause) = found.add_file(&path, type_name, own_digest) {
            warn(format!("skipped: {cause}"));
        }
    }
    if found.dropped > 0 {
        warn(format!(
            "{} inputs in {} are left out, past {MAX_TOTAL_BYTES} bytes of starting points",
            found.dropped,
            dir.display()
        ));
    }
    if found.of_no_type > 0 {
        warn(format!(
            "inputs in {} that name no type and are valid as none of the chosen: {}. To use them, put them in a folder with their type's name",
            dir.display(),
            found.of_no_type
        ));
    }
    found.points.into_values().collect()
}

struct Found<'a> {
    types: &'a [NamedType],
    by_name: HashMap<String, usize>,
    /// By type and digest.
    points: BTreeMap<(usize, String), StartingPoint>,
    total: usize,
    dropped: usize,
    /// Inputs that name no type, and that no chosen type accepts.
    of_no_type: usize,
}

impl Found<'_> {
    /// `digest` is what the name of a file that the store wrote says of its contents.
    fn add_file(
        &mut self,
        path: &Path,
        type_name: Option<&str>,
        digest: Option<&str>,
    ) -> Result<(), String> {
        let mut file = SavedFile::open(path, None).map_err(|error| error.to_string())?;
        if file.needs_type() {
            return self.add_document(&mut file, type_name).map_err(|cause| {
                cause.unwrap_or(format!("{} is a value of no chosen type", path.display()))
            });
        }
        for value in file.values(None) {
            let SavedValue { bytes, looks_like, .. } = value.map_err(|error| error.to_string())?;
            if digest.is_some_and(|digest| digest != kept::digest(&bytes)) {
                return Err(format!("the contents of {} do not match its name", path.display()));
            }
            let tagged = Tagged::parse(&bytes);
            let type_name = tagged.as_ref().map(|tagged| tagged.type_name).or(type_name);
            let mut indices = self.candidates(type_name);
            if indices.len() > 1 {
                let accepts = |index: &usize| View::new(&self.types[*index].ty, &bytes).is_ok();
                indices = indices.into_iter().filter(accepts).take(MAX_GUESSES).collect();
                match (indices.is_empty(), looks_like) {
                    (true, Some(other)) => {
                        return Err(format!("{} looks like {other}, not SSZ", path.display()));
                    }
                    (true, None) => self.of_no_type += 1,
                    (false, _) => {}
                }
            }
            for index in indices {
                let of_tagged = |tagged: &Tagged| tagged.ssz(&self.types[index]).into();
                self.add(index, tagged.as_ref().map_or_else(|| bytes.clone(), of_tagged));
            }
        }
        Ok(())
    }

    /// The error has a cause where only one type was tried.
    fn add_document(
        &mut self,
        file: &mut SavedFile,
        type_name: Option<&str>,
    ) -> Result<(), Option<String>> {
        let candidates = self.candidates(type_name);
        let mut guesses = 0;
        for &index in &candidates {
            match file.values(Some(&self.types[index])).collect::<Result<Vec<_>, _>>() {
                Ok(values) => values.into_iter().for_each(|value| self.add(index, value.bytes)),
                Err(error) if candidates.len() == 1 => return Err(Some(error.to_string())),
                Err(_) => continue,
            }
            guesses += 1;
            if guesses == MAX_GUESSES {
                break;
            }
        }
        if guesses == 0 && !candidates.is_empty() { Err(None) } else { Ok(()) }
    }

    /// The type of that name if it is chosen, or with no name, all of them.
    fn candidates(&self, type_name: Option<&str>) -> Vec<usize> {
        match type_name {
            Some(name) => self.by_name.get(name).copied().into_iter().collect(),
            None => (0..self.types.len()).collect(),
        }
    }

    fn add(&mut self, type_index: usize, bytes: Vec<u8>) {
        let Entry::Vacant(place) = self.points.entry((type_index, kept::digest(&bytes))) else {
            return;
        };
        if self.total + bytes.len() > MAX_TOTAL_BYTES {
            self.dropped += 1;
        } else {
            self.total += bytes.len();
            place.insert(StartingPoint { type_index, bytes });
        }
    }
}
