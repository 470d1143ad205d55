//! Report folders on disk.

use std::collections::BTreeMap;
use std::fs;

use sszdiff_reporter::*;
use sszdiff_schema::{Catalogue, Preset};

fn finding(cause: &str, type_name: &str, input: &str) -> Finding {
    Finding {
        signature: Signature {
            codec: "lib".into(),
            kind: Kind::UnmarshalDiff,
            operation: "unmarshal".into(),
            cause: cause.into(),
        },
        codec_version: "v1.0.0".into(),
        ty: Catalogue::new(Preset::mainnet()).resolve(type_name).unwrap(),
        input: hex::decode(input).unwrap(),
        probe: None,
        expected: "rejected".into(),
        actual: "accepted | ```\n# heading".into(),
        first_difference: None,
    }
}

fn record(folder: &ReportFolder, finding: &Finding, hits: u64) {
    let mut run = folder.begin_run(BTreeMap::new(), Default::default()).unwrap();
    if folder.claim(&finding.signature, &finding.codec_version) {
        folder.store(&finding.clone().into()).unwrap();
    }
    let tallied = Tallied {
        signature: finding.signature.clone(),
        codec_version: finding.codec_version.clone(),
        known: false,
        first_input: 0,
        hits,
    };
    run.totals.findings.insert(finding.signature.id(), tallied);
    folder.save_hits(&run).unwrap();
    folder.save_hits(&run).unwrap();
}

#[test]
fn a_second_run_adds_hits_and_keeps_the_first_input() {
    let dir = tempfile::tempdir().unwrap();
    let open = || ReportFolder::open(dir.path(), KnownList::default(), 10).unwrap();
    record(&open(), &finding("accepts offset-gap", "shape.InByteList1", "05000000ff"), 3);
    let folder = open();
    let later = finding("accepts offset-gap", "shape.InByteList4", "06000000ffff");
    record(&folder, &Finding { codec_version: "v1.1.0".into(), ..later }, 4);
    let [stored] = &StoredIssue::read_all(dir.path()).unwrap()[..] else { panic!("one issue") };
    assert_eq!((stored.issue.hits, stored.issue.rule.as_deref()), (7, Some("offset-gap")));
    assert_eq!(stored.issue.codec_version, "v1.1.0");
    assert_eq!(stored.input().unwrap().1, [5, 0, 0, 0, 0xff]);
    assert_eq!(folder.store_bytes(), open().store_bytes());
    let readme = fs::read_to_string(stored.dir.join("README.md")).unwrap();
    assert!(
        readme.contains(
            "    0  05000000  offset of value  <- breaks the rule\n    4  ff        rest of value"
        ),
        "{readme}"
    );
    assert!(readme.contains("```` accepted | ``` # heading ````"), "{readme}");
}

#[test]
fn an_id_is_stable() {
    assert_eq!(finding("accepts offset-gap", "Uint8", "").signature.id(), "aa9f4738957c");
}

#[test]
fn a_known_entry_is_narrow_and_leaves_room_for_new_issues() {
    let dir = tempfile::tempdir().unwrap();
    let (gap, other) = (
        finding("accepts offset-gap", "shape.InByteList1", "05000000ff"),
        finding("accepts list-limit", "Uint8", ""),
    );
    record(&ReportFolder::open(dir.path(), KnownList::default(), 1).unwrap(), &gap, 1);
    assert!(
        !ReportFolder::open(dir.path(), KnownList::default(), 1)
            .unwrap()
            .claim(&other.signature, "1.0.0")
    );

    let (file, stored) =
        (dir.path().join("known.toml"), StoredIssue::read_all(dir.path()).unwrap().remove(0));
    assert!(KnownList::add(&file, &stored, "a \"quoted\"\nreason", None).unwrap());
    assert!(!KnownList::add(&file, &stored, "again", None).unwrap());
    let known = KnownList::load(file.to_str()).unwrap();
    let entry = known.find(&gap.signature, "1.0.0").unwrap();
    assert_eq!(entry.example.as_ref().unwrap().input().unwrap().1, gap.input);
    assert!(
        known.find(&gap.signature, "1.0.1").is_none()
            && known.find(&other.signature, "1.0.0").is_none()
    );
    assert!(ReportFolder::open(dir.path(), known, 1).unwrap().claim(&other.signature, "1.0.0"));
}

#[test]
fn broken_and_newer_files_are_refused_by_name() {
    let error = |source| KnownList::parse("k.toml", source).unwrap_err().to_string();
    assert!(
        error("format = 1\n[[known]]\ncodek = 'x'").starts_with("k.toml:3: unknown field `codek`")
    );
    assert!(error("format = 4\nfuture = true").contains("has format 4"));
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("issue.json"), r#"{"format": 3}"#).unwrap();
    assert!(StoredIssue::read_all(dir.path()).unwrap_err().to_string().contains("upgrade sszdiff"));
}

#[test]
fn a_folder_in_use_is_refused() {
    let dir = tempfile::tempdir().unwrap();
    let held = ReportFolder::lock(dir.path()).unwrap();
    assert!(ReportFolder::lock(dir.path()).unwrap_err().to_string().contains("in use"));
    drop(held);
    assert!(ReportFolder::lock(dir.path()).is_ok());
}

#[test]
fn ranges_join_and_give_their_gaps() {
    let mut ranges = Ranges::default();
    [10..20, 30..40, 0..4].into_iter().for_each(|range| ranges.insert(range));
    assert_eq!(ranges.first_gap(100, 1000), 4..10);
    ranges.insert(4..30);
    assert_eq!((ranges.first_gap(5, 1000), ranges.first_gap(5, 42)), (40..45, 40..42));
    assert!(ranges.first_gap(5, 35).is_empty());
}
