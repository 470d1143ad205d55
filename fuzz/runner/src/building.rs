//! Building targets with cargo fuzz, and starting them.

use std::env;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use crate::Result;
use crate::options::Options;
use crate::targets::Target;

/// The packages whose coverage guides a target. The libraries' generic code is compiled in the first.
const LIBRARIES: &str = include_str!("../instrumented.txt");
const PARSERS: &str = "sszdiff-schema,sszdiff-reference,sszdiff-reporter,sszdiff-saved";
const SMALL_SUBSETS: &str = "beacon_vote,ssv,shapes";
/// Blocks and serde forms would double the build, so they wait until a target needs them.
const ALL_SUBSETS: &str = "beacon_vote,ssv,shapes,blocks,probed";

/// Left to itself, cargo fuzz builds for the platform that it was built for, which may be musl.
static HOST: LazyLock<Option<String>> = LazyLock::new(|| {
    let description = output_of("rustc", &["-vV"])?;
    description.lines().find_map(|line| line.strip_prefix("host: ")).map(String::from)
});

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into())
}

fn host() -> Result<&'static str> {
    Ok(HOST.as_deref().ok_or("rustc does not say which platform this is")?)
}

/// Other code is instrumented for the target that tests our own parsers, so it is built apart.
fn build_folder(options: &Options, target: &Target) -> PathBuf {
    options.root.join(if target.tests_libraries() { "fuzz/target" } else { "fuzz/target/parsers" })
}

/// There are no debug assertions, so that a finding is one that `sszdiff replay` shows too.
pub fn build(options: &Options) -> Result<()> {
    output_of("cargo", &["fuzz", "--version"])
        .ok_or("cargo-fuzz is missing; run: cargo install cargo-fuzz --locked")?;
    let compiler = env::var("CXX").unwrap_or("c++".into());
    output_of(compiler.split_whitespace().next().unwrap_or("c++"), &["--version"])
        .ok_or("libFuzzer needs a C++ compiler; install g++ or clang")?;
    let has_go = options.may_use_go && output_of("go", &["version"]).is_some();
    let go_feature = match (has_go, &options.manifest) {
        (true, Some(manifest)) => {
            eprintln!("Go: on. The SSV targets compare the client of {} too.", manifest.display());
            Some("--features=go-client")
        }
        (true, None) => {
            eprintln!("Go: on. The SSV targets compare fastssz too, in the same process.");
            Some("--features=go")
        }
        (false, Some(_)) => return Err("--manifest needs Go, and no --no-go".into()),
        (false, None) => {
            eprintln!(
                "Go: off. With Go installed and no --no-go, the SSV targets compare fastssz too."
            );
            None
        }
    };
    let needs_all = options.targets.iter().any(|target| target.priority == "medium");
    for target in &options.targets {
        let (instrumented, subsets) = match target.tests_libraries() {
            true => (LIBRARIES.trim(), if needs_all { ALL_SUBSETS } else { SMALL_SUBSETS }),
            false => (PARSERS, "none"),
        };
        let [rust_flags, cpp_flags] =
            ["RUSTFLAGS", "CXXFLAGS"].map(|name| env::var(name).unwrap_or_default());
        let mut cargo = Command::new("cargo");
        cargo
            .current_dir(&options.root)
            .args(["fuzz", "build", "-s", "none", "-O", "--target", host()?, "--target-dir"])
            .arg(build_folder(options, target))
            .args(go_feature.filter(|_| target.tests_libraries()))
            .arg(target.name)
            .env("RUSTC_WRAPPER", options.root.join("fuzz/instrument.sh"))
            .env("SSZDIFF_MANIFEST", options.manifest.clone().unwrap_or_default())
            .env("SSZDIFF_FUZZ_SUBSETS", subsets)
            // Without a sanitizer nothing prints the line numbers that cargo fuzz asks for.
            .env(
                "RUSTFLAGS",
                format!("-Cdebuginfo=0 {rust_flags} --cfg instrumented=\"{instrumented}\""),
            )
            .env("CXXFLAGS", format!("-g0 {cpp_flags}"));
        if !cargo.status()?.success() {
            return Err(format!("{} did not build", target.name).into());
        }
    }
    Ok(())
}

/// The built target, with the settings that every run of it has.
pub fn command_for(options: &Options, target: &Target) -> Result<Command> {
    let binary = build_folder(options, target).join(host()?).join("release").join(target.name);
    if !binary.is_file() {
        return Err(format!("the build left no {}", binary.display()).into());
    }
    let mut command = Command::new(binary);
    // A custom mutator turns off libFuzzer's own growth of lengths, hence -max_len.
    command.args(["-max_len=16384", "-timeout=25"]);
    command.env("SSZDIFF_KNOWN", &options.known).env("SSZDIFF_REPORT_DIR", &options.report_dir);
    Ok(command)
}

/// The flag by which libFuzzer writes the inputs that stop a target into `folder`.
pub fn artifacts_in(folder: &std::path::Path) -> Result<std::ffi::OsString> {
    std::fs::create_dir_all(folder)?;
    let mut flag = std::ffi::OsString::from("-artifact_prefix=");
    flag.push(folder.join(""));
    Ok(flag)
}
