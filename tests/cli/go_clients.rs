//! The habits of Go clients, each in a toy that is then broken in one way after another.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::Sandbox;

/// A file, a text in it, and what takes that text's place.
type Edit<'a> = (&'a str, &'a str, &'a str);

/// Puts a copy of a toy into the sandbox, over whatever is there.
fn toy(sandbox: &Sandbox, name: &str, edits: &[Edit]) {
    sandbox.copy_toy(name, "");
    for (file, old, new) in edits {
        sandbox.replace(file, old, new);
    }
}

/// The issues of a `test` that fails.
fn issues(sandbox: &Sandbox, flags: &str) -> Vec<Value> {
    let _ = std::fs::remove_dir_all(sandbox.path("sszdiff-report"));
    let found = sandbox.run(&format!("test --workers 1 --json {flags}"), 1).json();
    found["issues"].as_array().unwrap().clone()
}

#[track_caller]
fn issue_at<'a>(issues: &'a [Value], ty: &str, path: &str) -> &'a Value {
    let is_there = |it: &&Value| it["type"].as_str().unwrap().ends_with(ty) && it["path"] == path;
    issues.iter().find(is_there).unwrap_or_else(|| panic!("none at {ty}.{path}: {issues:#?}"))
}

/// The last line that an issue's reproducer prints.
fn verdict(sandbox: &Sandbox, issue: &Value) -> String {
    let script = sandbox.path(issue["dir"].as_str().unwrap()).join("reproducer/run.sh");
    let output = Command::new("sh").arg(script).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).lines().last().unwrap().into()
}

#[test]
#[ignore = "needs Go"]
fn hand_written_types_in_a_workspace_are_held_to_what_they_do() {
    let sandbox = &Sandbox::new();
    toy(sandbox, "go-workspace", &[]);
    let before = sandbox.files("client");
    sandbox.run("test --bless --workers 1", 0);
    assert_eq!(sandbox.files("client"), before);
    let lock = sandbox.read("sszdiff.lock");
    let coding = "definition, input-kept, marshal, read, unmarshal";
    for (own, operations) in [
        ("cl/internal/wire.Ballot", coding),
        ("cl/cltypes.Status", coding),
        ("cl/cltypes.Fork", coding),
        ("cl/cltypes.VoluntaryExit", coding),
        ("cl/cltypes.SignedVoluntaryExit", coding),
        ("cl/cltypes.ForkData", "definition, marshal"),
        ("cl/cltypes.Eth1Block", "definition, read"),
        ("cl/cltypes.SigningData", "built-root, definition"),
        (
            "example.com/base/phase0.Checkpoint",
            "built-root, definition, input-kept, marshal, read, root",
        ),
    ] {
        let entry = format!("client_type = \"{own}\"\noperations = \"{operations}");
        assert!(lock.contains(&entry), "{entry}\n{lock}");
    }

    // Each swap is made in both directions, so that a round trip hides it.
    let (status, fields) = ("client/cl/cltypes/status.go", "client/cl/cltypes/fields.go");
    let partial = "client/cl/cltypes/partial.go";
    let faults = [
        (status, "s.FinalizedEpoch, s.HeadSlot =", "s.HeadSlot, s.FinalizedEpoch ="),
        (
            status,
            "FinalizedEpoch), s.HeadRoot[:], merkle.Number(s.HeadSlot",
            "HeadSlot), s.HeadRoot[:], merkle.Number(s.FinalizedEpoch",
        ),
        (fields, "f.previousVersion, f.currentVersion", "f.currentVersion, f.previousVersion"),
        (fields, "previousVersion[:], f.currentVersion", "currentVersion[:], f.previousVersion"),
        (partial, "s.ObjectRoot[:], s.Domain[:]", "s.Domain[:], s.ObjectRoot[:]"),
        (partial, "b.Timestamp, b.DepositCount", "b.DepositCount, b.Timestamp"),
        ("base/limits/limits.go", "= 4", "= 5"),
        ("base/phase0/phase0.go", "c.root = &root", "root[0]++\nc.root = &root"),
    ];
    toy(sandbox, "go-workspace", &faults);
    let found = issues(sandbox, "");
    issue_at(&found, "Ballot", "voters");
    for ty in ["SigningData", "Eth1Block", "Checkpoint"] {
        assert!(found.iter().any(|it| it["type"] == format!("phase0.{ty}")), "{ty}: {found:#?}");
    }
    let shown = [
        issue_at(&found, "Status", "finalized_epoch"),
        issue_at(&found, "Fork", "previous_version"),
    ];
    assert_eq!(shown.map(|it| verdict(sandbox, it)), ["DIVERGES"; 2]);
    toy(sandbox, "go-workspace", &[]);
    assert_eq!(shown.map(|it| verdict(sandbox, it)), ["AGREES"; 2]);

    // Only go.work changes, and takes another copy of the module.
    for (file, contents) in sandbox.files("base") {
        let text = String::from_utf8(contents).unwrap().replace("Voters = 4", "Voters = 3");
        sandbox.write(Path::new("other").join(file).to_str().unwrap(), text);
    }
    sandbox.run("test --types Ballot", 0);
    toy(sandbox, "go-workspace", &[("go.work", "./base", "./other")]);
    issue_at(&issues(sandbox, "--types Ballot"), "Ballot", "voters");
}

#[test]
#[ignore = "needs Go"]
fn an_empty_expression_says_that_a_type_has_no_such_call() {
    let sandbox = &Sandbox::new();
    let without_root = "[expressions.SigningData]\nroot = ''\n\n[expressions.Checkpoint]";
    toy(sandbox, "go-workspace", &[("sszdiff.toml", "[expressions.Checkpoint]", without_root)]);
    // The type has no other call, so nothing is left of it.
    let error = sandbox.run("test --bless --types phase0.SigningData", 2).err;
    assert!(error.contains("nothing to compare"), "{error}");
}

#[test]
#[ignore = "needs Go"]
fn an_expression_that_does_not_compile_is_named() {
    let sandbox = &Sandbox::new();
    for (wrong, cause) in [("value.Cached(), nil", "value.Cached undefined"), ("nil }", "missing")]
    {
        toy(sandbox, "go-workspace", &[("sszdiff.toml", "value.CachedRoot(), nil", wrong)]);
        let error = sandbox.run("test --bless", 2).err;
        let named = "the `root` of phase0.Checkpoint does not compile";
        assert!(error.contains(named) && error.contains(cause), "{error}");
    }
}

#[test]
#[ignore = "needs Go"]
fn generated_types_are_built_with_each_presets_tags() {
    let sandbox = &Sandbox::new();
    toy(sandbox, "go-tagged", &[]);
    sandbox.run("test --bless --workers 1", 0);
    sandbox.run("test --bless --workers 1 --preset minimal", 0);
    assert!(sandbox.read("sszdiff.lock").contains(r#"[types.minimal."altair.SyncAggregate"]"#));

    toy(sandbox, "go-tagged", &[("config/fieldparams/minimal.go", "= 4", "= 64")]);
    let found = issues(sandbox, "--preset minimal --types altair.SyncAggregate");
    assert_eq!(verdict(sandbox, &found[0]), "DIVERGES");
    let swapped = "Header_2  *SignedBeaconBlockHeader\nHeader_1 ";
    let swap = ("proto/eth/types.go", "Header_1  *SignedBeaconBlockHeader\n\tHeader_2 ", swapped);
    toy(sandbox, "go-tagged", &[swap]);
    assert_eq!(verdict(sandbox, &found[0]), "AGREES");
    let found = issues(sandbox, "--preset mainnet");
    assert_eq!(found[0]["cause"], "ProposerSlashing.signed_header_1 is out of order");
}

#[test]
#[ignore = "needs Go"]
fn what_cannot_be_had_is_an_error_until_it_is_left_out() {
    let sandbox = &Sandbox::new();
    let lacking = "go 1.999\n\nreplace github.com/ferranbt/fastssz => ../absent";
    let test = |leave_out: &str, more: &[Edit]| {
        let line = format!("leave_out = [{leave_out}]\ntypes =");
        let edits = [("go.mod", "go 1.21", lacking), ("sszdiff.toml", "types =", &line)];
        toy(sandbox, "go-tagged", &[&edits, more].concat());
        let mut command = sandbox.command("test --bless --workers 1 --json");
        command.env("GOTOOLCHAIN", "local").output().unwrap()
    };
    let all = r#""toolchain", "github.com/ferranbt/fastssz""#;
    for (given, needed) in [("", r#""toolchain""#), (r#""toolchain""#, all)] {
        let refused = test(given, &[]);
        let error = String::from_utf8_lossy(&refused.stderr);
        assert!(error.contains(&format!("leave_out = [{needed}]")), "{error}");
        assert_eq!(refused.status.code(), Some(2));
    }
    let ran = test(all, &[("proto/eth/types.ssz.go", "!= headerSize", "< headerSize")]);
    assert_eq!(ran.status.code(), Some(1), "{}", String::from_utf8_lossy(&ran.stderr));
    let found: Value = serde_json::from_slice(&ran.stdout).unwrap();
    assert_eq!(verdict(sandbox, &found["issues"][0]), "DIVERGES");
}

#[test]
#[ignore = "needs Go"]
fn init_finds_tags_wrappers_and_the_types_of_dependencies() {
    let drafted = |name: &str| {
        let sandbox = Sandbox::new();
        toy(&sandbox, name, &[]);
        std::fs::remove_file(sandbox.path("sszdiff.toml")).unwrap();
        sandbox.run("init", 0);
        sandbox.run("test --bless --workers 1", 0);
        sandbox.read("sszdiff.toml") + &sandbox.read("sszdiff.lock")
    };
    let tagged = [r#"minimal = ["minimal"]"#, r#"signed_header_2" = "Header_2""#];
    let workspace = [
        r#"client_type = "example.com/base/phase0.Checkpoint""#,
        r#"client_type = "cl/cltypes.VoluntaryExit""#,
        "value.DecodeSSZ(bytes, ...)",
    ];
    for (name, lines) in [("go-tagged", &tagged[..]), ("go-workspace", &workspace)] {
        let text = drafted(name);
        assert!(lines.iter().all(|line| text.contains(line)), "{text}");
    }
}
