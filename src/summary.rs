//! What a campaign did, or all the campaigns of a folder.

use std::path::Path;

use serde_json::{Value, json};
use sszdiff_codecs::{Operation, Registry};
use sszdiff_reporter::{CodecTotals, Kind, Report, Totals, printable};

use crate::output::{self, count};

const SHOWN_UNREACHED: usize = 6;

pub fn input_mix(totals: &Totals) -> String {
    let [valid, mutated, raw, accepted] =
        [totals.valid_fills, totals.mutated_fills, totals.random_inputs, totals.successes]
            .map(|part| 100.0 * part as f64 / totals.iterations.max(1) as f64);
    format!(
        "{valid:.0}% valid, {mutated:.0}% mutated, {raw:.0}% raw; the spec accepts {accepted:.0}%"
    )
}

/// The five main counters, and any other that is not zero.
pub fn finding_counters(totals: &Totals) -> String {
    let counters = totals.counters();
    let of_findings = counters[counters.len() - Kind::COUNTERS.len()..].iter().enumerate();
    let shown = of_findings.filter(|(index, (_, hits))| *index < 5 || *hits > 0);
    shown.map(|(_, (name, hits))| format!("{name} {}", count(*hits))).collect::<Vec<_>>().join(", ")
}

/// The operations that no input was compared on: the library lacks them, or no input called for them.
fn not_compared(codec: &CodecTotals) -> Vec<&'static str> {
    let checks = Operation::ALL
        .iter()
        .filter(|operation| ![Operation::Measure, Operation::Definition].contains(operation))
        .map(|operation| operation.name());
    checks.filter(|name| !codec.operations.contains_key(*name)).collect()
}

pub fn show(report: &Report, dir: &Path, as_json: bool) {
    for (name, _) in report.totals.codecs.iter().filter(|(_, codec)| codec.comparisons() == 0) {
        note!("warning: {name} compared nothing");
    }
    if as_json { output::json(&document(report, dir)) } else { text(report, dir) }
}

/// Shards run side by side, so the longest says how long they took.
fn seconds(report: &Report) -> f64 {
    report.runs.iter().map(|run| run.seconds).fold(0.0, f64::max)
}

/// The command that continues an interrupted run.
fn resume_command(report: &Report, dir: &Path) -> Option<String> {
    let mut run = report.runs.iter().filter(|run| run.interrupted);
    // A stored command is never run, so it has to be given again.
    let has_command =
        run.next()?.arguments["codecs"].as_array().into_iter().flatten().any(|list| {
            let choices = Registry::split(list.as_str().unwrap_or_default());
            choices.into_iter().any(|choice| Registry::command_of(choice).is_some())
        });
    let codecs = if has_command { " --codecs CODECS" } else { "" };
    Some(format!("sszdiff run --resume --report-dir {}{codecs}", output::quoted(dir)))
}

/// How many issues are known, or are not.
fn issue_count(report: &Report, known: bool) -> usize {
    report.faults().iter().filter(|fault| fault.known == known).count()
}

pub fn document(report: &Report, dir: &Path) -> Value {
    let (totals, issues) = (&report.totals, &report.issues);
    let seeds: Vec<_> = report
        .runs
        .iter()
        .map(|run| run.settings.get("seed").and_then(|seed| seed.parse::<u64>().ok()))
        .collect();
    let seed = seeds.first().filter(|first| seeds.iter().all(|seed| seed == *first));
    let mut document = json!({"seed": seed, "seconds": seconds(report)});
    totals.counters().into_iter().for_each(|(name, count)| document[name] = count.into());
    document["new_issues"] = issue_count(report, false).into();
    document["known_issues"] = issue_count(report, true).into();
    document["unreproduced_issues"] =
        report.faults().iter().filter(|fault| fault.signature.is_unreproduced()).count().into();
    document["wrong_answers"] = json!(totals.wrong_answers());
    document["interrupted"] = report.is_interrupted().into();
    document["resume"] = resume_command(report, dir).into();
    let codecs = totals.codecs.iter().map(|(name, codec)| {
        let mut document = json!(codec);
        (document["comparisons"], document["not_compared"]) =
            (codec.comparisons().into(), not_compared(codec).into());
        document["coverage"] = codec.coverage.to_json();
        document["valid_inputs"] = codec.valid_inputs().into();
        document["never_reached"] = codec.never_reached().into();
        (name, document)
    });
    (document["codecs"], document["issues"]) = (codecs.collect(), json!(issues));
    document["outdated_known"] = json!(report.outdated_known);
    document
}

fn text(report: &Report, dir: &Path) {
    let (totals, issues) = (&report.totals, &report.issues);
    let rate = count((totals.iterations as f64 / seconds(report).max(1e-3)) as u64);
    say!(
        "\n{} inputs in {:.1} s, {rate}/s: {}",
        count(totals.iterations),
        seconds(report),
        input_mix(totals)
    );
    say!("{}", finding_counters(totals));
    say!("Wrong answers: {}.\n", totals.wrong_answers());
    let rows = totals.codecs.iter().map(|(name, codec)| {
        let share = if codec.one_in > 1 { format!("1 in {}", codec.one_in) } else { "all".into() };
        let [inputs, comparisons] = [codec.inputs, codec.comparisons()].map(count);
        let covered = codec.coverage.to_string();
        vec![printable(name), printable(&codec.version), share, inputs, comparisons, covered]
    });
    output::table(
        &["codec", "version", "share", "inputs", "comparisons", "covered"],
        &rows.collect::<Vec<_>>(),
    );
    say!("");
    for (name, codec) in &totals.codecs {
        let unreached = codec.never_reached();
        if codec.comparisons() == 0 {
            continue;
        }
        say!(
            "{name} was compared on: {}",
            codec.operations.keys().cloned().collect::<Vec<_>>().join(", ")
        );
        if codec.restarts > 0 {
            say!("  its child was started again {} times", count(codec.restarts));
        }
        if codec.spared_inputs > 0 {
            let spared = count(codec.spared_inputs);
            say!("  it was spared {spared} inputs like those of a known hang or allocation");
        }
        if codec.unspecified > 0 {
            say!(
                "  {} answers were not judged: the spec is silent on true proofs with a repeated index, or one below another",
                count(codec.unspecified)
            );
        }
        if !unreached.is_empty() {
            let more = unreached.len().saturating_sub(SHOWN_UNREACHED);
            let more = if more > 0 { format!(", and {more} more") } else { String::new() };
            say!(
                "  never reached: {}{more}",
                unreached[..unreached.len().min(SHOWN_UNREACHED)].join(", ")
            );
        }
    }
    report.outdated_known.iter().for_each(|signature| {
        say!("OUTDATED: the known entry `{signature}` was exercised and no longer matches.")
    });
    let rows = report.faults().into_iter().map(|fault| {
        let id = fault.signature.id();
        let place =
            fault.stored.map_or("no folder".into(), |_| format!("{}-{id}", fault.signature.kind));
        let hits = totals.findings.get(&id).map_or(fault.hits, |tallied| tallied.hits);
        let field =
            fault.stored.and_then(|stored| stored.issue.met_in.as_ref()).filter(|_| !fault.known);
        let field = field.map_or(String::new(), |field| format!(" (met in {})", printable(field)));
        vec![
            if fault.known { "known" } else { "NEW" }.into(),
            fault.impact.to_string(),
            place,
            count(hits),
            format!("{}{field}", fault.signature),
        ]
    });
    let rows: Vec<_> = rows.collect();
    if !rows.is_empty() {
        say!("");
        output::table(&["", "impact", "issue", "hits", "fault"], &rows);
    }
    say!("\n{} new and {} known issues.", issue_count(report, false), issue_count(report, true));
    if let Some(command) = resume_command(report, dir) {
        say!(
            "INTERRUPTED before its end, so this covers less than was asked for. `{command}` continues it."
        );
    }
    if !issues.is_empty() {
        say!(
            "They are in {}; `sszdiff replay {}` shows them again.",
            dir.join("issues").display(),
            output::quoted(dir)
        );
    }
}
