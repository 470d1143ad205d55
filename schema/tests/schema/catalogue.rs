//! The built-in types and presets.

use sszdiff_schema::{Catalogue, Constructor, Preset, Rule, RuleSet};

fn size(catalogue: &Catalogue, name: &str) -> Option<usize> {
    catalogue.resolve(name).unwrap().ty.fixed_size()
}

#[test]
fn every_type_survives_its_own_schema_file() {
    for preset in [Preset::mainnet(), Preset::minimal()] {
        let types = Catalogue::new(preset).all().unwrap();
        assert!(types.len() > 600);
        for named in types {
            let again = Catalogue::subject_of("schema.py", &named.ty.to_schema()).unwrap();
            assert_eq!(again.structure(), named.ty.structure(), "{}", named.name);
        }
    }
}

#[test]
fn a_fork_rebuilds_what_it_inherits_from_its_own_parts() {
    let catalogue = Catalogue::new(Preset::mainnet());
    let schema = |name| catalogue.resolve(name).unwrap().ty.to_schema();
    assert!(schema("deneb.SignedBeaconBlock").contains("blob_gas_used"));
    assert!(!schema("capella.SignedBeaconBlock").contains("blob_gas_used"));
    let forks: Vec<_> =
        catalogue.select("*.BlobSidecar").unwrap().into_iter().map(|it| it.name).collect();
    assert_eq!(forks, ["deneb.BlobSidecar", "electra.BlobSidecar"]);
}

#[test]
fn names_globs_and_expressions_select() {
    let catalogue = Catalogue::new(Preset::mainnet());
    let selected =
        catalogue.select("BeaconVote, List[ByteList[4], 2],ssv.Share*,Checkpoint").unwrap();
    let names: Vec<_> = selected.iter().map(|named| named.name.as_str()).collect();
    assert_eq!(
        names,
        [
            "ssv.BeaconVote",
            "List[ByteList[4], 2]",
            "ssv.Share",
            "ssv.ShareMember",
            "ssv.Checkpoint"
        ]
    );
    assert_eq!(size(&catalogue, "BeaconVote"), Some(112));
    let error = |patterns| catalogue.select(patterns).unwrap_err().to_string();
    assert!(error("BeaconVot").contains("did you mean `ssv.BeaconVote`?"));
    assert!(error("shapes.*").contains("did you mean `shape.*`?"));
}

#[test]
fn wire_types_follow_their_forks() {
    let catalogue = Catalogue::new(Preset::mainnet());
    let sizes =
        ["phase0.Status", "fulu.Status", "phase0.MetaData", "deneb.MetaData", "gloas.MetaData"];
    assert_eq!(sizes.map(|name| size(&catalogue, name).unwrap()), [84, 92, 16, 17, 25]);
    let shape = |name| catalogue.resolve(name).unwrap().ty.shape();
    assert!(shape("electra.BlobSidecarsByRootRequest").ends_with(", 1152]"));
    assert_eq!(catalogue.select("*.SignedBlindedBeaconBlock").unwrap().len(), 5);
    assert!(
        Catalogue::is_wire_type("gloas.Status") && !Catalogue::is_wire_type("fulu.BeaconBlock")
    );
}

#[test]
fn presets_size_the_types() {
    let load = |yaml| Catalogue::load(Preset::from_yaml("p.yaml", yaml)?, &[] as &[&str]);
    assert_eq!(size(&Catalogue::new(Preset::mainnet()), "altair.SyncAggregate"), Some(160));
    assert_eq!(size(&Catalogue::new(Preset::minimal()), "altair.SyncAggregate"), Some(100));
    let custom =
        load("CONFIG_NAME: 'x'\nSCHEDULE:\n  - EPOCH: 1\nSYNC_COMMITTEE_SIZE:\t2**4\n").unwrap();
    assert_eq!(size(&custom, "altair.SyncAggregate"), Some(98));
    assert_eq!(size(&load("PRESET_BASE: minimal").unwrap(), "altair.SyncAggregate"), Some(100));
    for (yaml, expected) in [
        ("A: 1\nSYNC_COMMITTEE_SIZE: many", "p.yaml:2: SYNC_COMMITTEE_SIZE must be a whole number"),
        ("SYNC_COMITTEE_SIZE: 8", "did you mean `SYNC_COMMITTEE_SIZE`?"),
        ("A: 1\nA: 2", "p.yaml:2: `A` is set twice"),
        ("SLOTS_PER_EPOCH = 8", "expected `NAME: value`"),
    ] {
        let error = load(yaml).err().unwrap().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn shapes_reach_every_rule_and_constructor() {
    let shapes = Catalogue::new(Preset::mainnet()).select("shape.*").unwrap();
    let rules = shapes.iter().fold(RuleSet::default(), |rules, named| rules | named.ty.rules());
    assert_eq!(rules.len(), Rule::ALL.len());
    for constructor in Constructor::ALL {
        assert!(shapes.iter().any(|named| named.ty.constructor() == *constructor), "{constructor}");
    }
}

#[test]
fn gnosis_has_its_own_limit_on_blob_requests() {
    let gnosis = Catalogue::new(Preset::load("gnosis").unwrap());
    for name in ["deneb.BlobSidecarsByRootRequest", "electra.BlobSidecarsByRootRequest"] {
        assert_eq!(gnosis.resolve(name).unwrap().ty.limit(), Some(256));
    }
}

#[test]
fn an_earlier_release_of_ssv_is_chosen_only_by_its_prefix() {
    let catalogue = Catalogue::new(Preset::mainnet());
    let shape = |name| catalogue.resolve(name).unwrap().ty.shape();
    assert!(shape("ssv_v1_2_2.SignedSSVMessage").contains("722412"));
    assert!(shape("SignedSSVMessage").contains("726932"));
    assert_eq!(catalogue.select("*.SSVMessage").unwrap().len(), 1);
    let count = |pattern| catalogue.select(pattern).unwrap().len();
    assert_eq!(count("ssv_v1_2_2.*"), count("ssv.*") - 2);
}

#[test]
fn a_json_preset_may_hold_an_escaped_emoji() {
    let json = r#"{"data": {"CONFIG_NAME": "\ud83d\ude80", "SYNC_COMMITTEE_SIZE": "8"}}"#;
    let catalogue = Catalogue::new(Preset::from_yaml("spec.json", json).unwrap());
    assert_eq!(size(&catalogue, "altair.SyncAggregate"), Some(97));
}
