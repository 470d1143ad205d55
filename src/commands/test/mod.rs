//! `sszdiff test`: the whole of a client's check.

mod compare;
mod lock;
mod presets;
mod sweep;
#[cfg(test)]
mod tests;
mod verdict;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};

use anyhow::{Result, bail, ensure};
use lock::Lock;
use serde_json::json;
use sszdiff_reporter::{ReportFolder, printable};
use sweep::Sweeper;
use verdict::{Request, Verdict};

use super::run::stop_on_signals;
use super::{Outcome, shortfalls};
use crate::options::{Common, KnownChoice, WorkerChoice};
use crate::output::{self, counted};
use crate::summary;

const LOCK_FILE: &str = "sszdiff.lock";
const SHOWN_NOTES: usize = 20;

#[derive(clap::Args)]
pub struct Args {
    /// The client's manifest. Its package is built and run, so name only what you trust
    #[arg(default_value = "sszdiff.toml")]
    manifest: PathBuf,
    /// Enter what was compared in sszdiff.lock, beside the manifest. Its other types stay
    #[arg(long)]
    bless: bool,
    /// Only these types: names or globs [default: those that the lock was made with, or else all]
    #[arg(long, value_name = "GLOB,..")]
    types: Vec<String>,
    #[command(flatten)]
    known: KnownChoice,
    #[command(flatten)]
    workers: WorkerChoice,
    /// Where issues and the run's record go
    #[arg(long, value_name = "DIR", default_value = "sszdiff-report")]
    report_dir: PathBuf,
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let manifest = &args.manifest;
    ensure!(
        manifest.exists(),
        "there is no manifest {}, which says where a client has its types; `sszdiff init` writes one",
        manifest.display()
    );
    let common = &Common { schema: common.registry().schemas_of(manifest)?, ..common.clone() };
    let home = manifest.parent().unwrap_or(Path::new(""));
    let lock_file = home.join(LOCK_FILE);
    let mut lock = match Lock::read(&lock_file)? {
        Some(lock) => lock,
        None if args.bless => Lock::default(),
        None => bail!(
            "there is no {}, which says what must be compared. Write it with `sszdiff test --bless {}`, and commit it",
            lock_file.display(),
            output::quoted(manifest)
        ),
    };
    let of_fork = common.fork.iter().map(|fork| format!("{fork}.*"));
    let patterns = if args.types.is_empty() { of_fork.collect() } else { args.types.clone() };
    let known = args.known.load()?;
    let _in_use = ReportFolder::lock(&args.report_dir)?;
    let folder = ReportFolder::open(&args.report_dir, known, ReportFolder::DEFAULT_MAX_ISSUES)?;
    let stop = Arc::default();
    let handling_signals = Once::new();
    let sweeper = Sweeper {
        open_client: &|common| {
            let opened = common.registry().open_manifest(manifest)?;
            // Only now, so that a signal ends a long build at once.
            handling_signals.call_once(|| _ = stop_on_signals(&stop, true));
            Ok(opened)
        },
        folder: &folder,
        workers: args.workers.count(),
        stop: stop.clone(),
    };
    let request = Request { home, patterns: &patterns, bless: args.bless };
    let verdict = verdict::reach(&mut lock, &request, &sweeper, common)?;
    let is_complete = verdict.report.shortfalls().is_empty();
    if args.bless && is_complete {
        lock.write(&lock_file)?;
    }
    let Verdict { report, notes, types_held } = &verdict;
    let promised: usize = lock.types.values().map(BTreeMap::len).sum();
    if common.json {
        let mut document = summary::document(report, folder.dir());
        document["notes"] = json!(notes);
        document["lock"] = json!({
            "file": lock_file.to_string_lossy(), "written": args.bless && is_complete,
            "types": promised, "types_held": types_held,
        });
        output::json(&document);
    } else {
        summary::show(report, folder.dir(), false);
        show_notes(notes);
        let file = lock_file.display();
        match (is_complete, args.bless) {
            (true, true) => say!("Wrote {file}, with {}.", counted(promised as u64, "type")),
            (true, false) => {
                say!("Compared all that {file} promises, for {types_held} of its {promised} types.")
            }
            (false, true) => say!("{file} was not written."),
            (false, false) => {}
        }
    }
    let unused_list = home.join("known.toml");
    if args.known.known.is_none() && unused_list.exists() && report.totals.issue_count(false) > 0 {
        note!("note: {0} was not used; `--known {0}` uses it", output::quoted(&unused_list));
    }
    shortfalls::outcome(report)
}

fn show_notes(notes: &[String]) {
    for note in notes.iter().take(SHOWN_NOTES) {
        say!("Note: {}.", printable(note));
    }
    if notes.len() > SHOWN_NOTES {
        say!("There are {} more notes, which --json lists.", notes.len() - SHOWN_NOTES);
    }
}
