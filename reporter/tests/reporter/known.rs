//! The entries that `known add` writes, and the known faults that an issue resembles.

use sszdiff_reporter::*;
use sszdiff_schema::{Catalogue, Preset};
use tempfile::TempDir;

fn stored(cause: &str, places: &[Place]) -> (StoredIssue, TempDir) {
    let finding = Finding {
        signature: Signature {
            codec: "client".into(),
            kind: Kind::UnmarshalDiff,
            operation: "unmarshal".into(),
            cause: cause.into(),
        },
        codec_version: "1".into(),
        ty: Catalogue::new(Preset::mainnet()).resolve("Boolean").unwrap(),
        input: vec![1],
        probe: None,
        expected: "accepted".into(),
        actual: "rejected".into(),
        first_difference: None,
    };
    let dir = tempfile::tempdir().unwrap();
    let folder = ReportFolder::open(dir.path(), KnownList::default(), 1).unwrap();
    folder.store_with_places(&finding.into(), places).unwrap();
    (StoredIssue::read_all(dir.path()).unwrap().remove(0), dir)
}

/// A client's refusal of a list of 20 elements.
fn refusal(preset: &str, field: &str, message: &str) -> Place {
    let mut place = Place::default();
    place.preset = Some(preset.into());
    place.fields = vec![FieldPath::new("gloas.Body", field)];
    place.blames_field = true;
    place.message = Some(message.into());
    place.note_bound(&[20]);
    place
}

/// Each added entry's scope, on one line.
fn scopes_for(places: &[Place]) -> Vec<String> {
    let (stored, dir) = stored("rejects list", places);
    let file = dir.path().join("known.toml");
    assert!(KnownList::add(&file, &stored, "seen", None).unwrap());
    assert!(!KnownList::add(&file, &stored, "again", None).unwrap());
    let list = KnownList::load(file.to_str()).unwrap();
    let line = |entry: &KnownEntry| {
        Vec::from_iter(entry.scope.keys().map(|(_, it)| it.join(" | "))).join("; ")
    };
    list.own_entries().iter().map(line).collect()
}

#[test]
fn one_hit_pins_its_limit_but_not_its_length_or_its_fork() {
    let hit = refusal("minimal", "exits", "gloas.Body: 20 over limit 16");
    assert_eq!(scopes_for(&[hit]), ["minimal; *.Body.exits; *.Body: * over limit 16"]);
}

#[test]
fn each_limit_is_held_to_its_fields_and_its_preset() {
    let hits = [
        refusal("mainnet", "exits", "20 over limit 16"),
        refusal("mainnet", "withdrawals", "20 over limit 16"),
        refusal("mainnet", "votes", "20 over limit 4"),
        refusal("minimal", "withdrawals", "20 over limit 4"),
    ];
    let scopes = [
        "mainnet; *.Body.exits | *.Body.withdrawals; * over limit 16",
        "mainnet; *.Body.votes; * over limit 4",
        "minimal; *.Body.withdrawals; * over limit 4",
    ];
    assert_eq!(scopes_for(&hits), scopes);
}

#[test]
fn a_number_that_varies_in_one_field_is_widened_and_other_messages_stay_covered() {
    let mut hits = Vec::from_iter(
        (1..6).map(|n| refusal("mainnet", "exits", &format!("exit {n} is over limit 16"))),
    );
    hits.push(refusal("mainnet", "exits", "exit 3 is missing"));
    let scopes = [
        "mainnet; *.Body.exits; *exit * is over limit 16",
        "mainnet; *.Body.exits; *exit * is missing",
    ];
    assert_eq!(scopes_for(&hits), scopes);
}

#[test]
fn the_words_that_a_holder_puts_in_front_need_no_entry_of_their_own() {
    let hits = ["field 1: too many: 20 > 2", "field 12: field 1: too many: 20 > 2"];
    let hits = hits.map(|message| refusal("mainnet", "exits", message));
    assert_eq!(scopes_for(&hits), ["mainnet; *.Body.exits; *field *: too many: * > 2"]);
}

#[test]
fn a_librarys_fault_is_named_in_the_readme_only_if_the_client_is_sure_to_use_it() {
    let outcome = |built_on, may_be_built_on, shape: &str| {
        let mut place = Place::default();
        place.built_on = built_on;
        place.may_be_built_on = may_be_built_on;
        place.shape = shape.into();
        let (stored, _dir) = stored("accepts boolean-range in Validator.slashed", &[place]);
        assert!(!stored.issue.known);
        let readme = std::fs::read_to_string(stored.dir.join("README.md")).unwrap();
        (stored.issue.resembles.map(|fault| fault.codec), readme.contains("fastssz"))
    };
    assert_eq!(outcome(&["fastssz"], &[], "Boolean"), (Some("fastssz".into()), true));
    assert_eq!(outcome(&[], &["fastssz"], "Boolean"), (Some("fastssz".into()), false));
    assert_eq!(outcome(&["fastssz"], &[], "Uint8"), (None, false));
    assert_eq!(outcome(&["chainsafe"], &[], "Boolean"), (None, false));
}
