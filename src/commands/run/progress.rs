//! A running campaign on standard error: live on a terminal, and plain lines elsewhere.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use sszdiff_engine::{Campaign, Event};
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
        Self { campaign, folder, bar, every, last: (Instant::now(), run.totals.iterations) }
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
            Event::Progress(run) if self.last.0.elapsed() >= self.every => {
                let lines = self.lines(run);
                self.last = (Instant::now(), run.totals.iterations);
                let Some(bar) = &self.bar else { return note!("{}", lines.join("; ")) };
                let by_count = self.campaign.iterations.map(|all| {
                    run.totals.iterations as f64 / self.campaign.shard.places(all) as f64
                });
                let by_time = self.campaign.duration.map(|all| run.seconds / all.as_secs_f64());
                bar.set_position((by_count.or(by_time).unwrap_or(0.0) * BAR_STEPS) as u64);
                bar.set_message(lines.join("\n"));
            }
            _ => {}
        }
    }

    fn lines(&self, run: &RunRecord) -> [String; 3] {
        let totals = &run.totals;
        let rate = (totals.iterations - self.last.1) as f64 / self.last.0.elapsed().as_secs_f64();
        let memory = sszdiff_codecs::resident_bytes(std::process::id())
            .map_or(String::new(), |bytes| format!(", {} of memory", HumanBytes(bytes as u64)));
        [
            format!(
                "{:.0}s: {} inputs, {}/s{memory}",
                run.seconds,
                count(totals.iterations),
                count(rate as u64)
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
