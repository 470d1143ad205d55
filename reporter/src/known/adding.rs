//! Writing the entries for an issue into a user's list.

use std::path::Path;

use serde::Deserialize;
use sszdiff_schema::{Catalogue, NamedType, Preset, text};
use toml::Spanned;

use super::{Example, KnownEntry, KnownList, LIST_FORMAT};
use crate::{Issue, Kind, ReportError, StoredIssue, write_atomically};

const MAX_EXAMPLE_BYTES: usize = 4096;
/// The first format that has scopes.
const FORMAT_WITH_SCOPES: u32 = 2;

impl KnownList {
    /// Appends to `file` the narrowest entries that hold every hit of `stored`, keeping what is
    /// there. A new file extends the shipped list. False if the file already covers the issue.
    pub fn add(
        file: &Path,
        stored: &StoredIssue,
        reason: &str,
        link: Option<&str>,
    ) -> Result<bool, ReportError> {
        let name = file.display().to_string();
        let mut source = match file.exists() {
            true => text::read(file, text::MAX_TEXT_BYTES)?,
            false => format!("format = {LIST_FORMAT}\nextends = \"shipped\"\n"),
        };
        let (issue, (ty, input)) = (&stored.issue, stored.input()?);
        if issue.signature.is_unreproduced() {
            return Err(ReportError(format!(
                "{} could not be repeated, so there is no fault for an entry to describe",
                stored.dir.display()
            )));
        }
        let list = Self::parse(&name, &source)?;
        let mut scopes = issue.seen.scopes(issue.signature.kind == Kind::DefinitionMismatch);
        scopes.retain(|scope| {
            !list.entries.iter().any(|entry| {
                entry.matches(&issue.signature, &issue.codec_version)
                    && (entry.scope.is_unlimited() || entry.scope == *scope || issue.known)
            })
        });
        let is_added = !scopes.is_empty();
        let example = example_of(issue, ty, &input);
        for scope in scopes {
            let format = if scope.presets.is_some() { LIST_FORMAT } else { FORMAT_WITH_SCOPES };
            let entry = KnownEntry {
                codec: issue.signature.library().into(),
                also: Vec::new(),
                versions: vec![issue.codec_version.clone()],
                kind: issue.signature.kind,
                operation: issue.signature.operation.clone(),
                cause: issue.signature.cause.clone(),
                reason: reason.into(),
                link: link.map(String::from),
                impact: None,
                example: example.clone().filter(|_| scope.admits_preset(issue.preset.as_deref())),
                scope,
            };
            let addition =
                toml::to_string_pretty(&Self { entries: vec![entry], ..Self::default() })
                    .map_err(ReportError::writing(file))?;
            source = format!(
                "{}\n\n{}",
                raised_to(format, &source).trim_end(),
                addition.replace("\n\n[known.", "\n[known.")
            );
        }
        Self::parse(&name, &source)?;
        // A list that is a link stays one.
        let target = file.canonicalize().unwrap_or(file.into());
        write_atomically(&target, source.as_bytes()).map(|()| is_added)
    }
}

/// `None` if the input is too large for a list that people read.
fn example_of(issue: &Issue, named: NamedType, input: &[u8]) -> Option<Example> {
    let probe = issue.probe.as_ref().map(ToString::to_string);
    if input.len() + probe.as_ref().map_or(0, String::len) / 2 > MAX_EXAMPLE_BYTES {
        return None;
    }
    let preset = issue.built_in_preset().filter(|name| *name != "mainnet");
    let catalogue = Catalogue::new(Preset::load_layers(preset.as_slice()).ok()?);
    let by_name = catalogue.resolve(&named.name);
    let needs_schema = !by_name.is_ok_and(|own| own.ty.structure() == named.ty.structure());
    Some(Example {
        schema: needs_schema.then(|| named.ty.to_schema()),
        type_name: named.name,
        preset: preset.map(String::from),
        at: None,
        repeat: None,
        hex: hex::encode(input),
        probe,
    })
}

/// An earlier release then asks to be upgraded, instead of stumbling over a key that it lacks.
fn raised_to(format: u32, source: &str) -> String {
    #[derive(Deserialize)]
    struct Head {
        format: Spanned<u32>,
    }
    let mut raised = source.to_string();
    match toml::from_str(source) {
        Ok(Head { format: stated }) => {
            raised.replace_range(stated.span(), &format.max(*stated.get_ref()).to_string())
        }
        Err(_) => raised.insert_str(0, &format!("format = {format}\n\n")),
    }
    raised
}
