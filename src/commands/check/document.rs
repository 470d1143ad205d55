//! What `check` says of one input, as JSON and as text.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};
use sszdiff_engine::Checked;
use sszdiff_reference::View;
use sszdiff_reporter::{KnownList, printable};
use sszdiff_schema::{Kind, NamedType, Type};

use crate::fits::{self, Fit};
use crate::output;

#[derive(Serialize)]
pub struct Document {
    #[serde(flatten)]
    pub members: Value,
    pub fits: Vec<Fit>,
    value: Option<ValidValue>,
}

/// Kept as SSZ, since a tree of JSON would take a hundred times the memory.
struct ValidValue {
    ty: Type,
    bytes: Vec<u8>,
}

impl Serialize for ValidValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        View::assume_valid(&self.ty, &self.bytes).serialize(serializer)
    }
}

impl Document {
    pub fn new(
        checked: &Checked,
        known: &KnownList,
        named: &NamedType,
        bytes: &[u8],
        with_value: bool,
    ) -> Self {
        let members = members_of(checked, known, named, bytes);
        let value = (with_value && members["valid"] == true)
            .then(|| ValidValue { ty: named.ty.clone(), bytes: bytes.into() });
        Self { members, fits: Vec::new(), value }
    }
}

fn members_of(checked: &Checked, known: &KnownList, named: &NamedType, bytes: &[u8]) -> Value {
    let ty = &named.ty;
    let verdict = View::new(ty, bytes);
    let view = verdict.as_ref().ok();
    let field_roots = match (ty.kind(), view) {
        (Kind::Container(container), Some(view)) => {
            let fields = container.fields.iter().zip(view.parts());
            fields.map(|(field, part)| (field.name.clone(), output::hex(&part.root()))).collect()
        }
        _ => Value::Null,
    };
    let violation = verdict.as_ref().err().map(|violation| {
        json!({"rule": violation.rule.name(), "path": violation.path(ty, bytes), "offset": violation.offset, "statement": violation.rule.statement(), "explanation": violation.explanation(ty, bytes)})
    });
    let mut codecs = Map::new();
    for codec in &checked.codecs {
        let answers = codec.answers.iter().map(|(operation, answer, agrees)| {
            let mut document = json!({"answer": answer, "agrees": agrees});
            if let Some((_, verdict)) =
                codec.verdicts.iter().find(|(judged, _)| judged == operation)
            {
                document["verdict"] = verdict.name().into();
                document["issue"] = verdict.signature().id().into();
            }
            (operation.name(), document)
        });
        codecs.insert(codec.name.clone(), json!({"agrees": codec.agrees, "version": codec.version, "operations": answers.collect::<Value>()}));
        if codec.has_allowed_refusal {
            codecs[&codec.name]["allowed_refusal"] = true.into();
        }
    }
    let findings = checked.findings.iter().map(|finding| {
        let signature = &finding.signature;
        let places = checked.places_of(signature);
        let fields: Vec<_> = places.filter_map(|place| Some(place.fields.first()?.to_string())).collect();
        json!({
            "id": signature.id(), "kind": signature.kind, "codec": signature.codec, "operation": signature.operation,
            "cause": signature.cause, "known": known.find(signature, &finding.codec_version).is_some(),
            "impact": known.impact(signature, &finding.codec_version), "fields": fields,
        })
    });
    json!({
        "type": named.name,
        "bytes": bytes.len(),
        "valid": view.is_some(),
        "root": view.map(|view| output::hex(&view.root())),
        "field_roots": field_roots,
        "violation": violation,
        "codecs": codecs,
        "findings": findings.collect::<Value>(),
        "wrong_answers": checked.wrong_answers,
    })
}

pub fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn members(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

pub fn show(Document { members: document, fits, value }: &Document) {
    let text = |value: &Value| printable(value.as_str().unwrap_or_default());
    let file = match (document["file"].as_str(), document["record"].as_u64()) {
        (Some(file), Some(record)) => format!("{}, value {record}: ", printable(file)),
        (Some(file), None) => format!("{}: ", printable(file)),
        (None, _) => String::new(),
    };
    say!("{file}{}, {} bytes", text(&document["type"]), document["bytes"]);
    let spec = match document["root"].as_str() {
        Some(root) => format!("valid, root {root}"),
        None => format!("invalid: {}", text(&document["violation"]["explanation"])),
    };
    say!("  {:<16} {spec}", "the spec");
    if let Some(hint) = fits::hint(fits) {
        say!("  {:<16} {hint}", "hint");
    }
    for (name, codec) in members(&document["codecs"]) {
        match codec["agrees"].as_bool() {
            None => say!("  {name:<16} unsupported"),
            Some(true) if codec["allowed_refusal"] == true => {
                say!("  {name:<16} refuses it, as a client may")
            }
            Some(true) => say!("  {name:<16} agrees"),
            Some(false) => {
                for (operation, answer) in
                    members(&codec["operations"]).filter(|(_, answer)| answer["agrees"] == false)
                {
                    let verdict = match answer["verdict"].as_str() {
                        Some("explained") => format!(" (explained by {})", text(&answer["issue"])),
                        Some("unreproduced") => " (unreproduced)".into(),
                        _ => String::new(),
                    };
                    say!(
                        "  {name:<16} DIVERGES in {operation}{verdict}: {}",
                        text(&answer["answer"])
                    );
                }
            }
        }
    }
    if let Some(value) = value {
        output::json(value);
    }
    for finding in list(&document["findings"]) {
        let state = if finding["known"] == true { "known" } else { "NEW" };
        say!(
            "  {state} {}-{}: {} {}",
            text(&finding["kind"]),
            text(&finding["id"]),
            text(&finding["codec"]),
            text(&finding["cause"])
        );
        for field in list(&finding["fields"]) {
            say!("    in {}", text(field));
        }
    }
}
