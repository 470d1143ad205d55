mod choices;
mod metrics;
mod progress;

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use choices::Choices;
use metrics::Metrics;
use progress::Progress;
use serde_json::json;
use signal_hook::consts::{SIGINT, SIGTERM};
use sszdiff_engine::{
    Bounds, Campaign, CorpusStore, Error, Event, Role, restore_starting_points,
    save_starting_points, supervise,
};
use sszdiff_reporter::{Report, ReportFolder, RunRecord};

use super::Outcome;
use crate::options::{Common, KnownChoice, LimitChoice, parse_bytes};
use crate::summary;

/// The setting that holds the digest of a run's starting points.
const STARTING_POINTS: &str = "corpus";
/// The other half is generated, so that what the corpus lacks is still tried.
const STARTING_SHARE: f64 = 0.5;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    choices: Choices,
    #[command(flatten)]
    sitting: Sitting,
}

/// The flags that may change when a run is resumed.
#[derive(clap::Args)]
struct Sitting {
    /// Threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    workers: Option<u16>,
    /// Write no more issue folders than this; further findings are still counted
    #[arg(long, value_name = "N", default_value_t = ReportFolder::DEFAULT_MAX_ISSUES)]
    max_issues: usize,
    /// How often to print a line, where the output is no terminal
    #[arg(long, value_parser = humantime::parse_duration, value_name = "DURATION", default_value = "5s")]
    stats_every: Duration,
    /// Where issues and the run's state go
    #[arg(long, value_name = "DIR", default_value = "sszdiff-report")]
    report_dir: PathBuf,
    #[command(flatten)]
    known: KnownChoice,
    /// Continue the folder's latest run, or start one if it has none
    #[arg(long)]
    resume: bool,
    #[command(flatten)]
    limits: LimitChoice,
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

pub fn run(Args { choices, sitting }: Args, common: &Common) -> Result<Outcome> {
    let stop = Arc::new(AtomicBool::new(false));
    let latest_id =
        || ReportFolder::latest_run(&sitting.report_dir).ok().flatten().map(|run| run.id);
    let earlier_id = latest_id();
    let role = if sitting.no_supervisor {
        Role::Campaign
    } else {
        supervise(|| stop_on_signals(&stop, true), || sitting.resume || latest_id() != earlier_id)?
    };
    if let Role::Supervisor(status) = role {
        return Ok(Outcome::Passed(status));
    }
    let known = sitting.known.load()?;
    let resumes = sitting.resume || role == Role::Recovery;
    let stored = || if resumes { ReportFolder::latest_run(&sitting.report_dir) } else { Ok(None) };
    let choices = choices.completed(common, stored()?.as_ref().map(|run| &run.arguments))?;
    let mut campaign = choices.campaign()?;
    let metrics = sitting.metrics.as_deref().map(Metrics::serve).transpose()?;
    let _lock = ReportFolder::lock(&sitting.report_dir)?;
    let (folder, stored) =
        (ReportFolder::open(&sitting.report_dir, known, sitting.max_issues)?, stored()?);
    let mut settings = choices.settings(&campaign)?;
    if let Some(dir) = &choices.corpus {
        let store = CorpusStore::open(
            dir,
            Bounds { entries: sitting.corpus_max_entries, bytes: sitting.corpus_max_bytes as u64 },
        )?;
        campaign = with_store(campaign, store, &folder, stored.as_ref(), &mut settings)?;
    }
    let mut run = match stored {
        Some(stored) => resumed(stored, &settings, &campaign)?,
        None => folder.begin_run(settings, json!(choices))?,
    };
    run.arguments = json!(choices);
    if role == Role::Recovery {
        run.recoveries += 1;
        campaign.codecs =
            campaign.codecs.into_iter().map(|codec| codec.isolated().unwrap_or(codec)).collect();
    }
    campaign.workers = sitting
        .workers
        .map_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get), usize::from);
    (campaign.limits, campaign.is_supervised, campaign.stop) = (
        sitting.limits.limits(),
        !sitting.no_supervisor,
        stop_on_signals(&stop, sitting.no_supervisor),
    );

    let mut progress = Progress::new(&campaign, &folder, &run, sitting.stats_every);
    let finished = campaign.run(&folder, run, |event| {
        if let (Some(metrics), Event::Progress(run)) = (&metrics, &event) {
            metrics.update(run, &folder, campaign.store.as_ref());
        }
        progress.show(event);
    });
    drop(progress);
    let run = finished.map_err(|error| match error {
        Error::Report(_) => {
            anyhow!("{error}. Nothing is lost: once that is mended, --resume continues the run")
        }
        other => other.into(),
    })?;
    let report = Report::of_run(folder.dir(), run)?;
    summary::show(&report, folder.dir(), common.json);
    ensure!(
        report.totals.comparisons() > 0,
        "nothing was compared: no input reached a codec that has its type; run longer, or narrow --types"
    );
    Ok(Outcome::found_if(report.totals.issue_count(false) > 0))
}

/// A supervised campaign gets Ctrl-C twice, from the terminal and from its supervisor. So only the
/// outermost process takes a second one as the order to end at once.
fn stop_on_signals(stop: &Arc<AtomicBool>, is_outermost: bool) -> Arc<AtomicBool> {
    if is_outermost {
        let _ = signal_hook::flag::register_conditional_default(SIGINT, stop.clone());
    }
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.clone()).expect("these signals can be handled");
    }
    stop.clone()
}

fn with_store(
    mut campaign: Campaign,
    store: CorpusStore,
    folder: &ReportFolder,
    stored: Option<&RunRecord>,
    settings: &mut BTreeMap<String, String>,
) -> Result<Campaign> {
    let found = store.scan(campaign.inputs.types(), &mut |warning| note!("warning: {warning}"));
    let (digest, points) = match stored.and_then(|run| run.settings.get(STARTING_POINTS)) {
        Some(digest) => (digest.clone(), restore_starting_points(folder, digest)?),
        None => (save_starting_points(folder, &found)?, found),
    };
    note!("{} starting points from {}", points.len(), store.dir().display());
    settings.insert(STARTING_POINTS.into(), digest);
    (campaign.inputs, campaign.store) =
        (campaign.inputs.with_starting_points(points, STARTING_SHARE), Some(store));
    Ok(campaign)
}

fn resumed(
    stored: RunRecord,
    settings: &BTreeMap<String, String>,
    campaign: &Campaign,
) -> Result<RunRecord> {
    let differing =
        settings.iter().filter(|(name, value)| stored.settings.get(*name) != Some(value));
    let differences: Vec<_> = differing
        .map(|(name, now)| {
            format!(
                "{name} was {} and is now {now}",
                stored.settings.get(name).map_or("not set", String::as_str)
            )
        })
        .collect();
    ensure!(
        differences.is_empty(),
        "cannot resume: {}. Leave out --resume to start a new run",
        differences.join("; ")
    );
    let wanted = campaign.iterations.map_or(u64::MAX, |all| campaign.shard.places(all));
    ensure!(stored.done.end() <= wanted, "cannot resume: the run is already past --iterations");
    note!("resuming after {} inputs", stored.totals.iterations);
    Ok(stored)
}
