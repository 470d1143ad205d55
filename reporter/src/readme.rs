//! An issue's README, ready to paste into the library's tracker. That is public, so it names no
//! library but the codec's own: another that shares the fault may not have been told yet.

use std::fmt::Write;
use std::ops::Range;

use sszdiff_reference::annotate;
use sszdiff_schema::Rule;

use crate::{Evidence, Issue, printable};

const SHOWN_BYTES: usize = 256;
const SHOWN_EARLIER: usize = 8;
/// An issue on GitHub has at most 65,536 characters.
const MAX_REPRODUCER_BYTES: usize = 50_000;

/// The part of a long input that is worth showing: what surrounds the offence.
pub(crate) fn window(issue: &Issue, length: usize) -> Range<usize> {
    let start = issue
        .offset
        .unwrap_or(0)
        .saturating_sub(SHOWN_BYTES / 2)
        .min(length.saturating_sub(SHOWN_BYTES));
    start..length.min(start + SHOWN_BYTES)
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

/// Text as a code span.
pub(crate) fn code(text: &str) -> String {
    let text = printable(text);
    let fence = "`".repeat(longest_backtick_run(&text) + 1);
    let padding = if text.is_empty() || text.contains('`') { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}

/// Text as a code span in a table. Only there does Markdown take a backslash before a bar away.
pub(crate) fn code_in_cell(text: &str) -> String {
    code(text).replace('|', "\\|")
}

fn block(language: &str, text: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(text).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}\n", text.trim_end())
}

fn annotated(issue: &Issue, evidence: &Evidence) -> String {
    let finding = &evidence.finding;
    let mut text = String::new();
    for span in annotate(&finding.ty.ty, &finding.input, window(issue, finding.input.len())) {
        let differs = finding.first_difference.is_some_and(|at| span.range.contains(&at));
        let mark = match (span.offending, differs) {
            (true, _) => "  <- breaks the rule",
            (_, true) => "  <- first difference",
            _ => "",
        };
        let hex = hex::encode(&finding.input[span.range.clone()]);
        let _ = writeln!(text, "{:>5}  {hex:<8}  {}{mark}", span.range.start, span.label);
    }
    if text.is_empty() { "(no bytes)".into() } else { text }
}

/// The probe, or the inputs that must come first.
fn beyond_the_input(probe: &serde_json::Value) -> String {
    let Some(earlier) = probe["earlier"].as_array() else {
        return format!("\nAsked of it:\n\n{}", block("json", &probe.to_string()));
    };
    let mut text = format!(
        "\n## Earlier inputs\n\nAlone, the input is answered rightly. These come first, in the same process ({} in all; `issue.json` has each):\n\n",
        earlier.len()
    );
    for step in earlier.iter().take(SHOWN_EARLIER) {
        let word = |key: &str| code(step[key].as_str().unwrap_or_default());
        let bytes = code(&format!("0x{}", step["hex"].as_str().unwrap_or_default()));
        let _ = writeln!(text, "1. {} of {}: {bytes}", word("operations"), word("type"));
    }
    text
}

/// Every file, unless they are more than a tracker takes.
fn reproducer(files: &[(String, String)]) -> String {
    let mut text = String::from(
        "\n## With the library alone\n\n`sh reproducer/run.sh` builds this against the tested code, and runs it.\n",
    );
    if files.iter().map(|(_, contents)| contents.len()).sum::<usize>() > MAX_REPRODUCER_BYTES {
        return text + "\nIts files are too long to show here. Attach the folder `reproducer`.\n";
    }
    for (name, contents) in files {
        let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
        let language = if ending.chars().all(char::is_alphanumeric) { ending } else { "" };
        let _ = write!(
            text,
            "\n{}:\n\n{}",
            code(&format!("reproducer/{name}")),
            block(language, contents)
        );
    }
    text
}

pub(crate) fn render(issue: &Issue, evidence: &Evidence) -> String {
    let finding = &evidence.finding;
    let signature = &issue.signature;
    let mut text = format!(
        "# {} in {}: {}\n\n",
        signature.kind,
        code(signature.library()),
        code(&signature.cause)
    );
    let _ = writeln!(
        text,
        "Version {}, operation {}, type {}. Impact: {}.\n",
        code(&issue.codec_version),
        code(&signature.operation),
        code(&issue.type_name),
        issue.impact
    );
    let _ = writeln!(
        text,
        "- By the spec: {}\n- The library: {}",
        code(&finding.expected),
        code(&finding.actual)
    );
    if let Some(rule) = issue.rule.as_deref().and_then(Rule::from_name) {
        let _ = writeln!(text, "- The spec's rule: {} ({}).", rule.statement(), code(rule.name()));
    } else if let Some(path) = &issue.path {
        let _ = writeln!(text, "- The field: {}", code(path));
    }
    if let Some(field) = &issue.met_in {
        let _ = writeln!(text, "- First met in {}", code(field));
    }
    if let Some(place) = &issue.declared_at {
        let _ = writeln!(text, "- Declared at {}", code(&place.to_string()));
    }
    if !issue.fields.is_empty() {
        let fields: Vec<_> = issue.fields.iter().map(|field| code(field)).collect();
        let _ = writeln!(text, "- The fault needs these fields together: {}", fields.join(", "));
    }
    if let Some(preset) = &issue.preset {
        let _ = writeln!(text, "- The preset: {}", code(preset));
    }
    if let Some(fault) = issue.resembles.as_ref().filter(|fault| fault.is_own_code) {
        let listed = code(&format!("{} {}", fault.codec, fault.versions.join(", ")));
        let link = fault.link.as_deref().map_or(String::new(), |it| format!(" ({})", code(it)));
        let _ =
            writeln!(text, "- It matches a known fault of {listed}{link}: {}", code(&fault.reason));
    }
    if issue.unreproduced {
        text += "\nThis could not be repeated, alone or after the inputs that came before it.\n";
    }
    let _ = write!(text, "\n## Type\n\n{}", block("python", &finding.ty.ty.to_schema()));
    let length = finding.input.len();
    let shown = if length > SHOWN_BYTES {
        format!(", of which {SHOWN_BYTES} are shown")
    } else {
        String::new()
    };
    let _ = write!(
        text,
        "\n## Input\n\n{length} bytes{shown}.\n\n{}",
        block("text", &annotated(issue, evidence))
    );
    if let Some(probe) = &finding.probe {
        text += &beyond_the_input(probe);
    }
    if !evidence.reproducer.is_empty() {
        text += &reproducer(&evidence.reproducer);
    }
    text + "\nFound by sszdiff. `sszdiff replay <this folder>` shows it again.\n"
}
