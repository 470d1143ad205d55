//! `vectors` on the JSON fixtures of ethereum/ssz-specs.

use serde_json::{Value, json};

use crate::Sandbox;

#[test]
fn vectors_reads_json_fixtures() {
    let sandbox = Sandbox::new();
    let pair = json!({"kind": "Vector", "length": 2, "elementType": {"kind": "Uint8", "bits": 8}});
    let valid = json!({
        "valid": true, "typeDescriptor": pair, "serialized": "0x0102", "value": ["1", "2"],
        "root": format!("0x0102{}", "00".repeat(30)),
    });
    let invalid = json!({"valid": false, "typeDescriptor": pair, "serialized": "0x01"});
    sandbox.write("fixtures/ssz/valid.json", valid.to_string());
    sandbox.write("fixtures/ssz/invalid.json", invalid.to_string());
    assert_eq!(sandbox.run("vectors fixtures --json", 0).json()["passed"], 2);
    for (key, wrong) in [
        ("root", json!(format!("0x{}", "00".repeat(32)))),
        ("value", json!(["1", "3"])),
        ("valid", json!(false)),
    ] {
        let mut fixture = valid.clone();
        fixture[key] = wrong;
        sandbox.write("fixtures/ssz/valid.json", fixture.to_string());
        assert_eq!(sandbox.run("vectors fixtures --json", 1).json()["failed"], 1, "{key}");
    }
    sandbox.write("types/valid.json", valid.to_string());
    for (kind, status) in [("BitVector", 0), ("Later", 1)] {
        let fixture = json!({"valid": false, "typeDescriptor": {"kind": kind, "length": 0}});
        sandbox.write("types/ssz_type_rejection/illegal.json", fixture.to_string());
        sandbox.run("vectors types", status);
    }
    sandbox.write("damaged/only.json", "{");
    assert!(
        sandbox.run("vectors damaged", 2).err.contains("only.json: the reference: it is no JSON")
    );
}

fn node(first: u8) -> String {
    format!("0x{first:02x}{}", "00".repeat(31))
}

fn duo() -> Value {
    let field = |name| json!({"name": name, "type": {"kind": "Uint16", "bits": 16}});
    json!({"kind": "Container", "fields": [field("left"), field("right")]})
}

fn with(mut fixture: Value, changes: Value) -> Value {
    fixture.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    fixture
}

/// The root is that of `eth-ssz-specs`.
fn about_a_duo(members: Value) -> Value {
    let root = "0xae71995c8dc6ad58e031bf776a57daf59b5811ae97179ac5e2091b0268522bba";
    let value = json!({"left": "3", "right": "4"});
    let subject = json!({
        "typeDescriptor": duo(), "serialized": "0x03000400", "value": value, "root": root, "valid": true,
    });
    with(subject, members)
}

#[test]
fn each_format_passes_as_it_is_written_and_fails_with_the_opposite_verdict() {
    let proof = about_a_duo(json!({
        "path": [{"field": "left"}], "index": "2", "leaf": node(3), "branch": [node(4)],
        "branchIndices": ["3"],
    }));
    let multiproof = about_a_duo(json!({
        "paths": [[{"field": "right"}], [{"field": "left"}]], "indices": ["3", "2"],
        "leaves": [node(4), node(3)], "helperIndices": [], "proof": [],
    }));
    let tags = json!({"kind": "ProgressiveList", "limit": 2, "elementType": {"kind": "Uint16", "bits": 16}});
    let fixtures = [
        proof.clone(),
        with(proof.clone(), json!({"leaf": node(9), "valid": false})),
        with(proof.clone(), json!({"branch": ["0x04"], "valid": false})),
        with(proof.clone(), json!({"path": [], "index": "1", "branch": [], "valid": false})),
        multiproof.clone(),
        with(multiproof, json!({"leaves": [node(4)], "valid": false})),
        json!({"typeDescriptor": duo(), "path": ["right"], "gindex": "3", "valid": true}),
        json!({"typeDescriptor": tags, "path": [{"mixin": "elementCount"}], "gindex": "3", "valid": true}),
        json!({"typeDescriptor": tags, "path": [-1], "valid": false}),
        json!({"typeDescriptor": tags, "document": ["5"], "serialized": "0x0500", "valid": true}),
        json!({"typeDescriptor": tags, "document": ["5", "6", "7"], "valid": false}),
        json!({"typeDescriptor": {"kind": "Byte"}, "document": "10", "valid": false}),
        json!({"typeDescriptor": tags, "serialized": "0x050006000700", "valid": false}),
    ];
    let sandbox = Sandbox::new();
    for (number, fixture) in fixtures.iter().enumerate() {
        sandbox.write(&format!("right/{number}.json"), fixture.to_string());
        let opposite = with(fixture.clone(), json!({"valid": fixture["valid"] == false}));
        sandbox.write(&format!("wrong/{number}.json"), opposite.to_string());
    }
    assert_eq!(sandbox.run("vectors right --json", 0).json()["passed"], fixtures.len());
    sandbox.write("wrong/index.of.json", with(proof, json!({"index": "3"})).to_string());
    assert_eq!(sandbox.run("vectors wrong --json", 1).json()["failed"], fixtures.len() + 1);
}

#[test]
fn a_fixture_that_only_names_its_type_takes_it_from_a_schema() {
    let sandbox = Sandbox::new();
    let cases = json!({
        "a": {"typeName": "Uint8", "value": "7", "serialized": "0x07", "root": node(7)},
        "b": {"typeName": "Short", "serialized": "0x0010", "root": "", "rejectionReason": "LIMIT"},
    });
    sandbox.write("fixtures/two.json", cases.to_string());
    sandbox.write("types.py", "class Short(BitList):\n    LIMIT = 8\n");
    let without = sandbox.run("vectors fixtures --json", 0).json();
    assert_eq!((&without["passed"], &without["skipped"]), (&json!(1), &json!(1)));
    assert_eq!(sandbox.run("vectors fixtures --schema types.py --json", 0).json()["passed"], 2);
}
