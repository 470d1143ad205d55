//! With the `go` feature, builds the Go adapter as a C archive: for a client's manifest, or else with
//! fastssz's generated SSV types.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use sszdiff_schema::{Catalogue, Preset, Type};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ADAPTER: &str = "../codecs/adapters/go";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_GO").is_some()
        && let Err(error) = build_archive()
    {
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
    }
}

fn build_archive() -> Result<()> {
    println!("cargo::rerun-if-changed={ADAPTER}");
    println!("cargo::rerun-if-env-changed=SSZDIFF_MANIFEST");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    // The builder writes into its folder, so it gets a copy.
    let (work, archive) = (out.join("adapter"), out.join("libsszdiff_go.a"));
    let _ = fs::remove_dir_all(&work);
    match env::var_os("SSZDIFF_MANIFEST").filter(|path| !path.is_empty()) {
        Some(manifest) => build_client(manifest.as_ref(), &work, &archive)?,
        None => build_fastssz(&work, &archive)?,
    }
    println!("cargo::rustc-link-search=native={}", out.display());
    println!("cargo::rustc-link-lib=static=sszdiff_go");
    Ok(())
}

#[cfg(feature = "go-client")]
fn build_client(manifest: &Path, work: &Path, archive: &Path) -> Result<()> {
    if manifest.is_relative() {
        return Err("SSZDIFF_MANIFEST must be an absolute path".into());
    }
    let sources = sszdiff_codecs::LinkedClient::read(manifest)?.build(work, archive)?;
    for path in sources.iter().map(PathBuf::as_path).chain([manifest]) {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    println!("cargo::rustc-env=SSZDIFF_LINKED_MANIFEST={}", manifest.display());
    Ok(())
}

#[cfg(not(feature = "go-client"))]
fn build_client(_: &Path, _: &Path, _: &Path) -> Result<()> {
    Err("SSZDIFF_MANIFEST is set, which needs --features go-client".into())
}

fn build_fastssz(work: &Path, archive: &Path) -> Result<()> {
    println!("cargo::rerun-if-env-changed=SSZDIFF_FASTSSZ_CHECKOUT");
    let mut copy = Command::new("cp");
    copy.args(["-R", ADAPTER]).arg(work);
    let ssv = Catalogue::new(Preset::mainnet()).select("ssv.*")?.into_iter().map(|named| named.ty);
    let trees = Type::traceable(&ssv.collect::<Vec<_>>()).iter().map(Type::to_json).collect();
    let types = work.with_file_name("types.json");
    fs::write(&types, serde_json::Value::Array(trees).to_string())?;
    let mut build = Command::new("go");
    build.current_dir(work).args(["run", "./build", "-archive", "-codec", "fastssz", "-types"]);
    build.arg(&types).arg("-out").arg(archive);
    if let Some(checkout) = env::var_os("SSZDIFF_FASTSSZ_CHECKOUT") {
        println!("cargo::rerun-if-changed={}", checkout.display());
        build.arg("-checkout").arg(checkout);
    }
    for mut command in [copy, build] {
        if !command.status().map_err(|error| format!("cannot run {command:?}: {error}"))?.success()
        {
            return Err(format!("{command:?} failed").into());
        }
    }
    Ok(())
}
