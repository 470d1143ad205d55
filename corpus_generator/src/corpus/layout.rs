//! The files of one case, in each format.

use serde_json::Value;
use sha2::{Digest, Sha256};
use sszdiff_reference::View;
use sszdiff_schema::{Catalogue, Constructor, Kind, NamedType};

use super::{Corpus, Entry};

/// The layout of a corpus on disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One file of plain SSZ for each case, in a folder for each type.
    LibFuzzer,
    /// The layout of the official consensus-spec-tests.
    SpecTests,
    /// The same, with all that an official tree lacks under `extra/`, since clients' runners refuse a
    /// folder that they do not know.
    StrictSpecTests,
}

fn short_digest(bytes: &[u8]) -> String {
    hex::encode(&Sha256::digest(bytes)[..6])
}

/// A type's name as one safe part of a path.
fn folder_name(name: &str) -> String {
    let safe: String = name
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' })
        .take(80)
        .collect();
    if safe == name { safe } else { format!("{safe}-{}", short_digest(name.as_bytes())) }
}

impl Corpus<'_> {
    /// By path, the case's bytes first. Names come from contents, so they stay as cases are added.
    pub(super) fn files(
        &self,
        named: &NamedType,
        entry: &Entry,
        bytes: &[u8],
    ) -> Vec<(String, Vec<u8>)> {
        let label = entry.rule.as_deref().unwrap_or("valid");
        let digest = short_digest(bytes);
        if self.format == Format::LibFuzzer {
            return vec![(
                format!("{}/{label}-{digest}.ssz", folder_name(&named.name)),
                bytes.into(),
            )];
        }
        let label = label.replace('-', "_");
        let catalogued = named
            .name
            .split_once('.')
            .filter(|_| folder_name(&named.name) == named.name)
            .zip(self.preset);
        let (prefix, name, preset) = match catalogued {
            Some(((prefix @ ("ssv" | "shape" | "generic"), name), _)) => {
                (prefix, name.to_string(), "general")
            }
            Some(((fork, name), preset)) => (fork, name.into(), preset),
            None => ("user", folder_name(&named.name), "general"),
        };
        let is_official = prefix == "generic"
            || preset != "general" && entry.valid && !Catalogue::is_wire_type(&named.name);
        let tree =
            if self.format == Format::StrictSpecTests && !is_official { "extra" } else { "tests" };
        // Clients take every case under ssz_static to be valid, so invalid ones stand beside it.
        let (suite, roots_file) = match (prefix, entry.valid) {
            ("generic", true) => {
                (format!("{tree}/general/phase0/ssz_generic/{}/valid", handler(named)), "meta.yaml")
            }
            ("generic", false) => {
                (format!("{tree}/general/phase0/ssz_generic/{}/invalid", handler(named)), "")
            }
            (_, true) => {
                (format!("{tree}/{preset}/{prefix}/ssz_static/{name}/ssz_random"), "roots.yaml")
            }
            (_, false) => {
                (format!("{tree}/{preset}/{prefix}/ssz_static_invalid/{name}/invalid"), "")
            }
        };
        let case = if prefix == "generic" {
            format!("{suite}/{name}_{label}_{digest}")
        } else {
            format!("{suite}/case_{label}_{digest}")
        };
        let compressed = snap::raw::Encoder::new()
            .compress_vec(bytes)
            .expect("a case is far below snappy's limit");
        let mut files = vec![(format!("{case}/serialized.ssz_snappy"), compressed)];
        if let Some(root) = &entry.root {
            files.push((format!("{case}/{roots_file}"), format!("root: '{root}'\n").into_bytes()));
            files.push((
                format!("{case}/value.yaml"),
                format!("{}\n", official_value(View::assume_valid(&named.ty, bytes))).into_bytes(),
            ));
        }
        if prefix == "user" {
            let type_folder = suite.rsplit_once('/').map_or("", |(folder, _)| folder);
            files.push((format!("{type_folder}/schema.py"), named.ty.to_schema().into_bytes()));
        }
        files
    }
}

fn handler(named: &NamedType) -> &'static str {
    match named.ty.constructor() {
        Constructor::Boolean => "boolean",
        Constructor::Uint => "uints",
        Constructor::PackedVector => "basic_vector",
        Constructor::ProgressiveList => "basic_progressive_list",
        Constructor::BitVector => "bitvector",
        Constructor::BitList => "bitlist",
        Constructor::ProgressiveBitList => "progressive_bitlist",
        Constructor::ProgressiveContainer => "progressive_containers",
        Constructor::CompatibleUnion => "compatible_unions",
        _ => "containers",
    }
}

/// JSON, which is YAML too. The official vectors differ from canonical JSON in writing integers of
/// up to 64 bits as numbers, and a classic union's payload as `value`.
fn official_value(view: View) -> Value {
    match view.ty().kind() {
        Kind::Byte | Kind::Uint { bytes: ..=8 } => {
            view.bytes().iter().rev().fold(0, |number, byte| number << 8 | u64::from(*byte)).into()
        }
        Kind::Vector { element, .. } | Kind::List { element, .. }
            if !matches!(element.kind(), Kind::Byte) =>
        {
            view.parts().map(official_value).collect()
        }
        Kind::Container(container) => container
            .fields
            .iter()
            .zip(view.parts())
            .map(|(field, part)| (field.name.clone(), official_value(part)))
            .collect(),
        Kind::Union(union) => {
            let payload = if union.compatible { "data" } else { "value" };
            serde_json::json!({"selector": view.bytes()[0], payload: view.parts().next().map(official_value)})
        }
        _ => view.to_json(),
    }
}
