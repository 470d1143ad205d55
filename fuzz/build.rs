//! With the `go` feature, builds the Go adapter as a C archive for the SSV types.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use sszdiff_schema::{Catalogue, Preset, Type};

const ADAPTER: &str = "../codecs/adapters/go";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_GO").is_none() {
        return Ok(());
    }
    println!("cargo::rerun-if-changed={ADAPTER}");
    println!("cargo::rerun-if-env-changed=SSZDIFF_FASTSSZ_CHECKOUT");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let work = out.join("adapter");
    let types = out.join("types.json");
    // The builder writes into its folder, so it gets a copy.
    let _ = fs::remove_dir_all(&work);
    let mut copy = Command::new("cp");
    copy.args(["-R", ADAPTER]).arg(&work);
    let ssv = Catalogue::new(Preset::mainnet()).select("ssv.*")?.into_iter().map(|named| named.ty);
    fs::write(
        &types,
        Type::traceable(&ssv.collect::<Vec<_>>())
            .iter()
            .map(Type::to_json)
            .collect::<serde_json::Value>()
            .to_string(),
    )?;
    let mut build = Command::new("go");
    build
        .current_dir(&work)
        .args(["run", "./build", "-archive", "-codec", "fastssz", "-types"])
        .arg(&types)
        .arg("-out")
        .arg(out.join("libsszdiff_go.a"));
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
    println!("cargo::rustc-link-search=native={}", out.display());
    println!("cargo::rustc-link-lib=static=sszdiff_go");
    Ok(())
}
