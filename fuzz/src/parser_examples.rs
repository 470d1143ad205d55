//! The first corpus of the target for this project's own readers: a few files of each kind.

use std::io::{self, Write};
use std::path::Path;

use sszdiff_corpus_generator::used_value;
use sszdiff_reference::View;
use sszdiff_schema::{Catalogue, Preset};

use crate::parsers::SAVED_TYPES;

const TEXTS: [&str; 14] = [
    include_str!("../../schema/catalogue/ssv.py"),
    include_str!("../../schema/catalogue/shape.py"),
    include_str!("../../schema/catalogue/fulu.py"),
    include_str!("../../schema/presets/minimal.yaml"),
    include_str!("../../reporter/known/milhouse.toml"),
    include_str!("../../docs/types.md"),
    "| Name | Value |\n| - | - |\n| `MAX_A` | `uint64(2**3)` (= 8) |\n| `Tag` | `ByteList[MAX_A]` |\n",
    "```\nping = Container(ids: List[uint16, limit=4])\n```\n",
    r#"{"data": {"PRESET_BASE": "minimal", "SYNC_COMMITTEE_SIZE": "8"}}"#,
    r#"{"valid": true, "serialized": "0x0100", "typeDescriptor": {"kind": "ProgressiveContainer",
        "activeFields": [0, 1], "fields": [{"name": "a", "type": {"kind": "CompatibleUnion", "options":
        [{"selector": 1, "type": {"kind": "List", "limit": 2, "elementType": {"kind": "Uint8", "bits": 8}}}]}}]}}"#,
    r#"{"valid": true, "typeDescriptor": {"kind": "Vector", "length": 2, "elementType": {"kind": "Uint256",
        "bits": 256}}, "path": [1], "gindex": "3"}"#,
    r#"{"valid": false, "typeDescriptor": {"kind": "ProgressiveBitList", "limit": 2}, "document": "0x08"}"#,
    r#"{"valid": false, "typeDescriptor": {"kind": "BitList", "limit": 2}, "serialized": "0x01", "value": "0x01",
        "root": "0xf5a5fd42d16a20302798ef6ed309979b43003d2320d9f0e8ea9831a92759fb4b", "index": "3",
        "path": [{"mixin": "__len__"}], "leaf": "0x00", "branch": [], "branchIndices": ["2"]}"#,
    r#"{"id": {"typeName": "Boolean", "serialized": "0x02", "rejectionReason": "NOT_A_BIT"}}"#,
];

/// Does not return if `$SSZDIFF_WRITE_CORPUS` names a folder.
pub fn write_examples_if_asked() {
    let Some(dir) = std::env::var_os("SSZDIFF_WRITE_CORPUS") else { return };
    let written = write_examples(Path::new(&dir));
    match &written {
        Ok(count) => eprintln!("sszdiff: {count} cases in {}", dir.display()),
        Err(error) => eprintln!("error: cannot write in {}: {error}", dir.display()),
    }
    std::process::exit(if written.is_ok() { 0 } else { 2 });
}

fn write_examples(dir: &Path) -> io::Result<usize> {
    let mut files: Vec<Vec<u8>> = TEXTS.map(Vec::from).into();
    for named in Catalogue::new(Preset::mainnet()).select(SAVED_TYPES).map_err(io::Error::other)? {
        let bytes = used_value(&named.ty);
        let json = View::new(&named.ty, &bytes).map_err(io::Error::other)?.to_json();
        files.push(format!(r#"{{"version": "phase0", "data": [{json}]}}"#).into());
        files.push(format!(r#"[{{"data": {json}, "version": "altair"}}]"#).into());
        files.push(format!(r#"{{"data": {{"canonical": true, "header": {json}}}}}"#).into());
        files.push(json.to_string().into());
    }
    files.extend(packed_forms(b"0123456789 0123456789")?);
    std::fs::create_dir_all(dir)?;
    for (number, file) in files.iter().enumerate() {
        std::fs::write(dir.join(format!("case-{number}")), file)?;
    }
    Ok(files.len())
}

/// Gzip, raw snappy, frames, a request, a response of two chunks and an error, an e2store archive, and
/// light client updates.
fn packed_forms(bytes: &[u8]) -> io::Result<[Vec<u8>; 7]> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bytes)?;
    let mut frames = Vec::new();
    snap::write::FrameEncoder::new(&mut frames).write_all(bytes)?;
    let request = [&[bytes.len() as u8][..], &frames].concat();
    let chunk = [&[0, 1, 2, 3, 4][..], &request].concat();
    let response = [&chunk, &chunk, &vec![139], &request].map(Vec::as_slice).concat();
    let updates = [&(4 + bytes.len() as u64).to_le_bytes(), &chunk[1..5], bytes].concat();
    let record_header = [1, 0, frames.len() as u8, 0, 0, 0, 0, 0];
    let archive = [b"e2\0\0\0\0\0\0", &record_header, &frames[..]].concat();
    let raw = snap::raw::Encoder::new().compress_vec(bytes)?;
    Ok([gzip.finish()?, raw, frames, request, response, archive, updates])
}
