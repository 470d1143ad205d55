//! What the runs covered: by codec, by rule, and over time.

use sszdiff_schema::Rule;

use crate::render::markup::{Markup, markup};
use crate::render::{Fault, Report};
use crate::{CodecTotals, Exercised, printable};

/// The size of the chart's plot, in the units of its `viewBox`.
const PLOT: (f64, f64) = (600.0, 120.0);

pub(super) fn sections(report: &Report, faults: &[Fault]) -> Markup {
    let codecs = &report.totals.codecs;
    let rows = codecs.iter().map(|(name, codec)| codec_row(name, codec, faults));
    let headings = codecs.keys().map(|name| markup!("<th><span>{}</span></th>", printable(name)));
    let rules = Rule::ALL.iter().map(|rule| {
        let cells: Markup = codecs.values().map(|codec| grid_cell(report, codec, *rule)).collect();
        markup!("\n    <tr><th title=\"{}\">{}</th>{}</tr>", rule.statement(), rule.name(), cells)
    });
    markup!(
        r#"<h2>What was covered</h2>
<table id="codecs">
  <thead><tr><th>Codec</th><th>Version</th><th>Inputs</th><th>New</th><th>Known</th><th>Sweep and types</th></tr></thead>
  <tbody>{}</tbody>
</table>
<h2>Malformed inputs, by rule and codec</h2>
<p class="legend"><span class="agrees">&check; all refused</span> <span class="diverges">&cross; some answered wrongly, known issues included</span>
<span class="never-exercised">? never tried</span> <span class="unsupported">&ndash; no type of the codec has the rule</span> <span class="quiet">Point at a cell for its counts.</span></p>
<div class="scroll"><table id="grid">
  <thead><tr><th>Rule</th>{}</tr></thead>
  <tbody>{}</tbody>
</table></div>
<h2>Inputs a second</h2>
{}"#,
        rows.collect::<Markup>(),
        headings.collect::<Markup>(),
        rules.collect::<Markup>(),
        chart(report)
    )
}

fn listed(names: &[&str]) -> String {
    names.iter().map(|name| printable(name)).collect::<Vec<_>>().join(", ")
}

fn codec_row(name: &str, codec: &CodecTotals, faults: &[Fault]) -> Markup {
    let own = faults.iter().filter(|fault| fault.signature.codec == name);
    let (known, new): (Vec<_>, Vec<_>) = own.partition(|fault| fault.known);
    let untried = codec.coverage.untried_types();
    let untried = (!untried.is_empty()).then(|| {
        markup!("<p>No valid value was compared of: <code>{}</code></p>", listed(&untried))
    });
    let lacked = codec.coverage.lacked_types().into_iter().map(|(reason, names)| {
        markup!("<p>Lacked, since {}: <code>{}</code></p>", printable(reason), listed(&names))
    });
    markup!(
        r#"
    <tr><th>{}</th><td>{}</td><td>{}</td><td{}>{}</td><td>{}</td>
    <td><details class="coverage"><summary>{}</summary>{}{}</details></td></tr>"#,
        printable(name),
        printable(&codec.version),
        codec.inputs,
        (!new.is_empty()).then(|| markup!(r#" class="diverges""#)),
        new.len(),
        known.len(),
        codec.coverage.to_string(),
        untried,
        lacked.collect::<Markup>()
    )
}

fn grid_cell(report: &Report, codec: &CodecTotals, rule: Rule) -> Markup {
    let cells = codec.rules.get(rule.name());
    let mut counts = Exercised::default();
    let mut details = Vec::new();
    for (constructor, cell) in cells.into_iter().flatten() {
        counts += *cell;
        let Exercised { agreed, diverged } = cell;
        details.push(format!("{}: {agreed} agreed, {diverged} diverged", printable(constructor)));
    }
    let has_rule = |other: &CodecTotals| other.rules.contains_key(rule.name());
    let (state, mark) = match counts {
        Exercised { diverged: 1.., .. } => ("diverges", "✗"),
        Exercised { agreed: 1.., .. } => ("agrees", "✓"),
        _ if cells.is_none() && report.totals.codecs.values().any(has_rule) => ("unsupported", "–"),
        _ => ("never exercised", "?"),
    };
    let title = if details.is_empty() { state.into() } else { details.join("\n") };
    markup!(r#"<td class="{}" title="{}">{}</td>"#, state.replace(' ', "-"), title, mark)
}

/// A line for each run: inputs a second, over the run's own time.
fn chart(report: &Report) -> Markup {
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
    let lines = rates.iter().map(|rates| {
        let points = rates.iter().map(|(at, rate)| {
            format!("{:.1},{:.1} ", at / seconds * PLOT.0, PLOT.1 - rate / peak * PLOT.1)
        });
        markup!(
            r##"<polyline points="{}" fill="none" stroke="#0969da" stroke-width="1.5"/>"##,
            points.collect::<String>()
        )
    });
    markup!(
        r##"<svg viewBox="-60 -10 680 150" role="img" aria-label="Inputs a second over time, peaking at {}">
  <path d="M0 0V120H600" fill="none" stroke="#d1d9e0"/>
  {}
  <text x="-5" y="4" text-anchor="end">{}</text><text x="-5" y="123" text-anchor="end">0</text>
  <text x="600" y="135" text-anchor="end">{} s</text>
</svg>
"##,
        format!("{peak:.0}"),
        lines.collect::<Markup>(),
        format!("{peak:.0}"),
        format!("{seconds:.0}")
    )
}
