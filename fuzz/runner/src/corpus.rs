//! Generating and minimising a target's corpus.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::building::{artifacts_in, command_for};
use crate::options::Options;
use crate::targets::Target;

/// Copies the inputs of `from` that cover something of their own, and those that show a finding,
/// into a new folder at `work`. Each is named by its SHA-1.
fn keep_useful(options: &Options, target: &Target, from: &Path, work: &Path) -> Result<PathBuf> {
    let (kept, artifacts) = (work.join("kept"), work.join("artifacts"));
    fs::create_dir_all(&kept)?;
    let merged = command_for(options, target)?
        .args(["-merge=1".into(), artifacts_in(&artifacts)?])
        .args([&kept, from])
        .env("SSZDIFF_SEEN", work.join("seen"))
        .env("SSZDIFF_REPORT_DIR", work.join("report"))
        .output()?;
    if !merged.status.success() {
        eprint!("{}", String::from_utf8_lossy(&merged.stderr));
        return Err(format!("{} could not minimise", target.name).into());
    }
    for file in fs::read_dir(artifacts)? {
        let file = file?;
        let name = file.file_name().to_string_lossy().into_owned();
        fs::rename(file.path(), kept.join(name.rsplit('-').next().unwrap_or(&name)))?;
    }
    Ok(kept)
}

fn generated(options: &Options, target: &Target) -> PathBuf {
    options.corpus_dir.join(target.name).join("generated")
}

/// Replaces the folder `generated`, and nothing else.
pub fn generate(options: &Options, target: &Target) -> Result<()> {
    let work = options.scratch.join("generate").join(target.name);
    let cases = work.join("cases");
    if !command_for(options, target)?.env("SSZDIFF_WRITE_CORPUS", &cases).status()?.success() {
        return Err(format!("{} could not write its corpus", target.name).into());
    }
    let kept = keep_useful(options, target, &cases, &work)?;
    let generated = generated(options, target);
    if generated.exists() {
        fs::remove_dir_all(&generated)?;
    }
    fs::create_dir_all(&generated)?;
    let mut count = 0;
    // The scratch folder may be on another file system, where a folder cannot be renamed.
    for file in fs::read_dir(kept)? {
        let file = file?;
        fs::copy(file.path(), generated.join(file.file_name()))?;
        count += 1;
    }
    eprintln!("{}: {count} of them are kept in {}", target.name, generated.display());
    Ok(())
}

pub fn generate_if_missing(options: &Options, target: &Target) -> Result<()> {
    if generated(options, target).is_dir() { Ok(()) } else { generate(options, target) }
}

/// Removes only inputs that fuzzing added.
pub fn minimise(options: &Options, target: &Target) -> Result<()> {
    generate_if_missing(options, target)?;
    let corpus = options.corpus_dir.join(target.name);
    let work = options.scratch.join("minimise").join(target.name);
    let kept = keep_useful(options, target, &corpus, &work)?;
    for file in fs::read_dir(corpus)? {
        let file = file?;
        let name = file.file_name().to_string_lossy().into_owned();
        let is_sha_1 = name.len() == 40 && name.chars().all(|c| matches!(c, '0'..='9' | 'a'..='f'));
        if is_sha_1 && !kept.join(name).exists() {
            fs::remove_file(file.path())?;
        }
    }
    Ok(())
}
