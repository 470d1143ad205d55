//! A summary for a CI job's page.

use std::fmt::Write;

use super::Report;
use crate::Coverage;
use crate::readme::{code, code_in_cell};

pub(super) fn render(report: &Report) -> String {
    let faults = report.faults();
    let totals = &report.totals;
    let known = faults.iter().filter(|fault| fault.known).count();
    let mut text = format!("# sszdiff: {} new and {known} known issues\n", faults.len() - known);
    let shortfalls = report.shortfalls();
    if !shortfalls.is_empty() {
        text += "\n**No pass:** less was compared than was asked for.\n\n";
        text.extend(shortfalls.iter().map(|shortfall| format!("- {}\n", code(shortfall))));
    }
    if !report.runs.is_empty() {
        let _ = writeln!(
            text,
            "\n{} inputs and {} comparisons. Wrong answers: {}.\n",
            totals.iterations,
            totals.comparisons(),
            totals.wrong_answers()
        );
        if report.is_interrupted() {
            text += "**Interrupted:** a run has not reached its end. If `sszdiff run` began it, `--resume` continues it.\n\n";
        }
        text += "| Codec | Version | Inputs | Comparisons | Covered | Rules never reached |\n|---|---|--:|--:|---|---|\n";
    }
    for (name, codec) in &totals.codecs {
        let unreached: Vec<_> =
            codec.never_reached().iter().map(|cell| code_in_cell(cell)).collect();
        let counts = format!("{} | {} | {}", codec.inputs, codec.comparisons(), codec.coverage);
        let _ = writeln!(
            text,
            "| {} | {} | {counts} | {} |",
            code_in_cell(name),
            code_in_cell(&codec.version),
            unreached.join(", ")
        );
    }
    if !faults.is_empty() {
        text += "\n| | Impact | Issue | Fault | Type | Declared at | Hits |\n|---|---|---|---|---|---|--:|\n";
    }
    for fault in faults {
        let state = if fault.known { "known" } else { "**new**" };
        let signature = fault.signature;
        let ty =
            fault.stored.map_or("no folder".into(), |stored| code_in_cell(&stored.issue.type_name));
        let place = fault.stored.and_then(|stored| stored.issue.declared_at.as_ref());
        let place = place.map_or(String::new(), |place| code_in_cell(&place.to_string()));
        let _ = writeln!(
            text,
            "| {state} | {} | {} | {} | {ty} | {place} | {} |",
            fault.impact,
            code_in_cell(&signature.folder_name()),
            code_in_cell(&signature.to_string()),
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
    for (name, codec) in &totals.codecs {
        text += &uncovered_types(name, &codec.coverage);
    }
    text
}

/// The types that a pass says nothing about, folded away.
fn uncovered_types(codec: &str, coverage: &Coverage) -> String {
    let listed =
        |names: &[&str]| names.iter().map(|name| code(name)).collect::<Vec<_>>().join(", ");
    let mut items = String::new();
    let untried = coverage.untried_types();
    if !untried.is_empty() {
        let _ = writeln!(items, "- No valid value was compared of: {}", listed(&untried));
    }
    for (reason, names) in coverage.lacked_types() {
        let _ = writeln!(items, "- Lacked ({}): {}", code(reason), listed(&names));
    }
    if items.is_empty() {
        return items;
    }
    format!(
        "\n<details><summary>\n\nTypes not covered in {}\n\n</summary>\n\n{items}\n</details>\n",
        code(codec)
    )
}
