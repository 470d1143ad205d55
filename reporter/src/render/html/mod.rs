//! One page that needs no script and no other file.

mod coverage;
mod issue;

use super::markup::{Markup, markup};
use super::{Fault, Report};
use crate::ReportError;

pub(super) fn render(report: &Report) -> Result<String, ReportError> {
    let faults = report.faults();
    let (known, new): (Vec<_>, Vec<_>) = faults.iter().partition(|fault| fault.known);
    let title = match new.len() {
        0 => format!("no new issue, and {} known", known.len()),
        1 => format!("1 new issue, and {} known", known.len()),
        count => format!("{count} new issues, and {} known", known.len()),
    };
    let has_runs = !report.totals.codecs.is_empty();
    let page = markup!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>sszdiff: {}</title>
<style>
{}</style>
</head>
<body>
<h1>sszdiff: {}</h1>
{}{}{}{}{}</body>
</html>
"#,
        title,
        Markup::trusted(include_str!("report.css").into()),
        title,
        shortfalls(report),
        has_runs.then(|| totals(report)),
        issues("New issues", &new)?,
        has_runs.then(|| coverage::sections(report, &faults)),
        issues("Known issues", &known)?,
    );
    Ok(page.to_string())
}

fn shortfalls(report: &Report) -> Option<Markup> {
    let shortfalls = report.shortfalls();
    let items = shortfalls.iter().map(|shortfall| markup!("<li>{}</li>", shortfall));
    (!shortfalls.is_empty()).then(|| {
        markup!(
            "<p><b>No pass:</b> less was compared than was asked for.</p><ul>{}</ul>\n",
            items.collect::<Markup>()
        )
    })
}

fn totals(report: &Report) -> Markup {
    let totals = &report.totals;
    let interrupted = report.is_interrupted().then(|| {
        markup!("<p><b>Interrupted:</b> a run has not reached its end. If <code>sszdiff run</code> began it, <code>--resume</code> continues it.</p>\n")
    });
    let outdated = report.outdated_known.iter().map(|entry| {
        markup!(
            "<p><b>Outdated:</b> the known entry <code>{}</code> was exercised and no longer matches.</p>\n",
            entry.to_string()
        )
    });
    markup!(
        "<p class=\"quiet\">{} inputs, and {} answers compared with the spec's. Wrong answers: {}.</p>\n{}{}",
        totals.iterations,
        totals.comparisons(),
        totals.wrong_answers().to_string(),
        interrupted,
        outdated.collect::<Markup>()
    )
}

fn issues(heading: &str, faults: &[&Fault]) -> Result<Option<Markup>, ReportError> {
    let cards = faults.iter().map(|fault| issue::card(fault)).collect::<Result<Markup, _>>()?;
    Ok((!faults.is_empty()).then(|| markup!("<h2>{}</h2>\n{}", heading, cards)))
}
