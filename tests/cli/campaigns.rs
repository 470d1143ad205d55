use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::Sandbox;

const SSZ_RS: &str = "run --types 'shape.*' --codecs ssz_rs --seed 5 --max-data-len 300 --json";

/// What must be equal however a campaign was divided or interrupted.
fn outcome(run: &Value) -> Value {
    let counters = [
        "iterations",
        "valid_fills",
        "mutated_fills",
        "random_inputs",
        "successes",
        "panics",
        "unmarshal_diffs",
    ];
    let mut issues: Vec<_> = run["issues"]
        .as_array()
        .unwrap()
        .iter()
        .map(|issue| format!("{} {}", issue["id"], issue["hits"]))
        .collect();
    issues.sort();
    json!([
        counters.map(|name| &run[name]),
        issues,
        run["codecs"]["ssz_rs"]["rules"],
        run["codecs"]["ssz_rs"]["operations"]
    ])
}

#[test]
fn known_faults_pass_and_new_ones_fail_and_replay() {
    let sandbox = Sandbox::new();
    let known = sandbox.run(&format!("{SSZ_RS} --iterations 5000 --report-dir known"), 0).json();
    assert_eq!((&known["known_issues"], &known["outdated_known"]), (&3.into(), &json!([])));
    let new = sandbox.run(&format!("{SSZ_RS} --iterations 5000 --known none"), 1).json();
    assert_eq!(outcome(&new), outcome(&known));
    for issue in new["issues"].as_array().unwrap() {
        let dir = issue["dir"].as_str().unwrap();
        assert!(sandbox.run(&format!("replay {dir}"), 1).out.contains("SHOWS"));
        assert!(sandbox.files(dir).contains_key(std::path::Path::new("reproducer/main.rs")));
        sandbox.write("own.toml", std::fs::read(sandbox.path("own.toml")).unwrap_or_default());
        sandbox.run(&format!("known add {dir} --to own.toml --reason 'seen before'"), 0);
    }
    let again = sandbox.run(&format!("{SSZ_RS} --iterations 5000 --known own.toml"), 0).json();
    assert_eq!(again["issues"][0]["hits"], 2 * new["issues"][0]["hits"].as_u64().unwrap());
}

#[test]
fn findings_past_the_most_issues_are_counted_and_fail_the_run() {
    let sandbox = Sandbox::new();
    let run =
        sandbox.run(&format!("{SSZ_RS} --iterations 5000 --known none --max-issues 1"), 1).json();
    assert_eq!((run["issues"].as_array().unwrap().len(), &run["new_issues"]), (1, &3.into()));
    let replayed = sandbox.run("replay sszdiff-report", 1);
    assert_eq!(replayed.err.matches("has no folder to replay").count(), 2);
}

#[test]
fn an_entry_whose_example_no_longer_shows_is_flagged() {
    let sandbox = Sandbox::new();
    let entry = "[[known]]\ncodec = 'libssz'\nversions = ['0.3.0']\nkind = 'unmarshal-diff'\noperation = 'unmarshal'\n";
    sandbox.write("k.toml", format!("{entry}cause = 'accepts boolean-range'\nreason = 'r'\nexample = {{ type = 'Boolean', hex = '02' }}"));
    let run = sandbox
        .run("run --types BeaconVote --codecs libssz --iterations 10 --known k.toml --json", 0)
        .json();
    assert_eq!(run["outdated_known"][0]["cause"], "accepts boolean-range");
    assert!(sandbox.run("report sszdiff-report", 0).out.contains("no longer matches"));
}

#[test]
fn shards_merge_to_the_whole_and_merging_twice_changes_nothing() {
    let sandbox = Sandbox::new();
    let whole = sandbox.run(&format!("{SSZ_RS} --iterations 10000"), 0).json();
    for shard in 0..3 {
        let mut command = sandbox
            .command(&format!("{SSZ_RS} --iterations 10000 --shard auto/3 --report-dir s{shard}"));
        assert!(
            command
                .env("JOB_COMPLETION_INDEX", shard.to_string())
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    assert!(sandbox.run("merge --out merged s0 s2", 0).err.contains("the folder lacks 1: 1"));
    assert!(sandbox.run("report merged --format junit", 0).out.contains("the folder lacks 1"));
    assert_eq!(
        outcome(&sandbox.run("merge --out merged s0 s1 s2 --json", 0).json()),
        outcome(&whole)
    );
    let once = sandbox.files("merged");
    sandbox.run("merge --out merged s1 s1 merged", 0);
    assert_eq!(sandbox.files("merged"), once);
}

#[test]
fn a_killed_or_stopped_run_resumes_to_the_same_outcome() {
    let sandbox = Sandbox::new();
    let line = format!("{SSZ_RS} --iterations 100000 --stats-every 1ms");
    let whole = sandbox.run(&format!("{line} --report-dir whole"), 0).json();
    for (signal, after_lines) in
        [(libc::SIGKILL, 1), (libc::SIGINT, 4), (libc::SIGKILL, 3), (libc::SIGTERM, 4)]
    {
        let mut child = sandbox
            .command(&format!("{line} --resume"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        assert_eq!(
            BufReader::new(child.stderr.take().unwrap()).lines().take(after_lines).count(),
            after_lines
        );
        // SAFETY: the call touches no memory, and the child has not been reaped.
        unsafe { libc::kill(child.id() as i32, signal) };
        let output = child.wait_with_output().unwrap();
        assert!(signal == libc::SIGKILL || serde_json::from_slice::<Value>(&output.stdout).is_ok());
    }
    assert_eq!(outcome(&sandbox.run("run --resume --json", 0).json()), outcome(&whole));
    let refused = sandbox.run("run --resume --seed 6 --codecs libssz", 2).err;
    assert!(
        refused.contains("seed was 5 and is now 6") && refused.contains("codecs was ssz_rs 0.9.0"),
        "{refused}"
    );
}

#[test]
fn metrics_match_the_files_and_a_second_campaign_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("corpus/mine.ssz", [7; 112]);
    let line = "run --types BeaconVote --duration 10m --workers 1 --metrics 0 --corpus corpus --corpus-max-entries 0";
    let mut child =
        sandbox.command(line).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let announced = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    let address = announced
        .strip_prefix("metrics at http://127.0.0.1:")
        .unwrap()
        .trim_end_matches("/metrics")
        .parse::<u16>()
        .unwrap();
    let scrape = |_| {
        std::thread::sleep(std::time::Duration::from_millis(50));
        let (mut stream, mut text) =
            (std::net::TcpStream::connect(("127.0.0.1", address)).unwrap(), String::new());
        stream
            .write_all(b"GET /metrics HTTP/1.0\r\n\r\n")
            .and_then(|()| stream.read_to_string(&mut text))
            .unwrap();
        text
    };
    let text = (0..1200)
        .map(scrape)
        .find(|text| text.contains("sszdiff_comparisons_total{codec=\"libssz\"}"));
    let second = sandbox.command("run --iterations 1 --types BeaconVote").output().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(text.unwrap().contains("sszdiff_store_bytes{table=\"corpus\"} 112\n"));
    assert!(String::from_utf8_lossy(&second.stderr).contains("in use by another campaign"));
}

#[test]
fn foreign_text_stays_text_in_every_report() {
    let sandbox = Sandbox::new();
    let run = sandbox.run(&format!("{SSZ_RS} --iterations 3000 --known none"), 1).json();
    let file = format!("{}/issue.json", run["issues"][0]["dir"].as_str().unwrap());
    let mut issue: Value =
        serde_json::from_slice(&std::fs::read(sandbox.path(&file)).unwrap()).unwrap();
    (issue["actual"], issue["type"]) = ("<script>\"&\u{1}[a](b)".into(), "<b>|`x".into());
    sandbox.write(&file, issue.to_string());
    let report = |format: &str| sandbox.run(&format!("report sszdiff-report --format {format}"), 0);
    for text in [report("html").out, report("junit").out] {
        assert!(
            text.contains("&lt;script&gt;&quot;&amp; [a](b)")
                && !text.contains("<script")
                && !text.contains("<b>|"),
            "{text}"
        );
    }
    assert!(report("markdown").out.contains("| `` <b>\\|`x `` |"));
    let results = report("sarif").json()["runs"][0]["results"].to_string();
    assert!(
        results.contains(r"\\[a\\](b)")
            && results.contains(&format!("\"sszdiffIssue/v1\":{}", issue["id"]))
    );
}

#[test]
fn the_manual_counts_the_known_entries_by_impact() {
    let readme = include_str!("../../README.md");
    let list = sszdiff_reporter::KnownList::shipped();
    let mut counts = std::collections::BTreeMap::new();
    for entry in list.entries() {
        let signature = sszdiff_reporter::Signature {
            codec: entry.codec.clone(),
            kind: entry.kind,
            operation: entry.operation.clone(),
            cause: entry.cause.clone(),
        };
        *counts.entry(entry.impact.unwrap_or(signature.impact())).or_insert(0) += 1;
    }
    assert!(readme.contains(&format!("has {} entries", list.entries().len())));
    let manual = include_str!("../../docs/codecs.md");
    for (impact, count) in counts {
        assert!(manual.contains(&format!("| `{impact}` | {count} |")), "{impact}: {count}");
    }
}

#[test]
fn the_summary_fits_a_screen_and_leads_with_new_issues() {
    let sandbox = Sandbox::new();
    let line = "run --types 'shape.*' --iterations 5000 --seed 5 --workers 1 --known none";
    let ran = sandbox.run(line, 1);
    let lines: Vec<_> = ran.out.trim().lines().collect();
    assert!(lines[0].contains("NEW issues") && lines[1].starts_with("consensus"), "{}", ran.out);
    // Nine more codecs add a line each.
    assert!(lines.len() + 9 <= 24 && lines.iter().all(|line| line.len() <= 80), "{}", ran.out);
    assert!(ran.err.contains("1 worker\n"), "{}", ran.err);
    assert!(sandbox.run(&format!("{line} -v"), 1).out.contains("comparisons, of built-root"));
}

#[test]
fn a_resumed_run_keeps_its_known_list_and_its_limits() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SSZ_RS} --iterations 3000 --known none --timeout 7s"), 1);
    assert_eq!(sandbox.run("run --resume --iterations 4000 --json", 1).json()["known_issues"], 0);
    let latest = sszdiff_reporter::ReportFolder::latest_run(&sandbox.path("sszdiff-report"));
    assert_eq!(latest.unwrap().unwrap().arguments["timeout"]["secs"], 7);
}

#[test]
fn an_issue_that_is_new_in_one_folder_is_new_when_merged_and_no_link_is_followed() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SSZ_RS} --iterations 5000 --report-dir issues"), 0);
    let new = sandbox.run(&format!("{SSZ_RS} --iterations 5000 --known none"), 1).json();
    sandbox.write("secret", "not to be copied");
    let link = sandbox.path(new["issues"][0]["dir"].as_str().unwrap()).join("link");
    std::os::unix::fs::symlink(sandbox.path("secret"), link).unwrap();
    for (out, folders) in [("a", "issues sszdiff-report"), ("b", "sszdiff-report issues")] {
        let merged = sandbox.run(&format!("merge --out {out} {folders} --json"), 0).json();
        assert_eq!((&merged["new_issues"], &merged["known_issues"]), (&3.into(), &0.into()));
        assert!(sandbox.files(out).keys().all(|path| !path.ends_with("link")));
    }
}

#[test]
fn a_path_that_is_not_utf_8_works_or_is_refused_by_name() {
    use std::os::unix::ffi::OsStrExt;
    let sandbox = Sandbox::new();
    let with_path = |line: &str| {
        sandbox.command(line).arg(std::ffi::OsStr::from_bytes(b"odd\xff")).output().unwrap()
    };
    let run = with_path(&format!("{SSZ_RS} --iterations 3000 --report-dir"));
    assert_eq!((run.status.code(), with_path("replay --json").status.code()), (Some(0), Some(1)));
    let refused = with_path("run --corpus");
    assert!(String::from_utf8_lossy(&refused.stderr).contains("--corpus are stored with the run"));
}
