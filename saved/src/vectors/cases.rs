//! Finding the cases of a tree, and the type that each one's path names.

use std::path::Path;

use sszdiff_reporter::ReportError;
use sszdiff_schema::{Catalogue, NamedType, text};

use super::case::{SERIALIZED, Source, VectorCase};
use super::fixtures;

/// The cases under `root`, which may be any folder of the tree. A case's folder is
/// `<preset>/<fork>/<runner>/<handler>/<suite>/<name>`, and `catalogue_for` gives a preset's types.
/// A JSON fixture is a case wherever it lies.
pub fn vector_cases<'a>(
    root: &Path,
    catalogue_for: &dyn Fn(&str) -> &'a Catalogue,
) -> Result<Vec<VectorCase>, ReportError> {
    let mut cases = Vec::new();
    let mut folders = vec![root.canonicalize().map_err(ReportError::reading(root))?];
    while let Some(dir) = folders.pop() {
        // A link may lead back to a folder above it.
        if dir.is_symlink() && leads_to_ancestor(&dir) {
            continue;
        }
        if !dir.join(SERIALIZED).exists() {
            for entry in std::fs::read_dir(&dir).map_err(ReportError::reading(&dir))? {
                let entry = entry.map_err(ReportError::reading(&dir))?;
                if entry.path().is_dir() {
                    folders.push(entry.path());
                } else {
                    cases.extend(fixtures::cases(&entry.path(), catalogue_for("general")));
                }
            }
            continue;
        }
        let parts: Vec<_> = dir.iter().map(|part| part.to_string_lossy()).collect();
        let parts: Vec<&str> = parts.iter().map(|part| &**part).collect();
        let (ty, is_valid) = match parts[..] {
            [.., preset, fork, "ssz_static" | "ssz_static_invalid", name, suite, _] => {
                (static_type(catalogue_for(preset), &dir, fork, name).map(Some), suite != "invalid")
            }
            [.., "ssz_generic", handler, suite, name] => (
                generic_type(catalogue_for("general"), handler, name, suite != "invalid"),
                suite != "invalid",
            ),
            _ => (Err("not under ssz_static or ssz_generic".into()), true),
        };
        cases.push(VectorCase { path: dir, source: Source::Folder, ty, is_valid });
    }
    cases.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(cases)
}

fn leads_to_ancestor(link: &Path) -> bool {
    let target = link.canonicalize().ok();
    link.ancestors().skip(1).any(|above| above.canonicalize().ok() == target)
}

/// A type's folder may hold its own `schema.py`, as in a corpus of the user's types.
fn static_type(
    catalogue: &Catalogue,
    case: &Path,
    fork: &str,
    name: &str,
) -> Result<NamedType, String> {
    if let Some(schema) = case
        .ancestors()
        .nth(2)
        .map(|folder| folder.join("schema.py"))
        .filter(|schema| schema.exists())
    {
        let ty = text::read(&schema, text::MAX_TEXT_BYTES)
            .and_then(|text| Catalogue::subject_of(&schema.to_string_lossy(), &text));
        return ty.map(|ty| NamedType { name: name.into(), ty }).map_err(|error| error.to_string());
    }
    let name = format!("{fork}.{name}");
    catalogue.resolve(&name).map_err(|_| format!("no type is named {name}"))
}

fn generic_type(
    catalogue: &Catalogue,
    handler: &str,
    case: &str,
    is_valid: bool,
) -> Result<Option<NamedType>, String> {
    let element = |name: &str| {
        if name == "bool" { "Boolean".into() } else { name.replacen("uint", "Uint", 1) }
    };
    let words: Vec<&str> = case.split('_').collect();
    let expression = match (handler, &words[..]) {
        ("basic_vector", ["vec", _, "0", ..]) | ("bitvector", ["bitvec", "0", ..]) if !is_valid => {
            return Ok(None);
        }
        ("boolean", _) => "Boolean".into(),
        ("uints", ["uint", bits, ..]) => format!("Uint{bits}"),
        ("basic_vector", ["vec", of, length, ..]) => format!("Vector[{}, {length}]", element(of)),
        ("bitvector", ["bitvec", length, ..]) => format!("BitVector[{length}]"),
        // These cases name no limit, and are invalid under any.
        ("bitlist", ["bitlist", "no", ..]) => "BitList[512]".into(),
        ("bitlist", ["bitlist", limit, ..]) => format!("BitList[{limit}]"),
        ("basic_progressive_list", ["proglist", of, ..]) => {
            format!("ProgressiveList[{}]", element(of))
        }
        ("progressive_bitlist", _) => "ProgressiveBitList".into(),
        (_, words) => format!("generic.{}", words[0]),
    };
    catalogue.resolve(&expression).map(Some).map_err(|_| format!("no type is named {expression}"))
}
