use crate::Sandbox;

#[test]
fn a_child_that_does_not_greet_is_a_set_up_error() {
    let sandbox = Sandbox::new();
    for (command, cause) in [
        ("echo hello", "where a HELO frame was due"),
        ("sh -c \"echo why >&2; exit 3\"", "exit status 3\nwhy"),
    ] {
        assert!(
            sandbox.run(&format!("run --codecs 'cmd:{command}'"), 2).err.contains(cause),
            "{command}"
        );
    }
}

#[test]
fn what_a_child_says_cannot_drive_the_terminal_or_a_ci_job() {
    let sandbox = Sandbox::new();
    sandbox.write("child.sh", "printf '\\033[2J\\n ::error::x\\n##[error]y\\n' >&2; exit 3");
    let said = sandbox.run("run --codecs 'cmd:sh child.sh'", 2).err;
    assert!(said.contains(" [2J\n>  ::error::x\n## [error]y"), "{said}");
}

#[test]
fn a_child_that_lacks_address_space_is_no_finding() {
    let sandbox = Sandbox::new();
    sandbox.write("child.sh", "echo 'fatal error: runtime: out of memory' >&2; exit 2");
    let capped = "ulimit -v 4000000; exec \"$0\" run --codecs 'cmd:sh child.sh'";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", capped, env!("CARGO_BIN_EXE_sszdiff")]).current_dir(sandbox.path(""));
    let said = String::from_utf8(shell.output().unwrap().stderr).unwrap();
    assert!(said.contains("the run lacks memory"), "{said}");
}

#[test]
fn replay_refuses_codecs_that_no_issue_is_of() {
    let sandbox = Sandbox::new();
    sandbox.run("run --types shape.ListList1 --codecs ssz_rs --iterations 200 --seed 1", 0);
    let said = sandbox.run("replay sszdiff-report --codecs libssz", 2).err;
    assert!(said.contains("--codecs names libssz, and the issues are of ssz_rs"), "{said}");
}

#[test]
fn a_command_in_a_stored_folder_is_never_run() {
    let sandbox = Sandbox::new();
    let run = sandbox
        .run("run --types shape.ListList1 --codecs ssz_rs --iterations 200 --seed 1 --json", 0)
        .json();
    let mut files: Vec<_> = sandbox
        .files("sszdiff-report/runs")
        .into_keys()
        .map(|name| format!("sszdiff-report/runs/{}", name.display()))
        .collect();
    files.push(format!("{}/issue.json", run["issues"][0]["dir"].as_str().unwrap()));
    for file in files {
        sandbox.write(
            &file,
            std::fs::read_to_string(sandbox.path(&file))
                .unwrap()
                .replace("\"ssz_rs\"", "\"cmd:touch ran\""),
        );
    }
    assert!(sandbox.run("replay sszdiff-report", 2).err.contains("name it with --codecs"));
    assert!(sandbox.run("run --resume", 2).err.contains("give --codecs again"));
    assert!(!sandbox.path("ran").exists());
}

#[test]
fn the_manual_shows_the_examples_that_ci_runs() {
    let page = include_str!("../../docs/own-library.md");
    assert!(page.contains(include_str!("../../examples/own-adapter/adapter.py")));
    assert!(page.contains(include_str!("../../examples/own-library/tests/differential.rs")));
    assert!(page.contains(include_str!("../../examples/own-library/fuzz/fuzz_targets/vote.rs")));
}

#[test]
fn the_log_has_a_childs_command_and_what_it_says() {
    let sandbox = Sandbox::new();
    sandbox.write("child.sh", "echo warming up >&2");
    let log = sandbox.run("run -v --codecs 'cmd:sh child.sh'", 2).err;
    assert!(
        log.contains(r#"starts: "sh" "child.sh""#) && log.contains("says: warming up"),
        "{log}"
    );
}

#[test]
fn the_specs_answer_on_the_minimal_preset_needs_no_compiler() {
    let sandbox = Sandbox::new();
    sandbox.write("value.ssz", [0; 100]);
    let mut check = sandbox.command("check altair.SyncAggregate value.ssz --preset minimal");
    let ran = check.env("PATH", "").output().unwrap();
    assert!(ran.status.success() && String::from_utf8(ran.stdout).unwrap().contains("valid"));
    assert!(
        String::from_utf8(ran.stderr).unwrap().contains("ethereum_ssz lacks the minimal preset")
    );
}

#[test]
fn a_campaign_on_mainnet_builds_nothing() {
    let sandbox = Sandbox::new();
    let mut run = sandbox.command("run --iterations 1 --max-data-len 200");
    let ran = run.env("PATH", "").output().unwrap();
    let said = String::from_utf8(ran.stderr).unwrap();
    assert!(ran.status.success() && !said.contains("building"), "{said}");
}
