//! What a client may refuse, and types that only encode, decode or hash.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock, Mutex};

use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::{Allowed, Codec, Only, OwnType, RustCodec};
use sszdiff_corpus_generator::{Inputs, smallest};
use sszdiff_engine::{Campaign, Checker, Sweeping, fields_that_take_only_points};
use sszdiff_reference::View;
use sszdiff_reporter::{Coverage, StoredIssue};
use sszdiff_schema::Type;

use crate::planted::Fault::{self, *};
use crate::planted::{
    self, Place, Target, planted_client, planted_offering, run, run_counting, types,
};

const CODING: &[Operation] = &[Unmarshal, Root, Marshal, BuiltRoot];
const BODY: &str = "gloas.BeaconBlockBody";

fn points_in(keys: &[&str]) -> Only {
    let points = Allowed::Points { with_infinity: false };
    Only::new(keys.iter().map(|key| (key.to_string(), points.clone())).collect())
}

fn message_types(numbers: &[u64]) -> Only {
    Only::new(vec![("SSVMessage.msg_type".into(), Allowed::Numbers(numbers.into()))])
}

/// A client whose keys and signatures are all restricted, with faults at `path`.
fn parsing_client(name: &str, faults: &[Fault], path: &str) -> Arc<dyn Codec> {
    let faults = [&[PointsChecked], faults].concat();
    planted_client(CODING, &faults, Target::new(name, path), points_in(&["*"]))
}

struct Swept {
    /// The cause of each issue, and the path at which it was met.
    issues: BTreeSet<String>,
    coverage: Coverage,
    blocked_paths: Vec<String>,
    dir: tempfile::TempDir,
}

fn sweep(name: &str, codec: Arc<dyn Codec>) -> Swept {
    let mut campaign = crate::planted::sweep(types(name), vec![codec], 12 << 10);
    campaign.compared_types = Some(Mutex::default());
    let (record, dir) = run(&campaign);
    let issues = StoredIssue::read_all(dir.path()).unwrap().into_iter().map(|it| {
        let path = it.issue.met_in.unwrap_or_default().replace(name, "");
        format!("{} at {path}", it.issue.signature.cause)
    });
    let compared = campaign.compared_types.unwrap().into_inner().unwrap().remove(name).unwrap();
    Swept {
        issues: issues.collect(),
        coverage: record.totals.codecs["planted"].coverage.clone(),
        blocked_paths: compared.blocked.into_keys().collect(),
        dir,
    }
}

#[track_caller]
fn assert_issues(swept: &Swept, expected: &[&str]) {
    assert_eq!(Vec::from_iter(&swept.issues), expected);
}

#[test]
fn a_client_that_enforces_the_soft_limits_has_no_issue_and_no_blocked_site() {
    let strict = |faults| planted_client(CODING, faults, Target::new(BODY, ""), Only::default());
    for swept in [sweep(BODY, strict(&[SoftLimitsEnforced])), sweep(BODY, strict(&[]))] {
        assert_issues(&swept, &[]);
        assert_eq!(swept.coverage.reached, swept.coverage.sites);
    }
}

#[test]
fn faults_at_and_behind_a_soft_limit_are_found() {
    for (fault, path, issue) in [
        (LimitOneShort, "voluntary_exits", "rejects list at .voluntary_exits"),
        (LimitOneShort, "attester_slashings", "rejects list at .attester_slashings"),
        (GapAllowed, "attester_slashings.0", "accepts offset-gap at .attester_slashings[]"),
        (LeftOutOfRoot, "attestations.0.data.slot", "wrong uint at .attestations[].data.slot"),
    ] {
        let faults = [SoftLimitsEnforced, fault];
        let codec = planted_client(&CODING[..2], &faults, Target::new(BODY, path), Only::default());
        assert_issues(&sweep(BODY, codec), &[issue]);
    }
}

#[test]
fn past_a_soft_limit_a_refusal_is_no_comparison_and_a_wrong_root_is_a_finding() {
    let named = types("gloas.ExecutionRequests").remove(0);
    let mut bytes = smallest(&named.ty);
    View::new(&named.ty, &bytes.clone()).unwrap().splice(&[2], &[1; 3 * 116], &mut bytes);
    let outcome = |codec| {
        let checked = Checker::new(&[codec], Default::default()).unwrap().check(&named, &bytes);
        checked.map(|it| (it.comparisons > 0, !it.findings.is_empty())).unwrap()
    };
    let client = |fault| {
        planted_client(
            CODING,
            &[fault],
            Target::new(&named.name, "consolidations.2"),
            Only::default(),
        )
    };
    assert_eq!(outcome(client(SoftLimitsEnforced)), (false, false));
    assert_eq!(outcome(client(LeftOutOfRoot)), (true, true));
    let library = planted_offering(CODING, &[SoftLimitsEnforced], Place::Anywhere);
    assert_eq!(outcome(library), (true, true));
}

#[test]
fn a_client_that_parses_points_is_compared_on_every_site() {
    for name in ["deneb.SignedBeaconBlock", "phase0.SignedAggregateAndProof"] {
        let swept = sweep(name, parsing_client(name, &[], ""));
        assert_issues(&swept, &[]);
        assert_eq!(swept.coverage.reached, swept.coverage.sites, "{:?}", swept.blocked_paths);
    }
}

#[test]
fn faults_behind_points_are_found_named_and_shrunk_to_values_that_the_client_holds() {
    let block = "altair.BeaconBlock";
    for (name, fault, path, issue) in [
        (
            block,
            LimitOneLong,
            "body.voluntary_exits",
            "accepts list-limit at .body.voluntary_exits",
        ),
        (
            block,
            LimitOneShort,
            "body.proposer_slashings",
            "rejects list at .body.proposer_slashings",
        ),
        (block, LeftOutOfRoot, "body.randao_reveal", "wrong packed-vector at .body.randao_reveal"),
        (block, ShortOffsets, "body", "accepts offset-past-end at .body"),
        (
            block,
            InfinityRefused,
            "body.sync_aggregate.sync_committee_signature",
            "rejects vector at .body.sync_aggregate.sync_committee_signature",
        ),
        ("phase0.AggregateAndProof", OffsetIntoFixedAllowed, "", "accepts offset-into-fixed at "),
        ("deneb.BlobSidecar", LeftOutOfRoot, "kzg_proof", "wrong packed-vector at .kzg_proof"),
    ] {
        let faults = [PointsChecked, fault];
        let codec =
            planted_client(&CODING[..2], &faults, Target::new(name, path), points_in(&["*"]));
        let swept = sweep(name, codec);
        assert_issues(&swept, &[issue]);
        let (ty, input) = StoredIssue::read_all(swept.dir.path()).unwrap()[0].input().unwrap();
        let mut sound = Checker::new(&[parsing_client(name, &[], "")], Default::default()).unwrap();
        assert!(sound.check(&types(&ty.name)[0], &input).unwrap().comparisons > 0, "{issue}");
    }
}

#[test]
fn two_swapped_points_show() {
    let schema = "class Subject(Container):\n    first: Bytes96\n    second: Bytes96\n";
    let ty = sszdiff_schema::Catalogue::subject_of("pair.py", schema).unwrap();
    let target = Target { name: "Subject".into(), steps: Vec::new() };
    let codec =
        planted_client(CODING, &[PointsChecked, LastFieldsSwapped], target, points_in(&["*"]));
    let campaign = crate::planted::sweep(vec![ty.into()], vec![codec], 512);
    let totals = run_counting(&campaign).totals;
    let operations = Vec::from_iter(totals.findings.values().map(|it| &*it.signature.operation));
    assert_eq!(operations, ["root"]);
}

#[test]
fn a_glob_leaves_deposits_unrestricted() {
    let name = "phase0.DepositData";
    let swept = sweep(name, parsing_client(name, &[InfinityRefused], "signature"));
    assert_issues(&swept, &["rejects vector at .signature"]);
}

#[test]
fn random_inputs_are_fitted_for_the_restricted_codec_alone() {
    let name = "phase0.AttesterSlashing";
    let roots = |codecs| {
        let totals = run_counting(&planted::campaign(codecs, name, 5, 600)).totals;
        assert!(totals.findings.is_empty());
        Vec::from_iter(totals.codecs.values().map(|codec| codec.operations["root"]))
    };
    let library = sszdiff_codecs::Registry::built_in().remove(0);
    let both = roots(vec![library, parsing_client(name, &[], "")]);
    assert!(both[0] > 100 && both[1] == both[0], "{both:?}");
}

#[test]
fn a_given_value_that_a_restricted_field_does_not_hold_may_be_refused() {
    let named = types("phase0.SignedVoluntaryExit").remove(0);
    let findings = |only| {
        let codec = planted_client(CODING, &[PointsChecked], Target::new(&named.name, ""), only);
        let mut checker = Checker::new(&[codec], Default::default()).unwrap();
        checker.check(&named, &[1; 112]).unwrap().findings.len()
    };
    assert_eq!(findings(points_in(&["SignedVoluntaryExit.signature"])), 0);
    assert!(findings(points_in(&["deneb.SignedVoluntaryExit.signature"])) > 0);
}

#[test]
fn a_field_of_listed_numbers_gets_each_of_them_and_no_other() {
    let name = "ssv.SSVMessage";
    let client = |numbers| {
        planted_client(
            &CODING[..2],
            &[FewMessageTypes],
            Target::new(name, ""),
            message_types(numbers),
        )
    };
    let swept = sweep(name, client(&[0, 1, 7]));
    assert_issues(&swept, &[]);
    assert_eq!(swept.blocked_paths, [".msg_type"]);
    for refused in 2..7 {
        let codec = planted_client(
            &CODING[..2],
            &[FewMessageTypes],
            Target::new(name, ""),
            message_types(&[0, 1, refused, 7]),
        );
        assert_issues(&sweep(name, codec), &["rejects uint at .msg_type"]);
    }
}

#[test]
fn the_fields_that_take_only_points_are_found_with_any_operation() {
    let name = "altair.BeaconBlockBody";
    let found = |operation, faults| {
        let codec = planted_client(&[operation], faults, Target::new(name, ""), Only::default());
        fields_that_take_only_points(&codec, &types("altair.*Block*")).unwrap()
    };
    for operation in [Unmarshal, Read, Marshal, BuiltRoot] {
        assert_eq!(
            found(operation, &[PointsChecked]),
            [
                "Attestation.signature",
                "BeaconBlockBody.randao_reveal",
                "IndexedAttestation.signature",
                "SignedBeaconBlockHeader.signature",
                "SignedVoluntaryExit.signature",
                "SyncAggregate.sync_committee_signature",
            ]
        );
        assert!(found(operation, &[]).is_empty());
    }
}

#[test]
#[ignore = "sixteen sweeps, which .ci/run makes"]
fn a_type_without_unmarshal_is_swept_with_what_it_has() {
    let name = "phase0.AttesterSlashing";
    let client = |operations, faults, path| {
        planted_client(operations, faults, Target::new(name, path), Only::default())
    };
    let (encoding, hashing) = (&[Marshal, Size, BuiltRoot][..], &[BuiltRoot][..]);
    let (reading, decoded_root) = (&[Read, Root][..], &[Root][..]);
    let list = "attestation_2.attesting_indices";
    let room = |codec| {
        let campaign = crate::planted::sweep(types(name), vec![codec], 20_000);
        let (record, dir) = run(&campaign);
        let issues = StoredIssue::read_all(dir.path()).unwrap().into_iter();
        let issues =
            issues.map(|it| format!("{} {}", it.issue.signature.cause, it.issue.met_in.unwrap()));
        (Vec::from_iter(issues), record.totals)
    };
    // Of the malformed cases, an encoder can only be asked the two lists that are too long.
    for (operations, malformed_reached) in
        [(encoding, Some(2)), (hashing, Some(0)), (reading, None), (decoded_root, None)]
    {
        let (issues, totals) = room(client(operations, &[], ""));
        let Coverage { sites, reached, blocked, .. } = totals.codecs["planted"].coverage;
        assert!(issues.is_empty() && reached + blocked == sites);
        let valid_sites = sites - (totals.iterations - totals.successes);
        assert_eq!(reached, malformed_reached.map_or(sites, |count| valid_sites + count));
        let is_only_hashed = operations.len() == 1;
        let mut faults = vec![
            (
                &[LimitOneShort],
                list,
                if is_only_hashed { "rejects packed-list" } else { "rejects list" },
            ),
            (&[LeftOutOfRoot], "attestation_1.data.slot", "wrong uint"),
        ];
        if operations != hashing {
            faults.push((&[LimitOneLong], list, "accepts list-limit"));
        }
        if malformed_reached.is_none() {
            faults.push((&[GapAllowed], "attestation_1", "accepts offset-gap"));
        }
        for (fault, path, cause) in faults {
            let (issues, _) = room(client(operations, fault, path));
            assert_eq!(issues, [format!("{cause} {name}.{path}")], "{operations:?}");
        }
    }
}

#[test]
fn a_type_that_only_hashes_is_asked_the_largest_cases_too() {
    let name = "List[Uint64, 140000]";
    let inputs = Inputs::new(0, types(name), "1,0,0".parse().unwrap(), 2 << 20).unwrap();
    let codec = planted_offering(&[BuiltRoot], &[], Place::Anywhere);
    let mut campaign = Campaign::new(inputs, vec![codec]);
    campaign.sweeping = Sweeping::Only;
    let totals = run_counting(&campaign).totals;
    assert_eq!(totals.codecs["planted"].coverage.reached, totals.iterations);
}

#[test]
fn a_users_own_rust_type_may_enforce_a_soft_limit() {
    static LIST: LazyLock<Type> =
        LazyLock::new(|| types("gloas.ConsolidationRequests").remove(0).ty);
    fn decode<const MOST: usize>(bytes: &[u8]) -> Option<Vec<u8>> {
        View::new(&LIST, bytes).ok().filter(|list| list.count() <= MOST).map(|_| bytes.into())
    }
    let agrees = |decode| {
        let own = OwnType::new(decode, Vec::clone);
        let mut checker = Checker::new(
            &[Arc::new(RustCodec::new("own", "1").with(&LIST, own)) as Arc<dyn Codec>],
            Default::default(),
        )
        .unwrap();
        [2, 3].map(|count| {
            checker.check(&LIST.clone().into(), &vec![1; count * 116]).unwrap().findings.is_empty()
        })
    };
    assert_eq!(agrees(decode::<2> as fn(&[u8]) -> _), [true, true]);
    assert_eq!(agrees(decode::<1>), [false, true]);
}
