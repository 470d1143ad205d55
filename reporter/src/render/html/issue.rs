//! One issue on the page, with its input's bytes by field.

use sszdiff_reference::annotate;

use crate::readme::window;
use crate::render::Fault;
use crate::render::markup::{Markup, markup};
use crate::{ReportError, StoredIssue, printable};

/// As many as the style sheet has.
const COLOURS: usize = 6;

pub(super) fn card(fault: &Fault) -> Result<Markup, ReportError> {
    let name = fault.signature.folder_name();
    let state = match fault.known {
        true => markup!(r#"<span class="state known">known</span>"#),
        false => markup!(r#"<span class="state">new</span>"#),
    };
    let details = match fault.stored {
        Some(stored) => details(stored)?,
        None => markup!(
            r#"<p class="quiet">It has no whole folder: it is past --max-issues, or the folder is damaged.</p>"#
        ),
    };
    Ok(markup!(
        r#"<article id="{}">
  <h3>{} {} <span class="quiet">{}, {}, {} hits</span></h3>
  {}
</article>
"#,
        name,
        state,
        fault.signature.to_string(),
        fault.impact.to_string(),
        name,
        fault.hits,
        details
    ))
}

fn details(stored: &StoredIssue) -> Result<Markup, ReportError> {
    let issue = &stored.issue;
    let (named, input) = stored.input()?;
    let shown = window(issue, input.len());
    let first_difference = if issue.rule.is_none() { issue.offset } else { None };
    let spans = annotate(&named.ty, &input, shown.clone());
    let bytes = spans.iter().enumerate().map(|(index, span)| {
        let differs = first_difference.is_some_and(|at| span.range.contains(&at));
        markup!(
            r#"<span class="c{}{}">{}<small>{}</small></span>"#,
            index % COLOURS,
            if span.offending || differs { " offending" } else { "" },
            hex::encode(&input[span.range.clone()]),
            printable(&span.label)
        )
    });
    let row = |term: &str, value: &str| {
        markup!("\n    <dt>{}</dt><dd><code>{}</code></dd>", term, printable(value))
    };
    let extent = (shown.len() < input.len()).then(|| {
        markup!(
            r#"<p class="quiet">Bytes {} to {} of {}.</p>"#,
            shown.start,
            shown.end,
            input.len()
        )
    });
    Ok(markup!(
        r#"<dl>{}{}{}{}
  </dl>
  <div class="bytes">{}</div>{}
  <details><summary class="quiet">{}</summary><pre>{}</pre></details>"#,
        row("Type", &issue.type_name),
        issue.path.as_deref().filter(|path| !path.is_empty()).map(|path| row("Field", path)),
        row("The spec", &issue.expected),
        row(&format!("Version {}", printable(&issue.codec_version)), &issue.actual),
        if spans.is_empty() { markup!("no bytes") } else { bytes.collect() },
        extent,
        printable(&stored.dir.to_string_lossy()),
        named.ty.to_schema()
    ))
}
