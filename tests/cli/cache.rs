//! A cache that is damaged or read-only. These need each language's tools, so `.ci/run` runs them.

use std::fs;
use std::os::unix::fs::{PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Sandbox;
use crate::javascript_clients::with_toy;

const NOBODY: u32 = 65534;

/// The files in the cache whose path holds `text`.
fn cached(sandbox: &Sandbox, text: &str) -> Vec<PathBuf> {
    let arguments = ["-type", "f", "-path", &format!("*{text}")];
    let listed = Command::new("find").arg(sandbox.path("cache")).args(arguments).output().unwrap();
    let paths = Vec::from_iter(String::from_utf8_lossy(&listed.stdout).lines().map(PathBuf::from));
    assert!(!paths.is_empty(), "the cache has no {text}");
    paths
}

fn truncate(path: &Path) {
    let file = fs::File::options().write(true).open(path).unwrap();
    file.set_len(file.metadata().unwrap().len() / 2).unwrap();
}

/// Each kind of damage is mended by `mend`, after which `run` passes.
fn check_repairs(sandbox: &Sandbox, mend: &str, run: &str, truncated: &[&str], deleted: &[&str]) {
    let damage = truncated.iter().map(|it| (it, false)).chain(deleted.iter().map(|it| (it, true)));
    for (text, is_deleted) in damage {
        for path in cached(sandbox, text) {
            if is_deleted { fs::remove_file(path).unwrap() } else { truncate(&path) }
        }
        sandbox.run(mend, 0);
        sandbox.run(run, 0);
    }
}

/// Root may write anywhere, so it runs the command as another user, who may only read what root made.
fn check_read_only(sandbox: &Sandbox, lines: &[&str]) {
    let chmod = |mode: &str, name: &str| {
        assert!(
            Command::new("chmod")
                .args(["-R", mode])
                .arg(sandbox.path(name))
                .status()
                .unwrap()
                .success()
        );
    };
    // SAFETY: the call has no preconditions.
    let is_root = unsafe { libc::geteuid() } == 0;
    let binary = sandbox.path("sszdiff");
    let copied = Command::new("cp").arg(env!("CARGO_BIN_EXE_sszdiff")).arg(&binary).status();
    assert!(copied.unwrap().success());
    fs::set_permissions(sandbox.path(""), fs::Permissions::from_mode(0o755)).unwrap();
    fs::create_dir(sandbox.path("reports")).unwrap();
    chown(sandbox.path("reports"), is_root.then_some(NOBODY), None).unwrap();
    chmod("a=rX", "cache");
    let outputs = lines.iter().zip(0..).map(|(line, index)| {
        let mut command = Command::new(&binary);
        command.args(line.split(' ')).args(["--report-dir", &format!("reports/{index}")]);
        command.current_dir(sandbox.path("")).env("SSZDIFF_CACHE", sandbox.path("cache"));
        if is_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        (line, command.output().unwrap())
    });
    let outputs = Vec::from_iter(outputs);
    chmod("u+w", "cache");
    for (line, output) in outputs {
        assert!(output.status.success(), "{line}\n{}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
#[ignore = "needs Node.js"]
fn a_javascript_library_is_repaired_and_locked() {
    let sandbox = &Sandbox::new();
    let run = "run --codecs chainsafe --types shape.Pair --iterations 20 --workers 1";
    sandbox.run("setup chainsafe", 0);
    assert!(sandbox.run("setup chainsafe -v", 0).err.lines().all(|it| !it.contains("\"npm\"")));
    cached(sandbox, "/type/container.js").iter().for_each(|path| truncate(path));
    assert!(sandbox.run(run, 2).err.contains("damaged in the cache"));
    check_repairs(sandbox, "setup chainsafe", run, &["/main.mjs"], &["/installed.json"]);
    check_read_only(sandbox, &[run]);

    sandbox.run("run --sweep --codecs chainsafe --types 'Bitlist[4]' --workers 1 --known none", 1);
    let locks = sandbox.files("sszdiff-report");
    let mut locks = locks.iter().filter(|(path, _)| path.ends_with("reproducer/package-lock.json"));
    let shipped =
        include_bytes!("../../codecs/adapters/javascript/locks/@chainsafe+ssz@1.9.3.json");
    assert_eq!(locks.next().unwrap().1, shipped);
}

#[test]
#[ignore = "needs Python 3.12"]
fn a_python_library_is_repaired_and_may_print() {
    let sandbox = &Sandbox::new();
    let run = "run --codecs remerkleable --types ssv.BeaconVote --iterations 20 --workers 1";
    sandbox.run("setup remerkleable", 0);
    for path in cached(sandbox, "/remerkleable/core.py") {
        let printing = "\nimport os, sys\nprint('a', flush=True)\nos.write(1, b'b')\nsys.__stdout__.write('c' * 9999)\n";
        fs::write(&path, fs::read_to_string(&path).unwrap() + printing).unwrap();
    }
    sandbox.run(run, 0);
    check_repairs(sandbox, "setup remerkleable", run, &["/remerkleable/__pycache__/basic*"], &[]);
}

#[test]
#[ignore = "needs Node.js"]
fn a_client_is_repaired_and_tested_from_a_read_only_cache() {
    let sandbox = &with_toy("javascript");
    let test = "test --workers 1 --types fulu.Checkpoint";
    sandbox.run(&format!("{test} --bless"), 0);
    let run = "run --sweep --codecs toy --types fulu.Checkpoint --workers 1";
    check_repairs(sandbox, test, run, &["/builds/*"], &["/node_modules/toy/*"]);
    check_read_only(sandbox, &[test, run]);
}

#[test]
#[ignore = "needs Go"]
fn a_compiled_child_is_built_again() {
    let sandbox = &with_toy("go");
    let test = "test --workers 1 --types fulu.Checkpoint";
    sandbox.run(&format!("{test} --bless"), 0);
    let run = "run --sweep --codecs toy --types fulu.Checkpoint --workers 1";
    let mut built = cached(sandbox, "/builds/*");
    built.retain(|path| path.extension().is_none());
    truncate(&built[0]);
    sandbox.write("fulu/added.go", "package fulu\n");
    let error = sandbox.run(run, 2).err;
    assert!(error.contains("added.go has changed") && !error.contains("compiling"), "{error}");
    fs::remove_file(sandbox.path("fulu/added.go")).unwrap();
    sandbox.run(test, 0);
    check_read_only(sandbox, &[run]);
}
