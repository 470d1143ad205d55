//! Output is never lost or misplaced, and no process is left behind.

use std::fs::File;
use std::os::unix::fs::{FileTypeExt, symlink};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::Sandbox;

fn with_report() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("run --types ssv.BeaconVote --iterations 10 --seed 1", 0);
    sandbox
}

fn wait_until(what: &str, holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "never true: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn a_failed_write_to_standard_output_is_an_error_and_a_closed_pipe_is_not() {
    let sandbox = with_report();
    for line in ["types", "types --json", "report sszdiff-report", "completions bash"] {
        // A file that may not grow fails as a full disk does.
        let script = format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" {line}");
        let mut limited = Command::new("sh");
        limited.args(["-c", &script, env!("CARGO_BIN_EXE_sszdiff")]).current_dir(sandbox.path(""));
        let output = limited.stdout(File::create(sandbox.path("out")).unwrap()).output().unwrap();
        let error = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{line}: {error}");
        assert!(error.contains("cannot write to standard output"), "{line}: {error}");

        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{line}");
    }
}

#[test]
fn out_writes_through_a_link_and_a_pipe() {
    let sandbox = with_report();
    let expected = sandbox.run("report sszdiff-report", 0).out;
    let kind = |name| sandbox.path(name).symlink_metadata().unwrap().file_type();

    symlink("target.md", sandbox.path("link")).unwrap();
    sandbox.run("report sszdiff-report --out link", 0);
    assert!(kind("link").is_symlink());
    assert_eq!(std::fs::read_to_string(sandbox.path("target.md")).unwrap().trim(), expected.trim());

    let pipe = sandbox.path("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = std::thread::spawn(|| std::fs::read_to_string(pipe).unwrap());
    sandbox.run("report sszdiff-report --out pipe", 0);
    assert!(kind("pipe").is_fifo());
    assert_eq!(reader.join().unwrap().trim(), expected.trim());
}

#[test]
fn a_killed_run_takes_what_a_wrapper_script_started_with_it() {
    let sandbox = Sandbox::new();
    sandbox.write("wrapper.sh", "sleep 300 &\necho $! > pid.new\nmv pid.new pid\nwait\n");
    let mut command = sandbox.command("run --codecs 'cmd:sh wrapper.sh'");
    let mut run = command.stderr(Stdio::null()).spawn().unwrap();
    wait_until("the wrapper has started", || sandbox.path("pid").exists());
    let pid = std::fs::read_to_string(sandbox.path("pid")).unwrap();
    // One that has ended and waits to be reaped has no memory.
    let is_alive = || sszdiff_codecs::resident_bytes(pid.trim().parse().unwrap()).is_some();
    wait_until("the wrapper's program runs", is_alive);
    run.kill().unwrap();
    run.wait().unwrap();
    wait_until("the wrapper's program has ended", || !is_alive());
}

#[test]
fn sarif_has_results_for_new_issues_alone() {
    let sandbox = Sandbox::new();
    let run = "run --types shape.ListList1 --codecs ssz_rs --iterations 200 --seed 1";
    sandbox.run(&format!("{run} --report-dir known"), 0);
    sandbox.run(&format!("{run} --report-dir new --known none"), 1);
    let [known, new] = ["known", "new"].map(|folder| {
        sandbox.run(&format!("report {folder} --format sarif"), 0).json()["runs"][0].take()
    });
    assert_eq!(known["results"], serde_json::json!([]));
    assert!(known["properties"]["known_results"][0]["ruleId"].is_string());
    let result = &new["results"][0];
    assert_eq!(result["locations"][0]["physicalLocation"]["region"]["startLine"], 1);
    let rules = new["tool"]["driver"]["rules"].as_array().unwrap();
    let rule = rules.iter().find(|rule| rule["id"] == result["ruleId"]).unwrap();
    assert!(rule["shortDescription"]["text"].is_string() && rule["help"]["text"].is_string());
}
