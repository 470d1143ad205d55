use serde_json::json;
use sszdiff_schema::{Catalogue, Preset};

use super::Typed;
use super::serve::Client;
use crate::definition::differences;
use crate::{Answers, Case, Operation, Operations};

/// Its encoder and decoder agree with each other, and swap the two fields.
#[derive(ssz_derive::Encode, ssz_derive::Decode)]
struct Exit {
    validator_index: u64,
    epoch: u64,
}

#[test]
fn swapped_fields_show_in_the_definition_and_in_a_built_value() {
    let mut exit = Typed::<Exit>::new("Exit");
    exit.field("validator_index", |it| &mut it.validator_index);
    exit.field("epoch", |it| &mut it.epoch);
    exit.root(|_| [0; 32]);
    let name = "phase0.VoluntaryExit";
    let mut client = Client {
        preset: "mainnet".into(),
        types: vec![Box::new(exit)],
        names: [(name, Ok(0))].into(),
        manifest: "",
        bound: Default::default(),
    };
    let ty = Catalogue::new(Preset::mainnet()).resolve(name).unwrap().ty;
    let reply =
        client.bind(&json!({"id": 0, "name": name, "type": ty.to_json(), "presets": ["mainnet"]}));
    assert_eq!(
        differences(&ty, &reply["definition"])[0].cause,
        "VoluntaryExit.epoch is out of order"
    );

    let bytes = [[1; 8], [2; 8]].concat();
    let operations = Operations::of(&[Operation::Unmarshal, Operation::Marshal]);
    let mut answers = Answers::default();
    client.run(
        &Case { type_id: 0, operations, bytes: &bytes, plain: &[], extra: &[], explain: true },
        &mut answers,
    );
    let payloads: Vec<_> = answers.iter().map(|answer| answer.payload.to_vec()).collect();
    assert_eq!(payloads, [bytes, [[2; 8], [1; 8]].concat()]);
}

#[test]
fn what_a_type_lacks_is_said_with_its_reason() {
    let mut exit = Typed::<Exit>::new("Exit");
    exit.outline.root = Err("no root");
    let (name, later) = ("phase0.VoluntaryExit", "fulu.VoluntaryExit");
    let mut client = Client {
        preset: "mainnet".into(),
        types: vec![Box::new(exit)],
        names: [(name, Ok(0)), (later, Err("ExitFulu"))].into(),
        manifest: "",
        bound: Default::default(),
    };
    let mut bind = |name| client.bind(&json!({"id": 0, "name": name, "presets": ["mainnet"]}));

    let reply = bind(name);
    assert_eq!((&reply["symbol"], &reply["operations"]), (&json!("Exit"), &json!(["unmarshal"])));
    assert_eq!(reply["lacks"]["root"], "no root");
    assert!(reply["lacks"]["marshal"].is_string() && reply["lacks"]["to-json"].is_null());

    let reply = bind(later);
    assert_eq!((&reply["symbol"], &reply["operations"]), (&json!("ExitFulu"), &json!([])));
}
