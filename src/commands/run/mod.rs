mod choices;
mod metrics;
mod progress;
mod time_left;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Result, anyhow};
use choices::Choices;
use metrics::Metrics;
pub use progress::Progress;
use serde_json::json;
use signal_hook::consts::{SIGINT, SIGTERM};
use sszdiff_engine::{Bounds, CorpusStore, Error, Event, Role, Sweeping, supervise};
use sszdiff_reporter::{Report, ReportFolder};

use super::{Outcome, shortfalls};
use crate::logging::Waiting;
use crate::options::{Common, WorkerChoice, parse_bytes};
use crate::summary;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    choices: Choices,
    #[command(flatten)]
    running: Running,
}

/// The flags that change no result, and are not stored with the run.
#[derive(clap::Args)]
struct Running {
    #[command(flatten)]
    workers: WorkerChoice,
    /// Write no more issue folders than this; further findings are still counted
    #[arg(long, value_name = "N", default_value_t = ReportFolder::DEFAULT_MAX_ISSUES)]
    max_issues: usize,
    /// How often to print a line, where the output is no terminal
    #[arg(long, value_parser = humantime::parse_duration, value_name = "DURATION", default_value = "5s")]
    stats_every: Duration,
    /// Where issues and the run's state go
    #[arg(long, value_name = "DIR", default_value = "sszdiff-report")]
    report_dir: PathBuf,
    /// Continue the folder's latest run, or start one if it has none
    #[arg(long)]
    resume: bool,
    /// The most entries that the corpus store keeps of its own
    #[arg(long, value_name = "N", default_value_t = Bounds::default().entries)]
    corpus_max_entries: usize,
    /// The most bytes that they take
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes, default_value = "256MB")]
    corpus_max_bytes: usize,
    /// Serve Prometheus metrics at HOST:PORT, or at a bare PORT on loopback
    #[arg(long, value_name = "ADDR")]
    metrics: Option<String>,
    /// Run in one process, as for a debugger. A library's crash then ends the campaign
    #[arg(long)]
    no_supervisor: bool,
}

pub fn run(Args { choices, running }: Args, common: &Common) -> Result<Outcome> {
    let stop = Arc::new(AtomicBool::new(false));
    let latest_id =
        || ReportFolder::latest_run(&running.report_dir).ok().flatten().map(|run| run.id);
    let earlier_id = latest_id();
    let role = if running.no_supervisor {
        Role::Campaign
    } else {
        supervise(|| stop_on_signals(&stop, true), || running.resume || latest_id() != earlier_id)?
    };
    if let Role::Supervisor(status) = role {
        return Ok(Outcome::Passed(status));
    }
    let resumes = running.resume || role == Role::Recovery;
    let stored = || if resumes { ReportFolder::latest_run(&running.report_dir) } else { Ok(None) };
    let choices = choices.completed(common, stored()?.as_ref().map(|run| &run.arguments))?;
    let known = choices.known.load()?;
    let starting = Waiting::on("starting the codecs");
    let mut campaign = choices.campaign(stored()?.as_ref())?;
    let metrics = running.metrics.as_deref().map(Metrics::serve).transpose()?;
    let _lock = ReportFolder::lock(&running.report_dir)?;
    let folder = ReportFolder::open(&running.report_dir, known, running.max_issues)?;
    let bounds =
        Bounds { entries: running.corpus_max_entries, bytes: running.corpus_max_bytes as u64 };
    campaign.store =
        choices.corpus.as_ref().map(|dir| CorpusStore::open(dir, bounds)).transpose()?;
    let (mut campaign, mut run) =
        campaign.begin(&folder, stored()?, json!(choices), &mut |text| note!("{text}"))?;
    if role == Role::Recovery {
        campaign.recover(&mut run);
    }
    campaign.workers = running.workers.count();
    campaign.is_supervised = !running.no_supervisor;
    campaign.stop = stop_on_signals(&stop, running.no_supervisor);

    let is_sweep = campaign.sweeping == Sweeping::Only;
    let changed = shortfalls::of_changed_code(&campaign);
    if is_sweep && !changed.is_empty() {
        run.shortfalls = changed;
        folder.save_run(&run)?;
        anyhow::bail!("{}. Run `sszdiff setup` again", run.shortfalls.join("; "));
    }

    drop(starting);
    let mut progress = Progress::new(&campaign, &folder, &run, running.stats_every);
    let finished = campaign.run(&folder, run, |event| {
        if let (Some(metrics), Event::Progress(run)) = (&metrics, &event) {
            metrics.update(run, &folder, campaign.store.as_ref());
        }
        progress.show(event);
    });
    drop(progress);
    let mut run = finished.map_err(|error| match error {
        Error::Report(_) => {
            anyhow!("{error}. Nothing is lost: once that is mended, --resume continues the run")
        }
        other => other.into(),
    })?;
    if is_sweep {
        let is_required = |codec: &str| choices.codecs().requires(codec);
        run.shortfalls =
            shortfalls::of_lacked_types(&choices.named_in_full()?, &run.totals, is_required);
        run.shortfalls.extend(shortfalls::of_changed_code(&campaign));
    }
    if !(is_sweep && run.interrupted) {
        run.shortfalls.extend(shortfalls::of_idle_codec(&run.totals, &campaign, choices.codecs()));
    }
    folder.save_run(&run)?;
    let report = Report::of_run(folder.dir(), run)?;
    summary::show(&report, folder.dir(), common.json);
    for damage in report.damaged.iter() {
        note!("warning: {damage}");
    }
    shortfalls::outcome(&report)
}

/// A supervised campaign gets Ctrl-C twice, from the terminal and from its supervisor. So only the
/// outermost process takes a second one as the order to end at once.
pub fn stop_on_signals(stop: &Arc<AtomicBool>, is_outermost: bool) -> Arc<AtomicBool> {
    if is_outermost {
        let _ = signal_hook::flag::register_conditional_default(SIGINT, stop.clone());
    }
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.clone()).expect("these signals can be handled");
    }
    stop.clone()
}
