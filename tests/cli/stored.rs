//! What each released format stored. These files are never regenerated.

use crate::Sandbox;

#[test]
fn format_1_opens_whole() {
    let sandbox = Sandbox::new();
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/stored/format-1");
    assert!(
        std::process::Command::new("cp")
            .args(["-R", fixture])
            .arg(sandbox.path("old"))
            .status()
            .unwrap()
            .success()
    );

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
