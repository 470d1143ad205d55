//! A child for a Teku that the user has built or unpacked. sszdiff compiles only its own adapter.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use super::Language;
use super::tools::{cannot_write, output_of, whole_output_of, write_files};
use crate::CodecError;
use crate::child::Launch;

/// The adapter's sources need this.
const LEAST_JDK: u32 = 21;
/// A class file's major version is this much above that of its JDK.
const CLASS_VERSION_OFFSET: u32 = 44;
const PACKAGE_FOLDER: &str = "sszdiff/teku";
const MAIN_CLASS: &str = "sszdiff.teku.Main";
/// One thread collects, so that workers do not compete, and the heap shrinks as soon as it can.
const JVM_FLAGS: &str = "-XX:+UseSerialGC -Xms192m -Xmn128m -Xmx6g -Xss32m -XX:-ShrinkHeapInSteps \
                         -XX:MinHeapFreeRatio=10 -XX:MaxHeapFreeRatio=30 -XX:-OmitStackTraceInFastThrow";

pub(crate) struct Jdk {
    home: PathBuf,
    pub version: u32,
}

impl Jdk {
    fn at(home: PathBuf) -> Option<Self> {
        let release = fs::read_to_string(home.join("release")).ok()?;
        let version = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION=\""))?;
        let version = version.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()?;
        home.join("bin/javac").is_file().then_some(Self { home, version })
    }

    /// The one in `JAVA_HOME`, or else the newest of those on the PATH and in `/usr/lib/jvm`.
    pub fn find() -> Result<Self, CodecError> {
        let homes: Vec<PathBuf> = match std::env::var_os("JAVA_HOME").filter(|it| !it.is_empty()) {
            Some(home) => vec![home.into()],
            None => {
                let path = std::env::var_os("PATH").unwrap_or_default();
                let compilers = std::env::split_paths(&path)
                    .filter_map(|it| it.join("javac").canonicalize().ok());
                let on_path = compilers.filter_map(|it| Some(it.parent()?.parent()?.into()));
                let installed = fs::read_dir("/usr/lib/jvm").into_iter().flatten().flatten();
                on_path.chain(installed.map(|entry| entry.path())).collect()
            }
        };
        match homes.into_iter().filter_map(Self::at).max_by_key(|jdk| jdk.version) {
            Some(jdk) if jdk.version >= LEAST_JDK => Ok(jdk),
            Some(jdk) => Err(jdk.too_old_for(LEAST_JDK)),
            None => Err(CodecError(format!(
                "no JDK was found; install JDK {LEAST_JDK} or later, and name it in JAVA_HOME"
            ))),
        }
    }

    fn too_old_for(&self, needed: u32) -> CodecError {
        let (home, version) = (self.home.display(), self.version);
        CodecError(format!(
            "{home} is JDK {version}, and this Teku needs {needed} or later; name one in JAVA_HOME"
        ))
    }

    fn tool(&self, name: &str) -> PathBuf {
        self.home.join("bin").join(name)
    }
}

fn joined<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<OsString, CodecError> {
    std::env::join_paths(paths)
        .map_err(|_| CodecError("a path on the class path has a colon in it".into()))
}

/// Writes a jar with the adapter, its sources for reproducers, and the manifest's description.
pub(crate) fn build(
    class_path: &[PathBuf],
    description: &Value,
    work: &Path,
    out: &Path,
) -> Result<(), CodecError> {
    let jdk = Jdk::find()?;
    let libraries = joined(class_path)?;
    let mut description = description.clone();
    description["script"] = script(&jdk, &libraries).into();
    let (description, description_file) =
        (description.to_string(), format!("{PACKAGE_FOLDER}/client.json"));
    let mut files = Language::Java.files();
    files.push((&description_file, &description));
    write_files(work, &files)?;
    eprintln!("compiling the adapter for Teku");
    let mut javac = Command::new(jdk.tool("javac"));
    javac
        .current_dir(work)
        .args(["-J-XX:TieredStopAtLevel=1", "-proc:none", "-nowarn", "-d", ".", "-cp"])
        .arg(&libraries);
    javac.args(files.iter().map(|(path, _)| path).filter(|path| path.ends_with(".java")));
    whole_output_of(&mut javac, "a JDK").map_err(|said| compile_error(&jdk, &said.0))?;
    let _ = fs::remove_file(out);
    let mut jar = Command::new(jdk.tool("jar"));
    output_of(jar.current_dir(work).args(["--create", "--file"]).arg(out).arg("sszdiff"), "a JDK")?;
    out.metadata().map(drop).map_err(cannot_write(out))
}

fn compile_error(jdk: &Jdk, said: &str) -> CodecError {
    const SHOWN_LINES: usize = 8;
    let class_version = said
        .split_once("class file has wrong version ")
        .and_then(|it| it.1.split('.').next()?.parse::<u32>().ok());
    if let Some(needed) = class_version.and_then(|it| it.checked_sub(CLASS_VERSION_OFFSET)) {
        return jdk.too_old_for(needed);
    }
    let start = said.lines().take(SHOWN_LINES).collect::<Vec<_>>().join("\n");
    CodecError(format!("the class path has no Teku that sszdiff's adapter fits:\n{start}"))
}

/// A reproducer's `run.sh`.
fn script(jdk: &Jdk, libraries: &OsString) -> String {
    let [bin, libraries] = [jdk.tool("").as_os_str(), libraries]
        .map(|it| shell_words::quote(&it.to_string_lossy()).into_owned());
    format!(
        "#!/bin/sh\nset -e\ncd \"$(dirname \"$0\")\"\nPATH={bin}:$PATH\nteku={libraries}\n\
         javac -proc:none -nowarn -d classes -cp \"$teku\" ./*.java\njava -cp \"classes:$teku\" sszdiff.teku.Repro\n"
    )
}

/// The words that start the adapter in `jar`. Its arguments follow.
pub(crate) fn launch(jar: PathBuf, class_path: &[PathBuf]) -> Result<Launch, CodecError> {
    let mut words = vec![Jdk::find()?.tool("java").into_os_string()];
    words.extend(JVM_FLAGS.split_whitespace().map(Into::into));
    words.extend(["-cp".into(), joined([&jar].into_iter().chain(class_path))?, MAIN_CLASS.into()]);
    Ok(Launch { words, has_reply_descriptor: true, ..Launch::default() })
}

#[test]
fn a_teku_for_a_later_jdk_is_one_line() {
    let jdk = Jdk { home: "/jdk".into(), version: 21 };
    let said = "Main.java:3: error: cannot access Spec\n    class file has wrong version 69.0, should be 65.0\n";
    assert_eq!(
        compile_error(&jdk, said).0,
        "/jdk is JDK 21, and this Teku needs 25 or later; name one in JAVA_HOME"
    );
}
