//! One fault is one issue, on the smallest input.

use std::collections::BTreeSet;

use sszdiff_codecs::Limits;
use sszdiff_corpus_generator::{Large, fill, input_rng};
use sszdiff_engine::Checker;
use sszdiff_reporter::{Finding, Signature, StoredIssue};

use crate::planted::Fault::{self, *};
use crate::planted::{FAULTS, Place, campaign, planted, run, run_counting, types};

fn signatures(faults: &[Fault], place: Place, iterations: u64) -> Vec<Signature> {
    let campaign = campaign(vec![planted(faults, place)], "shape.*", 9, iterations);
    let mut found: Vec<_> = run_counting(&campaign)
        .totals
        .findings
        .into_values()
        .map(|tallied| tallied.signature)
        .collect();
    found.sort();
    found
}

#[test]
#[ignore = "a search, which .ci/run makes"]
fn each_fault_gives_one_issue_wherever_it_acts_and_no_two_share_one() {
    let mut all = Vec::new();
    for (fault, _) in FAULTS.into_iter().filter(|(fault, _)| *fault != OverflowOnLongList) {
        // Most faults show early, so the whole budget is spent only on those that have not.
        let search = |place: &Place| {
            let mut runs = [6000, 100_000].into_iter().map(|it| signatures(&[fault], *place, it));
            runs.find(|found| !found.is_empty()).unwrap_or_default()
        };
        let found: Vec<_> = fault.places().iter().map(search).collect();
        assert!(
            found.iter().all(|signatures| signatures.len() == 1 && *signatures == found[0]),
            "{fault:?}: {found:?}"
        );
        assert!(!all.contains(&found[0][0]), "{fault:?}");
        all.push(found[0][0].clone());
    }
    let together: Vec<_> = FAULTS.iter().map(|(fault, _)| *fault).collect();
    let found = BTreeSet::from_iter(signatures(&together, Place::Anywhere, 60_000));
    let all = BTreeSet::from_iter(all);
    assert!(found == all, "{:?}", Vec::from_iter(found.symmetric_difference(&all)));
}

#[test]
#[ignore = "a search, which .ci/run makes"]
fn a_fault_in_very_long_lists_needs_large_values() {
    let mut campaign = campaign(
        vec![planted(&[OverflowOnLongList], Place::Anywhere)],
        "shape.ProgressivePairs",
        1,
        40,
    );
    assert!(run_counting(&campaign).totals.findings.is_empty());
    campaign.inputs = campaign.inputs.with_large(Large { one_in: 10, validators: vec![] }).unwrap();
    assert_eq!(run_counting(&campaign).totals.findings.len(), 1);
}

/// The findings on the first value of a real block's type that has any.
fn met_in_a_block(checker: &mut Checker) -> Vec<Finding> {
    let (block, mut bytes) = (&types("fulu.SignedBeaconBlock")[0], Vec::new());
    let findings = (0..100).map(|index| {
        bytes.clear();
        fill(&block.ty, &mut input_rng(1, index), 4000, &mut bytes);
        checker.check(block, &bytes).unwrap().findings
    });
    findings.into_iter().find(|findings| !findings.is_empty()).unwrap()
}

#[test]
fn shrinking_reaches_the_exact_minimum() {
    for (fault, ty, input) in [
        (PartialChunkDropped, "shape.Bytes33Vector", format!("{}01", "00".repeat(32))),
        (ByteListChunkLimit, "ByteList[33]", "00".repeat(33)),
        (FullByteTakenForPadding, "shape.BitVector8", "01".into()),
        (BitlistSizeOneShort, "shape.BitList0", "01".into()),
    ] {
        let mut checker =
            Checker::new(&[planted(&[fault], Place::Anywhere)], Limits::default()).unwrap();
        let met = met_in_a_block(&mut checker).remove(0);
        let shrunk = checker.shrink(&met).unwrap().unwrap();
        assert_eq!(
            (shrunk.ty.ty.structure(), hex::encode(&shrunk.input)),
            (types(ty)[0].ty.structure(), input),
            "{fault:?}: {}",
            shrunk.ty.name
        );
        assert_eq!(shrunk.signature, met.signature);
    }
}

#[test]
fn the_shrinker_checks_its_predicate_first() {
    let mut checker =
        Checker::new(&[planted(&[AnyByteIsBoolean], Place::Anywhere)], Limits::default()).unwrap();
    let mut finding =
        checker.check(&types("shape.Pair")[0], &[2, 0, 0]).unwrap().findings.remove(0);
    finding.input[0] = 1;
    assert!(checker.shrink(&finding).unwrap().is_none());
}

/// It shows `PartialChunkDropped` in one field, and `ZeroChunksTrimmed` in the other.
pub fn input_with_two_faults() -> (sszdiff_schema::NamedType, Vec<u8>) {
    let mut catalogue = sszdiff_schema::Catalogue::new(sszdiff_schema::Preset::mainnet());
    let schema = "class Both(Container):\n  a: ByteVector[33]\n  b: ProgressiveBitList";
    catalogue.add_schema("own.py", schema).unwrap();
    (catalogue.resolve("Both").unwrap(), [&[1; 33][..], &[37, 0, 0, 0, 2]].concat())
}

#[test]
fn two_faults_on_one_input_are_both_found() {
    let mut checker = Checker::new(
        &[planted(&[PartialChunkDropped, ZeroChunksTrimmed], Place::Anywhere)],
        Limits::default(),
    )
    .unwrap();
    let (ty, input) = input_with_two_faults();
    let findings = checker.check(&ty, &input).unwrap().findings;
    let causes: Vec<_> = findings.iter().map(|finding| &*finding.signature.cause).collect();
    assert_eq!(causes, ["wrong packed-vector", "wrong progressive-bitlist"]);
}

#[test]
fn failing_edits_shrink_and_replay_from_their_folder() {
    let codecs = vec![planted(&[EditLeaksIntoClone], Place::Anywhere)];
    let (_, dir) = run(&campaign(codecs.clone(), "shape.Nested", 1, 2000));
    let [stored] = &StoredIssue::read_all(dir.path()).unwrap()[..] else { panic!("one issue") };
    let probe = stored.issue.probe.as_ref().unwrap();
    assert_eq!(probe["request"]["steps"].as_array().unwrap().len(), 2, "{probe}");
    let (ty, input) = stored.input().unwrap();
    let replayed =
        Checker::new(&codecs, Limits::default()).unwrap().replay(&ty, &input, Some(probe)).unwrap();
    assert_eq!(replayed.findings[0].signature, stored.issue.signature);
}

#[test]
fn an_answer_that_follows_from_a_refusal_is_no_comparison() {
    let catalogue = sszdiff_schema::Catalogue::new(sszdiff_schema::Preset::mainnet());
    let ty = catalogue.resolve("BitVector[8]").unwrap();
    let check = |faults| {
        let codec = planted(faults, Place::Anywhere);
        Checker::new(&[codec], Limits::default()).unwrap().check(&ty, &[0xff]).unwrap()
    };
    let (correct, refusing) = (check(&[]), check(&[FullByteTakenForPadding]));
    let explained: u64 = refusing.wrong_answers.explained_by.values().sum();
    assert!(explained > 0);
    assert_eq!(refusing.comparisons + explained as usize, correct.comparisons);
}
