//! One fault is one issue that names its fields, and no fault slides into another.

use std::sync::Arc;

use sszdiff_codecs::Operation::{FromJson, Marshal, Read, Root, Unmarshal};
use sszdiff_codecs::{Codec, Limits, Only};
use sszdiff_engine::{Checker, Replayed};
use sszdiff_reporter::{Issue, KnownList, ReportFolder, StoredIssue};

use crate::planted::Fault::{self, *};
use crate::planted::{Place, Target, planted, planted_behind, planted_client, run, types};

fn issues_of_sweep(codec: Arc<dyn Codec>, names: &str) -> Vec<Issue> {
    let campaign = crate::planted::sweep(types(names), vec![codec], 4096);
    let (_, dir) = run(&campaign);
    StoredIssue::read_all(dir.path()).unwrap().into_iter().map(|it| it.issue).collect()
}

fn client(fault: Fault, name: &str, path: &str) -> Arc<dyn Codec> {
    let target = Target::new(name, path);
    planted_client(&[Unmarshal, Root, Marshal, Read], &[fault], target, Only::default())
}

#[track_caller]
fn only(mut issues: Vec<Issue>) -> Issue {
    assert_eq!(issues.len(), 1, "{:?}", Vec::from_iter(issues.iter().map(|it| &it.signature)));
    issues.remove(0)
}

#[test]
fn two_swapped_fields_are_one_issue_that_names_both() {
    for (name, path, fields) in [
        ("phase0.Checkpoint", "", ["phase0.Checkpoint.epoch", "phase0.Checkpoint.root"]),
        (
            "phase0.Attestation",
            "data.target",
            ["phase0.Checkpoint.epoch", "phase0.Checkpoint.root"],
        ),
        // Their smallest values have different roots, so every root is wrong.
        ("phase0.Attestation", "", ["phase0.Attestation.data", "phase0.Attestation.signature"]),
    ] {
        let issue = only(issues_of_sweep(client(LastFieldsSwapped, name, path), name));
        assert_eq!(issue.signature.cause, "swaps two fields");
        assert_eq!(issue.fields, fields);
    }
}

#[test]
fn the_two_causes_that_swapped_fields_had_in_a_release_still_match() {
    let codecs = [client(LastFieldsSwapped, "phase0.Checkpoint", "")];
    let ty = &types("phase0.Checkpoint")[0];
    for (cause, field, at) in [("wrong uint", "epoch", 0), ("wrong packed-vector", "root", 8)] {
        let mut input = [0; 40];
        input[at] = 1;
        let entry = format!(
            "[[known]]\ncodec = 'planted'\nversions = ['1']\nkind = 'htr-mismatch'\noperation = 'root'\n\
             cause = '{cause}'\nreason = 'r'\nscope = {{ fields = ['*.Checkpoint.{field}'] }}"
        );
        let known = KnownList::parse("known.toml", &entry).unwrap();
        let mut listed = Checker::new(&codecs, Limits::default()).unwrap().with_known(known);
        let finding = listed.check(ty, &input).unwrap().findings.remove(0);
        assert_eq!(finding.signature.cause, cause);

        let dir = tempfile::tempdir().unwrap();
        let folder = ReportFolder::open(dir.path(), KnownList::default(), 1).unwrap();
        listed.report(&finding, &folder).unwrap();
        let mut stored = StoredIssue::read_all(dir.path()).unwrap().remove(0);
        stored.issue.actual.clear();
        let replayed = Checker::new(&codecs, Limits::default()).unwrap().replay_issue(&stored);
        assert!(matches!(replayed, Ok(Replayed::Shows(_))), "{replayed:?}");
    }
}

#[test]
fn a_fault_in_an_empty_element_is_one_issue() {
    let name = "bellatrix.BeaconBlockBody";
    let codec = client(EmptyElementDropped, name, "execution_payload.transactions");
    let issue = only(issues_of_sweep(codec, name));
    assert!(issue.met_in.unwrap().contains("execution_payload.transactions"));

    let library = planted(&[EmptyElementDropped], Place::Anywhere);
    let issue = only(issues_of_sweep(library, "shape.ListList2,bellatrix.ExecutionPayload"));
    assert_eq!(issue.signature.cause, "wrong list");
}

#[test]
fn a_deeper_tree_names_its_list_even_where_neutral_values_are_refused() {
    let name = "phase0.BeaconBlockBody";
    for habits in [&[][..], &[PointsParsed]] {
        let codec = planted_behind(habits, TreeOneDeeper, Target::new(name, "voluntary_exits"));
        let mut issues = issues_of_sweep(codec, name);
        issues.retain(|it| it.signature.operation == "root");
        assert_eq!(only(issues).met_in.unwrap(), format!("{name}.voluntary_exits"), "{habits:?}");
    }
}

#[test]
fn a_probes_fault_in_one_field_hides_none_in_another() {
    let faults = [JsonRefusesTrue, JsonRefusesZero];
    let codec = crate::planted::planted_offering(&[FromJson], &faults, Place::Anywhere);
    let probe = serde_json::json!({"operation": "from-json", "request": {}});
    let mut checker = Checker::new(&[codec], Limits::default()).unwrap();
    let findings =
        checker.replay(&types("shape.Pair")[0], &[1, 0, 0], Some(&probe)).unwrap().findings;
    let causes: Vec<_> = findings.iter().map(|it| &*it.signature.cause).collect();
    assert_eq!(causes, ["rejects boolean", "rejects uint"]);
}
