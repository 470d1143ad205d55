//! What `known add` pins for a client, and what it leaves open.

use serde_json::{Value, json};

use crate::{Sandbox, add_to_known_list, codec, only_new_issue, run};

/// Execution requests with this many deposits, which have one form on mainnet and on minimal.
fn requests(deposits: u32) -> Vec<u8> {
    let end = 12 + 192 * deposits;
    let mut bytes = [12, end, end].map(u32::to_le_bytes).concat();
    bytes.resize(end as usize, 0);
    bytes
}

fn scopes(sandbox: &Sandbox) -> Vec<Value> {
    let list = sandbox.run("known list --known known.toml --json", 0).json();
    let own = list.as_array().unwrap().iter().filter(|entry| entry["codec"] == "faulty");
    own.map(|entry| entry["scope"].clone()).collect()
}

pub fn an_entry_pins_its_limit_and_covers_every_holder() {
    let sandbox = Sandbox::new();
    let flags = "--types electra.ExecutionRequests --sweep --max-data-len 8000";
    let first = run(&sandbox, "client+deposits-up-to-16", flags, 1);
    add_to_known_list(&sandbox, only_new_issue(&first));
    let scope = json!({
        "presets": ["mainnet"],
        "fields": ["*.ExecutionRequests.deposits"],
        "messages": ["*length * over limit 16"],
    });
    assert_eq!(scopes(&sandbox), [scope]);

    let flags = "--types fulu.BeaconBlockBody,fulu.ExecutionRequests --mix 1,0,0 --iterations 300 --known known.toml --report-dir other";
    assert_eq!(run(&sandbox, "client+deposits-up-to-16", flags, 0)["known_issues"], 1);
    let lower = run(&sandbox, "client+deposits-up-to-3", flags, 1);
    assert_eq!(only_new_issue(&lower)["cause"], "rejects list in ExecutionRequests.deposits");
}

pub fn an_entry_pins_its_preset_in_every_command() {
    let sandbox = Sandbox::new();
    let faults = "client+deposits-up-to-4";
    let flags = "--types electra.ExecutionRequests --sweep --max-data-len 8000";
    let first = run(&sandbox, faults, &format!("{flags} --preset minimal"), 1);
    let issue = only_new_issue(&first);
    assert_eq!(issue["preset"], "minimal");
    add_to_known_list(&sandbox, issue);

    let flags = format!("{flags} --known known.toml --report-dir other");
    sandbox.write("five.ssz", requests(5));
    let check =
        format!("check electra.ExecutionRequests five.ssz --known known.toml {}", codec(faults));
    for (preset, status) in [("minimal", 0), ("mainnet", 1)] {
        run(&sandbox, faults, &format!("{flags} --preset {preset}"), status);
        sandbox.run(&format!("{check} --preset {preset}"), status);
    }
    // On mainnet, the hit would be outside the entry's scope and have another cause.
    let replay = format!("replay sszdiff-report --known known.toml --json {}", codec(faults));
    assert_eq!(sandbox.run(&replay, 1).json()["issues"][0]["now"]["cause"], "rejects list");

    let outdated = |preset| {
        run(&sandbox, "client", &format!("{flags}-{preset} --preset {preset}"), 0)["outdated_known"]
            .clone()
    };
    assert_eq!(outdated("mainnet"), json!([]));
    assert_eq!(outdated("minimal")[0]["cause"], "rejects list");
}

pub fn an_entry_for_a_definition_pins_its_numbers() {
    let sandbox = Sandbox::new();
    let first = run(
        &sandbox,
        "client+extra-data-of-64",
        "--types capella.ExecutionPayload --iterations 20",
        1,
    );
    add_to_known_list(&sandbox, only_new_issue(&first));
    let message = "ExecutionPayload.extra_data has a limit of 64, where the spec has 32";
    assert_eq!(scopes(&sandbox), [json!({"presets": ["mainnet"], "messages": [message]})]);

    let flags = "--types fulu.BeaconBlock,phase0.Fork --iterations 20 --known known.toml --report-dir other";
    assert_eq!(run(&sandbox, "client+extra-data-of-64", flags, 0)["known_issues"], 1);
    let changed = run(&sandbox, "client+extra-data-of-16", flags, 1);
    let cause = "ExecutionPayload.extra_data has another limit, outside the known scope";
    assert_eq!(only_new_issue(&changed)["cause"], cause);
}
