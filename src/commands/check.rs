use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use serde_json::{Map, Value, json};
use sszdiff_codecs::{Extend, Limits};
use sszdiff_engine::{Checked, Checker, Tagged, read_input};
use sszdiff_reference::View;
use sszdiff_reporter::{KnownList, printable};
use sszdiff_schema::{Kind, NamedType, text};

use super::Outcome;
use crate::options::{CodecChoice, Common, KnownChoice};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// A name or an expression. For a fuzz target's artifact, it can be left out
    #[arg(value_name = "TYPE")]
    ty: String,
    /// SSZ bytes; snappy if the name ends in .ssz_snappy; hex if it ends in .hex or .txt
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The input itself
    #[arg(long, conflicts_with = "files")]
    hex: Option<String>,
    /// Add a valid input's value, as canonical JSON
    #[arg(long)]
    value: bool,
    #[command(flatten)]
    codecs: CodecChoice,
    #[command(flatten)]
    known: KnownChoice,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let (catalogue, known) = (common.catalogue()?, args.known.load()?);
    let names_only_a_file = args.files.is_empty() && args.hex.is_none();
    ensure!(
        !names_only_a_file || Path::new(&args.ty).is_file(),
        "`{}` is no file; give a TYPE and then a FILE or --hex",
        args.ty
    );
    let chosen = if names_only_a_file { None } else { Some(catalogue.resolve(&args.ty)?) };
    let files = if names_only_a_file { vec![args.ty.clone().into()] } else { args.files.clone() };
    let mut judge = Judge { args, common, known, checker: None };
    let mut documents = Vec::new();
    if let (Some(hex), Some(named)) = (&args.hex, &chosen) {
        documents.push(judge.document(named, &text::parse_hex(hex).context("--hex")?)?);
    }
    for file in files {
        let bytes = read_input(&file)?;
        let tagged = Tagged::parse(&bytes)
            .and_then(|tagged| Some((catalogue.resolve(tagged.type_name).ok()?, tagged)));
        let mut found = match (&chosen, tagged) {
            (Some(named), Some((own, _))) if own.ty.structure() != named.ty.structure() => {
                bail!("{} is an artifact of {}, not of {}", file.display(), own.name, named.name)
            }
            (_, Some((named, tagged))) => vec![judge.document(&named, &tagged.ssz(&named))?],
            (Some(named), None) => vec![judge.document(named, &bytes)?],
            (None, None) => judge.on_every_type(&catalogue.all()?, &bytes)?,
        };
        found.iter_mut().for_each(|document| document["file"] = json!(file.to_string_lossy()));
        documents.extend(found);
    }
    let is_new = |finding: &Value| finding["known"] == false;
    let found = documents.iter().any(|document| list(&document["findings"]).any(is_new));
    match &documents[..] {
        [only] if common.json => output::json(only),
        _ if common.json => output::json(&documents.into()),
        _ => documents.iter().for_each(show),
    }
    Ok(Outcome::found_if(found))
}

struct Judge<'a> {
    args: &'a Args,
    common: &'a Common,
    known: KnownList,
    /// With the type that its codecs were opened for.
    checker: Option<(String, Checker)>,
}

impl Judge<'_> {
    fn open(&self, types: &[NamedType], extend: Extend) -> anyhow::Result<Checker> {
        let codecs = self.args.codecs.open_isolated(self.common, types, extend)?;
        Ok(Checker::new(&codecs, Limits::default())?.with_known(self.known.clone()))
    }

    fn document(&mut self, named: &NamedType, bytes: &[u8]) -> anyhow::Result<Value> {
        // The spec's answer should not wait for a build that no one asked for.
        let extend = if self.args.codecs.is_default() { Extend::Never } else { Extend::AllTypes };
        let opened = match self.checker.take().filter(|(name, _)| *name == named.name) {
            Some(opened) => opened,
            None => (named.name.clone(), self.open(std::slice::from_ref(named), extend)?),
        };
        let checked = self.checker.insert(opened).1.check_with_answers(named, bytes)?;
        Ok(document(&checked, &self.known, named, bytes, self.args.value))
    }

    /// An artifact of plain SSZ names no type. Each fault is shown on the first type that has it.
    fn on_every_type(&mut self, types: &[NamedType], bytes: &[u8]) -> anyhow::Result<Vec<Value>> {
        let (mut checker, mut seen, mut documents) =
            (self.open(types, Extend::Never)?, HashSet::new(), Vec::new());
        for named in types {
            let checked = checker.check_with_answers(named, bytes)?;
            let seen_before = seen.len();
            seen.extend(checked.findings.iter().map(|finding| finding.signature.clone()));
            if seen.len() > seen_before {
                documents.push(document(&checked, &self.known, named, bytes, self.args.value));
            }
        }
        note!(
            "The file names no type, so it was tried on {}. It shows {} faults.",
            types.len(),
            seen.len()
        );
        Ok(documents)
    }
}

fn document(
    checked: &Checked,
    known: &KnownList,
    named: &NamedType,
    bytes: &[u8],
    with_value: bool,
) -> Value {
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
        json!({"rule": violation.rule.name(), "path": violation.path(ty, bytes), "offset": violation.offset, "statement": violation.rule.statement()})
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
        "value": view.filter(|_| with_value).map(View::to_json),
        "codecs": codecs,
        "findings": findings.collect::<Value>(),
        "wrong_answers": checked.wrong_answers,
    })
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn members(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

fn show(document: &Value) {
    let text = |value: &Value| printable(value.as_str().unwrap_or_default());
    let file =
        document["file"].as_str().map_or(String::new(), |file| format!("{}: ", printable(file)));
    say!("{file}{}, {} bytes", text(&document["type"]), document["bytes"]);
    let violation = &document["violation"];
    let spec = match (text(&document["root"]), text(&violation["path"])) {
        (root, _) if !root.is_empty() => format!("valid, root {root}"),
        (_, path) => {
            let place = if path.is_empty() { String::new() } else { format!(" in {path}") };
            format!(
                "invalid: {} at byte {}{place}: {}",
                text(&violation["rule"]),
                violation["offset"],
                text(&violation["statement"])
            )
        }
    };
    say!("  {:<16} {spec}", "the spec");
    for (name, codec) in members(&document["codecs"]) {
        match codec["agrees"].as_bool() {
            None => say!("  {name:<16} unsupported"),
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
    if !document["value"].is_null() {
        say!("{:#}", document["value"]);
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
