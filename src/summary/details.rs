//! What `-v` adds to a campaign's summary.

use sszdiff_reporter::{CodecTotals, Fault, Issue, Report, Totals, printable};

use crate::output::{self, count, counted};

const SHOWN_UNREACHED: usize = 6;

pub fn show(report: &Report) {
    let totals = &report.totals;
    say!("\nInputs: {}.", input_mix(totals));
    say!("Wrong answers: {}.\n", totals.wrong_answers());
    for (name, codec) in &totals.codecs {
        show_codec(&printable(name), codec);
    }
    let rows: Vec<_> = report.faults().iter().map(|fault| issue_row(fault, totals)).collect();
    if !rows.is_empty() {
        say!("");
        output::table(&["", "impact", "issue", "hits", "fault"], &rows);
    }
}

fn input_mix(totals: &Totals) -> String {
    let [valid, mutated, raw, accepted] =
        [totals.valid_fills, totals.mutated_fills, totals.random_inputs, totals.successes]
            .map(|part| 100.0 * part as f64 / totals.iterations.max(1) as f64);
    format!(
        "{valid:.0}% valid, {mutated:.0}% mutated, {raw:.0}% raw; the spec accepts {accepted:.0}%"
    )
}

fn show_codec(name: &str, codec: &CodecTotals) {
    say!("{name}: {}", codec.coverage);
    if codec.comparisons() == 0 {
        return;
    }
    let operations: Vec<_> = codec.operations.keys().map(String::as_str).collect();
    say!("  {}, of {}", counted(codec.comparisons(), "comparison"), operations.join(", "));
    if codec.one_in > 1 {
        say!("  it is slower than others, and got 1 in {} of the random inputs", codec.one_in);
    }
    if codec.restarts > 0 {
        say!("  its child was started again {}", counted(codec.restarts, "time"));
    }
    if codec.spared_inputs > 0 {
        let spared = counted(codec.spared_inputs, "input");
        say!("  it was spared {spared} like those of a known hang or allocation");
    }
    if codec.unspecified > 0 {
        say!(
            "  not judged: {}, since the spec is silent on proofs with a repeated index, or one below another",
            counted(codec.unspecified, "answer")
        );
    }
    let unreached = codec.never_reached();
    match unreached.split_at_checked(SHOWN_UNREACHED) {
        Some((shown, rest @ [_, ..])) => {
            say!("  never reached: {}, and {} more", shown.join(", "), rest.len())
        }
        _ if unreached.is_empty() => {}
        _ => say!("  never reached: {}", unreached.join(", ")),
    }
}

fn issue_row(fault: &Fault, totals: &Totals) -> Vec<String> {
    let id = fault.signature.id();
    let folder =
        fault.stored.map_or("no folder".into(), |_| format!("{}-{id}", fault.signature.kind));
    let hits = totals.findings.get(&id).map_or(fault.hits, |tallied| tallied.hits);
    let field = match fault.stored.filter(|_| !fault.known).map(|stored| &stored.issue) {
        Some(issue) if !issue.fields.is_empty() => {
            format!(" (met in {})", printable(&issue.fields.join(" and ")))
        }
        Some(Issue { met_in: Some(field), .. }) => format!(" (met in {})", printable(field)),
        _ => String::new(),
    };
    vec![
        if fault.known { "known" } else { "NEW" }.into(),
        fault.impact.to_string(),
        folder,
        count(hits),
        format!("{}{field}", fault.signature),
    ]
}
