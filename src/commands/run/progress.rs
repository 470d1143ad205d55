//! A running campaign on standard error: live on a terminal, and plain lines elsewhere.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressStyle};
use sszdiff_engine::{Campaign, Event, Sweeping};
use sszdiff_reporter::{ReportFolder, RunRecord};

use super::time_left::TimeLeft;
use crate::logging::Waiting;
use crate::output::{count, counted};

const BAR_STEPS: f64 = 1000.0;

pub struct Progress<'a> {
    campaign: &'a Campaign,
    folder: &'a ReportFolder,
    bar: Option<ProgressBar>,
    every: Duration,
    /// When the last line was shown, and the inputs done by then.
    last: (Instant, u64),
    time_left: TimeLeft,
    waiting: Option<Waiting>,
}

impl<'a> Progress<'a> {
    pub fn new(
        campaign: &'a Campaign,
        folder: &'a ReportFolder,
        run: &RunRecord,
        stats_every: Duration,
    ) -> Self {
        note!(
            "seed {}, {}, {}, {}",
            campaign.inputs.seed(),
            counted(campaign.inputs.types().len() as u64, "type"),
            counted(campaign.codecs.len() as u64, "codec"),
            counted(campaign.workers as u64, "worker")
        );
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%\n{msg}")
            .expect("the template is well formed");
        // The log's lines would tear a live display.
        let is_live = std::io::stderr().is_terminal() && !log::log_enabled!(log::Level::Info);
        let bar = is_live.then(|| ProgressBar::new(BAR_STEPS as u64).with_style(style));
        let every = if bar.is_some() { Duration::from_millis(400) } else { stats_every };
        let last = (Instant::now(), run.totals.iterations);
        Self { campaign, folder, bar, every, last, time_left: TimeLeft::default(), waiting: None }
    }

    pub fn show(&mut self, event: Event) {
        match event {
            Event::Preparing => {
                self.waiting = Some(Waiting::on("asking the codecs for their types"))
            }
            Event::Started => self.waiting = None,
            Event::Finishing => {
                self.waiting = Some(Waiting::on("trying the known entries that had no hit"))
            }
            Event::IssueWritten { signature, known: true } => log::info!("known: {signature}"),
            Event::IssueWritten { signature, known: false } => {
                let line =
                    format!("NEW: {signature} ({})", self.folder.issue_dir(signature).display());
                match &self.bar {
                    Some(bar) => bar.println(&line),
                    None => note!("{line}"),
                }
            }
            Event::Swept(share) => self.time_left.note(Instant::now(), share),
            Event::Progress(run) if self.last.0.elapsed() >= self.every => {
                let line = self.line(run);
                self.last = (Instant::now(), run.totals.iterations);
                let Some(bar) = &self.bar else { return note!("{line}") };
                let by_count = self.campaign.iterations.map(|all| {
                    run.totals.iterations as f64 / self.campaign.shard.places(all) as f64
                });
                let by_time = self.campaign.duration.map(|all| run.seconds / all.as_secs_f64());
                let share = by_count.or(by_time).or(share_of_sites(run)).unwrap_or(0.0);
                bar.set_position((share * BAR_STEPS) as u64);
                bar.set_message(line);
            }
            _ => {}
        }
    }

    /// How far the sweep has come and, where the run ends with it, the time left.
    fn sweep_state(&self, run: &RunRecord) -> String {
        let Some(share) = share_of_sites(run).filter(|share| *share < 1.0) else {
            return String::new();
        };
        let left = self.time_left.estimate().filter(|_| self.campaign.sweeping == Sweeping::Only);
        let left =
            left.map_or(String::new(), |left| format!(", about {} left", HumanDuration(left)));
        format!(", {:.0}% of the sweep's sites{left}", (100.0 * share).floor())
    }

    fn line(&self, run: &RunRecord) -> String {
        let totals = &run.totals;
        let rate = (totals.iterations - self.last.1) as f64 / self.last.0.elapsed().as_secs_f64();
        if let Some(bytes) = sszdiff_codecs::resident_bytes(std::process::id()) {
            log::info!("the campaign's process has {} of memory", HumanBytes(bytes as u64));
        }
        format!(
            "{:.0} s: {}, {}/s{}; {} new, {} known",
            run.seconds,
            counted(totals.iterations, "input"),
            count(rate as u64),
            self.sweep_state(run),
            totals.issue_count(false),
            totals.issue_count(true)
        )
    }
}

/// Those that have been tried, over all codecs. The summary's table counts sites too.
fn share_of_sites(run: &RunRecord) -> Option<f64> {
    let coverages = || run.totals.codecs.values().map(|codec| &codec.coverage);
    let all: u64 = coverages().map(|it| it.sites).sum();
    (all > 0)
        .then(|| coverages().map(|it| it.reached + it.blocked).sum::<u64>() as f64 / all as f64)
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
