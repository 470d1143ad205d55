//! What a campaign did, or all the campaigns of a folder.

mod details;
mod text;

use std::path::Path;

use serde::Deserialize;
use serde_json::{Value, json};
use sszdiff_codecs::Operation;
use sszdiff_reporter::{CodecTotals, Report, ReportFolder};

use crate::options::CodecChoice;
use crate::output;

/// The operations that no input was compared on: the library lacks them, or no input called for them.
fn not_compared(codec: &CodecTotals) -> Vec<&'static str> {
    let checks = Operation::EVERY
        .iter()
        .filter(|operation| ![Operation::Measure, Operation::Definition].contains(operation))
        .map(|operation| operation.name());
    checks.filter(|name| !codec.operations.contains_key(*name)).collect()
}

pub fn show(report: &Report, dir: &Path, as_json: bool) {
    for (name, _) in report.totals.codecs.iter().filter(|(_, codec)| codec.comparisons() == 0) {
        note!("warning: {name} compared nothing");
    }
    if as_json { output::json(&document(report, dir)) } else { text::show(report, dir) }
}

/// Shards run side by side, so the longest says how long they took.
fn seconds(report: &Report) -> f64 {
    report.runs.iter().map(|run| run.seconds).fold(0.0, f64::max)
}

/// The command that continues an interrupted run. Only a folder's latest run can be continued.
fn resume_command(report: &Report, dir: &Path) -> Option<String> {
    if !report.is_interrupted() {
        return None;
    }
    let latest = ReportFolder::latest_run(dir).ok()??;
    let run = report.runs.iter().find(|run| run.interrupted && run.id == latest.id)?;
    // `test` starts anew each time, and stores no codecs.
    run.arguments.get("codecs")?;
    let chosen = CodecChoice::deserialize(&run.arguments).unwrap_or_default();
    // A stored command is never run, so it has to be given again.
    let codecs = if chosen.has_command() { " --codecs CODECS" } else { "" };
    Some(format!("sszdiff run --resume --report-dir {}{codecs}", output::quoted(dir)))
}

/// How many issues are known, or are not.
fn issue_count(report: &Report, known: bool) -> usize {
    report.faults().iter().filter(|fault| fault.known == known).count()
}

pub fn document(report: &Report, dir: &Path) -> Value {
    let totals = &report.totals;
    let seeds: Vec<_> = report
        .runs
        .iter()
        .map(|run| run.settings.get("seed").and_then(|seed| seed.parse::<u64>().ok()))
        .collect();
    let seed = seeds.first().filter(|first| seeds.iter().all(|seed| seed == *first));
    let mut document = json!({"seed": seed, "seconds": seconds(report)});
    for (name, count) in totals.counters() {
        document[name] = count.into();
    }
    document["new_issues"] = issue_count(report, false).into();
    document["known_issues"] = issue_count(report, true).into();
    document["unreproduced_issues"] =
        report.faults().iter().filter(|fault| fault.signature.is_unreproduced()).count().into();
    document["wrong_answers"] = json!(totals.wrong_answers());
    document["interrupted"] = report.is_interrupted().into();
    document["shortfalls"] = report.shortfalls().into();
    document["resume"] = resume_command(report, dir).into();
    let codecs = totals.codecs.iter().map(|(name, codec)| {
        let mut document = json!(codec);
        document["comparisons"] = codec.comparisons().into();
        document["not_compared"] = not_compared(codec).into();
        document["coverage"] = codec.coverage.to_json();
        document["valid_inputs"] = codec.valid_inputs().into();
        document["never_reached"] = codec.never_reached().into();
        (name, document)
    });
    document["codecs"] = codecs.collect();
    document["issues"] = json!(report.issues);
    document["outdated_known"] = json!(report.outdated_known);
    document
}
