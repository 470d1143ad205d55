//! A report folder as one document. Text from schemas, paths and libraries stays text in each format.

mod html;
mod junit;
mod markdown;
mod markup;
mod sarif;

use std::path::Path;

use crate::{
    Impact, ReportError, ReportFolder, RunRecord, Signature, StoredIssue, Totals, printable,
};

/// The kinds of document that a report folder is rendered as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportFormat {
    /// One page that needs no other file.
    Html,
    /// For a pull request or a job's summary.
    Markdown,
    /// JUnit XML, with a suite for each codec.
    Junit,
    /// SARIF 2.1.0, for code scanning.
    Sarif,
}

/// Everything in a report folder, summed over its runs.
#[non_exhaustive]
pub struct Report {
    /// New ones first, and then by impact.
    pub issues: Vec<StoredIssue>,
    /// The issue folders that could not be read.
    pub damaged: Vec<ReportError>,
    /// Each run's record.
    pub runs: Vec<RunRecord>,
    /// Their sum.
    pub totals: Totals,
    /// Known entries that a run exercised and found outdated, and that no run hit.
    pub outdated_known: Vec<Signature>,
    missing_shards: Vec<String>,
}

impl Report {
    /// Reads a whole report folder. A damaged issue is no error, and is listed in `damaged`.
    pub fn read(dir: &Path) -> Result<Self, ReportError> {
        let (issues, damaged) = StoredIssue::read_whole(dir)?;
        let runs = ReportFolder::runs(dir)?;
        let mut totals = sum_of(&runs);
        // Runs may have had other known lists. A folder holds the word of the last that hit it.
        for StoredIssue { issue, .. } in &issues {
            if let Some(tallied) = totals.findings.get_mut(&issue.id) {
                tallied.known = issue.known;
            }
        }
        let outdated_known = outdated_in(&runs, &totals);
        let missing_shards = crate::merge::missing_shards(dir, &runs);
        Ok(Self { issues: sorted(issues), damaged, runs, totals, outdated_known, missing_shards })
    }

    /// One run of a folder, with the issues that it hit.
    pub fn of_run(dir: &Path, run: RunRecord) -> Result<Self, ReportError> {
        Self::of_runs(dir, vec![run])
    }

    /// The same for several.
    #[doc(hidden)]
    pub fn of_runs(dir: &Path, runs: Vec<RunRecord>) -> Result<Self, ReportError> {
        let (mut issues, damaged) = StoredIssue::read_whole(&dir.join("issues"))?;
        let totals = sum_of(&runs);
        issues.retain(|stored| totals.findings.contains_key(&stored.issue.id));
        let outdated_known = outdated_in(&runs, &totals);
        let missing_shards = Vec::new();
        Ok(Self { issues: sorted(issues), damaged, runs, totals, outdated_known, missing_shards })
    }

    /// The report as one document.
    pub fn render(&self, format: ReportFormat) -> Result<String, ReportError> {
        match format {
            ReportFormat::Html => html::render(self),
            ReportFormat::Markdown => Ok(markdown::render(self)),
            ReportFormat::Junit => Ok(junit::render(self)),
            ReportFormat::Sarif => Ok(format!("{:#}\n", sarif::document(self))),
        }
    }

    /// Whether a run has yet to reach its end.
    pub fn is_interrupted(&self) -> bool {
        self.runs.iter().any(|run| run.interrupted)
    }

    /// Each way in which a run compared less than it was asked to, unless the same command has been
    /// run again since, and each campaign of which a merged folder lacks shards. With any, the report is no pass.
    pub fn shortfalls(&self) -> Vec<String> {
        let is_latest = |run: &&RunRecord| !self.runs.iter().any(|other| run.is_replaced_by(other));
        let fell_short = |run: &&RunRecord| run.interrupted || !run.shortfalls.is_empty();
        let mut all: Vec<_> = self.missing_shards.iter().map(|text| printable(text)).collect();
        for run in self.runs.iter().filter(fell_short).filter(is_latest) {
            if run.interrupted && run.is_sweep() && run.shortfalls.is_empty() {
                all.push(format!("the sweep was cut short after {} cases", run.totals.iterations));
            }
            all.extend(run.shortfalls.iter().map(|text| printable(text)));
        }
        all
    }

    /// Every fault, whether or not it got a folder: new ones first, and then by impact.
    pub fn faults(&self) -> Vec<Fault<'_>> {
        let stored = self.issues.iter().map(|stored| {
            let issue = &stored.issue;
            Fault {
                signature: &issue.signature,
                known: issue.known,
                impact: issue.impact,
                hits: issue.hits,
                stored: Some(stored),
            }
        });
        let only_counted = self
            .totals
            .findings
            .iter()
            .filter(|(id, _)| self.issues.iter().all(|stored| stored.issue.id != **id));
        let only_counted = only_counted.map(|(_, it)| Fault {
            signature: &it.signature,
            known: it.known,
            impact: it.signature.impact(),
            hits: it.hits,
            stored: None,
        });
        let mut faults: Vec<_> = stored.chain(only_counted).collect();
        faults.sort_by_key(|fault| (fault.known, fault.impact, fault.signature));
        faults
    }
}

fn sum_of(runs: &[RunRecord]) -> Totals {
    let mut totals = Totals::default();
    for run in runs {
        totals.add(&run.totals);
    }
    for (name, codec) in &mut totals.codecs {
        codec.coverage.count_sites_once(name, runs);
    }
    totals
}

fn outdated_in(runs: &[RunRecord], totals: &Totals) -> Vec<Signature> {
    let mut outdated: Vec<_> = runs.iter().flat_map(|run| run.outdated_known.clone()).collect();
    outdated.retain(|signature| !totals.findings.contains_key(&signature.id()));
    outdated.sort();
    outdated.dedup();
    outdated
}

fn sorted(mut issues: Vec<StoredIssue>) -> Vec<StoredIssue> {
    issues.sort_by_key(|it| (it.issue.known, it.issue.impact, it.issue.signature.clone()));
    issues
}

/// An issue as a report lists it.
#[non_exhaustive]
pub struct Fault<'a> {
    /// What tells this fault from others.
    pub signature: &'a Signature,
    /// Whether the known list has it.
    pub known: bool,
    /// What the fault could do to a network.
    pub impact: Impact,
    /// Over all runs of the folder.
    pub hits: u64,
    /// `None` past `--max-issues`, or if its folder is damaged.
    pub stored: Option<&'a StoredIssue>,
}

impl Fault<'_> {
    fn summary(&self) -> String {
        let details = self.stored.map_or(
            "It has no whole folder.".into(),
            |StoredIssue { issue, .. }| {
                let [ty, expected, actual] =
                    [&issue.type_name, &issue.expected, &issue.actual].map(|text| printable(text));
                format!("On {ty}, the spec gives: {expected}. The library gives: {actual}.")
            },
        );
        format!("{} ({}, {} hits). {details}", self.signature, self.impact, self.hits)
    }
}
