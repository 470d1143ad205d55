//! What each released format stored. These files are never regenerated.

use crate::Sandbox;

/// A sandbox with a copy of a format's files in `old`.
fn with_fixture(format: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let fixture = format!("{}/tests/cli/stored/{format}", env!("CARGO_MANIFEST_DIR"));
    let mut copy = std::process::Command::new("cp");
    assert!(copy.args(["-R", &fixture]).arg(sandbox.path("old")).status().unwrap().success());
    sandbox
}

#[test]
fn format_1_opens_whole() {
    let sandbox = with_fixture("format-1");
    assert_eq!(sandbox.run("replay old/report --json", 1).json()["showing"], 1);
    let report = sandbox.run("report old/report --format html --json", 0).json();
    assert_eq!(
        (&report["iterations"], &report["issues"][0]["id"]),
        (&100.into(), &"e419777d3979".into())
    );
    let resumed = sandbox.run("run --resume --report-dir old/report --corpus old/store --known old/known.toml --iterations 150 --json", 0);
    assert!(
        resumed.err.contains("resuming after 100 inputs") && !resumed.err.contains("warning"),
        "{}",
        resumed.err
    );
    assert_eq!(
        (&resumed.json()["iterations"], &resumed.json()["known_issues"]),
        (&150.into(), &1.into())
    );
}

#[test]
fn format_2_opens_whole() {
    let sandbox = with_fixture("format-2");
    assert_eq!(sandbox.run("replay old/report --json", 1).json()["showing"], 2);
    let resume =
        "run --resume --report-dir old/report --known old/known.toml --iterations 900 --json";
    let ran = sandbox.run(resume, 0);
    let resumed = ran.json();
    assert_eq!((&resumed["iterations"], &resumed["known_issues"]), (&900.into(), &2.into()));
    // The sites that the old sweep reached are forgotten once, and not at each later resumption.
    let again = sandbox.run(&resume.replace("900", "901"), 0);
    assert_eq!([ran, again].map(|it| it.err.contains("another release's sweep")), [true, false]);
}

#[test]
fn a_glob_of_format_1_still_leaves_out_the_wire_types() {
    let sandbox = with_fixture("format-1");
    let resumed = sandbox.run("run --resume --report-dir old/forks --iterations 200 --json", 0);
    assert_eq!(resumed.json()["iterations"], 200);
}

#[test]
fn an_interrupted_run_of_format_1_resumes_with_its_ids_and_entries() {
    let sandbox = with_fixture("format-1");
    let flags = "--report-dir old/interrupted --known old/interrupted/known.toml --json";
    let resumed = sandbox.run(&format!("run --resume --iterations 140000 {flags}"), 0).json();
    let issues = resumed["issues"].as_array().unwrap();
    assert_eq!((&resumed["iterations"], issues.len()), (&140_000.into(), 1));
    assert_eq!((&issues[0]["id"], &issues[0]["known"]), (&"99a6405d1955".into(), &true.into()));
    assert_eq!(issues[0]["hits"], resumed["successes"]);
    assert_eq!(sandbox.run("replay old/interrupted --json", 1).json()["showing"], 1);
}

#[test]
fn a_changed_input_of_format_1_is_damage_though_it_has_no_digest() {
    let sandbox = with_fixture("format-1");
    for (issue, input) in [
        ("old/report/issues/unmarshal-diff-e419777d3979", &[][..]),
        ("old/interrupted/issues/htr-mismatch-99a6405d1955", &[1; 20]),
    ] {
        sandbox.write(&format!("{issue}/input.bin"), input);
        assert!(sandbox.run(&format!("replay {issue}"), 2).err.contains("is damaged"));
    }
}
