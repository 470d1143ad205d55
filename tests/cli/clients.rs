//! `test` and `run --sweep` on a toy client in each language, which is then broken in one way after
//! another. The toys need their languages' tools and registries, so `.ci/run` runs these.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use crate::Sandbox;

/// A file, a text in it, and what takes that text's place.
type Edit = (&'static str, &'static str, &'static str);

struct Toy {
    language: &'static str,
    /// Fulu's `Checkpoint` has no root after any of these.
    root_lost: &'static [Edit],
    /// Fulu's `Checkpoint` is gone after this, and phase0's is still there.
    type_renamed: Edit,
    decoder_lost: Edit,
    calls_lost: Edit,
    comment_added: Edit,
    /// Fulu's `Checkpoint` gives wrong answers after this.
    fault: Edit,
    /// A key must be zero, and the decoder takes a third consolidation.
    limit_behind_keys: &'static [Edit],
    /// Fulu's `Checkpoint` has another definition, where definitions can be read.
    width_changed: Option<Edit>,
}

const GO: Toy = Toy {
    language: "go",
    root_lost: &[
        ("fulu/checkpoint.go", "HashTreeRoot()", "TreeRoot()"),
        ("fulu/checkpoint.go", "HashTreeRoot()", "HashTreeRoot(_ int)"),
    ],
    type_renamed: ("fulu/checkpoint.go", "Checkpoint", "Point"),
    decoder_lost: ("fulu/checkpoint.go", "UnmarshalSSZ", "Decode"),
    calls_lost: ("fulu/checkpoint.go", "*Checkpoint) ", "*Checkpoint) Old"),
    comment_added: ("fulu/checkpoint.go", "const ", "// A comment.\nconst "),
    fault: ("fulu/checkpoint.go", "hasher.PutUint64(uint64(c.Epoch))", "hasher.PutUint64(0)"),
    limit_behind_keys: &[(
        "electra/lists.go",
        "decodeList(&r.Consolidations, data[third:], consolidationSize, maxConsolidations),",
        "decodeList(&r.Consolidations, data[third:], consolidationSize, maxConsolidations+1),
        func() error {
            if slices.ContainsFunc(r.Consolidations, func(it ConsolidationRequest) bool { return it.SourcePubkey != [48]byte{} }) {
                return errors.New(\"no point\")
            }
            return nil
        }(),",
    )],
    width_changed: Some(("fulu/checkpoint.go", "epoch = uint64", "epoch = uint32")),
};

const JAVASCRIPT: Toy = Toy {
    language: "javascript",
    root_lost: &[("fulu.js", "Bytes32 });", "Bytes32 });\nCheckpoint.hashTreeRoot = undefined;")],
    type_renamed: ("fulu.js", "const Checkpoint", "const Point"),
    decoder_lost: ("fulu.js", "Bytes32 });", "Bytes32 });\nCheckpoint.deserialize = undefined;"),
    calls_lost: ("fulu.js", "new ContainerType", "Object"),
    comment_added: ("fulu.js", "export ", "// A comment.\nexport "),
    fault: ("fulu.js", "epoch: Uint64, root: Bytes32", "root: Bytes32, epoch: Uint64"),
    limit_behind_keys: &[],
    width_changed: Some(("fulu.js", "epoch: Uint64", "epoch: Bytes32")),
};

const RUST: Toy = Toy {
    language: "rust",
    root_lost: &[("src/fulu.rs", ", tree_hash_derive::TreeHash", "")],
    type_renamed: ("src/fulu.rs", "struct Checkpoint", "struct Point"),
    decoder_lost: ("src/fulu.rs", "ssz_derive::Decode, ", ""),
    calls_lost: ("src/fulu.rs", "#[derive(", "// #[derive("),
    comment_added: ("src/fulu.rs", "#[derive", "// A comment.\n#[derive"),
    fault: (
        "src/fulu.rs",
        "pub epoch: u64,\n    pub root: FixedVector<u8, U32>,",
        "pub root: FixedVector<u8, U32>,\n    pub epoch: u64,",
    ),
    limit_behind_keys: &[
        ("src/electra.rs", "typenum::U2;", "typenum::U3;"),
        ("src/electra.rs", "    pub source_pubkey", "    #[ssz(with = \"key\")]\n    pub source_pubkey"),
        (
            "src/electra.rs",
            "type Address",
            "mod key {
                pub mod encode {
                    pub fn is_ssz_fixed_len() -> bool { true }
                    pub fn ssz_fixed_len() -> usize { 48 }
                    pub fn ssz_bytes_len(_: &[u8]) -> usize { 48 }
                    pub fn ssz_append(key: &[u8], out: &mut Vec<u8>) { out.extend(key) }
                }
                pub mod decode {
                    pub use super::encode::{is_ssz_fixed_len, ssz_fixed_len};
                    pub fn from_ssz_bytes(bytes: &[u8]) -> Result<crate::electra::Pubkey, ssz::DecodeError> {
                        let refusal = ssz::DecodeError::BytesInvalid(\"no point\".into());
                        (bytes == [0; 48]).then(Default::default).ok_or(refusal)
                    }
                }
            }
            type Address",
        ),
    ],
    width_changed: Some(("src/fulu.rs", "epoch: u64", "epoch: u32")),
};

const TEST: &str = "test --workers 1 --types '*.Checkpoint'";
const SWEEP: &str = "run --sweep --workers 1 --codecs toy --types fulu.Checkpoint";

impl Toy {
    /// Puts a sound copy into `folder`, over whatever is there.
    fn restore(&self, sandbox: &Sandbox, folder: &str) {
        sandbox.copy_toy(self.language, folder);
    }

    fn with(&self, sandbox: &Sandbox, edits: &[Edit]) {
        self.restore(sandbox, "");
        edits.iter().for_each(|edit| apply(sandbox, "", edit));
    }

    fn check(&self) {
        let sandbox = &Sandbox::new();
        self.with(sandbox, &[]);
        assert!(sandbox.run("test", 2).err.contains("sszdiff test --bless"));
        sandbox.run("test --bless --types '*.Checkpoint,electra.*Request*'", 0);
        self.builds_only_after_a_change(sandbox);
        self.fails_with_less_than_the_lock(sandbox);
        self.sweeps_only_the_code_that_is_there(sandbox);
        if !self.limit_behind_keys.is_empty() {
            self.with(sandbox, self.limit_behind_keys);
            let found = sandbox.run("test --types electra.ExecutionRequests --json", 1).json();
            let issues = found["issues"].as_array().unwrap();
            let issue = issues.iter().find(|it| it["cause"] == "accepts list-limit").unwrap();
            assert_eq!(issue["path"], "consolidations");
        }
    }

    fn builds_only_after_a_change(&self, sandbox: &Sandbox) {
        let builds = |log: &str| log.contains("compiling ") || log.contains(r#""npm" "install""#);
        assert!(!builds(&sandbox.run(&format!("{TEST} -v"), 0).err));
        self.with(sandbox, &[self.comment_added]);
        assert!(builds(&sandbox.run(&format!("{TEST} -v"), 0).err));
        // As after `cp -p`: the file is older than the last build.
        self.with(sandbox, &[self.fault]);
        let file = std::fs::File::options().write(true).open(sandbox.path(self.fault.0)).unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
        sandbox.run(&format!("{TEST} --report-dir faulty"), 1);
    }

    fn fails_with_less_than_the_lock(&self, sandbox: &Sandbox) {
        let fails_naming = |edit: Edit, flags: &str, words: &[&str]| {
            self.with(sandbox, &[edit]);
            let error = sandbox.run(&format!("{TEST} {flags}"), 2).err;
            assert!(words.iter().all(|word| error.contains(word)), "{edit:?}: {error}");
        };
        for edit in self.root_lost {
            fails_naming(*edit, "", &["fulu.Checkpoint on mainnet: no longer compared on", "root"]);
        }
        assert!(sandbox.run("report sszdiff-report --format junit", 0).out.contains("<failure"));
        assert!(sandbox.run("setup sszdiff.toml", 0).out.contains("Matched without root"));
        fails_naming(
            self.type_renamed,
            "",
            &["fulu.Checkpoint", "is tested in place of", "phase0"],
        );
        fails_naming(
            self.decoder_lost,
            "",
            &["fulu.Checkpoint on mainnet: no longer", "unmarshal"],
        );
        fails_naming(self.calls_lost, "", &["fulu.Checkpoint on mainnet: no longer tested"]);
        let error = sandbox.run(&format!("{SWEEP},phase0.Checkpoint"), 2).err;
        assert!(error.contains("toy lacks fulu.Checkpoint"), "{error}");
        let misnamed =
            ("sszdiff.toml", "\ncatalogue", "\nnames = { Checkpoint = 'Typo' }\ncatalogue");
        fails_naming(misnamed, "", &["sszdiff.toml:6", "Typo"]);
        if let Some(edit) = self.width_changed {
            self.with(sandbox, &[edit]);
            let found = sandbox.run(&format!("{TEST} --report-dir differs --json"), 1).json();
            let dir = found["issues"][0]["dir"].as_str().unwrap();
            sandbox.run(&format!("known add {dir} --reason 'It is meant so.'"), 0);
            fails_naming(edit, "--known known.toml", &["fulu.Checkpoint", "newly blocked"]);
        }
    }

    fn sweeps_only_the_code_that_is_there(&self, sandbox: &Sandbox) {
        self.with(sandbox, &[]);
        sandbox.run("setup sszdiff.toml", 0);
        sandbox.run(&format!("{SWEEP} --report-dir resumed"), 0);
        self.with(sandbox, &[self.fault]);
        let error = sandbox.run(&format!("{SWEEP} --report-dir stale"), 2).err;
        assert!(error.contains(&format!("{} has changed", self.fault.0)), "{error}");
        assert!(sandbox.run("report stale --format junit", 0).out.contains("has changed"));
        sandbox.run("setup sszdiff.toml", 0);
        let error = sandbox.run("run --resume --report-dir resumed", 2).err;
        assert!(error.contains("cannot resume: code was"), "{error}");

        // Another job, with the same cache, sets up its sound checkout under the same name.
        let other = Sandbox::new();
        self.restore(&other, "");
        let in_other = |line: &str| {
            let output = other.command(line).env("SSZDIFF_CACHE", sandbox.path("cache")).output();
            output.unwrap().status.code()
        };
        assert_eq!(in_other("setup sszdiff.toml"), Some(0));
        sandbox.run(&format!("{SWEEP} --report-dir own"), 1);
        assert_eq!(in_other(SWEEP), Some(0));
    }
}

fn apply(sandbox: &Sandbox, folder: &str, (file, old, new): &Edit) {
    sandbox.replace(Path::new(folder).join(file).to_str().unwrap(), old, new);
}

#[test]
#[ignore = "needs Go"]
fn a_go_client_passes_only_while_all_is_compared() {
    GO.check();
}

#[test]
#[ignore = "needs Node.js"]
fn a_javascript_client_passes_only_while_all_is_compared() {
    JAVASCRIPT.check();
}

#[test]
#[ignore = "builds crates from the registry"]
fn a_rust_client_passes_only_while_all_is_compared() {
    RUST.check();
}

#[test]
#[ignore = "needs Go"]
fn a_mistyped_method_is_an_error() {
    let sandbox = Sandbox::new();
    GO.with(
        &sandbox,
        &[("sszdiff.toml", "\ncatalogue", "\nmethods = { root = 'Rot' }\ncatalogue")],
    );
    assert!(sandbox.run("test --bless", 2).err.contains("Rot"));
    assert!(!sandbox.path("sszdiff.lock").exists());
}

#[test]
#[ignore = "needs Go"]
fn a_change_in_a_replaced_module_or_an_embedded_file_is_built() {
    let sandbox = Sandbox::new();
    GO.restore(&sandbox, "client");
    sandbox.write("limits/go.mod", "module example.com/limits\n\ngo 1.24\n");
    let source = "package limits\n\nimport _ \"embed\"\n\n//go:embed two.txt\nvar Two string\n";
    sandbox.write("limits/limits.go", source);
    sandbox.write("limits/two.txt", "..");
    for edit in [
        (
            "go.mod",
            "\ngo 1",
            "\nreplace example.com/limits => ../limits\nrequire example.com/limits v0.0.0\ngo 1",
        ),
        ("electra/lists.go", "\"slices\"", "\"slices\"\n\"example.com/limits\""),
        (
            "electra/lists.go",
            "const maxConsolidations = 2",
            "var maxConsolidations = len(limits.Two)",
        ),
    ] {
        apply(&sandbox, "client", &edit);
    }
    let test = "test client/sszdiff.toml --types electra.ExecutionRequests";
    sandbox.run(&format!("{test} --bless"), 0);
    sandbox.write("limits/two.txt", ".");
    sandbox.run(test, 1);
}

#[test]
#[ignore = "needs Node.js"]
fn a_test_that_is_cut_short_fails_and_writes_no_lock() {
    let sandbox = Sandbox::new();
    JAVASCRIPT.with(&sandbox, &[]);
    let mut command = sandbox.command("test --bless --workers 1");
    let mut test = command.stderr(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(test.stderr.take().unwrap()).lines().map(Result::unwrap);
    lines.find(|line| line.starts_with("seed ")).unwrap();
    // SAFETY: the process is our own child, and has not been waited for.
    unsafe { libc::kill(test.id() as i32, libc::SIGTERM) };
    assert!(lines.last().unwrap().contains("the sweep was cut short"));
    assert_eq!(test.wait().unwrap().code(), Some(2));
    assert!(!sandbox.path("sszdiff.lock").exists());
}
