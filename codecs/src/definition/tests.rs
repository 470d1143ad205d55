use serde_json::json;
use sszdiff_schema::{Catalogue, NamedType, Preset};

use super::*;

fn named(name: &str) -> NamedType {
    Catalogue::new(Preset::mainnet()).resolve(name).unwrap()
}

/// A type's own TYPE tree is a complete definition.
fn causes(name: &str, spoil: impl FnOnce(&mut Value)) -> Vec<String> {
    let ty = named(name).ty;
    let mut definition = ty.to_json();
    spoil(&mut definition);
    differences(&ty, &definition).into_iter().map(|it| it.cause).collect()
}

fn fields(definition: &mut Value) -> &mut Vec<Value> {
    definition["fields"].as_array_mut().unwrap()
}

#[test]
fn every_type_agrees_with_itself_and_with_a_definition_that_says_nothing() {
    for NamedType { ty, .. } in Catalogue::new(Preset::mainnet()).all().unwrap() {
        assert_eq!(differences(&ty, &ty.to_json()), []);
        assert_eq!(differences(&ty, &json!({})), []);
    }
}

#[test]
fn each_kind_of_difference_is_one_cause_that_names_its_field() {
    let of = |spoil: fn(&mut Value)| causes("electra.Attestation", spoil);
    assert_eq!(of(|it| fields(it).swap(1, 3)), ["Attestation.data is out of order"]);
    assert_eq!(of(|it| drop(fields(it).remove(2))), ["Attestation.signature is missing"]);
    assert_eq!(
        of(|it| fields(it).push(json!({"name": "x"}))),
        ["Attestation.x is not in the spec"]
    );
    assert_eq!(
        of(|it| it["fields"][0]["type"]["limit"] = "131071".into()),
        ["Attestation.aggregation_bits has another limit"]
    );
    assert_eq!(
        of(|it| it["fields"][3]["type"]["kind"] = "bitlist".into()),
        ["Attestation.committee_bits is of another kind"]
    );
    let narrowed = of(|it| {
        it["fields"][1]["type"]["size"] = 124.into();
        it["fields"][1]["type"]["fields"][0]["type"]["size"] = 4.into();
    });
    assert_eq!(narrowed, ["AttestationData.slot has another width"]);
}

#[test]
fn another_name_or_an_order_that_means_nothing_is_no_difference() {
    let renamed = causes("phase0.Fork", |it| {
        it["fields"][0]["name"] = "PreviousVersion".into();
        it["fields"][2]["name"] = "start".into();
    });
    let unordered = causes("phase0.Fork", |it| {
        it["ordered"] = false.into();
        fields(it).swap(0, 1);
    });
    let unwrapped = causes("altair.LightClientHeader", |it| *it = it["fields"][0]["type"].clone());
    assert!(renamed.is_empty() && unordered.is_empty() && unwrapped.is_empty());
}

#[test]
fn a_difference_in_an_element_lies_behind_its_list() {
    let ty = named("phase0.BeaconBlock").ty;
    let mut definition = ty.to_json();
    let deposits = &mut definition["fields"][4]["type"]["fields"][6]["type"];
    deposits["element"]["fields"][0]["type"]["length"] = 32.into();
    deposits["limit"] = "15".into();
    let found = differences(&ty, &definition);
    let places: Vec<_> = found.iter().map(|it| (&*it.path, it.behind_list.clone())).collect();
    assert_eq!(places, [("body.deposits", None), ("body.deposits[].proof", Some(vec![4, 6]))]);
}

#[test]
fn many_differing_containers_of_one_fork_are_one_draft() {
    let merged = |prefixes: &[&str]| {
        let compare = |named: &NamedType| {
            let mut definition = named.ty.to_json();
            let is_chosen = |prefix: &&str| format!("{}.", named.name).starts_with(prefix);
            if prefixes.iter().any(is_chosen) && fields(&mut definition).len() > 1 {
                fields(&mut definition).swap(0, 1);
            }
            Ok(differences(&named.ty, &definition))
        };
        let mut found = compare(&named("gloas.Builder")).unwrap();
        Drafts::default().merge(&mut found, &Catalogue::new(Preset::mainnet()), compare).unwrap();
        found.remove(0).cause
    };
    assert_eq!(merged(&["gloas.Builder"]), "gloas follows another draft");
    // Gloas only inherits the others.
    let few = merged(&["gloas.Builder.", "gloas.Deposit", "gloas.Fork", "gloas.Checkpoint"]);
    assert_eq!(few, "Builder.pubkey is out of order");
}
