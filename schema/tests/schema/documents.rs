//! Spec documents and presets, as they are written and shipped.

use sszdiff_schema::{Catalogue, Preset, SchemaError};

const TRAY: &str =
    "```python\nclass Tray(Container):\n    slots: List[uint64, MAX_ATTESTATIONS]\n```\n";

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            let path = folder.0.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        folder
    }

    /// A name that is no file here stays as it is, as a built-in preset's does.
    fn paths(&self, names: &[&str]) -> Vec<String> {
        let path = |name: &&str| match self.0.path().join(name) {
            path if path.exists() => path.display().to_string(),
            _ => name.to_string(),
        };
        names.iter().map(path).collect()
    }

    fn load(
        &self,
        presets: &[&str],
        fork: Option<&str>,
        schemas: &[&str],
    ) -> Result<Catalogue, SchemaError> {
        let preset = Preset::load_layers(&self.paths(presets))?;
        let catalogue = Catalogue::load_on_fork(preset, fork, &self.paths(schemas))?;
        catalogue.resolve("List[uint8, MAX_ATTESTATIONS]")?;
        catalogue.refuse_idle_preset()?;
        Ok(catalogue)
    }

    #[track_caller]
    fn refusal(&self, presets: &[&str]) -> String {
        self.load(presets, None, &[]).map(drop).unwrap_err().to_string()
    }
}

fn document(text: &str) -> Catalogue {
    Folder::with(&[("draft.md", text)]).load(&[], None, &["draft.md"]).unwrap()
}

#[track_caller]
fn assert_same(catalogue: &Catalogue, name: &str, expected: &str) {
    let [found, expected] = [name, expected].map(|it| catalogue.resolve(it).unwrap().ty);
    assert_eq!(found.structure(), expected.structure(), "{}", found.to_schema());
}

#[track_caller]
fn assert_has(catalogue: &Catalogue, name: &str, text: &str) {
    let schema = catalogue.resolve(name).unwrap().ty.to_schema();
    assert!(schema.contains(text), "{schema}");
}

#[test]
fn tables_define_constants_and_aliases() {
    let catalogue = document(
        "| Name | Value | Unit |\n| - | - | - |\n\
         | `MAX_A` | `uint64(2**3)` (= 8) | slots |\n| [`MAX_B`](b.md) | `MAX_A * 2` | |\n| MAX_C | 5 | |\n\n\
         | Name | SSZ equivalent | Description |\n|:--|:--|:--|\n| `Tag` | `ByteList[MAX_B]` | a tag |\n\n\
         | Name | Description |\n| - | - |\n| `Root` | `uint8` |\n",
    );
    assert_same(&catalogue, "List[Tag, MAX_A + MAX_C]", "List[ByteList[16], 13]");
    assert_same(&catalogue, "Root", "Bytes32");
}

#[test]
fn a_table_outranks_the_default_preset_and_a_chosen_preset_outranks_the_table() {
    let draft = format!("| Name | Value |\n| - | - |\n| `MAX_ATTESTATIONS` | `4` |\n\n{TRAY}");
    let folder = Folder::with(&[("draft.md", &draft), ("own.yaml", "MAX_ATTESTATIONS: 9")]);
    for (presets, limit) in [(&[][..], 4), (&["mainnet"], 128), (&["own.yaml"], 9)] {
        let catalogue = folder.load(presets, None, &["draft.md"]).unwrap();
        assert_has(&catalogue, "Tray", &format!(", {limit}]"));
        let is_said = catalogue.notes().iter().any(|note| note.contains("MAX_ATTESTATIONS"));
        assert_eq!(is_said, !presets.is_empty(), "{:?}", catalogue.notes());
    }
}

#[test]
fn a_file_of_tables_alone_serves_another_in_either_order() {
    let sizes = "| Name | Value |\n| - | - |\n| `MAX_ATTESTATIONS` | `4` |\n";
    let folder = Folder::with(&[("sizes.md", sizes), ("tray.md", TRAY)]);
    for schemas in [["sizes.md", "tray.md"], ["tray.md", "sizes.md"]] {
        assert_has(&folder.load(&[], None, &schemas).unwrap(), "Tray", ", 4]");
    }
}

#[test]
fn what_cannot_be_read_is_a_note_until_a_type_needs_it() {
    let catalogue = document(&format!(
        "{TRAY}```python\nclass Checkpoint(Container):\n    epoch: (\n```\n\
         ```python\nclass Fork(Container):\n    # ... existing fields\n    extra: uint8\n```\n\
         | Name | Value |\n| - | - |\n| `MAX_DEPOSITS` | to be decided |\n"
    ));
    assert_has(&catalogue, "Tray", ", 128]");
    assert!(catalogue.notes().iter().any(|note| note.contains("a block is passed over")));
    // The catalogue and the preset have these names too, and must not stand in for them.
    for needing in ["Checkpoint", "Fork", "List[uint8, MAX_DEPOSITS]"] {
        let error = catalogue.resolve(needing).unwrap_err().to_string();
        assert!(error.contains("draft.md:"), "{needing}: {error}");
    }
}

#[test]
fn a_document_builds_on_a_fork_that_is_named_or_in_its_path() {
    let extension = "```python\nclass Parcel(Container):\n    vote: Attestation\n    extra: Transaction\n\n\
                     class Checkpoint(Container):\n    height: uint16\n```\n";
    let folder = Folder::with(&[("loose.md", extension), ("specs/electra/a.md", extension)]);
    for (fork, schema) in [(Some("electra"), "loose.md"), (None, "specs/electra/a.md")] {
        let catalogue = folder.load(&[], fork, &[schema]).unwrap();
        for part in ["committee_bits", "1073741824", "height"] {
            assert_has(&catalogue, "Parcel", part);
        }
        assert_has(&catalogue, "BeaconState", "height");
        assert_eq!(catalogue.resolve("electra.Checkpoint").unwrap().ty.fixed_size(), Some(40));
    }
    let error = folder.load(&[], Some("electro"), &["loose.md"]).map(drop).unwrap_err();
    assert!(error.to_string().contains("did you mean `electra`"), "{error}");
}

#[test]
fn the_spellings_of_leanspec_and_portal() {
    let lean = "SLOTS = Uint64(4)\nclass Marks(SSZList[Uint64]):\n    LIMIT = int(SLOTS)\n\
                class Seen(BaseBitlist):\n    LIMIT = int(SLOTS)\n";
    let catalogue = Folder::with(&[("lean.py", lean)]).load(&[], None, &["lean.py"]).unwrap();
    assert_same(&catalogue, "Marks", "List[uint64, 4]");
    assert_same(&catalogue, "Seen", "BitList[4]");
    let portal =
        document("```\nselector = 0x00\nping = Container(ids: List[uint16, limit=4])\n```");
    assert_has(&portal, "ping", "ids: List[Uint16, 4]");
}

#[test]
fn only_a_close_name_is_suggested() {
    let error = |name| Catalogue::new(Preset::mainnet()).resolve(name).unwrap_err().to_string();
    assert!(error("Checkpiont").contains("Checkpoint"), "{}", error("Checkpiont"));
    assert!(!error("Transcendence").contains("did you mean"), "{}", error("Transcendence"));
}

#[test]
fn presets_as_they_are_shipped() {
    let folder = Folder::with(&[
        ("toy/phase0.yaml", "MAX_ATTESTATIONS: 3\nSLOTS_PER_EPOCH: 4"),
        ("toy/capella.yaml", "MAX_WITHDRAWALS_PER_PAYLOAD: 5"),
        ("later.yaml", "MAX_ATTESTATIONS: 7"),
        ("toy-config.yaml", "PRESET_BASE: 'toy'\nSECONDS_PER_SLOT: 5"),
        ("gnosis-config.yaml", "PRESET_BASE: 'gnosis'\nSECONDS_PER_SLOT: 5"),
        ("api.json", r#"{"data": {"MAX_ATTESTATIONS": "6", "BLOB_SCHEDULE": [{"EPOCH": "1"}]}}"#),
    ]);
    let sizes = "List[List[uint8, MAX_ATTESTATIONS], MAX_WITHDRAWALS_PER_PAYLOAD]";
    for (presets, attestations, withdrawals) in [
        (&["toy"][..], 3, 5),
        (&["toy", "later.yaml"], 7, 5),
        (&["toy-config.yaml", "toy"], 3, 5),
        (&["later.yaml", "minimal"], 7, 4),
        (&["api.json"], 6, 16),
        (&["gnosis"], 128, 8),
        (&["gnosis-config.yaml"], 128, 8),
    ] {
        let catalogue = folder.load(presets, None, &[]).unwrap();
        assert_same(
            &catalogue,
            sizes,
            &format!("List[List[uint8, {attestations}], {withdrawals}]"),
        );
    }
    assert!(folder.refusal(&["toy-config.yaml"]).contains("give its folder"));
}

#[test]
fn a_preset_that_would_silently_be_mainnet_is_refused() {
    for (text, cause) in [
        ("# nothing yet", "at least one"),
        ("colour: blue", "sets no"),
        ("preset_base: minimal", "preset_base"),
        ("max_attestations: 3", "max_attestations"),
        ("spec:\n  MAX_ATTESTATIONS: 3", "MAX_ATTESTATIONS"),
        ("MAX_ATTESTATIONS: 3\nMAX_ATTESTATIONS: 4", "set twice"),
    ] {
        let refusal = Folder::with(&[("own.yaml", text)]).refusal(&["own.yaml"]);
        assert!(refusal.contains(cause) && refusal.contains("own.yaml"), "{text}: {refusal}");
    }
    let folder =
        Folder::with(&[("p/a.yaml", "MAX_ATTESTATIONS: 3"), ("p/b.yaml", "MAX_ATTESTATIONS: 4")]);
    assert!(folder.refusal(&["p"]).contains("another value"));
    assert!(folder.refusal(&["minimal", "gnosis"]).contains("both"));
}

#[test]
fn an_eip_takes_names_from_those_that_it_requires() {
    let using = "```\nclass Tray(Container)\n    slots: List[uint64, MAX_SLOTS]\n```\n";
    let folder = Folder::with(&[
        ("eip-1.md", "| Name | Value |\n| - | - |\n| `MAX_SLOTS` | `4` |\n"),
        ("eip-2.md", &format!("---\neip: 2\nrequires: 1, 99\n---\n{using}")),
        ("eip-3.md", &format!("---\neip: 3\n---\n{using}")),
    ]);
    assert_has(&folder.load(&[], None, &["eip-2.md"]).unwrap(), "Tray", ", 4]");
    let error = folder.load(&[], None, &["eip-3.md"]).map(drop).unwrap_err();
    assert!(error.to_string().contains("unknown name `MAX_SLOTS`"), "{error}");
}
