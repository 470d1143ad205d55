//! SARIF 2.1.0. An issue's id is its fingerprint, so an alert lasts from run to run.

use serde_json::{Value, json};

use super::{Fault, Report};
use crate::Kind;

/// In a SARIF message, brackets make links and braces make placeholders.
fn plain(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('[', "\\[")
        .replace(']', "\\]")
        .replace('{', "{{")
        .replace('}', "}}")
}

fn description(kind: Kind) -> &'static str {
    match kind {
        Kind::UnmarshalDiff => "A library accepts invalid bytes, or rejects valid ones",
        Kind::MarshalMismatch => "A library encodes a value otherwise than the spec",
        Kind::HtrMismatch => "A library computes a wrong hash tree root",
        Kind::StreamMismatch => "A library reads or writes a stream wrongly",
        Kind::ProofMismatch => "A library makes or judges a Merkle proof wrongly",
        Kind::Panic => "A library panics",
        Kind::Crash => "A library takes its process down",
        Kind::Timeout => "A library does not answer in time",
        Kind::Memory => "A library takes far more memory than its input warrants",
        Kind::DefinitionMismatch => "A client defines a type otherwise than the spec",
        Kind::JsonMismatch => "A library departs from the canonical JSON mapping",
        Kind::AccessMismatch => "A library reads, compares or sizes a value wrongly",
    }
}

fn rule(kind: Kind) -> Value {
    let description = description(kind);
    json!({
        "id": kind,
        "shortDescription": {"text": description},
        "fullDescription": {"text": format!("{description}. Unless a result says otherwise, its impact is `{}`.", kind.impact())},
        "help": {"text": "The README.md in the issue's folder has the input, both answers and a reproducer. `sszdiff replay` runs the folder again."},
    })
}

fn in_report(file: &str) -> Value {
    json!({"uri": file, "uriBaseId": "REPORT_DIR"})
}

fn as_uri(path: &str) -> String {
    let encoded = |byte: u8| match byte.is_ascii_alphanumeric() || b"/._-".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.bytes().map(encoded).collect()
}

fn result(fault: &Fault) -> Value {
    let signature = fault.signature;
    let (artifact, line) = match fault.stored.map(|stored| &stored.issue.declared_at) {
        Some(Some(place)) => {
            (json!({"uri": as_uri(&place.file), "uriBaseId": "%SRCROOT%"}), place.line)
        }
        Some(None) => (in_report(&format!("issues/{}/input.bin", signature.folder_name())), 1),
        None => (in_report("findings.log"), 1),
    };
    let suppression =
        fault.known.then(|| json!({"kind": "external", "justification": "on the known list"}));
    let region = json!({"startLine": line, "startColumn": 1, "endLine": line, "endColumn": 1});
    json!({
        "ruleId": signature.kind,
        "level": if fault.known { "note" } else { "error" },
        "message": {"text": plain(&fault.summary())},
        "locations": [{"physicalLocation": {"artifactLocation": artifact, "region": region}}],
        "fingerprints": {"sszdiffIssue/v1": signature.id()},
        // GitHub reads only the second.
        "partialFingerprints": {"sszdiffIssue/v1": signature.id(), "primaryLocationLineHash": signature.id()},
        "suppressions": Vec::from_iter(suppression),
        "properties": {"hits": fault.hits, "impact": fault.impact},
    })
}

pub(super) fn document(report: &Report) -> Value {
    // GitHub ignores `suppressions`, and would open an alert for a known issue among the results.
    let (known, new): (Vec<_>, Vec<_>) = report.faults().into_iter().partition(|fault| fault.known);
    let [known, results] = [known, new].map(|faults| faults.iter().map(result).collect::<Value>());
    let rules: Value = Kind::COUNTERS.iter().map(|(kind, _)| rule(*kind)).collect();
    let coverage = report.totals.codecs.iter().map(|(name, it)| (name, it.coverage.to_json()));
    let properties = json!({"coverage": coverage.collect::<Value>(), "wrong_answers": report.totals.wrong_answers(), "interrupted": report.is_interrupted(), "known_results": known});
    let shortfalls = report.shortfalls();
    let notice = |text: &String| json!({"level": "error", "message": {"text": plain(text)}});
    let invocation = json!({"executionSuccessful": shortfalls.is_empty(), "toolExecutionNotifications": shortfalls.iter().map(notice).collect::<Value>()});
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": {"name": "sszdiff", "version": env!("CARGO_PKG_VERSION"), "rules": rules}}, "invocations": [invocation], "results": results, "properties": properties}],
    })
}
