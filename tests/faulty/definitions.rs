//! What a client's differing definition stands for, and what it must not hide.

use serde_json::{Value, json};

use crate::{Sandbox, add_to_known_list, only_new_issue, replay, run};

const BLOCKS: &str = "--types phase0.BeaconBlock --mix 1,0,0 --iterations 200 --max-data-len 9000";

pub fn a_differing_definition_is_one_issue_and_blocks_only_what_holds_it() {
    let sandbox = Sandbox::new();
    let faults = "client+deposit-lacks-amount";
    let flags = "--sweep --types 'phase0.BeaconBlock,altair.Deposit*' --max-data-len 3000";
    let found = run(&sandbox, faults, flags, 1);
    let issue = only_new_issue(&found);
    assert_eq!(
        (&issue["kind"], &issue["cause"]),
        (&json!("definition-mismatch"), &json!("DepositData.amount is missing"))
    );
    let coverage = &found["codecs"]["faulty"]["coverage"];
    let [sites, reached, blocked] =
        ["sites", "reached", "blocked"].map(|key| coverage[key].as_u64().unwrap());
    assert!(reached + blocked == sites && reached > blocked && blocked > 50, "{coverage}");
    assert_eq!(coverage["untried_types"], json!(["altair.Deposit", "altair.DepositData"]));
    assert_eq!(replay(&sandbox, faults, 1), "shows");
    assert_eq!(replay(&sandbox, "client", 0), "gone");
    add_to_known_list(&sandbox, issue);
    run(&sandbox, faults, &format!("{flags} --known known.toml"), 0);
}

pub fn a_parts_definition_explains_a_hand_written_holder_at_that_field_alone() {
    let sandbox = Sandbox::new();
    let faults = "client+block-is-hand-written+deposit-lacks-amount+amount-is-a-float";
    let first = run(&sandbox, faults, BLOCKS, 1);
    let issue = only_new_issue(&first);
    assert_eq!(issue["cause"], "DepositData.amount is missing");
    assert_ne!(first["codecs"]["faulty"]["avoiding_values"], 0);
    add_to_known_list(&sandbox, issue);

    let flags = format!("{BLOCKS} --known known.toml");
    let second = run(&sandbox, &format!("{faults}+refuses-some-proofs"), &flags, 1);
    assert_eq!(met_in(&second), "phase0.BeaconBlock.body.deposits[].proof[]");
}

pub fn a_container_of_the_same_name_explains_nothing_in_a_holder_that_has_a_definition() {
    let faults = "client+deposit-lacks-amount+except-in-block+amount-is-a-float";
    let found = run(&Sandbox::new(), faults, BLOCKS, 1);
    assert_eq!(met_in(&found), "phase0.BeaconBlock.body.deposits[].data.amount");
}

fn met_in(run: &Value) -> &str {
    let issue = only_new_issue(run);
    assert_eq!(issue["kind"], "unmarshal-diff");
    issue["met_in"].as_str().unwrap()
}
