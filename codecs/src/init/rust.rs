//! The crate of a Rust checkout that has the consensus types, and the types that it exports.

use std::collections::{BTreeSet, HashSet, VecDeque};
use std::fs;
use std::path::Path;

use serde_json::Value;

use super::discovery::{Candidate, Discovery};
use crate::CodecError;
use crate::definition::without_casing;
use crate::setup::rust::locked_target;
use crate::setup::rust_client::declaration::{Declaration, parameters, required_parameters};
use crate::setup::rust_client::rustdoc::{Crates, Item};
use crate::setup::rust_client::{Cargo, Failure, Member, Package, Request, Workspace, files};
use crate::setup::tools::write_files;
use crate::sources::Search;

/// The usual name of the feature behind which a crate has its SSZ.
const SSZ_FEATURE: &str = "ssz";

/// `wanted` are the catalogue's names, without their forks and their casing.
pub(super) fn discover(
    dir: &Path,
    cache: &Path,
    wanted: &BTreeSet<String>,
) -> Result<Discovery, CodecError> {
    let mut unavailable: Vec<(String, String)> = Vec::new();
    loop {
        let leave_out: Vec<_> = unavailable.iter().map(|(name, _)| name.clone()).collect();
        match discover_without(&leave_out, dir, cache, wanted) {
            Ok(found) => return Ok(Discovery { unavailable, ..found }),
            Err(Failure::Unavailable { name, why }) if !leave_out.contains(&name) => {
                unavailable.push((name, why))
            }
            Err(failure) => return Err(failure.into()),
        }
    }
}

fn discover_without(
    leave_out: &[String],
    dir: &Path,
    cache: &Path,
    wanted: &BTreeSet<String>,
) -> Result<Discovery, Failure> {
    let cargo = Cargo::new(dir, leave_out)?;
    let workspace = Workspace::read(&cargo)?;
    let uses_ssz = |member: &Member| member.dependencies.iter().any(|name| name.contains("ssz"));
    let libraries = workspace.members.iter().filter(|(_, it)| it.has_library && uses_ssz(it));
    let within = libraries.filter(|(_, member)| member.folder.starts_with(dir));
    let mut ranked: Vec<_> =
        within.map(|(name, it)| (declared_in(&it.folder, wanted), name, it)).collect();
    ranked.sort_by_key(|(declared, ..)| std::cmp::Reverse(declared.len()));
    let Some(((declared, name, member), others)) = ranked.split_first() else {
        return Err(CodecError("no library of the workspace depends on an SSZ crate".into()).into());
    };
    let mut found = Discovery { package: name.to_string(), ..Discovery::default() };
    for (own, other, _) in others {
        let further = Vec::from_iter(own.difference(declared).map(String::as_str)).join(", ");
        if !further.is_empty() {
            let path = other.replace('-', "_");
            found.doubts.push(format!(
                "The crate {other} has types named {further}. If they are the spec's, give each its path under [names], as in \"{path}::MODULE::TYPE\"."
            ));
        }
    }
    let features = Vec::from_iter(member.features.contains(SSZ_FEATURE).then_some(SSZ_FEATURE));
    if !features.is_empty() {
        found.settings.insert("features".into(), features.clone().into());
    }
    eprintln!("compiling {name} and looking for its types");
    let (target, _lock) = locked_target(cache)?;
    let work = target.join("init");
    write_files(&work, &files())?;
    let request = Request { package: name, features, leave_out, ..Request::default() };
    let package = Package::resolve(&request, &workspace, &cargo, &work, &target)?;
    let crates = Crates::new(&package);
    let library = package.client_library();
    let root = crates.root(library)?.ok_or_else(|| CodecError(format!("{name} is no library")))?;
    let mut exports = Vec::new();
    for (path, item) in exported_types(library, &root) {
        // Reading another crate takes time, so only a type with a wanted name is followed there.
        let is_wanted = wanted.contains(&without_casing(last_name(&path)));
        let item = if is_wanted {
            crates.defined(&item)?
        } else {
            Some(item).filter(|it| !it.is_foreign())
        };
        exports.extend(
            item.filter(|it| is_wanted || it.inner("type_alias").is_null())
                .map(|item| (path, item)),
        );
    }
    let presets = ["mainnet", "minimal"].into_iter().filter_map(|preset| {
        let path =
            argument_named(preset, &exports, |item| required_parameters(item).first().copied())?;
        Some((preset.to_string(), path.into()))
    });
    let presets: toml::Table = presets.collect();
    let has_presets = presets.contains_key("mainnet");
    if has_presets {
        found.settings.insert("presets".into(), presets.into());
    }
    let blinded = argument_named("blinded", &exports, |item| parameters(item).get(1).copied());
    for (path, item) in &exports {
        let Some(declaration) = Declaration::of(item.clone(), &crates)? else { continue };
        let candidate = candidate(path, item, &declaration, has_presets);
        found.candidates.extend(blinded.as_ref().and_then(|it| blinded_form(&candidate, item, it)));
        found.candidates.push(candidate);
    }
    found.candidates.extend(
        root.all_structs()
            .iter()
            .map(|item| Candidate {
                name: item.name().into(),
                obstacle: Some(
                    "it is private, and is tested only within the types that hold it".into(),
                ),
                ..Candidate::default()
            })
            .filter(|private| exports.iter().all(|(_, item)| item.name() != private.name)),
    );
    Ok(found)
}

/// The wanted names that a crate's text declares. That is enough to tell which crate to build.
fn declared_in(folder: &Path, wanted: &BTreeSet<String>) -> BTreeSet<String> {
    let search = Search {
        folders: [folder.join("src")].into(),
        endings: vec![".rs".into()],
        ..Search::default()
    };
    let mut declared = BTreeSet::new();
    for source in search.paths().into_iter().filter_map(|path| fs::read_to_string(path).ok()) {
        let names = source
            .split("pub struct ")
            .skip(1)
            .filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next());
        declared
            .extend(names.filter(|name| wanted.contains(&without_casing(name))).map(String::from));
    }
    declared
}

fn last_name(path: &str) -> &str {
    path.rsplit("::").next().unwrap_or(path)
}

/// Each path by which another crate can name a type, the shortest first.
fn exported_types(library: &str, root: &Item) -> Vec<(String, Item)> {
    let mut types = Vec::new();
    let mut pending = VecDeque::from([(library.to_string(), root.clone())]);
    // Modules may export each other, and each other's items.
    let mut modules = HashSet::from([root.home().join("::")]);
    let mut visited = HashSet::new();
    while let Some((path, module)) = pending.pop_front() {
        if !visited.insert((path.clone(), module.home().join("::"))) {
            continue;
        }
        let (named, globs) = module.exports();
        globs.into_iter().for_each(|glob| pending.push_front((path.clone(), glob)));
        for (name, item) in named {
            let path = format!("{path}::{name}");
            if item.inner("module").is_null() {
                types.push((path, item));
            } else if modules.insert(item.home().join("::")) {
                pending.push_back((path, item));
            }
        }
    }
    types
}

/// The path of the type with `word` in its name that has a trait which most structs ask of one parameter.
fn argument_named(
    word: &str,
    exports: &[(String, Item)],
    parameter: fn(&Item) -> Option<&Value>,
) -> Option<String> {
    let bounds = exports
        .iter()
        .filter_map(|(_, item)| Some((item, parameter(item)?["type"]["bounds"].as_array()?)));
    let traits = bounds.flat_map(|(item, bounds)| {
        bounds.iter().map(|it| item.with_id(&it["trait_bound"]["trait"]["id"]))
    });
    let traits: Vec<_> =
        traits.filter(|it| !it.is_foreign()).map(|it| it.home().join("::")).collect();
    let uses = |item: &Item| -> usize {
        let own = item
            .implementations()
            .into_iter()
            .map(|it| it.with_id(&it.inner("impl")["trait"]["id"]).home().join("::"));
        own.map(|own| traits.iter().filter(|it| **it == own).count()).sum()
    };
    let named = exports
        .iter()
        .filter(|(_, item)| item.name().to_lowercase().contains(word) && uses(item) > 0);
    named.min_by_key(|(_, item)| std::cmp::Reverse(uses(item))).map(|(path, _)| path.clone())
}

fn candidate(path: &str, item: &Item, declaration: &Declaration, has_presets: bool) -> Candidate {
    let required = required_parameters(item);
    let takes_preset = has_presets && matches!(required[..], [only] if !only["type"].is_null());
    let obstacle = if !declaration.has_ssz_calls {
        Some("it has no SSZ calls")
    } else if !declaration.item.inner("enum").is_null() {
        Some("it is an enum, and none of its variants is a struct for this fork")
    } else if !required.is_empty() && !takes_preset {
        Some("it has parameters, whose values its path under [names] must give")
    } else {
        None
    };
    Candidate {
        path: if takes_preset { format!("{path}<{{preset}}>") } else { path.into() },
        name: last_name(path).into(),
        fields: declaration.fields.iter().map(|field| field.name.clone()).collect(),
        variants: variants_within(declaration),
        obstacle: obstacle.map(String::from),
    }
}

/// A client may have one struct for a block and its blinded form, with the payload as a second parameter.
fn blinded_form(full: &Candidate, item: &Item, payload: &str) -> Option<Candidate> {
    let path = full.path.strip_suffix('>').filter(|_| parameters(item).len() == 2)?;
    let (signed, rest) =
        full.name.strip_prefix("Signed").map_or(("", &*full.name), |rest| ("Signed", rest));
    let path = format!("{path}, {payload}<{{preset}}>>");
    Some(Candidate { path, name: format!("{signed}Blinded{rest}"), ..full.clone() })
}

/// The variants of the first enum among a struct's fields. Through it, the struct may serve several forks.
fn variants_within(declaration: &Declaration) -> Vec<String> {
    let mut types = declaration.fields.iter().flat_map(|field| &field.types);
    let Some(held) = types.find(|it| !it.inner("enum").is_null()) else { return Vec::new() };
    held.with_ids(&held.inner("enum")["variants"]).iter().map(|it| it.name().into()).collect()
}
