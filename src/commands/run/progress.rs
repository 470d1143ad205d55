//! A running campaign on standard error: live on a terminal, and plain lines elsewhere.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressStyle};
use sszdiff_engine::{Campaign, Event, Sweeping};
use sszdiff_reporter::{ReportFolder, RunRecord};

use crate::output::count;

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
}

impl<'a> Progress<'a> {
    pub fn new(
        campaign: &'a Campaign,
        folder: &'a ReportFolder,
        run: &RunRecord,
        stats_every: Duration,
    ) -> Self {
        let (types, workers) = (campaign.inputs.types().len(), campaign.workers);
        note!(
            "seed {}; {types} types; {workers} workers; {}",
            campaign.inputs.seed(),
            run.settings["codecs"]
        );
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%\n{msg}")
            .expect("the template is well formed");
        let bar = std::io::stderr()
            .is_terminal()
            .then(|| ProgressBar::new(BAR_STEPS as u64).with_style(style));
        let every = if bar.is_some() { Duration::from_millis(400) } else { stats_every };
        let last = (Instant::now(), run.totals.iterations);
        Self { campaign, folder, bar, every, last, first_swept: None, swept: 0.0 }
    }

    pub fn show(&mut self, event: Event) {
        match event {
            Event::IssueWritten { signature, known } => {
                let line = format!(
                    "{} {signature} ({})",
                    if known { "known" } else { "NEW  " },
                    self.folder.issue_dir(signature).display()
                );
                self.bar.as_ref().map_or_else(|| note!("{line}"), |bar| bar.println(&line));
            }
            Event::Swept(share) => {
                self.swept = share;
                self.first_swept.get_or_insert((share, Instant::now()));
            }
            Event::Progress(run) if self.last.0.elapsed() >= self.every => {
                let lines = self.lines(run);
                self.last = (Instant::now(), run.totals.iterations);
                let Some(bar) = &self.bar else { return note!("{}", lines.join("; ")) };
                let by_count = self.campaign.iterations.map(|all| {
                    run.totals.iterations as f64 / self.campaign.shard.places(all) as f64
                });
                let by_time = self.campaign.duration.map(|all| run.seconds / all.as_secs_f64());
                bar.set_position((by_count.or(by_time).unwrap_or(self.swept) * BAR_STEPS) as u64);
                bar.set_message(lines.join("\n"));
            }
            _ => {}
        }
    }

    /// How far the sweep has come and, where the run ends with it, the time left.
    fn sweep_state(&self) -> String {
        let done = format!(", {:.0}% of the sweep", (100.0 * self.swept).floor());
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

    fn lines(&self, run: &RunRecord) -> [String; 3] {
        let totals = &run.totals;
        let rate = (totals.iterations - self.last.1) as f64 / self.last.0.elapsed().as_secs_f64();
        let memory = sszdiff_codecs::resident_bytes(std::process::id())
            .map_or(String::new(), |bytes| format!(", {} of memory", HumanBytes(bytes as u64)));
        [
            format!(
                "{:.0}s: {} inputs, {}/s{memory}{}",
                run.seconds,
                count(totals.iterations),
                count(rate as u64),
                self.sweep_state()
            ),
            crate::summary::input_mix(totals),
            format!(
                "{}; issues: {} new, {} known",
                crate::summary::finding_counters(totals),
                totals.issue_count(false),
                totals.issue_count(true)
            ),
        ]
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
