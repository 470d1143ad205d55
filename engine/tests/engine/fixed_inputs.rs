//! Each planted fault on an input that shows it. `faults.rs` and `judging.rs` search for such inputs.

use std::collections::BTreeMap;

use serde::Deserialize;
use sszdiff_codecs::Limits;
use sszdiff_engine::Checker;
use sszdiff_reporter::Signature;

use crate::planted::Fault::{self, OverflowOnLongList};
use crate::planted::{FAULTS, Place, planted, types};

#[derive(Deserialize)]
struct Input {
    fault: String,
    place: String,
    #[serde(rename = "type")]
    type_name: String,
    hex: String,
    probe: Option<serde_json::Value>,
    /// The operation and the cause.
    issue: String,
}

fn issues(faults: &[Fault], place: Place, input: &Input) -> Vec<String> {
    let mut checker = Checker::new(&[planted(faults, place)], Limits::default()).unwrap();
    let ty = &types(&input.type_name)[0];
    let checked =
        checker.replay(ty, &hex::decode(&input.hex).unwrap(), input.probe.as_ref()).unwrap();
    assert!(checked.comparisons > 0, "{}", input.fault);
    let in_words = |Signature { operation, cause, .. }| format!("{operation}: {cause}");
    checked.findings.into_iter().map(|finding| in_words(finding.signature)).collect()
}

#[test]
fn each_fault_gives_its_own_issue_wherever_it_acts() {
    let lines = include_str!("planted/inputs.jsonl").lines();
    let inputs: Vec<Input> = lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    let mut fault_of_issue = BTreeMap::new();
    for (fault, _) in FAULTS.into_iter().filter(|(fault, _)| *fault != OverflowOnLongList) {
        for place in fault.places() {
            let is_it =
                |it: &&Input| it.fault == format!("{fault:?}") && it.place == format!("{place:?}");
            let input =
                inputs.iter().find(is_it).unwrap_or_else(|| panic!("{fault:?} has no input"));
            assert_eq!(issues(&[fault], *place, input), [&*input.issue], "{fault:?} {place:?}");
            assert!(issues(&[], *place, input).is_empty(), "{fault:?} {place:?}");
            assert_eq!(*fault_of_issue.entry(&input.issue).or_insert(fault), fault);
        }
    }
    assert_eq!(fault_of_issue.len(), FAULTS.len() - 1);
}

#[test]
fn a_very_long_list_shows_the_overflow() {
    let codec = planted(&[OverflowOnLongList], Place::Anywhere);
    let mut checker = Checker::new(&[codec], Limits::default()).unwrap();
    let checked = checker.check(&types("shape.ProgressivePairs")[0], &[0; 3 * 200_001]).unwrap();
    assert_eq!(checked.findings[0].signature.cause, "stack overflow");
}
