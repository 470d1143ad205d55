//! The child for a client's manifest, and what it finds in the package.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use sszdiff_schema::{Catalogue, Preset};

use super::tools::{cannot_write, digest, write_files};
use super::{Installation, Language, builds, go, java, rust_client};
use crate::child::Launch;
use crate::client::{ClientLanguage, Expressions, Manifest};
use crate::{ChildCodec, Codec, CodecError, Limits, Operation, Operations};

/// Which of the catalogue's types a client has.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Matches {
    /// The names of those that it has.
    pub matched: Vec<String>,
    /// The names of those that were looked for in vain, by reason.
    pub lacked: BTreeMap<String, Vec<String>>,
    /// The cause of each difference between its definitions and the spec's.
    pub differences: BTreeSet<String>,
    /// The names of matched types that lack operations, by those operations and the reason.
    pub incomplete: BTreeMap<String, Vec<String>>,
    /// A message for each line of the manifest's `[names]` that has led to no type.
    pub unmatched_names: Vec<String>,
    /// Each `Container.field` that no name matches, with the client's field at its position.
    #[doc(hidden)]
    pub paired_by_position: BTreeSet<(String, String)>,
}

/// What an adapter is told of a client.
pub(super) fn description_of(
    client: &Manifest,
    version: &str,
    checkout: Option<&Path>,
    preset_name: &str,
) -> Result<Value, CodecError> {
    let symbols = client.symbols("mainnet")?;
    let expressions = symbols.keys().map(|name| (name, client.expressions_for(name, preset_name)));
    let expressions: BTreeMap<_, _> =
        expressions.filter(|it| it.1 != Expressions::default()).collect();
    Ok(json!({
        "name": client.name, "package": client.package, "calls": client.calls,
        "version": version, "checkout": checkout.map(Path::to_string_lossy),
        "symbols": symbols, "methods": client.methods, "json": client.json,
        "presets": client.presets, "preset_variable": client.preset_variable,
        "preset": (client.language == ClientLanguage::Rust).then_some(preset_name),
        "leave_out": client.leave_out, "tags": client.tags_for(preset_name), "expressions": expressions,
    }))
}

impl Installation {
    pub(super) fn client_child(
        &self,
        client: &Manifest,
        checkout: Option<&Path>,
        wanted_preset: &[String],
    ) -> Result<ChildCodec, CodecError> {
        let adapter = self.adapter()?;
        let preset = Preset::load_layers(client.preset_for(wanted_preset))
            .map_err(|error| CodecError(error.to_string()))?;
        let preset_name = preset.name();
        let description = description_of(client, self.reported_version(), checkout, preset_name)?;
        let built = self.client_build(client, checkout, &adapter, &description);
        let built = built.map_err(|cause| client.error(client.origin(), cause))?;
        let mut launch =
            Launch { words: vec![built.into(), preset_name.into()], ..Launch::default() };
        match self.recipe.language {
            Language::JavaScript => {
                let arguments = launch.words;
                launch = super::javascript::launch(self, &adapter, "client")?;
                launch.words.extend(arguments);
                let variable = client.preset_variable.iter();
                launch
                    .environment
                    .extend(variable.map(|it| (it.get_ref().clone(), preset_name.into())));
            }
            Language::Java => {
                let jar = launch.words.remove(0).into();
                let arguments = launch.words;
                launch = java::launch(jar, &client.class_path()?)?;
                launch.words.extend(arguments);
            }
            Language::Go => launch
                .words
                .push(json!(Catalogue::new(preset.clone()).constants()).to_string().into()),
            _ => {}
        }
        let mut child = self.start(launch, checkout)?;
        child.set_client(self.reported_version(), client.clone(), preset);
        Ok(child)
    }

    /// The compiled child or, for JavaScript, the description that its adapter reads.
    fn client_build(
        &self,
        client: &Manifest,
        checkout: Option<&Path>,
        adapter: &Path,
        description: &Value,
    ) -> Result<PathBuf, CodecError> {
        let builds = self.dir.join(builds::FOLDER).join(adapter.file_name().unwrap_or_default());
        let built = builds.join(digest([&*description.to_string(), &client.source]));
        let _lock = self.lock()?;
        if builds::is_whole(&built) {
            return Ok(built);
        }
        self.require_recorded_sources()?;
        let work = self.dir.join(builds::WORK_FOLDER);
        let partial = built.with_extension("partial");
        fs::create_dir_all(&builds).map_err(cannot_write(&builds))?;
        write_files(&work, &self.recipe.language.files())?;
        match self.recipe.language {
            Language::Go => go::build_client(self, description, checkout, &work, &partial)?,
            Language::Java => java::build(&client.class_path()?, description, &work, &partial)?,
            Language::RustClient => {
                let preset = description["preset"].as_str().unwrap_or_default();
                rust_client::build(self, client, preset, &work, &partial)?
            }
            _ => fs::write(&partial, description.to_string()).map_err(cannot_write(&partial))?,
        }
        fs::rename(&partial, &built).map_err(cannot_write(&built))?;
        builds::seal(&built)?;
        Ok(built)
    }
}

/// Asks a child for each type that its manifest looks for. It is an error if it has none.
pub(super) fn survey(client: &Manifest, child: &ChildCodec) -> Result<Matches, CodecError> {
    let wanted = client.symbols("mainnet")?;
    let all =
        client.catalogue(Preset::mainnet())?.all().map_err(|it| CodecError(it.to_string()))?;
    let mut session = child.session(Limits::default())?;
    let mut matches = Matches::default();
    for (named, id) in all.iter().filter(|named| wanted.contains_key(&named.name)).zip(0..) {
        if session.bind(id, named)?.is_empty() {
            let reason = session.reason_for_lacking(id, named).unwrap_or_default();
            matches.lacked.entry(reason).or_default().push(named.name.clone());
        } else {
            matches.matched.push(named.name.clone());
            matches.differences.extend(session.differences(id).into_iter().map(|it| it.cause));
            let own = session.client_type(id);
            matches.paired_by_position.extend(own.paired_by_position);
            let mut by_reason: BTreeMap<String, Operations> = BTreeMap::new();
            for (operation, reason) in own.lacks {
                let lacked = by_reason.entry(reason).or_default();
                *lacked = *lacked | Operations::of(&[operation]);
            }
            for (reason, lacked) in by_reason {
                let names = Vec::from_iter(lacked.iter().map(Operation::name)).join(", ");
                matches
                    .incomplete
                    .entry(format!("{names}, as {reason}"))
                    .or_default()
                    .push(named.name.clone());
            }
        }
    }
    matches.unmatched_names = client.unmatched_names(&matches.matched);
    if matches.matched.is_empty() {
        let first = wanted.get("phase0.Checkpoint").or(wanted.values().next());
        let example = first.and_then(|paths| paths.first()).map_or("", String::as_str);
        let reasons = Vec::from_iter(matches.lacked.keys().map(String::as_str)).join("; ");
        let package = client.package.get_ref();
        let cause = format!(
            "{package} has no type of the catalogue at these paths, such as `{example}`: {reasons}"
        );
        return Err(client.error(&client.types, cause));
    }
    Ok(matches)
}
