//! The body of the target for this project's own readers.

use std::io::Cursor;
use std::path::Path;
use std::sync::LazyLock;

use sszdiff_reference::{View, generalized_index};
use sszdiff_reporter::KnownList;
use sszdiff_saved::{SavedFile, vector_cases};
use sszdiff_schema::{Catalogue, NamedType, Preset, text};

const FORMATS: [&str; 9] =
    ["ssz", "ssz.gz", "hex", "json", "json.gz", "yaml", "snappy", "e2store", "updates"];
/// Between them they have every kind of type.
pub(crate) const SAVED_TYPES: &str =
    "phase0.Checkpoint,phase0.Attestation,shape.Sparse,shape.NoneOrTwo,shape.Figure";

/// Reads `data` as each kind of file that users hand us. No reader may panic.
pub fn parse_every_way(data: &[u8]) {
    read_as_saved_value(data);
    if let Ok(text) = text::decode(data) {
        read_as_fixture(&text);
        read_as_settings(&text);
        read_as_schema(&text);
    }
}

/// A value that is read from JSON or YAML must be valid.
fn read_as_saved_value(data: &[u8]) {
    static TYPES: LazyLock<Vec<NamedType>> = LazyLock::new(|| {
        Catalogue::new(Preset::mainnet()).select(SAVED_TYPES).expect("they are in the catalogue")
    });
    for format in FORMATS {
        let format = format.parse().expect("it is a format");
        let read = SavedFile::read(Path::new("input"), Cursor::new(data.to_vec()), format);
        let Ok(mut file) = read else { continue };
        if !file.needs_type() {
            file.values(None).for_each(drop);
            continue;
        }
        for named in TYPES.iter() {
            for value in file.values(Some(named)).flatten() {
                View::new(&named.ty, &value.bytes).expect("a value from text is valid");
            }
        }
    }
}

fn read_as_fixture(text: &str) {
    static FOLDER: LazyLock<tempfile::TempDir> =
        LazyLock::new(|| tempfile::tempdir().expect("there is room for a scratch folder"));
    // The reader takes only files, and writing one for every input would slow the others.
    if text.contains("typeDescriptor") || text.contains("typeName") {
        std::fs::write(FOLDER.path().join("case.json"), text).expect("there is room for a file");
        let catalogue = Catalogue::new(Preset::mainnet());
        for case in vector_cases(FOLDER.path(), &|_| &catalogue).unwrap_or_default() {
            case.check();
        }
    }
}

fn read_as_settings(text: &str) {
    let _ = Preset::from_yaml("preset.yaml", text)
        .and_then(|preset| Catalogue::new(preset).resolve("altair.SyncAggregate"));
    let known = KnownList::parse("known.toml", text).unwrap_or_default();
    known
        .entries()
        .iter()
        .flat_map(|entry| &entry.example)
        .for_each(|example| drop(example.input()));
}

/// A type that is accepted must survive being written out and read again, as an issue folder needs.
fn read_as_schema(text: &str) {
    for file in ["schema.py", "schema.md"] {
        let mut catalogue = Catalogue::new(Preset::mainnet());
        let types = match catalogue.add_schema(file, text) {
            // A document loads even if its only types cannot be read.
            Ok(()) => catalogue.user_types().unwrap_or_default(),
            Err(_) => Vec::from_iter(catalogue.resolve(text.lines().next().unwrap_or_default())),
        };
        for named in types.iter().take(8) {
            let again = Catalogue::subject_of("schema.py", &named.ty.to_schema())
                .expect("a written type can be read");
            assert_eq!(again.structure(), named.ty.structure());
            let _ = generalized_index(&named.ty, text.rsplit('#').next().unwrap_or_default());
        }
    }
}
