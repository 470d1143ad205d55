//! A summary for a CI job's page.

use std::fmt::Write;

use super::Report;
use crate::readme::code;

pub(super) fn render(report: &Report) -> String {
    let (faults, totals) = (report.faults(), &report.totals);
    let known = faults.iter().filter(|fault| fault.known).count();
    let mut text = format!("# sszdiff: {} new and {known} known issues\n", faults.len() - known);
    if !report.runs.is_empty() {
        let _ = writeln!(
            text,
            "\n{} inputs and {} comparisons. Wrong answers: {}.\n",
            totals.iterations,
            totals.comparisons(),
            totals.wrong_answers()
        );
        if report.is_interrupted() {
            text += "**Interrupted:** a run has not reached its end. `sszdiff run --resume` continues it.\n\n";
        }
        text += "| Codec | Version | Inputs | Comparisons | Type unsupported | Rules never reached |\n|---|---|--:|--:|--:|---|\n";
    }
    for (name, codec) in &totals.codecs {
        let unreached: Vec<_> = codec.never_reached().iter().map(|cell| code(cell)).collect();
        let counts =
            format!("{} | {} | {}", codec.inputs, codec.comparisons(), codec.unsupported_inputs);
        let _ = writeln!(
            text,
            "| {} | {} | {counts} | {} |",
            code(name),
            code(&codec.version),
            unreached.join(", ")
        );
    }
    if !faults.is_empty() {
        text += "\n| | Impact | Issue | Fault | Type | Hits |\n|---|---|---|---|---|--:|\n";
    }
    for fault in faults {
        let (state, signature) = (if fault.known { "known" } else { "**new**" }, fault.signature);
        let ty = fault.stored.map_or("no folder".into(), |stored| code(&stored.issue.type_name));
        let _ = writeln!(
            text,
            "| {state} | {} | {} | {} | {ty} | {} |",
            fault.impact,
            code(&signature.folder_name()),
            code(&signature.to_string()),
            fault.hits
        );
    }
    for signature in &report.outdated_known {
        let _ = writeln!(
            text,
            "\nOutdated: the known entry {} was exercised and no longer matches.",
            code(&signature.to_string())
        );
    }
    text
}
