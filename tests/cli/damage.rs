//! Folders that are not as they were written, and runs that did not end.

use serde_json::Value;

use crate::Sandbox;

const RUN: &str = "run --types 'shape.List*' --codecs ssz_rs --seed 5 --iterations 2000 --max-data-len 300 --json";

#[test]
fn a_damaged_issue_is_an_error_that_blocks_nothing_else() {
    for (file, contents) in
        [("input.bin", ""), ("issue.json", "{"), ("schema.py", "Subject = Uint8")]
    {
        let sandbox = Sandbox::new();
        let first = sandbox.run(RUN, 0).json();
        let dir = first["issues"][0]["dir"].as_str().unwrap();
        sandbox.write(&format!("{dir}/{file}"), contents);
        sandbox.write(&format!("{dir}/notes.txt"), "mine");

        let replayed = sandbox.run("replay sszdiff-report --json", 2);
        assert_eq!((&replayed.json()["showing"], &replayed.json()["gone"]), (&2.into(), &0.into()));
        let remedy = format!("{dir} is damaged");
        assert!(replayed.err.contains(&remedy) && replayed.err.contains("run the campaign again"));
        assert!(!replayed.err.contains("has no folder"));
        assert!(sandbox.run(&format!("replay {dir}"), 2).err.contains(&remedy));
        assert!(sandbox.run("report sszdiff-report --format html", 2).out.contains("de.rs:127"));
        assert!(sandbox.run("merge --out merged sszdiff-report", 2).err.contains(&remedy));
        assert_eq!(sandbox.run("replay merged --json", 1).json()["showing"], 2);

        sandbox.run(RUN, 0);
        assert_eq!(sandbox.run("replay sszdiff-report --json", 1).json()["showing"], 3);
        assert!(sandbox.files("sszdiff-report/damaged").values().any(|bytes| bytes == b"mine"));
    }
}

#[test]
fn a_damaged_run_record_keeps_no_new_run_from_starting() {
    let sandbox = Sandbox::new();
    sandbox.run(RUN, 0);
    let id = std::fs::read_to_string(sandbox.path("sszdiff-report/runs/latest")).unwrap();
    sandbox.write(&format!("sszdiff-report/runs/{id}.json"), "");
    assert_eq!(sandbox.run(RUN, 0).json()["iterations"], 2000);
}

#[test]
fn a_report_takes_known_from_one_source() {
    for (lists, are_new) in [(["", "--known none"], true), (["--known none", ""], false)] {
        let sandbox = Sandbox::new();
        // Runs with other seeds have ids in no fixed order, so each order is tried.
        for seeds in [[5, 6], [6, 5]] {
            let _ = std::fs::remove_dir_all(sandbox.path("sszdiff-report"));
            for (seed, list) in seeds.iter().zip(lists) {
                let line = format!("{} {list}", RUN.replace("--seed 5", &format!("--seed {seed}")));
                sandbox.run(&line, i32::from(!list.is_empty()));
            }
            let report = sandbox.run("report sszdiff-report --json", 0).json();
            let issues = report["issues"].as_array().unwrap();
            let new = issues.iter().filter(|issue| issue["known"] == false).count();
            assert_eq!(report["new_issues"], new);
            // Both runs meet the two common faults. A rarer one may be met by only one.
            assert!(if are_new { new >= 2 } else { new <= issues.len() - 2 }, "{report}");
        }
    }
}

#[test]
fn an_interrupted_run_says_so_and_how_to_resume() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    let sandbox = Sandbox::new();
    let mut child = sandbox
        .command("run --types BeaconVote --duration 10m --stats-every 1ms --report-dir 'my report' --json")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines =
        BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap).skip(2);
    assert!(lines.any(|line| !line.contains(": 0 inputs")));
    drop(lines);
    // SAFETY: the call touches no memory, and the child has not been reaped.
    unsafe { libc::kill(child.id() as i32, libc::SIGTERM) };
    let stopped: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(stopped["interrupted"], true);
    assert_eq!(stopped["resume"], "sszdiff run --resume --report-dir 'my report'");
    assert!(sandbox.run("merge --out merged 'my report'", 0).out.contains("INTERRUPTED"));
    assert!(sandbox.run("report 'my report'", 0).out.contains("Interrupted"));
    let ended =
        sandbox.run("run --resume --report-dir 'my report' --duration 1ms --json", 0).json();
    assert_eq!((&ended["interrupted"], &ended["resume"]), (&false.into(), &Value::Null));
}
