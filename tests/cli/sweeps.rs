//! `run --sweep`, and what a run says that it covered.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::Sandbox;

const SWEEP: &str =
    "run --sweep --types 'ssv.*,shape.*Prog*' --codecs ssz_rs --max-data-len 2048 --json";

fn coverage(run: &Value) -> &Value {
    &run["codecs"]["ssz_rs"]["coverage"]
}

#[test]
fn a_sweep_ends_by_itself_and_names_what_a_codec_lacks() {
    let sandbox = Sandbox::new();
    let run = sandbox.run(SWEEP, 0).json();
    let coverage = coverage(&run);
    assert!(coverage["sites"].as_u64() > Some(500) && coverage["left_out"].as_u64() > Some(0));
    assert_eq!(coverage["reached"], coverage["sites"]);
    assert_eq!((&run["random_inputs"], &run["interrupted"]), (&0.into(), &false.into()));
    assert_eq!(coverage["untried_types"], json!([]));
    let reason = "it holds a progressive-list that the library cannot express";
    let lacked = coverage["lacked_types"][reason][0].as_str().unwrap();
    for format in ["markdown", "html", "junit"] {
        let report = sandbox.run(&format!("report sszdiff-report --format {format}"), 0).out;
        let sites = format!("{0} of {0} sites reached", coverage["sites"]);
        assert!(report.contains(&sites) && report.contains(lacked), "{report}");
    }
}

#[test]
fn shards_of_a_sweep_merge_to_the_whole_and_a_second_sweep_adds_no_sites() {
    let sandbox = Sandbox::new();
    let whole = sandbox.run(SWEEP, 0).json();
    for shard in 0..2 {
        let part =
            sandbox.run(&format!("{SWEEP} --shard {shard}/2 --report-dir s{shard}"), 0).json();
        let [part, whole] = [&part, &whole].map(|it| coverage(it)["reached"].as_u64().unwrap());
        assert!((1..whole).contains(&part));
    }
    assert_eq!(
        coverage(&sandbox.run("merge --out merged s0 s1 --json", 0).json()),
        coverage(&whole)
    );
    let twice = sandbox.run("merge --out merged sszdiff-report --json", 0).json();
    assert_eq!(coverage(&twice), coverage(&whole));
    let resumed = sandbox.run("run --resume --json", 0).json();
    assert_eq!(
        (coverage(&resumed), &resumed["iterations"]),
        (coverage(&whole), &whole["iterations"])
    );
}

#[test]
fn a_short_run_lists_the_types_that_it_never_tried() {
    let run = Sandbox::new()
        .run("run --types 'ssv.*' --codecs ssz_rs --iterations 3 --mix 1,0,0 --json", 0)
        .json();
    assert!(coverage(&run)["untried_types"].as_array().unwrap().len() > 5);
    assert!(coverage(&run)["reached"].as_u64().unwrap() < 10);
}

#[test]
fn a_zero_weight_leaves_its_cases_out_of_the_sweep() {
    let sandbox = Sandbox::new();
    let valid = sandbox.run(&format!("{SWEEP} --mix 1,0,0"), 0).json();
    assert_eq!(valid["successes"], valid["iterations"]);
    assert_eq!(
        sandbox.run(&format!("{SWEEP} --mix 0,1,0 --report-dir m"), 0).json()["successes"],
        0
    );
}

#[test]
fn a_whole_sweep_of_some_types_does_not_stand_for_a_part_of_others() {
    let sandbox = Sandbox::new();
    let whole = sandbox.run(SWEEP, 0).json();
    let part =
        sandbox.run("run --types 'phase0.Att*' --codecs ssz_rs --iterations 9 --json", 0).json();
    let report = sandbox.run("report sszdiff-report --json", 0).json();
    for key in ["sites", "reached"] {
        let [whole, part, both] =
            [&whole, &part, &report].map(|it| coverage(it)[key].as_u64().unwrap());
        assert_eq!(both, whole + part, "{key}");
    }
}

fn assert_no_report_passes(sandbox: &Sandbox, cause: &str) {
    for format in ["markdown", "html", "junit", "sarif"] {
        let report = sandbox.run(&format!("report sszdiff-report --format {format}"), 0).out;
        assert!(report.contains(cause), "{report}");
    }
    let junit = sandbox.run("report sszdiff-report --format junit", 0).out;
    assert!(junit.contains("<failure type=\"incomplete\"") && !junit.contains("<system-out>"));
}

#[test]
fn a_sweep_fails_if_a_type_that_is_named_in_full_is_lacking() {
    let sandbox = Sandbox::new();
    let sweep = "run --sweep --max-data-len 256 --types ssv.BeaconVote,shape.InProgressiveU64";
    let error = sandbox.run(&format!("{sweep}s --codecs ssz_rs"), 2).err;
    assert!(error.contains("ssz_rs lacks shape.InProgressiveU64s: it holds"), "{error}");
    assert_no_report_passes(&sandbox, "ssz_rs lacks shape.InProgressiveU64s");
    sandbox.run(&format!("{sweep}? --codecs ssz_rs"), 0);
    // Another of the default codecs has it.
    sandbox.run(&format!("{sweep}s"), 0);
}

#[test]
fn a_sweep_that_is_cut_short_fails() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("run --sweep --types 'fulu.*' --codecs libssz --workers 1");
    let mut run = command.stderr(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(run.stderr.take().unwrap()).lines().map(Result::unwrap);
    lines.find(|line| line.starts_with("seed ")).unwrap();
    // SAFETY: the process is our own child, and has not been waited for.
    unsafe { libc::kill(run.id() as i32, libc::SIGTERM) };
    assert!(lines.last().unwrap().contains("the sweep was cut short"));
    assert_eq!(run.wait().unwrap().code(), Some(2));
    assert_no_report_passes(&sandbox, "the sweep was cut short");
}
