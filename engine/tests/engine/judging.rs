//! A known fault hides no other.

use std::cell::Cell;
use std::sync::Arc;

use rand::RngExt;
use sszdiff_codecs::{Codec, Limits, OwnType, RustCodec};
use sszdiff_corpus_generator::input_rng;
use sszdiff_engine::{Campaign, Checker, Replayed};
use sszdiff_reporter::{KnownList, ReportFolder, RunRecord, Signature, StoredIssue};

use crate::planted::Fault::{self, *};
use crate::planted::{FAULTS, Place, campaign, planted, run, types};

fn run_with(campaign: &Campaign, known: KnownList) -> RunRecord {
    let dir = tempfile::tempdir().unwrap();
    let folder = ReportFolder::open(dir.path(), known, 0).unwrap();
    campaign.run(&folder, RunRecord::new(Default::default(), 1), |_| ()).unwrap()
}

fn new_issues(run: RunRecord) -> Vec<Signature> {
    run.totals.findings.into_values().filter(|it| !it.known).map(|it| it.signature).collect()
}

#[test]
#[ignore = "a search, which .ci/run makes"]
fn of_two_faults_with_one_known_the_other_is_always_new() {
    let with =
        |faults: &[Fault]| campaign(vec![planted(faults, Place::Anywhere)], "shape.*", 9, 6000);
    let runs = FAULTS.iter().map(|(fault, _)| (*fault, run(&with(&[*fault]))));
    // A few faults are too rare for so short a run.
    let shown = runs.filter(|(_, (run, _))| !run.totals.findings.is_empty());
    let (faults, alone): (Vec<_>, Vec<_>) = shown.map(|(fault, (_, dir))| (fault, dir)).unzip();
    assert!(faults.len() + 6 >= FAULTS.len(), "{faults:?}");
    let issue = |position: usize| StoredIssue::read_all(alone[position].path()).unwrap().remove(0);
    let rng = &mut input_rng(11, 0);
    for known in 0..faults.len() {
        let other = (known + rng.random_range(1..faults.len())) % faults.len();
        let file = alone[known].path().join("known.toml");
        KnownList::add(&file, &issue(known), "planted", None).unwrap();
        let both = run_with(
            &with(&[faults[known], faults[other]]),
            KnownList::load(file.to_str()).unwrap(),
        );
        assert!(both.totals.issue_count(true) > 0, "{:?} with {:?}", faults[known], faults[other]);
        assert!(
            new_issues(both).contains(&issue(other).issue.signature),
            "{:?} hides {:?}",
            faults[known],
            faults[other]
        );
    }
}

#[test]
fn a_hit_outside_any_key_of_a_scope_is_a_new_issue() {
    let codecs = [planted(&[AnyByteIsBoolean], Place::Anywhere)];
    let is_known = |scope: &str| {
        let entry = "[[known]]\ncodec = 'planted'\nversions = ['1']\nkind = 'unmarshal-diff'\noperation = 'unmarshal'\ncause = 'accepts boolean-range'\nreason = 'r'";
        let known =
            KnownList::parse("known.toml", &format!("{entry}\n[known.scope]\n{scope}")).unwrap();
        let mut checker =
            Checker::new(&codecs, Limits::default()).unwrap().with_known(known.clone());
        let findings =
            checker.check(&types("shape.InPairList2")[0], &[4, 0, 0, 0, 2, 0, 0]).unwrap().findings;
        assert_eq!(findings.len(), 1);
        known.find(&findings[0].signature, "1").is_some()
    };
    for (key, within, outside) in [
        ("types", "'shape.Pair'", "'ssv.*'"),
        ("types", "'shape.In*'", "'*', '!shape.Pair'"),
        ("fields", "'*.Pair.flag'", "'*.Pair.number'"),
        ("fields", "'shape.InPairList2.value[].flag'", "'shape.InPairList2.value'"),
        ("shapes", "'Boolean'", "'List[*'"),
        ("signs", "'boolean-range'", "'offset-gap'"),
    ] {
        assert!(is_known(&format!("{key} = [{within}]")), "{within}");
        assert!(!is_known(&format!("{key} = [{outside}]")), "{outside}");
    }
    assert!(!is_known("messages = ['*']"));
}

#[test]
fn thread_local_state_in_a_rust_library_is_found_and_replayed() {
    thread_local!(static IS_DIRTY: Cell<bool> = const { Cell::new(false) });
    let decode = |bytes: &[u8]| {
        let was_dirty = IS_DIRTY.replace(bytes.len() != 2);
        (bytes.len() == 2).then(|| vec![bytes[0] ^ u8::from(was_dirty), bytes[1]])
    };
    let codec =
        RustCodec::new("dirty", "1").with(&types("Uint16")[0].ty, OwnType::new(decode, Vec::clone));
    let codecs: Vec<Arc<dyn Codec>> = vec![Arc::new(codec)];
    let (_, dir) = run(&campaign(codecs.clone(), "Uint16", 1, 300));
    let [stored] = &StoredIssue::read_all(dir.path()).unwrap()[..] else { panic!("one issue") };
    assert_eq!(stored.issue.probe.as_ref().unwrap()["earlier"][0]["hex"], "");
    let replayed = Checker::new(&codecs, Limits::default()).unwrap().replay_issue(stored).unwrap();
    assert!(matches!(replayed, Replayed::Shows(_)), "{replayed:?}");
}
