//! One page that needs no script and no other file.

use minijinja::{Value, context};
use sszdiff_reference::annotate;
use sszdiff_schema::Rule;

use super::{Fault, Report, fill};
use crate::readme::window;
use crate::{CodecTotals, Exercised, ReportError, StoredIssue, printable};

/// The size of the chart's plot, in the template's units.
const PLOT: (f64, f64) = (600.0, 120.0);
const COLOURS: usize = 6;

fn grid_cell(report: &Report, codec: &CodecTotals, rule: Rule) -> Value {
    let mut counts = Exercised::default();
    let cells = codec.rules.get(rule.name());
    cells.into_iter().flat_map(|cells| cells.values()).for_each(|cell| counts += *cell);
    let (state, mark) = match counts {
        Exercised { diverged: 1.., .. } => ("diverges", '✗'),
        Exercised { agreed: 1.., .. } => ("agrees", '✓'),
        _ if cells.is_none()
            && report.totals.codecs.values().any(|other| other.rules.contains_key(rule.name())) =>
        {
            ("unsupported", '–')
        }
        _ => ("never exercised", '?'),
    };
    let detail = cells.into_iter().flatten().map(|(constructor, it)| {
        format!("{}: {} agreed, {} diverged", printable(constructor), it.agreed, it.diverged)
    });
    context! { state, mark, class => state.replace(' ', "-"), detail => detail.collect::<Vec<_>>().join("\n") }
}

/// A line for each run: inputs a second, over the run's own time.
fn chart(report: &Report) -> Value {
    let rates = report.runs.iter().map(|run| {
        let points = || [(0.0, 0)].into_iter().chain(run.progress.iter().copied());
        let spans = points().zip(points().skip(1)).filter(|(from, to)| to.0 - from.0 > 0.05);
        spans
            .map(|(from, to)| (to.0, to.1.saturating_sub(from.1) as f64 / (to.0 - from.0)))
            .collect::<Vec<_>>()
    });
    let rates: Vec<_> = rates.collect();
    let (seconds, peak) = rates
        .iter()
        .flatten()
        .fold((0.0, 1.0), |(seconds, peak), (at, rate)| (at.max(seconds), rate.max(peak)));
    let line = |rates: &Vec<(f64, f64)>| {
        rates
            .iter()
            .map(|(at, rate)| {
                format!("{:.1},{:.1} ", at / seconds * PLOT.0, PLOT.1 - rate / peak * PLOT.1)
            })
            .collect::<String>()
    };
    context! { lines => rates.iter().map(line).collect::<Vec<_>>(), seconds => format!("{seconds:.0}"), peak => format!("{peak:.0}") }
}

fn issue(fault: &Fault) -> Result<Value, ReportError> {
    Ok(context! {
        name => fault.signature.folder_name(),
        title => fault.signature.to_string(),
        known => fault.known,
        impact => fault.impact.to_string(),
        hits => fault.hits,
        details => fault.stored.map(details).transpose()?,
    })
}

fn details(stored: &StoredIssue) -> Result<Value, ReportError> {
    let issue = &stored.issue;
    let (named, input) = stored.input()?;
    let shown = window(issue, input.len());
    let first_difference = if issue.rule.is_none() { issue.offset } else { None };
    let spans = annotate(&named.ty, &input, shown.clone()).into_iter().enumerate();
    let spans = spans.map(|(index, span)| {
        let differs = first_difference.is_some_and(|at| span.range.contains(&at));
        context! {
            hex => hex::encode(&input[span.range]),
            label => printable(&span.label),
            colour => index % COLOURS,
            offending => span.offending || differs,
        }
    });
    Ok(context! {
        type => printable(&issue.type_name),
        path => issue.path.as_deref().map(printable),
        version => printable(&issue.codec_version),
        schema => named.ty.to_schema(),
        expected => printable(&issue.expected),
        actual => printable(&issue.actual),
        folder => printable(&stored.dir.to_string_lossy()),
        length => input.len(),
        from => shown.start,
        to => shown.end,
        spans => spans.collect::<Vec<_>>(),
    })
}

fn listed(names: &[&str]) -> String {
    names.iter().map(|name| printable(name)).collect::<Vec<_>>().join(", ")
}

pub(super) fn render(report: &Report) -> Result<String, ReportError> {
    let faults = report.faults();
    let totals = &report.totals;
    let codecs = totals.codecs.iter().map(|(name, codec)| {
        let coverage = &codec.coverage;
        let lacked = coverage.lacked_types().into_iter();
        let lacked = lacked.map(|(reason, names)| (printable(reason), listed(&names)));
        let own = faults.iter().filter(|fault| fault.signature.codec == *name);
        let (known, new): (Vec<_>, Vec<_>) = own.partition(|fault| fault.known);
        context! {
            known => known.len(), new => new.len(),
            name => printable(name), version => printable(&codec.version), inputs => codec.inputs,
            coverage => coverage.to_string(),
            untried => listed(&coverage.untried_types()), lacked => lacked.collect::<Vec<_>>(),
        }
    });
    let rules = Rule::ALL.iter().map(|rule| {
        let cells: Vec<_> =
            totals.codecs.values().map(|codec| grid_cell(report, codec, *rule)).collect();
        context! { name => rule.name(), statement => rule.statement(), cells }
    });
    let known = faults.iter().filter(|fault| fault.known).count();
    let new = faults.len() - known;
    let title = match new {
        0 => format!("no new issue, and {known} known"),
        1 => format!("1 new issue, and {known} known"),
        _ => format!("{new} new issues, and {known} known"),
    };
    let values = context! {
        title, known, new, inputs => totals.iterations, comparisons => totals.comparisons(),
        wrong_answers => totals.wrong_answers().to_string(), interrupted => report.is_interrupted(), shortfalls => report.shortfalls(),
        codecs => codecs.collect::<Vec<_>>(), rules => rules.collect::<Vec<_>>(), chart => chart(report),
        outdated => report.outdated_known.iter().map(ToString::to_string).collect::<Vec<_>>(),
        issues => faults.iter().map(issue).collect::<Result<Vec<_>, _>>()?,
    };
    fill("report.html", include_str!("report.html"), values)
}
