//! The command against a child with faults that a judge could lose. This program is that child too,
//! so it has no test harness.

mod child;
mod definitions;
mod pinning;
#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "../cli/sandbox.rs"]
mod sandbox;

use definitions::*;
use pinning::*;
use sandbox::Sandbox;
use serde_json::{Value, json};

/// The flag that chooses the child, with these faults.
fn codec(faults: &str) -> String {
    let program = std::env::current_exe().unwrap();
    let child = shell_words::join(["exec", program.to_str().unwrap(), "child", faults]);
    // A run takes a digest of each file that the command names, and this program has 50 MB.
    let command = shell_words::join(["sh", "-c", &child]);
    format!("--codecs {}", shell_words::quote(&format!("cmd:{command}")))
}

#[track_caller]
fn run(sandbox: &Sandbox, faults: &str, flags: &str, status: i32) -> Value {
    sandbox
        .run(&format!("run --seed 1 --workers 1 --json {flags} {}", codec(faults)), status)
        .json()
}

#[track_caller]
fn replay(sandbox: &Sandbox, faults: &str, status: i32) -> Value {
    let replayed = sandbox.run(&format!("replay sszdiff-report --json {}", codec(faults)), status);
    replayed.json()["issues"][0]["result"].clone()
}

#[track_caller]
fn only_new_issue(run: &Value) -> &Value {
    assert_eq!(run["new_issues"], 1, "{:#}", run["issues"]);
    &run["issues"][0]
}

fn add_to_known_list(sandbox: &Sandbox, issue: &Value) {
    sandbox.run(&format!("known add {} --reason seen", issue["dir"]), 0);
}

fn a_second_field_is_not_filed_under_the_first() {
    let sandbox = Sandbox::new();
    let flags = "--types fulu.SignedBeaconBlock --mix 1,0,0 --iterations 100";
    let first = run(&sandbox, "client+slot-is-a-float", flags, 1);
    let issue = only_new_issue(&first);
    assert_eq!((&issue["type"], &issue["path"]), (&json!("fulu.BeaconBlock"), &json!("slot")));
    add_to_known_list(&sandbox, issue);
    let flags = format!("{flags} --known known.toml");
    run(&sandbox, "client+slot-is-a-float", &flags, 0);
    let second = run(&sandbox, "client+slot-is-a-float+gas-limit-is-a-float", &flags, 1);
    let issue = only_new_issue(&second);
    assert_eq!(issue["cause"], "rejects uint in ExecutionPayload.gas_limit");
    assert_eq!(issue["met_in"], "fulu.SignedBeaconBlock.message.body.execution_payload.gas_limit");
    let dir = &issue["dir"];
    sandbox.run(&format!("replay {dir} {}", codec("client+gas-limit-is-a-float")), 1);
    sandbox.run(&format!("replay {dir} {}", codec("client+slot-is-a-float")), 0);
}

fn what_lies_behind_a_refusal_is_checked() {
    let sandbox = Sandbox::new();
    let flags = "--types fulu.BeaconBlock --mix 1,0,0 --iterations 100";
    let refusing = run(&sandbox, "client+slot-is-a-float", flags, 1);
    let (issue, totals) = (only_new_issue(&refusing), &refusing["codecs"]["faulty"]);
    let refused = issue["hits"].as_u64().unwrap();
    assert!(refused > 20);
    // Each refused block's root is explained and not compared, and another block stands in for it.
    assert_eq!(totals["wrong_answers"]["explained_by"][issue["id"].as_str().unwrap()], refused);
    assert_eq!(totals["avoiding_values"], refused);
    assert_eq!(
        (&totals["operations"]["root"], &totals["operations"]["unmarshal"]),
        (&json!(100), &json!(100 + refused))
    );

    add_to_known_list(&sandbox, issue);
    let mut block = sszdiff_corpus_generator::smallest(&block_type());
    block[..16].fill(0x77);
    sandbox.write("block.ssz", block);
    let check = |faults, status| {
        sandbox
            .run(
                &format!(
                    "check fulu.BeaconBlock block.ssz --known known.toml --json {}",
                    codec(faults)
                ),
                status,
            )
            .json()
    };
    let known = check("client+slot-is-a-float", 0);
    assert_eq!(known["codecs"]["faulty"]["operations"]["root"]["verdict"], "explained");
    let behind = check("client+slot-is-a-float+wrong-root-behind", 1);
    assert_eq!(behind["findings"][1]["fields"], json!(["fulu.BeaconBlock.proposer_index"]));
}

fn block_type() -> sszdiff_schema::Type {
    sszdiff_schema::Catalogue::new(sszdiff_schema::Preset::mainnet())
        .resolve("fulu.BeaconBlock")
        .unwrap()
        .ty
}

fn a_known_fault_in_marshal_hides_no_panic_in_prove() {
    let sandbox = Sandbox::new();
    let flags = "--types BeaconVote --iterations 400";
    let first = run(&sandbox, "wrong-marshal", flags, 1);
    first["issues"].as_array().unwrap().iter().for_each(|issue| add_to_known_list(&sandbox, issue));
    let flags = format!("{flags} --known known.toml");
    run(&sandbox, "wrong-marshal", &flags, 0);
    let both = run(&sandbox, "wrong-marshal+panics-in-prove", &flags, 1);
    let issue = only_new_issue(&both);
    assert_eq!((&issue["cause"], &issue["impact"]), (&json!("tree.rs:7"), &json!("robustness")));
}

fn a_child_that_aborts_every_few_hundred_inputs_is_an_issue() {
    let sandbox = Sandbox::new();
    let aborting = run(&sandbox, "aborts", "--types BeaconVote --iterations 2000", 1);
    let issue = only_new_issue(&aborting);
    assert_eq!(issue["cause"], "abort, after earlier inputs");
    assert_eq!(issue["probe"]["earlier"].as_array().unwrap().len(), 299);
    assert_eq!(replay(&sandbox, "aborts", 1), "shows");
    assert_eq!(replay(&sandbox, "none", 0), "gone");
}

fn each_fault_that_needs_earlier_inputs_is_one_issue_that_replays() {
    for fault in ["dirty-after-rejection", "dirty-after-longer", "stale-cache"] {
        let sandbox = Sandbox::new();
        let found = run(&sandbox, fault, "--types 'ssv.*,shape.Nested' --iterations 1500", 1);
        let issue = only_new_issue(&found);
        assert_eq!(issue["cause"], "after earlier inputs", "{fault}");
        assert_eq!(issue["probe"]["earlier"].as_array().unwrap().len(), 1, "{fault}");
        assert_eq!(found["wrong_answers"]["unreproduced"], 0, "{fault}");
        assert_eq!(replay(&sandbox, fault, 1), "shows", "{fault}");
        assert_eq!(replay(&sandbox, "none", 0), "gone", "{fault}");
    }
}

fn what_cannot_be_repeated_is_reported_with_the_childs_last_words() {
    for (fault, cause, words) in [
        ("aborts-once", "abort, unreproduced", "the heap is corrupt"),
        ("wrong-once", "a wrong answer, unreproduced", "a cosmic ray"),
    ] {
        let sandbox = Sandbox::new();
        let found = run(&sandbox, fault, "--types BeaconVote --iterations 1000", 1);
        let issue = only_new_issue(&found);
        assert_eq!((&issue["cause"], &issue["unreproduced"]), (&json!(cause), &json!(true)));
        assert_eq!(found["wrong_answers"]["unreproduced"], 1);
        let actual = sandbox.path(issue["dir"].as_str().unwrap()).join("actual.txt");
        assert!(std::fs::read_to_string(actual).unwrap().contains(words));
        assert_eq!(replay(&sandbox, fault, 1), "unreproduced");
        let refusal = sandbox.run(&format!("known add {} --reason seen", issue["dir"]), 2);
        assert!(refusal.err.contains("could not be repeated"));
    }
}

fn a_panic_that_moves_or_turns_into_acceptance_is_not_gone() {
    let sandbox = Sandbox::new();
    run(&sandbox, "panics-at-10", "--types BeaconVote --iterations 50", 1);
    assert_eq!(replay(&sandbox, "panics-at-10", 1), "shows");
    assert_eq!(replay(&sandbox, "panics-at-11", 1), "diverges-differently");
    assert_eq!(replay(&sandbox, "accepts", 1), "diverges-differently");
    assert_eq!(replay(&sandbox, "none", 0), "gone");
}

fn a_codec_that_supports_no_valid_input_is_no_pass() {
    let sandbox = Sandbox::new();
    let line =
        format!("run --types BeaconVote --iterations 200 --codecs libssz {}", codec("unsupported"));
    assert!(sandbox.run(&line, 2).err.contains("no valid input was compared in faulty"));
    sandbox.run(&format!("{line} --mix 0,1,0"), 0);
}

fn a_known_hang_does_not_cost_its_time_on_every_hit() {
    let sandbox = Sandbox::new();
    let flags = "--types BeaconVote --timeout 200ms";
    let first =
        run(&sandbox, "hangs-on-short-inputs", "--sweep --types BeaconVote --timeout 200ms", 1);
    add_to_known_list(&sandbox, only_new_issue(&first));
    let flags = format!("{flags} --iterations 3000 --known known.toml");
    let known = run(&sandbox, "hangs-on-short-inputs", &flags, 0);
    let spared = known["codecs"]["faulty"]["spared_inputs"].as_u64().unwrap();
    assert!(spared > 10 * known["timeouts"].as_u64().unwrap(), "{known:#}");
}

fn the_sweep_has_each_type_read_a_right_text_of_json() {
    for ty in ["BeaconVote", "phase0.Checkpoint"] {
        let found =
            run(&Sandbox::new(), "json-is-read-as-zeros", &format!("--sweep --types {ty}"), 1);
        assert_eq!(found["issues"][0]["operation"], "from-json");
    }
}

fn a_named_codec_must_be_compared_even_beside_all() {
    let sandbox = Sandbox::new();
    // Only libssz has progressive lists.
    let line = "run --types shape.ProgressiveU64s --iterations 200 --codecs all";
    sandbox.run(line, 0);
    let named = sandbox.run(&format!("{line} {}", codec("none")), 2);
    assert!(named.err.contains("faulty"), "{}", named.err);
}

macro_rules! named {
    ($($test:ident,)*) => { [$((stringify!($test), $test as fn()),)*] };
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [role, faults] if role == "child" => return child::serve(faults),
        [flag, ..] if flag == "--list" => return,
        _ => {}
    }
    let tests = named![
        a_second_field_is_not_filed_under_the_first,
        what_lies_behind_a_refusal_is_checked,
        an_entry_pins_its_limit_and_covers_every_holder,
        an_entry_pins_its_preset_in_every_command,
        an_entry_for_a_definition_pins_its_numbers,
        a_known_fault_in_marshal_hides_no_panic_in_prove,
        a_child_that_aborts_every_few_hundred_inputs_is_an_issue,
        each_fault_that_needs_earlier_inputs_is_one_issue_that_replays,
        what_cannot_be_repeated_is_reported_with_the_childs_last_words,
        a_panic_that_moves_or_turns_into_acceptance_is_not_gone,
        a_codec_that_supports_no_valid_input_is_no_pass,
        a_named_codec_must_be_compared_even_beside_all,
        a_known_hang_does_not_cost_its_time_on_every_hit,
        a_differing_definition_is_one_issue_and_blocks_only_what_holds_it,
        a_parts_definition_explains_a_hand_written_holder_at_that_field_alone,
        a_container_of_the_same_name_explains_nothing_in_a_holder_that_has_a_definition,
        the_sweep_has_each_type_read_a_right_text_of_json,
    ];
    // What follows a flag may be its value, which would match no test and so pass.
    let filter = arguments.first().filter(|it| !it.starts_with('-')).map_or("", String::as_str);
    let (mut passed, mut failed) = (0, 0);
    for (name, test) in tests.into_iter().filter(|(name, _)| name.contains(filter)) {
        let is_ok = std::panic::catch_unwind(test).is_ok();
        println!("test {name} ... {}", if is_ok { "ok" } else { "FAILED" });
        *if is_ok { &mut passed } else { &mut failed } += 1;
    }
    println!("faulty: {passed} passed, {failed} failed");
    std::process::exit(i32::from(failed > 0));
}
