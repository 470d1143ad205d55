use serde_json::{Value, json};
use ssz::{Decode, Encode};
use sszdiff_schema::{Catalogue, Preset, Type};

use super::json::{encoding_of, json_of};
use super::parts::{join, sample, split};
use super::serve::Client;
use super::*;
use crate::definition::differences;
use crate::{Answers, Case, Operation, Operations};

const NAME: &str = "phase0.VoluntaryExit";

/// Its encoder and decoder agree with each other, and swap the two fields.
#[derive(ssz_derive::Encode, ssz_derive::Decode)]
struct Exit {
    validator_index: u64,
    epoch: u64,
}

fn coding<T: Encode + Decode + 'static>() -> Coding {
    let size = Some(<T as Encode>::ssz_fixed_len());
    let decode: Reader = |bytes| Ok(Box::new(T::from_ssz_bytes(bytes)?));
    let encode: Writer = |value| Ok(cast::<T>(value).as_ssz_bytes());
    Probe::<T>::NEW.coding(Some((decode, size)), Some((encode, size)))
}

fn exit() -> OwnType {
    let field = |path, get| Field { path, access: Some((get, coding::<u64>())) };
    let fields = vec![
        field("validator_index", |it| &mut cast::<Exit>(it).validator_index),
        field("epoch", |it| &mut cast::<Exit>(it).epoch),
    ];
    OwnType { fields, is_derived: true, ..OwnType::new("Exit", coding::<Exit>()) }
}

fn ty(name: &str) -> Type {
    Catalogue::new(Preset::mainnet()).resolve(name).unwrap().ty
}

/// The `TYPE` reply, and whether each offered one of `unmarshal` and `marshal` is right.
fn tried(types: fn() -> Vec<OwnType>) -> (Value, Vec<bool>) {
    let mut client = Client::new(Program {
        hello: "",
        preset: "mainnet",
        types,
        names: &[(NAME, 0)],
        library: Spelling::default(),
        imports: "",
        build_files: &[],
    });
    let request =
        json!({"id": 0, "name": NAME, "type": ty(NAME).to_json(), "presets": ["mainnet"]});
    let reply = client.bind(&request);
    let offered = reply["operations"].as_array().unwrap();
    let wanted = [Operation::Unmarshal, Operation::Marshal].into_iter();
    let operations: Operations = wanted.filter(|it| offered.contains(&it.name().into())).collect();
    let bytes = [[1; 8], [2; 8]].concat();
    let mut answers = Answers::default();
    if !offered.is_empty() {
        let case =
            Case { type_id: 0, operations, bytes: &bytes, plain: &[], extra: &[], explain: true };
        client.run(&case, &mut answers);
    }
    (reply, answers.iter().map(|answer| answer.payload == bytes).collect())
}

#[test]
fn swapped_fields_show_in_the_definition_and_in_a_built_value() {
    let (reply, are_right) = tried(|| vec![exit()]);
    let cause = &differences(&ty(NAME), &reply["definition"])[0].cause;
    assert_eq!(cause, "VoluntaryExit.epoch is out of order");
    assert_eq!(are_right, [true, false]);
    assert_eq!(reply["lacks"]["root"], "it has no hash tree root");
    assert!(reply["lacks"]["to-json"].is_null());
}

#[test]
fn the_order_of_a_declaration_says_nothing_of_hand_written_calls() {
    let (reply, are_right) = tried(|| vec![OwnType { is_derived: false, ..exit() }]);
    assert_eq!(differences(&ty(NAME), &reply["definition"]), []);
    assert_eq!(are_right, [true, false]);
}

#[test]
fn swapped_fields_show_in_a_type_that_only_decodes_or_only_encodes() {
    let (reply, are_right) =
        tried(|| vec![OwnType { coding: Coding { encode: None, ..coding::<Exit>() }, ..exit() }]);
    assert_eq!((&reply["operations"], are_right), (&json!(["unmarshal", "read"]), vec![false]));

    fn without_decoder() -> OwnType {
        OwnType { coding: Coding { decode: None, ..coding::<Exit>() }, ..exit() }
    }
    let (reply, are_right) = tried(|| {
        let mut own = without_decoder();
        own.literal =
            Some(|next| Box::new(Exit { validator_index: unbox(next()), epoch: unbox(next()) }));
        vec![own]
    });
    assert_eq!((&reply["operations"], are_right), (&json!(["marshal"]), vec![false]));

    let (reply, _) = tried(|| vec![without_decoder()]);
    assert_eq!((&reply["symbol"], &reply["operations"]), (&json!("Exit"), &json!([])));
    assert!(reply["reason"].as_str().unwrap().contains("no decoder and no Deserialize"));
}

#[test]
fn values_are_split_joined_and_written_as_json() {
    let spec = ty("phase0.IndexedAttestation").to_json();
    let bytes = sample(&spec);
    let types = spec["fields"].as_array().unwrap().iter().map(|field| &field["type"]);
    let parts: Vec<_> =
        types.zip(split(&spec, &bytes).unwrap().into_iter().map(Vec::from)).collect();
    assert_eq!((bytes.len(), join(&parts)), (228 + 8, bytes.clone()));
    let json = json_of(&spec, &bytes).unwrap();
    assert_eq!(json["attesting_indices"], json!(["0"]));
    assert_eq!(json["signature"], format!("0x{}", "00".repeat(96)));
    assert_eq!(encoding_of(&spec, &json), Some(bytes));
    let largest = json_of(&ty("Uint128").to_json(), &[255; 16]).unwrap();
    assert_eq!(largest, u128::MAX.to_string());
    assert_eq!(encoding_of(&ty("Uint128").to_json(), &largest), Some(vec![255; 16]));
    assert_eq!(encoding_of(&ty("Uint64").to_json(), &largest), None);
}
