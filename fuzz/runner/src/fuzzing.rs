//! Running the targets, and saying what they did.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Stdio;
use std::time::Instant;

use crate::Result;
use crate::building::{artifacts_in, command_for};
use crate::corpus::generate_if_missing;
use crate::options::Options;
use crate::targets::Target;

/// libFuzzer's exit status when it is interrupted.
const INTERRUPTED: i32 = 72;
const SIGINT: i32 = 2;

/// What libFuzzer has reported of one target, over all its processes.
#[derive(Debug, Default, PartialEq)]
struct Figures {
    has_found: bool,
    mutated_runs: u64,
    new_inputs: u64,
    covered_edges: u64,
    all_edges: u64,
    /// The runs that the present process spent on its corpus, once it has loaded that.
    corpus_runs: Option<u64>,
}

impl Figures {
    fn read(&mut self, line: &str) {
        let number = |word: &str| word.trim_start_matches(['#', '(']).parse().unwrap_or(0);
        let words: Vec<_> = line.split_whitespace().collect();
        if let [runs, "INITED", ..] = words[..] {
            self.corpus_runs = Some(number(runs));
        }
        match words[..] {
            ["INFO:", "Loaded", _, "modules", all, "inline", ..] => self.all_edges = number(all),
            [_, _, "cov:", edges, ..] => self.covered_edges = self.covered_edges.max(number(edges)),
            ["stat::number_of_executed_units:", runs] => {
                self.mutated_runs +=
                    self.corpus_runs.map_or(0, |it| number(runs).saturating_sub(it));
            }
            ["stat::new_units_added:", added] => self.new_inputs += number(added),
            _ => {}
        }
    }

    fn add(&mut self, other: &Self) {
        self.has_found |= other.has_found;
        self.mutated_runs += other.mutated_runs;
        self.new_inputs += other.new_inputs;
        self.covered_edges = self.covered_edges.max(other.covered_edges);
        self.all_edges = self.all_edges.max(other.all_edges);
    }
}

/// The exit status: 1 if a target found something.
pub fn run(options: &Options) -> Result<u8> {
    let seconds = options.seconds.div_ceil(options.targets.len() as u32);
    let all =
        options.targets.iter().map(|target| Ok((target.name, fuzz(options, target, seconds)?)));
    let all = all.collect::<Result<Vec<_>>>()?;
    for (name, it) in &all {
        println!(
            "{name}: {} runs, {} new inputs, {} of {} edges",
            it.mutated_runs, it.new_inputs, it.covered_edges, it.all_edges
        );
    }
    let has_found = all.iter().any(|(_, it)| it.has_found);
    let idle: Vec<_> = all.iter().filter(|(_, it)| it.mutated_runs == 0).map(|it| it.0).collect();
    if !has_found && !idle.is_empty() {
        return Err(format!("no mutation was made by {}", idle.join(" ")).into());
    }
    Ok(has_found.into())
}

/// The jobs share one corpus, which libFuzzer reads again every second.
fn fuzz(options: &Options, target: &Target, seconds: u32) -> Result<Figures> {
    let parent = if options.has_empty_corpus { &options.scratch } else { &options.corpus_dir };
    let corpus = parent.join(target.name);
    if !options.has_empty_corpus {
        generate_if_missing(options, target)?;
    }
    fs::create_dir_all(&corpus)?;
    eprintln!("== {}, {seconds} s of mutating, in {} at a time", target.name, options.jobs);
    std::thread::scope(|scope| {
        let start = |_| scope.spawn(|| run_job(options, target, &corpus, seconds.into()));
        let mut total = Figures::default();
        for job in (0..options.jobs).map(start).collect::<Vec<_>>() {
            total.add(&job.join().map_err(|_| "a job failed")??);
        }
        Ok(total)
    })
}

/// After a finding the target starts again for the time that is left, with that issue set aside, so
/// that one fault does not hide the others.
fn run_job(options: &Options, target: &Target, corpus: &Path, mut seconds: u64) -> Result<Figures> {
    let artifacts = options.root.join("fuzz/artifacts").join(target.name);
    let seen = options.scratch.join("seen");
    let mut figures = Figures::default();
    loop {
        let seen_before = fs::read(&seen).ok();
        let started = Instant::now();
        let mut process = command_for(options, target)?
            // The entropic schedule takes longer to keep up to date than the libraries take to run.
            .args(["-entropic=0", "-print_final_stats=1", "-print_funcs=0"])
            .args([artifacts_in(&artifacts)?, corpus.into()])
            .env("SSZDIFF_SEEN", &seen)
            .env("SSZDIFF_MUTATE_SECONDS", seconds.to_string())
            .stderr(Stdio::piped())
            .spawn()?;
        figures.corpus_runs = None;
        for line in BufReader::new(process.stderr.take().expect("it is piped")).split(b'\n') {
            let line = String::from_utf8_lossy(&line?).into_owned();
            eprintln!("{line}");
            figures.read(&line);
        }
        let status = process.wait()?;
        match (status.code(), status.signal()) {
            (Some(0), _) => return Ok(figures),
            (Some(2 | 126 | 127), _) => {
                return Err(format!("{} could not start", target.name).into());
            }
            (Some(INTERRUPTED), _) | (_, Some(SIGINT)) => std::process::exit(130),
            _ => figures.has_found = true,
        }
        eprintln!(
            "== {} found something: see {} and {}. `sszdiff check ARTIFACT` shows it.",
            target.name,
            artifacts.display(),
            options.report_dir.display()
        );
        if figures.corpus_runs.is_some() {
            seconds = seconds.saturating_sub(started.elapsed().as_secs());
        }
        // A crash that names no issue would only come again.
        if seconds == 0 || fs::read(&seen).ok() == seen_before {
            return Ok(figures);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runs_on_the_corpus_are_not_counted_as_mutations() {
        let log = "INFO: Loaded 2 modules   (5061 inline 8-bit counters): 4000 [0x1, 0x2)\n\
                   #21\tINITED cov: 400 ft: 410 corp: 9/900b\n#90\tNEW    cov: 416 ft: 430\n\
                   stat::number_of_executed_units: 1021\nstat::new_units_added:          7";
        let mut figures = Figures::default();
        log.lines().for_each(|line| figures.read(line));
        let Figures { mutated_runs, new_inputs, covered_edges, all_edges, .. } = figures;
        assert_eq!([mutated_runs, new_inputs, covered_edges, all_edges], [1000, 7, 416, 5061]);
    }
}
