//! JUnit XML: a suite for each codec, and one for the ways in which the runs fell short.

use std::collections::BTreeSet;

use super::markup::{Markup, markup, text};
use super::{Fault, Report};
use crate::{CodecTotals, printable};

enum Outcome {
    Passed { output: String },
    Skipped { reason: String },
    Failed { kind: String, reason: String },
}

struct Case {
    name: String,
    seconds: f64,
    outcome: Outcome,
}

pub(super) fn render(report: &Report) -> String {
    let faults = report.faults();
    let shortfalls = report.shortfalls();
    let of_faults = faults.iter().map(|fault| &fault.signature.codec);
    let codecs: BTreeSet<&String> = report.totals.codecs.keys().chain(of_faults).collect();
    let of_shortfall = |reason: &String| Case {
        name: reason.clone(),
        seconds: 0.0,
        outcome: Outcome::Failed { kind: "incomplete".into(), reason: reason.clone() },
    };
    let incomplete = (!shortfalls.is_empty())
        .then(|| suite("sszdiff", shortfalls.iter().map(of_shortfall).collect()));
    let suites = codecs.into_iter().map(|codec| {
        let totals = report.totals.codecs.get(codec);
        let compared = totals.map(|it| comparison(it, report, shortfalls.is_empty()));
        let own = faults.iter().filter(|fault| fault.signature.codec == *codec);
        suite(&printable(codec), compared.into_iter().chain(own.map(of_fault)).collect())
    });
    markup!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"sszdiff\">\n{}{}</testsuites>\n",
        incomplete,
        suites.collect::<Markup>()
    )
    .to_string()
}

/// The case that says that a codec was compared, and on what.
fn comparison(codec: &CodecTotals, report: &Report, is_complete: bool) -> Case {
    let CodecTotals { coverage, wrong_answers, .. } = codec;
    let outcome = match codec.comparisons() {
        0 => Outcome::Skipped { reason: "nothing was compared".into() },
        _ if !is_complete => Outcome::Skipped {
            reason: format!("less was compared than was asked for. Covered: {coverage}"),
        },
        count => {
            let when = if report.is_interrupted() { " before the run was interrupted" } else { "" };
            let mut output = format!(
                "{count} comparisons{when}. Covered: {coverage}. Wrong answers: {wrong_answers}."
            );
            output.extend(coverage.uncovered_types().iter().map(|line| format!(" {line}.")));
            Outcome::Passed { output }
        }
    };
    Case { name: "compared with the spec".into(), seconds: codec.seconds, outcome }
}

fn of_fault(fault: &Fault) -> Case {
    let outcome = match fault.known {
        true => Outcome::Skipped { reason: format!("known: {}", fault.summary()) },
        false => {
            Outcome::Failed { kind: fault.signature.kind.to_string(), reason: fault.summary() }
        }
    };
    let name = format!("{} {}", fault.signature.folder_name(), fault.signature);
    Case { name, seconds: 0.0, outcome }
}

fn suite(name: &str, cases: Vec<Case>) -> Markup {
    let time = |seconds: f64| text(format_args!("{seconds:.3}"));
    let count = |is_it: fn(&Outcome) -> bool| cases.iter().filter(|it| is_it(&it.outcome)).count();
    let elements = cases.iter().map(|case| {
        let outcome = match &case.outcome {
            Outcome::Passed { output } => markup!("<system-out>{}</system-out>", output),
            Outcome::Skipped { reason } => markup!("<skipped message=\"{}\"/>", reason),
            Outcome::Failed { kind, reason } => {
                markup!("<failure type=\"{}\" message=\"{}\"/>", kind, reason)
            }
        };
        markup!(
            "    <testcase classname=\"{}\" name=\"{}\" time=\"{}\">{}</testcase>\n",
            name,
            case.name,
            time(case.seconds),
            outcome
        )
    });
    markup!(
        "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"{}\" time=\"{}\">\n{}  </testsuite>\n",
        name,
        cases.len(),
        count(|it| matches!(it, Outcome::Failed { .. })),
        count(|it| matches!(it, Outcome::Skipped { .. })),
        time(cases.iter().fold(0.0, |sum, case| sum + case.seconds)),
        elements.collect::<Markup>()
    )
}
