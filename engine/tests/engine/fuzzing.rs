//! What `cargo fuzz` runs, without libFuzzer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use sszdiff_codecs::Registry;
use sszdiff_corpus_generator::{Corpus, Format};
use sszdiff_engine::{FuzzTarget, Tagged};
use sszdiff_reporter::{KnownList, StoredIssue};

use crate::planted::{Fault, Place, planted, types};

fn unchanged(_: &mut [u8], size: usize, _: usize) -> usize {
    size
}

#[test]
fn a_generated_corpus_replays_through_a_target() {
    let dir = tempfile::tempdir().unwrap();
    let types = types("ssv.BeaconVote,ssv.QBFTMessage,shape.List*");
    let entries = Corpus {
        types: &types,
        seed: 1,
        max_data_len: 1000,
        format: Format::LibFuzzer,
        preset: None,
    }
    .write(dir.path())
    .unwrap();
    let mut target = FuzzTarget::new(types, &Registry::built_in())
        .unwrap()
        .reporting_to(dir.path().join("report"), KnownList::shipped());
    assert!(entries.len() > 200);
    for entry in entries {
        assert!(
            target.run(&std::fs::read(dir.path().join(&entry.file)).unwrap()) > 0,
            "{}",
            entry.file
        );
    }
}

#[test]
fn the_mutator_alone_leads_to_a_finding_that_stops_the_target() {
    let dir = tempfile::tempdir().unwrap();
    let mut target = FuzzTarget::new(types("shape.List*"), &Registry::built_in())
        .unwrap()
        .reporting_to(dir.path().into(), KnownList::default());
    let (mut data, mut size) = ([0; 300], 0);
    let stopped = (0..20_000).find_map(|seed| {
        size = target.mutate(&mut data, size, 300, seed, unchanged);
        catch_unwind(AssertUnwindSafe(|| target.run(&data[..size]))).err()
    });
    let message = stopped.unwrap().downcast::<String>().unwrap();
    assert!(
        message.contains(Tagged::parse(&data[..size]).unwrap().type_name)
            && message.contains("replay: sszdiff replay"),
        "{message}"
    );
    assert_eq!(StoredIssue::read_all(dir.path()).unwrap()[0].issue.hits, 1);
}

#[test]
fn any_choices_build_a_valid_value() {
    for named in types("shape.*,gloas.SignedBeaconBlock") {
        for choices in [&[][..], &[0xff; 200], b"some choices that run out"] {
            let input = [format!("sszdiff-fill:{}\n", named.name).as_bytes(), choices].concat();
            assert!(
                sszdiff_reference::View::new(
                    &named.ty,
                    &Tagged::parse(&input).unwrap().ssz(&named)
                )
                .is_ok(),
                "{}",
                named.name
            );
        }
    }
}

#[test]
fn a_target_writes_a_corpus_whose_files_name_their_types() {
    let target =
        || FuzzTarget::new(types("shape.U64List5,shape.Pair"), &Registry::built_in()).unwrap();
    for (mut target, asks_probes) in [(target(), false), (target().asking_probes().unwrap(), true)]
    {
        let dir = tempfile::tempdir().unwrap();
        assert!(target.write_corpus(dir.path()).unwrap() > 20);
        let (mut comparisons, mut probes) = (0, 0);
        for entry in std::fs::read_dir(dir.path()).unwrap() {
            let input = std::fs::read(entry.unwrap().path()).unwrap();
            let tagged = Tagged::parse(&input).unwrap();
            probes += tagged.probe(&types(tagged.type_name)[0]).iter().count();
            comparisons += target.run(&input);
        }
        assert!(comparisons > 20);
        assert_eq!(probes > 20, asks_probes);
    }
}

#[test]
fn the_mutator_of_probes_leads_to_a_fault_that_only_a_probe_shows() {
    let dir = tempfile::tempdir().unwrap();
    let target = FuzzTarget::new(types("shape.Pair"), &Registry::built_in()).unwrap();
    let mut target =
        target.asking_probes().unwrap().reporting_to(dir.path().into(), KnownList::default());
    let (mut data, mut size) = ([0; 300], 0);
    let stopped = (0..20_000).find_map(|seed| {
        size = target.mutate(&mut data, size, 300, seed, unchanged);
        catch_unwind(AssertUnwindSafe(|| target.run(&data[..size]))).err()
    });
    let message = stopped.unwrap().downcast::<String>().unwrap();
    assert!(
        message.contains("ssz_rs verify") && data.starts_with(b"sszdiff-probe:verify:"),
        "{message}"
    );
}

#[test]
fn a_target_writes_every_new_finding_of_its_input() {
    let dir = tempfile::tempdir().unwrap();
    let codec = planted(&[Fault::PartialChunkDropped, Fault::ZeroChunksTrimmed], Place::Anywhere);
    let (ty, input) = crate::faults::input_with_two_faults();
    let mut target = FuzzTarget::new(vec![ty], &[codec])
        .unwrap()
        .reporting_to(dir.path().into(), KnownList::default());
    assert!(catch_unwind(AssertUnwindSafe(|| target.run(&input))).is_err());
    assert_eq!(StoredIssue::read_all(dir.path()).unwrap().len(), 2);
}
