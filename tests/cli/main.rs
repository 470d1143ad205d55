//! The command, as users run it.

mod bad_input;
mod campaigns;
mod children;
mod corpora;
mod proofs;
mod stored;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// A folder to run in, with a cache of its own.
struct Sandbox(tempfile::TempDir);

struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Ran {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|error| panic!("{error}: {}\n{}", self.out, self.err))
    }
}

impl Sandbox {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sszdiff"));
        command
            .args(shell_words::split(line).unwrap())
            .current_dir(self.0.path())
            .env("SSZDIFF_CACHE", self.path("cache"));
        command
    }

    #[track_caller]
    fn run(&self, line: &str, status: i32) -> Ran {
        let output = self.command(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let ran = Ran { status: output.status.code().unwrap(), out, err };
        assert_eq!(ran.status, status, "{line}\n{}\n{}", ran.out, ran.err);
        ran
    }

    fn files(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        fn visit(root: &Path, dir: &Path, files: &mut BTreeMap<PathBuf, Vec<u8>>) {
            for path in std::fs::read_dir(dir).unwrap().map(|entry| entry.unwrap().path()) {
                match path.is_dir() {
                    true => visit(root, &path, files),
                    false => drop(files.insert(
                        path.strip_prefix(root).unwrap().into(),
                        std::fs::read(&path).unwrap(),
                    )),
                }
            }
        }
        let mut files = BTreeMap::new();
        visit(&self.path(folder), &self.path(folder), &mut files);
        files
    }
}
