use std::sync::Arc;

use sszdiff_codecs::{Codec, OwnType, Registry, RustCodec};
use sszdiff_reporter::{
    Kind, KnownList, ReportFolder, RunRecord, Signature, StoredIssue, Tallied, Totals,
};

use crate::planted::{Fault, Place, campaign, planted, run, types};

fn causes(run: &RunRecord) -> Vec<(Kind, &str)> {
    let mut causes: Vec<_> =
        run.totals.findings.values().map(|it| (it.signature.kind, &*it.signature.cause)).collect();
    causes.sort();
    causes
}

pub fn without_times(mut totals: Totals) -> Totals {
    totals.codecs.values_mut().for_each(|codec| (codec.seconds, codec.restarts) = (0.0, 0));
    totals
}

fn built_in(name: &str) -> Vec<Arc<dyn Codec>> {
    Registry::built_in().into_iter().filter(|codec| codec.info().name == name).collect()
}

#[test]
fn a_campaign_reports_a_planted_fault_of_each_kind() {
    for (fault, kind, cause) in [
        (Fault::AnyByteIsBoolean, Kind::UnmarshalDiff, "accepts boolean-range"),
        (Fault::BitlistSizeOneShort, Kind::MarshalMismatch, "wrong bitlist"),
        (Fault::PartialChunkDropped, Kind::HtrMismatch, "wrong packed-vector"),
        (Fault::OffsetsFromBufferStart, Kind::StreamMismatch, "wrong container"),
    ] {
        let (run, dir) =
            run(&campaign(vec![planted(&[fault], Place::Anywhere)], "shape.*", 1, 4000));
        assert_eq!(causes(&run), [(kind, cause)]);
        let [stored] = &StoredIssue::read_all(dir.path()).unwrap()[..] else {
            panic!("{fault:?}: one folder")
        };
        assert_eq!(stored.issue.hits, run.totals.findings[&stored.issue.id].hits);
    }
}

#[test]
fn a_panic_is_reported_with_its_site_and_the_campaign_goes_on() {
    let own = OwnType::new(|bytes| (bytes.len() <= 112).then(|| bytes[..112].to_vec()), Vec::clone);
    let site = format!("campaigns.rs:{}", line!() - 1);
    let codec = RustCodec::new("sliced", "1").with(&types("BeaconVote")[0].ty, own);
    let (run, _dir) = run(&campaign(vec![Arc::new(codec)], "BeaconVote", 1, 500));
    let [(Kind::Panic, cause)] = causes(&run)[..] else { panic!("{:?}", causes(&run)) };
    assert!(cause.ends_with(&site), "{cause}");
    assert_eq!(run.totals.codecs["sliced"].inputs, 500);
}

#[test]
fn a_correct_codec_gives_no_issue() {
    let (run, _dir) = run(&campaign(
        vec![planted(&[], Place::Anywhere)],
        "shape.*,ssv.*,generic.*Struct,gloas.*Block",
        2,
        30_000,
    ));
    assert_eq!(causes(&run), []);
    assert_eq!(run.totals.codecs["planted"].inputs, 30_000);
}

#[test]
fn both_real_faults_of_ssz_rs_are_found() {
    let (run, _dir) = run(&campaign(built_in("ssz_rs"), "shape.*", 3, 10_000));
    assert_eq!(
        causes(&run),
        [(Kind::UnmarshalDiff, "accepts offset-zero"), (Kind::Panic, "ssz_rs/src/de.rs:127")]
    );
}

#[test]
fn workers_do_not_change_the_totals() {
    let totals = |workers| {
        let mut campaign = campaign(Registry::built_in(), "shape.*", 4, 6000);
        campaign.workers = workers;
        without_times(run(&campaign).0.totals)
    };
    let alone = totals(1);
    assert!(alone.issue_count(false) > 0);
    assert_eq!(alone, totals(3));
}

#[test]
#[should_panic(expected = "mine unmarshal: accepts boolean-range\n  type: Boolean\n  input: 0x02")]
fn a_differential_test_fails_with_the_smallest_input() {
    let lax = OwnType::new(
        |bytes| (bytes.len() == 1).then(|| bytes[0] != 0),
        |flag| vec![u8::from(*flag)],
    );
    sszdiff_engine::Differential::new("mine").with("Boolean", lax).assert_agrees(100);
}

#[test]
fn a_crash_from_before_a_recovery_does_not_explain_the_campaigns_own() {
    let dir = tempfile::tempdir().unwrap();
    let folder = ReportFolder::open(dir.path(), KnownList::default(), 0).unwrap();
    let mut record = folder.begin_run(Default::default(), Default::default()).unwrap();
    let signature = Signature {
        codec: "libssz".into(),
        kind: Kind::Crash,
        operation: Signature::ANY_OPERATION.into(),
        cause: "abort".into(),
    };
    let earlier =
        Tallied { signature, codec_version: String::new(), known: false, hits: 1, first_input: 0 };
    record.totals.findings.insert(earlier.signature.id(), earlier);
    record.unexplained_crash = Some("was killed".into());
    let campaign = campaign(built_in("libssz"), "ssv.BeaconVote", 1, 100);
    let ended = campaign.run(&folder, record, |_| ()).unwrap();
    let own = "the campaign's process was killed, unreproduced";
    assert_eq!(causes(&ended), [(Kind::Crash, "abort"), (Kind::Crash, own)]);
}

fn number(decode: fn(&[u8]) -> Option<u64>) -> sszdiff_engine::OwnType<u64> {
    sszdiff_engine::OwnType::new(decode, |number| number.to_le_bytes().into())
}

fn sound(bytes: &[u8]) -> Option<u64> {
    Some(u64::from_le_bytes(bytes.try_into().ok()?))
}

#[test]
fn each_of_a_users_types_of_one_structure_is_swept() {
    // One random input would hardly be this number.
    let faulty = |bytes: &[u8]| sound(bytes).filter(|number| *number != (1 << 53) + 1);
    let schema = "class A(Container):\n    a: Uint64\nclass B(Container):\n    b: Uint64\n";
    for names in [["A", "B"], ["A", "A"], ["phase0.Slot", "phase0.Epoch"]] {
        type Decoder = fn(&[u8]) -> Option<u64>;
        let fails = |decoders: [Decoder; 2]| {
            let test = || {
                let mine = sszdiff_engine::Differential::new("mine").schema(schema);
                let mine = mine.with(names[0], number(decoders[0]));
                mine.with(names[1], number(decoders[1])).assert_agrees(1)
            };
            std::panic::catch_unwind(test).is_err()
        };
        let outcomes = [[faulty, sound], [sound, faulty], [sound, sound]].map(fails);
        assert_eq!(outcomes, [true, true, false], "{names:?}");
    }
}
