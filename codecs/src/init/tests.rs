use super::discovery::Candidate;
use super::*;

/// A path, and the type's fields.
fn candidate(path: &str, fields: &str) -> Candidate {
    let name = path.split('<').next().unwrap().rsplit("::").next().unwrap();
    let fields = fields.split_whitespace().map(String::from).collect();
    Candidate { path: path.into(), name: name.into(), fields, ..Candidate::default() }
}

fn draft(candidates: Vec<Candidate>) -> Draft {
    let keys = [("name", "mine"), ("language", "rust"), ("package", "t"), ("checkout", ".")];
    let found = Discovery { candidates, ..Discovery::default() };
    let wanted = Catalogue::new(Preset::mainnet()).all().unwrap().into_iter();
    let wanted = wanted.filter(|it| Catalogue::forks().any(|fork| split_name(&it.name).0 == fork));
    let draft = Draft { head: keys.map(|(key, it)| (key, it.into())).into(), ..Draft::default() };
    draft.with(found, wanted.collect(), true).unwrap()
}

#[test]
fn names_and_forks_match_types_and_fields_only_suggest() {
    let candidates = vec![
        candidate("t::AttestationBase", ""),
        candidate("t::AttestationElectra", ""),
        candidate("t::BeaconStateBase", ""),
        candidate("t::BeaconStateAltair", ""),
        Candidate {
            obstacle: Some("it is an enum".into()),
            ..candidate("t::ExecutionPayload", "")
        },
        candidate("t::Checkpoint", "wrong fields"),
        candidate("t::BlsToExecutionChange", ""),
        candidate("t::OptimisticUpdateDeneb", "attested_header sync_aggregate signature_slot"),
        Candidate {
            variants: vec!["Capella".into(), "Deneb".into()],
            ..candidate("t::BeaconBlock", "slot proposer_index parent_root state_root body")
        },
        candidate("t::Fork", ""),
        candidate("t::ValidatorRegistration", "fee_recipient gas_limit timestamp pubkey"),
        candidate("t::ChainData", "deposit_root deposit_count block_hash"),
    ];
    let draft = draft(candidates.clone());
    let symbols = draft.manifest().unwrap().symbols("mainnet").unwrap();
    for (name, expected) in [
        ("deneb.Attestation", Some("t::AttestationBase")),
        ("fulu.Attestation", Some("t::AttestationElectra")),
        ("altair.BeaconState", Some("t::BeaconStateAltair")),
        ("bellatrix.BeaconState", None),
        ("bellatrix.ExecutionPayload", None),
        ("fulu.Checkpoint", Some("t::Checkpoint")),
        ("fulu.BLSToExecutionChange", Some("t::BlsToExecutionChange")),
        ("electra.LightClientOptimisticUpdate", Some("t::OptimisticUpdateDeneb")),
        ("phase0.BeaconBlock", None),
        ("capella.BeaconBlock", Some("t::BeaconBlock")),
        ("deneb.BeaconBlock", Some("t::BeaconBlock")),
        ("phase0.Eth1Data", None),
    ] {
        let reached =
            symbols[name].iter().find(|path| candidates.iter().any(|it| it.path == **path));
        assert_eq!(reached.map(String::as_str), expected, "{name}");
    }
    assert_eq!(draft.names["ValidatorRegistrationV1"], "ValidatorRegistration");
    assert_eq!(draft.suggestions["phase0.Eth1Data"], "t::ChainData");
    assert_eq!(draft.reasons["bellatrix.ExecutionPayload"], "it is an enum");
    assert!(draft.reasons["bellatrix.BeaconState"].contains("other forks"));
    assert!(draft.text().contains("# t::Checkpoint has other fields than phase0.Checkpoint"));
}

#[test]
fn a_clients_text_stays_within_its_comment() {
    let mut draft = draft(vec![candidate("t::Checkpoint", "")]);
    draft.doubts.push("a\nexpressions.Checkpoint.root = 'x'\r\u{0}".into());
    draft.unavailable.push(("hashing".into(), "it is\n[gone]".into()));
    let table: toml::Table = draft.text().parse().unwrap();
    assert_eq!(
        Vec::from_iter(table.keys()),
        ["checkout", "language", "name", "names", "package", "types"]
    );
    assert_eq!(draft.manifest().unwrap().left_out(), ["hashing"]);
}

#[test]
fn a_part_of_a_name_outranks_a_fields_position() {
    let pairs =
        [("P.signed_header_1", "Header_2"), ("P.signed_header_2", "Header_1"), ("Q.root", "Hash")];
    let renamed = renamed_fields(&pairs.map(|(key, own)| (key.into(), own.into())).into());
    assert_eq!(Vec::from_iter(renamed.into_values()), ["Header_1", "Header_2", "Hash"]);
}

#[test]
fn a_wrapper_of_a_matched_type_is_not_suggested_for_another() {
    let fields = "aggregation_bits data signature";
    let wrapper = candidate("t::Aggregated", fields);
    assert!(!draft(vec![candidate("t::Fork", ""), wrapper.clone()]).suggestions.is_empty());
    assert!(draft(vec![candidate("t::Attestation", fields), wrapper]).suggestions.is_empty());
}
