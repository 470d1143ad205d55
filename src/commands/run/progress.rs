//! A running campaign on standard error: live on a terminal, and plain lines elsewhere.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressStyle};
use sszdiff_engine::{Campaign, Event, Sweeping};
use sszdiff_reporter::{ReportFolder, RunRecord};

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
    /// The share of the sweep that was done when this process began, and when that was.
    first_swept: Option<(f64, Instant)>,
    swept: f64,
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
        Self { campaign, folder, bar, every, last, first_swept: None, swept: 0.0, waiting: None }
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
            Event::Swept(share) => {
                self.swept = share;
                self.first_swept.get_or_insert((share, Instant::now()));
            }
            Event::Progress(run) if self.last.0.elapsed() >= self.every => {
                let line = self.line(run);
                self.last = (Instant::now(), run.totals.iterations);
                let Some(bar) = &self.bar else { return note!("{line}") };
                let by_count = self.campaign.iterations.map(|all| {
                    run.totals.iterations as f64 / self.campaign.shard.places(all) as f64
                });
                let by_time = self.campaign.duration.map(|all| run.seconds / all.as_secs_f64());
                bar.set_position((by_count.or(by_time).unwrap_or(self.swept) * BAR_STEPS) as u64);
                bar.set_message(line);
            }
            _ => {}
        }
    }

    /// How far the sweep has come and, where the run ends with it, the time left.
    fn sweep_state(&self) -> String {
        let done = format!(", {:.0}% of the sweep's work", (100.0 * self.swept).floor());
        match self.first_swept {
            _ if self.swept >= 1.0 => String::new(),
            Some((first, at)) if self.campaign.sweeping == Sweeping::Only && self.swept > first => {
                let left =
                    at.elapsed().mul_f64(((1.0 - self.swept) / (self.swept - first)).min(1e6));
                format!("{done}, about {} left", HumanDuration(left))
            }
            _ => done,
        }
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
            self.sweep_state(),
            totals.issue_count(false),
            totals.issue_count(true)
        )
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
