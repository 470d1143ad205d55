//! Where two values differ, and which type an input fits.

use serde_json::json;

use crate::Sandbox;

const SCHEMA: &str = "class Inner(Container):\n    flag: boolean\n    tag: Bytes4\n\n\
                      class Outer(Container):\n    numbers: List[uint16, 9]\n    inner: Inner\n";

#[test]
fn diff_lists_each_path_that_differs_with_both_values() {
    let sandbox = Sandbox::new();
    sandbox.write("s.py", SCHEMA);
    let value = |numbers, tag| json!({"numbers": numbers, "inner": {"flag": true, "tag": tag}});
    sandbox.write("a.json", value(json!(["1", "2"]), "0x00000000").to_string());
    sandbox.write("b.json", value(json!(["1", "3", "4"]), "0x000000ff").to_string());
    let diff =
        |rest: &str, status| sandbox.run(&format!("diff --schema s.py Outer {rest}"), status);
    assert_eq!(
        diff("a.json b.json --json", 1).json()["differences"],
        json!([
            {"path": "numbers.__len__", "a": "2", "b": "3"},
            {"path": "numbers[1]", "a": "2", "b": "3"},
            {"path": "numbers[2]", "a": null, "b": "4"},
            {"path": "inner.tag", "a": "0x00000000", "b": "0x000000ff"},
        ])
    );
    assert!(diff("a.json b.json --most 2", 1).out.contains("numbers[1]: 2 against 3\nand 2 more"));
    assert_eq!(diff("a.json a.json --json", 0).json()["equal"], true);
}

#[test]
fn an_invalid_input_gets_a_hint_of_the_types_and_presets_that_it_fits() {
    let sandbox = Sandbox::new();
    sandbox.write("header.ssz", [1; 208]);
    sandbox.write("aggregate.ssz", [1; 100]);
    let said = sandbox.run("check phase0.BeaconBlockHeader header.ssz", 0).out;
    assert!(said.contains("it is valid as SignedBeaconBlockHeader"), "{said}");
    let fits = &sandbox.run("check altair.SyncAggregate aggregate.ssz --json", 0).json()["fits"];
    assert_eq!(fits[0], json!({"type": "altair.SyncAggregate", "preset": "minimal"}));
    let refusal = sandbox.run("diff phase0.BeaconBlockHeader header.ssz header.ssz", 2).err;
    assert!(refusal.contains("it is valid as SignedBeaconBlockHeader"), "{refusal}");
}
