//! `sszdiff check`: the spec's answer and each codec's, for given inputs.

mod document;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use document::{Document, list, show};
use serde_json::json;
use sszdiff_codecs::{Extend, Limits};
use sszdiff_engine::{Checker, Tagged};
use sszdiff_reporter::KnownList;
use sszdiff_schema::{Catalogue, NamedType, text};

use super::Outcome;
use crate::fits::Candidates;
use crate::input::InputChoice;
use crate::options::{CodecChoice, Common, KnownChoice, resolve};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// A name or an expression. For a fuzz target's artifact, it can be left out
    #[arg(value_name = "TYPE")]
    ty: String,
    /// SSZ bytes, unless the ending says otherwise, as .hex, .json, .yaml, .ssz_snappy, .era and .gz do. `-` is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The input itself
    #[arg(long, conflicts_with = "files")]
    hex: Option<String>,
    /// Add a valid input's value, as canonical JSON
    #[arg(long)]
    value: bool,
    #[command(flatten)]
    input: InputChoice,
    #[command(flatten)]
    codecs: CodecChoice,
    #[command(flatten)]
    known: KnownChoice,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let catalogue = common.catalogue()?;
    let known = args.known.load()?;
    let names_only_a_file = args.files.is_empty() && args.hex.is_none();
    ensure!(
        !names_only_a_file || args.ty == "-" || Path::new(&args.ty).is_file(),
        "`{}` is no file; give a TYPE and then a FILE or --hex",
        args.ty
    );
    let chosen = if names_only_a_file { None } else { Some(resolve(&catalogue, &args.ty)?) };
    let files = if names_only_a_file { vec![args.ty.clone().into()] } else { args.files.clone() };
    let mut judge =
        Judge { args, common, catalogue: &catalogue, known, checker: None, candidates: None };
    let mut documents = Vec::new();
    let mut found = false;
    let mut report = |document: Document| {
        found |= list(&document.members["findings"]).any(|finding| finding["known"] == false);
        if common.json { documents.push(document) } else { show(&document) }
    };
    if let (Some(hex), Some(named)) = (&args.hex, &chosen) {
        report(judge.document(named, &text::parse_hex(hex).context("--hex")?, None)?);
    }
    for file in files {
        args.input.for_each_value(&file, chosen.as_ref(), &catalogue, |(record, value)| {
            let named = value.of_other_fork.as_ref().or(chosen.as_ref());
            for mut document in judge.documents(&file, named, &value.bytes)? {
                document.members["file"] = json!(file.to_string_lossy());
                document.members["record"] = json!(record);
                document.members["looks_like"] = json!(value.looks_like);
                report(document);
            }
            Ok(())
        })?;
    }
    match &documents[..] {
        [only] => output::json(only),
        _ if common.json => output::json(&documents),
        _ => {}
    }
    Ok(Outcome::found_if(found))
}

struct Judge<'a> {
    args: &'a Args,
    common: &'a Common,
    catalogue: &'a Catalogue,
    known: KnownList,
    /// With the type that its codecs were opened for.
    checker: Option<(String, Checker)>,
    /// Listed when the first input is invalid.
    candidates: Option<Candidates>,
}

impl Judge<'_> {
    /// A fuzz target's artifact may name its type.
    fn documents(
        &mut self,
        file: &Path,
        chosen: Option<&NamedType>,
        bytes: &[u8],
    ) -> anyhow::Result<Vec<Document>> {
        let tagged = Tagged::parse(bytes)
            .and_then(|tagged| Some((self.catalogue.resolve(tagged.type_name).ok()?, tagged)));
        match (chosen, tagged) {
            (Some(named), Some((own, _))) if own.ty.structure() != named.ty.structure() => {
                bail!("{} is an artifact of {}, not of {}", file.display(), own.name, named.name)
            }
            (_, Some((named, tagged))) => {
                let probe = tagged.probe(&named);
                Ok(vec![self.document(&named, &tagged.ssz(&named), probe.as_ref())?])
            }
            (Some(named), None) => Ok(vec![self.document(named, bytes, None)?]),
            (None, None) => self.on_every_type(&self.catalogue.all()?, bytes),
        }
    }

    fn open(&self, types: &[NamedType], extend: Extend) -> anyhow::Result<Checker> {
        let codecs = self.args.codecs.open_isolated(self.common, types, extend)?;
        Ok(Checker::new(&codecs, Limits::default())?.with_known(self.known.clone()))
    }

    fn document(
        &mut self,
        named: &NamedType,
        bytes: &[u8],
        probe: Option<&serde_json::Value>,
    ) -> anyhow::Result<Document> {
        // The spec's answer should not wait for a build that no one asked for.
        let extend = if self.args.codecs.is_default() { Extend::Never } else { Extend::AllTypes };
        let opened = match self.checker.take().filter(|(name, _)| *name == named.name) {
            Some(opened) => opened,
            None => (named.name.clone(), self.open(std::slice::from_ref(named), extend)?),
        };
        let checked = self.checker.insert(opened).1.probe_with_answers(named, bytes, probe)?;
        let mut document = Document::new(&checked, &self.known, named, bytes, self.args.value);
        if document.members["valid"] == false {
            let candidates = self.candidates.get_or_insert_with(|| Candidates::of(self.catalogue));
            document.fits = candidates.fitting(named, bytes);
        }
        Ok(document)
    }

    /// An artifact of plain SSZ names no type. Each fault is shown on the first type that has it.
    fn on_every_type(
        &mut self,
        types: &[NamedType],
        bytes: &[u8],
    ) -> anyhow::Result<Vec<Document>> {
        let mut checker = self.open(types, Extend::Never)?;
        let mut seen = HashSet::new();
        let mut documents = Vec::new();
        for named in types {
            let checked = checker.check_with_answers(named, bytes)?;
            let seen_before = seen.len();
            seen.extend(checked.findings.iter().map(|finding| finding.signature.clone()));
            if seen.len() > seen_before {
                documents.push(Document::new(&checked, &self.known, named, bytes, self.args.value));
            }
        }
        note!(
            "The file names no type, so it was tried on {}. It shows {}.",
            output::counted(types.len() as u64, "type"),
            output::counted(seen.len() as u64, "fault")
        );
        Ok(documents)
    }
}
