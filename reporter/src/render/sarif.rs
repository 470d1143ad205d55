//! SARIF 2.1.0. An issue's id is its fingerprint, so an alert lasts from run to run.

use serde_json::{Value, json};

use super::Report;
use crate::Kind;

/// In a SARIF message, brackets make links and braces make placeholders.
fn plain(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('[', "\\[")
        .replace(']', "\\]")
        .replace('{', "{{")
        .replace('}', "}}")
}

pub(super) fn document(report: &Report) -> Value {
    let results = report.faults().into_iter().map(|fault| {
        let signature = fault.signature;
        let file = fault.stored.map_or("findings.log".into(), |_| format!("issues/{}/input.bin", signature.folder_name()));
        let suppression = fault.known.then(|| json!({"kind": "external", "justification": "on the known list"}));
        json!({
            "ruleId": signature.kind,
            "level": if fault.known { "note" } else { "error" },
            "message": {"text": plain(&fault.summary())},
            "locations": [{"physicalLocation": {"artifactLocation": {"uri": file, "uriBaseId": "REPORT_DIR"}}}],
            "fingerprints": {"sszdiffIssue/v1": signature.id()},
            "partialFingerprints": {"sszdiffIssue/v1": signature.id()},
            "suppressions": Vec::from_iter(suppression),
            "properties": {"hits": fault.hits, "impact": fault.impact},
        })
    });
    let rules: Value = Kind::COUNTERS.iter().map(|(kind, _)| json!({"id": kind})).collect();
    let coverage = report.totals.codecs.iter().map(|(name, it)| (name, it.coverage.to_json()));
    let properties = json!({"coverage": coverage.collect::<Value>(), "wrong_answers": report.totals.wrong_answers(), "interrupted": report.is_interrupted()});
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": {"name": "sszdiff", "version": env!("CARGO_PKG_VERSION"), "rules": rules}}, "results": results.collect::<Value>(), "properties": properties}],
    })
}
