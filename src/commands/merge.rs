use std::path::PathBuf;

use sszdiff_engine::{Bounds, CorpusStore};
use sszdiff_reporter::{KnownList, Report, ReportFolder, StoredIssue};

use super::Outcome;
use crate::options::Common;
use crate::summary;

/// Where a report folder keeps a corpus store, for `merge` to find it.
const CORPUS: &str = "corpus";

#[derive(clap::Args)]
pub struct Args {
    /// The report folder to add to. Corpora go to its `corpus` folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Report folders, which may hold a store in `corpus`, or corpus stores
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let reports: Vec<_> = args
        .dirs
        .iter()
        .filter(|dir| dir.join("issues").exists() || !CorpusStore::is_store(dir))
        .map(PathBuf::as_path)
        .collect();
    // Everything is read before anything is written.
    let mut damaged = Vec::new();
    for dir in &reports {
        damaged.extend(StoredIssue::read_whole(dir)?.1);
        ReportFolder::runs(dir)?;
    }
    let _lock = ReportFolder::lock(&args.out)?;
    let folder = ReportFolder::open(&args.out, KnownList::default(), usize::MAX)?;
    folder.merge_all(&reports)?;
    for store in args
        .dirs
        .iter()
        .flat_map(|dir| [dir.clone(), dir.join(CORPUS)])
        .filter(|dir| CorpusStore::is_store(dir))
    {
        // Evicting here would make a second merge differ from the first.
        CorpusStore::open(&args.out.join(CORPUS), Bounds { entries: usize::MAX, bytes: u64::MAX })?
            .merge(&store)?;
    }
    let report = Report::read(&args.out)?;
    for shortfall in report.shortfalls() {
        note!("warning: {shortfall}");
    }
    summary::show(&report, &args.out, common.json);
    damaged.extend(report.damaged);
    Outcome::unless_damaged(&damaged)
}
