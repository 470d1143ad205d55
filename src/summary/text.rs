//! A campaign's summary for people: the verdict, the new issues and a line for each codec, in one
//! screen of 80 columns. `-v` adds the rest.

use std::path::Path;

use sszdiff_reporter::{CodecTotals, Fault, Issue, Report, RunRecord, TypeCoverage, printable};

use super::{issue_count, resume_command, seconds};
use crate::output::{self, count, counted};

const WIDTH: usize = 80;
const SHOWN_NEW_ISSUES: usize = 5;

pub fn show(report: &Report, dir: &Path) {
    let is_verbose = log::log_enabled!(log::Level::Info);
    let faults = report.faults();
    show_verdict(report);
    let new: Vec<&Fault> = faults.iter().filter(|fault| !fault.known).collect();
    if !is_verbose {
        show_new_issues(&new);
    }
    say!("");
    show_codecs(report, &faults);
    if report.runs.iter().all(RunRecord::is_sweep) {
        show_blocked_sites(report);
    }
    if is_verbose {
        super::details::show(report);
    }
    for signature in &report.outdated_known {
        say!("OUTDATED: the known entry `{signature}` was exercised and no longer matches.");
    }
    if report.is_interrupted() {
        say!("INTERRUPTED before its end, so this covers less than was asked for.");
    }
    for how in report.runs.iter().filter_map(|run| run.unexplained_crash.as_ref()) {
        say!("Its process {}, and no input has been blamed for that yet.", printable(how));
    }
    if let Some(command) = resume_command(report, dir) {
        say!("`{command}` continues it.");
    }
    if !is_verbose {
        say!("For the rest, add -v, or run `sszdiff report {}`.", output::quoted(dir));
    }
}

fn show_verdict(report: &Report) {
    let new = match issue_count(report, false) {
        0 => "No new issue".into(),
        new => counted(new as u64, "NEW issue"),
    };
    let incomplete = if report.shortfalls().is_empty() { "" } else { "INCOMPLETE. " };
    say!(
        "\n{incomplete}{new}, and {} known, in {} and {:.0} s.",
        issue_count(report, true),
        counted(report.totals.iterations, "input"),
        seconds(report)
    );
}

/// The id ends the name of the issue's folder.
fn show_new_issues(new: &[&Fault]) {
    for fault in new.iter().take(SHOWN_NEW_ISSUES) {
        let start = format!("{:<10}  {}", fault.impact.to_string(), fault.signature.id());
        let whole = format!("{start}  {}", fault.signature);
        // The cause ends in the field's name, so a long one gets a line of its own and is never cut.
        if whole.chars().count() <= WIDTH {
            say!("{whole}");
        } else {
            let [codec, operation, cause] =
                [&fault.signature.codec, &fault.signature.operation, &fault.signature.cause];
            say!("{start}  {} {}:\n  {}", printable(codec), printable(operation), printable(cause));
        }
        if let Some(issue) = fault.stored.map(|stored| &stored.issue) {
            show_place(issue);
        }
        if let Some(resembles) = fault.stored.and_then(|it| it.issue.resembles.as_ref()) {
            say!("  It {}", printable(&resembles.to_string()));
        }
    }
    if new.len() > SHOWN_NEW_ISSUES {
        say!("and {} more", new.len() - SHOWN_NEW_ISSUES);
    }
}

fn show_place(issue: &Issue) {
    let Some(place) = &issue.declared_at else { return };
    let part = issue.met_in.as_ref().unwrap_or(&issue.type_name);
    say!("  {}: {}", printable(&place.to_string()), printable(part));
}

fn show_codecs(report: &Report, faults: &[Fault]) {
    let row = |(name, codec): (&String, &CodecTotals)| {
        let own = faults.iter().filter(|fault| fault.signature.codec == *name);
        let (known, new): (Vec<_>, Vec<_>) = own.partition(|fault| fault.known);
        vec![
            printable(name),
            printable(&codec.version),
            count(codec.inputs),
            share_of_sweep(codec),
            types_compared(codec),
            new.len().to_string(),
            known.len().to_string(),
        ]
    };
    let rows: Vec<_> = report.totals.codecs.iter().map(row).collect();
    output::table(
        &["codec", "version", "inputs", "of sweep", "types compared", "new", "known"],
        &rows,
    );
}

fn show_blocked_sites(report: &Report) {
    for (name, codec) in report.totals.codecs.iter().filter(|(_, it)| it.coverage.blocked > 0) {
        let [blocked, sites] = [codec.coverage.blocked, codec.coverage.sites].map(count);
        let has_roots = codec.operations.contains_key("root");
        let roots = if has_roots { "" } else { ", and no root was compared" };
        say!("{}: {blocked} of {sites} sites are blocked{roots}.", printable(name));
    }
}

/// Rounded down, so that 100% means every site.
fn share_of_sweep(codec: &CodecTotals) -> String {
    let coverage = &codec.coverage;
    let share = (100 * coverage.reached).checked_div(coverage.sites + coverage.left_out);
    share.map_or("-".into(), |share| format!("{share}%"))
}

/// Among all chosen types, also those that the codec lacks.
fn types_compared(codec: &CodecTotals) -> String {
    let types = &codec.coverage.types;
    let compared = types.values().filter(|state| **state == TypeCoverage::Compared).count();
    format!("{compared} of {}", types.len())
}
