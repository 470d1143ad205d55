//! Each shipped entry's example shows its fault on its codec.

use sszdiff_codecs::{Extend, Limits, Registry};
use sszdiff_engine::Checker;
use sszdiff_reporter::{KnownEntry, KnownList};

/// The entries of this codec whose examples show no such fault.
fn entries_not_shown(choice: &str) -> Vec<String> {
    let known = KnownList::shipped();
    let entries = known.entries().iter().filter(|entry| entry.example.is_some());
    let is_own =
        |entry: &&KnownEntry| entry.codec == choice || entry.also.iter().any(|it| it == choice);
    let entries: Vec<_> = entries.filter(is_own).collect();
    let inputs = entries.iter().map(|entry| entry.example.as_ref().unwrap().input().unwrap());
    let inputs: Vec<_> = inputs.collect();
    let types: Vec<_> = inputs.iter().map(|(ty, _)| ty.clone()).collect();
    let codec = Registry::default().open(choice, &types, Extend::Never).unwrap();
    let version = codec.info().version.clone();
    let mut checker = Checker::new(&[codec], Limits::default()).unwrap().with_known(known.clone());
    let mut missed = Vec::new();
    for (entry, (ty, bytes)) in entries.into_iter().zip(inputs) {
        let probe = entry.example.as_ref().unwrap().probe.as_deref();
        let probe = probe.map(|probe| serde_json::from_str(probe).unwrap());
        let findings = checker.replay(&ty, &bytes, probe.as_ref()).unwrap().findings;
        if !findings.iter().any(|finding| entry.matches(&finding.signature, &version)) {
            missed.push(format!("{choice} {}: {}", entry.operation, entry.cause));
        }
    }
    missed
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
