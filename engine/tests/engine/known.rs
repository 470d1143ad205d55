//! Each shipped entry's example shows its fault on its codec.

use sszdiff_codecs::{Extend, Limits, Registry};
use sszdiff_engine::Checker;
use sszdiff_reporter::{KnownEntry, KnownList};

/// The entries of this codec whose examples show no such fault.
fn entries_not_shown(choice: &str) -> Vec<String> {
    let known = KnownList::shipped();
    let is_own =
        |entry: &&KnownEntry| entry.codec == choice || entry.also.iter().any(|it| it == choice);
    let mut missed = Vec::new();
    for preset in ["mainnet", "minimal"] {
        let is_of_preset = |entry: &&KnownEntry| {
            entry.example.as_ref().unwrap().preset.as_deref().unwrap_or("mainnet") == preset
        };
        let entries = known.entries().iter().filter(is_own).filter(is_of_preset).collect();
        missed.extend(not_shown_on(preset, choice, entries));
    }
    missed
}

fn not_shown_on(preset: &str, choice: &str, entries: Vec<&KnownEntry>) -> Vec<String> {
    if entries.is_empty() {
        return Vec::new();
    }
    let inputs = entries.iter().map(|entry| entry.example.as_ref().unwrap().input().unwrap());
    let inputs: Vec<_> = inputs.collect();
    let types: Vec<_> = inputs.iter().map(|(ty, _)| ty.clone()).collect();
    let registry = Registry::default().with_preset(preset);
    let codec = registry.open(choice, &types, Extend::Never).unwrap();
    let version = codec.info().version.clone();
    let checker = Checker::new(&[codec], Limits::default()).unwrap();
    let mut checker = checker.with_known(KnownList::shipped());
    let mut missed = Vec::new();
    for (entry, (ty, bytes)) in entries.into_iter().zip(inputs) {
        let probe = entry.example.as_ref().unwrap().probe.as_deref();
        let probe = probe.map(|probe| serde_json::from_str(probe).unwrap());
        let findings = checker.replay(&ty, &bytes, probe.as_ref()).unwrap().findings;
        if !findings.iter().any(|finding| entry.matches(&finding.signature, &version)) {
            missed.push(format!("{choice} {}: {} on {}", entry.operation, entry.cause, ty.name));
        }
    }
    missed
}

#[test]
fn every_shipped_entry_has_an_example() {
    for entry in KnownList::shipped().entries() {
        assert!(entry.example.as_ref().is_some_and(|it| it.input().is_ok()), "{entry:?}");
    }
}

#[test]
fn every_shipped_entry_has_a_scope() {
    for entry in KnownList::shipped().entries() {
        assert!(entry.scope.keys().any(|(key, _)| key != "presets"), "{entry:?}");
    }
}

#[test]
fn a_shipped_entry_that_needs_a_preset_for_its_limit_pins_it() {
    for entry in KnownList::shipped().entries() {
        let is_limit = entry.scope.messages.iter().flatten().any(|it| it.contains("over limit"));
        if let Some(preset) = entry.example.as_ref().unwrap().preset.clone().filter(|_| is_limit) {
            assert_eq!(entry.scope.presets, Some(vec![preset]), "{entry:?}");
        }
    }
}

#[test]
fn every_example_of_a_rust_library_shows_its_fault() {
    let missed = Registry::built_in().into_iter().flat_map(|it| entries_not_shown(&it.info().name));
    assert_eq!(missed.collect::<Vec<_>>(), [""; 0]);
}

/// It needs `sszdiff setup all`.
#[test]
#[ignore]
fn every_shipped_example_shows_its_fault() {
    let codecs = Registry::default().list().into_iter().map(|listed| listed.name);
    let codecs: Vec<_> = codecs.filter(|name| !name.contains('@')).collect();
    let missed: Vec<_> = codecs.iter().flat_map(|codec| entries_not_shown(codec)).collect();
    assert!(missed.is_empty(), "{missed:#?}");
}
