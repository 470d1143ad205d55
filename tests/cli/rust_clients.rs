//! `init` and `test` on Rust clients with the habits that real ones have. All share one cache,
//! since building their dependencies takes most of the time.

use std::process::Command;

use serde_json::Value;

use crate::Sandbox;

struct Checkout(Sandbox);

impl Checkout {
    /// Does `work` while some texts in files are replaced.
    fn with<T>(&self, edits: &[(&str, &str, &str)], work: impl FnOnce() -> T) -> T {
        let originals: Vec<_> = edits.iter().map(|(file, ..)| (file, self.0.read(file))).collect();
        for (file, old, new) in edits {
            self.0.replace(file, old, new);
        }
        let result = work();
        originals.into_iter().for_each(|(file, text)| self.0.write(file, text));
        result
    }

    /// The new issues of a run that must have some.
    fn issues(&self, line: &str) -> Vec<Value> {
        let _ = std::fs::remove_dir_all(self.0.path("sszdiff-report"));
        let found = self.0.run(&format!("{line} --json"), 1).json();
        found["issues"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|it| it["known"] != true)
            .cloned()
            .collect()
    }

    fn reproduces(&self, issue: &Value) {
        let script = self.0.path(issue["dir"].as_str().unwrap()).join("reproducer/run.sh");
        let mut run = Command::new("sh");
        let ran = run
            .arg(script)
            .env("CARGO_TARGET_DIR", self.0.path("cache/cargo-target"))
            .output()
            .unwrap();
        assert!(
            ran.stdout.ends_with(b"DIVERGES\n"),
            "{issue}\n{}",
            String::from_utf8_lossy(&ran.stderr)
        );
    }

    fn cargo(&self, line: &str) {
        let ran = Command::new("cargo")
            .args(line.split(' '))
            .current_dir(self.0.path(""))
            .output()
            .unwrap();
        assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    }

    fn is_found_and_passes(&self) {
        let found = self.0.run("init --json", 0).json();
        let matched = found["matched"].as_array().unwrap();
        let expected = "Checkpoint Fork PendingConsolidation VoluntaryExit PendingPartialWithdrawal SigningData ExecutionRequests BlobIdentifier";
        for name in expected.split(' ') {
            assert!(matched.contains(&format!("electra.{name}").into()), "{name}: {found}");
        }
        assert!(
            self.0
                .read("sszdiff.toml")
                .contains(r#""PendingConsolidation.source_index" = "source""#)
        );
        assert!(self.0.run("init", 2).err.contains("already"));
        let cached = "\n[expressions.Checkpoint]\nroot = 'value.cached_root()'\n";
        self.0.write("sszdiff.toml", self.0.read("sszdiff.toml") + cached);
        self.0.run("test --bless --types 'electra.*'", 0);
    }

    fn shows_each_planted_fault(&self) {
        let (lib, one_way) = ("types/src/lib.rs", "types/src/one_way.rs");
        let faults = [
            (
                lib,
                "previous_version: [u8; 4],\n    current_version",
                "current_version: [u8; 4],\n    previous_version",
            ),
            (lib, "source: u64,\n    pub target", "target: u64,\n    pub source"),
            (lib, "(self.epoch, self.validator_index)", "(self.validator_index, self.epoch)"),
            (one_way, "    amount: u64", "    #[tree_hash(skip_hashing)]\n    amount: u64"),
            (
                one_way,
                "object_root: Hash256,\n    pub domain",
                "domain: Hash256,\n    pub object_root",
            ),
            (one_way, "index: u64,\n}", "index: u32,\n}"),
            ("limits/src/lib.rs", "= 2", "= 3"),
            ("sszdiff.toml", "\ntypes =", "\nfeatures = ['keys/zero_roots']\ntypes ="),
        ];
        let issues = self.with(&faults, || {
            let issues = self.issues("test");
            let of_root = issues.iter().filter(|it| it["kind"] == "htr-mismatch");
            of_root.for_each(|issue| self.reproduces(issue));
            issues
        });
        let said = Value::from(issues.clone()).to_string();
        for cause in [
            "Fork.previous_version is out of order",
            "PendingConsolidation.source_index is out of order",
            "SigningData.object_root is out of order",
            "BlobIdentifier.index has another width",
            "accepts list-limit",
            "VoluntaryExit",
            "PendingPartialWithdrawal",
            "Checkpoint",
        ] {
            assert!(said.contains(cause), "{cause}: {said}");
        }
        let limit = issues.iter().find(|it| it["cause"] == "accepts list-limit").unwrap();
        assert_eq!(limit["path"], "consolidations");
        let lock =
            self.0.read(&format!("{}/reproducer/Cargo.lock", limit["dir"].as_str().unwrap()));
        assert!(lock.contains("name = \"itoa\"\nversion = \"1.0.11\""));
    }

    fn fails_on_what_cannot_be_had(&self) {
        let test = "test --types electra.Fork";
        let fails_until_left_out = |name: &str| {
            let error = self.0.run(test, 2).err;
            assert!(
                error.contains(&format!("add \"{name}\" to the manifest's `leave_out`")),
                "{error}"
            );
            let line = format!("\nleave_out = ['{name}']\ntypes =");
            let out =
                self.with(&[("sszdiff.toml", "\ntypes =", &line)], || self.0.run(test, 0).out);
            assert!(out.contains(&format!("leaves out {name}")), "{out}");
        };
        self.0.write("rust-toolchain.toml", "[toolchain]\nchannel = '1.999.0'\n");
        fails_until_left_out("toolchain");
        std::fs::remove_file(self.0.path("rust-toolchain.toml")).unwrap();

        let gone = format!("file://{}", self.0.path("gone").display());
        let lock = self.0.read("Cargo.lock");
        let entry = lock.split("\n\n").find(|it| it.contains("name = \"hex\"")).unwrap();
        let from_git = format!(
            "[[package]]\nname = \"hex\"\nversion = \"0.4.3\"\nsource = \"git+{gone}#{}\"",
            "1".repeat(40)
        );
        let git = format!("hex = {{ git = '{gone}' }}");
        let patch = format!("[patch.crates-io]\n{git}");
        for edit in [
            ("Cargo.toml", "[patch.crates-io]", &*patch),
            ("types/Cargo.toml", "hex = \"0.4\"", &git),
        ] {
            self.with(&[edit, ("Cargo.lock", entry, &from_git)], || fails_until_left_out("hex"));
        }
    }

    fn write_manifest(&self, package: &str, rest: &str) -> String {
        let head = format!(
            "name = '{package}'\nlanguage = 'rust'\npackage = '{package}'\ncheckout = '.'\n"
        );
        self.0.write(&format!("{package}/sszdiff.toml"), head + rest);
        format!("test {package}/sszdiff.toml")
    }

    fn has_types_of_a_schema_in_other_libraries(&self) {
        self.0.write(
            "ballot.py",
            "class Ballot(Container):\n    slot: Uint64\n    votes: List[Uint64, 5]\n",
        );
        for library in ["libssz", "ssz_rs"] {
            let rest = format!("features = ['{library}']\ntypes = ['other_libraries::{{name}}']\n");
            let test = self.write_manifest("other-libraries", &rest) + " --schema ballot.py";
            let issues = self.with(&[("other-libraries/src/lib.rs", "= 5", "= 6")], || {
                let issues = self.issues(&format!("{test} --bless"));
                let issue = issues.iter().find(|it| it["cause"] == "accepts list-limit").unwrap();
                assert_eq!(issue["path"], "votes");
                self.reproduces(issue);
                issues
            });
            assert!(issues.iter().all(|it| it["kind"] != "htr-mismatch"), "{issues:?}");
            assert!(
                self.0
                    .read("other-libraries/sszdiff.lock")
                    .contains("built-root, definition, marshal, read, root")
            );
        }
    }

    fn is_called_by_expressions(&self) {
        let rest = "types = ['own_traits::{name}']\ncatalogue = 'capella.HistoricalSummary'\n[expressions.'*']
            unmarshal = '<{type} as own_traits::SszRead<_>>::from_ssz(&own_traits::Config, bytes)?'
            marshal = 'own_traits::SszWrite::to_ssz(value)?'
            root = 'own_traits::SszHash::hash_tree_root(value)'";
        let test = self.write_manifest("own-traits", rest);
        self.0.run(&format!("{test} --bless"), 0);
        let fault = (
            "own-traits/src/lib.rs",
            "new().chain_update(self.block",
            "new().chain_update(self.state",
        );
        self.with(&[fault], || self.reproduces(&self.issues(&test)[0]));
        let typo = ("own-traits/sszdiff.toml", "to_ssz(", "to_szs(");
        let error = self.with(&[typo], || self.0.run(&test, 2).err);
        assert!(error.contains("marshal of capella.HistoricalSummary"), "{error}");
    }
}

#[test]
#[ignore = "builds crates from the registry"]
fn a_rust_checkout_is_tested_as_it_ships() {
    let checkout = Checkout(Sandbox::new());
    checkout.0.copy_toy("rust-habits", "");
    checkout.cargo("generate-lockfile");
    checkout.cargo("update itoa --precise 1.0.11");
    checkout.is_found_and_passes();
    checkout.shows_each_planted_fault();
    checkout.fails_on_what_cannot_be_had();
    checkout.has_types_of_a_schema_in_other_libraries();
    checkout.is_called_by_expressions();
}

#[test]
fn init_names_what_a_folder_lacks_and_writes_nothing() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("init", 2).err.contains("has none of Cargo.toml, go.mod"));
    assert!(sandbox.run("init gone", 2).err.contains("cannot read gone"));
    assert!(!sandbox.path("sszdiff.toml").exists());
}
