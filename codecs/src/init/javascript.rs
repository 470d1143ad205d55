//! Finding the package of a JavaScript checkout that exports its SSZ types.

use std::path::Path;

use super::discovery::{Candidate, Discovery};
use crate::CodecError;
use crate::setup::RECIPES;
use crate::setup::javascript::exports::{ExportedType, Exports, Importer};
use crate::setup::javascript::workspace::{Package, Workspace};

const LIBRARY: &str = "@chainsafe/ssz";
/// A variable with one of these in its name is tried as the one that chooses the preset.
const WORDS_FOR_PRESET: [&str; 4] = ["PRESET", "SPEC", "CONFIG", "NETWORK"];

pub(super) fn discover(dir: &Path, cache: &Path) -> Result<Discovery, CodecError> {
    let dir = &dir.canonicalize().unwrap_or(dir.into());
    let workspace = Workspace::around(dir)?;
    let mut doubts = Vec::new();
    let mut failures = Vec::new();
    let mut found = Vec::new();
    for name in likely_packages(&workspace, dir) {
        // Each importer holds a lock on the same folder, so none is kept.
        let importer = Importer::new(cache, dir, name)?;
        match importer.exports(None) {
            Ok(exports) if exports.types.is_empty() => {}
            Ok(exports) => found.push((name, preset_variable(&importer, &exports), exports)),
            Err(cause) => failures.push(format!("{name} cannot be imported: {cause}")),
        }
    }
    let own_count = |exports: &Exports| exports.types.iter().filter(|it| !it.is_alias).count();
    found.sort_by_key(|(.., exports)| std::cmp::Reverse(own_count(exports)));
    let mut found = found.into_iter();
    let Some((package, variable, exports)) = found.next() else {
        if failures.is_empty() {
            failures.push(format!("none of its packages exports a type of {LIBRARY}"));
        }
        return Err(CodecError(failures.join("\n")));
    };
    doubts.extend(failures.iter().map(|it| it.lines().take(2).collect::<Vec<_>>().join(" ")));
    doubts.extend(found.map(|(other, ..)| {
        format!("{other} exports types too. A path such as \"{other}:{{name}}\" reaches them.")
    }));
    let mut settings = toml::Table::new();
    // The known faults of a shipped client go by its release.
    let own = workspace.packages.iter().find(|it| it.name() == Some(package));
    if let Some(version) = own.and_then(|it| it.manifest["version"].as_str())
        && RECIPES.iter().any(|recipe| recipe.package == package)
    {
        settings.insert("version".into(), version.into());
    }
    match variable {
        Some(variable) => drop(settings.insert("preset_variable".into(), variable.into())),
        None => doubts.push(
            "No environment variable was found to choose the preset. If one does, name it in `preset_variable`.".into(),
        ),
    }
    doubts.push(
        "The types are called on plain values. For tree views, add calls = \"views\".".into(),
    );
    let candidate = |ExportedType { path, fields, .. }| Candidate {
        name: path.rsplit(['.', ':']).next().unwrap_or_default().into(),
        path,
        fields,
        ..Candidate::default()
    };
    let candidates = exports.types.into_iter().map(candidate).collect();
    Ok(Discovery { package: package.into(), settings, candidates, doubts, ..Discovery::default() })
}

/// Those within `dir` that depend on the library, or else the package in `dir` itself. To import a
/// package with a command may start that command, so it is tried only if there is no other.
fn likely_packages<'a>(workspace: &'a Workspace, dir: &Path) -> Vec<&'a str> {
    let uses_library = |it: &Package| it.dependencies().any(|(name, _)| name == LIBRARY);
    let tiers: [&dyn Fn(&Package) -> bool; 3] =
        [&|it| uses_library(it) && it.manifest["bin"].is_null(), &uses_library, &|it| {
            it.folder == dir
        }];
    let within = workspace.packages.iter().filter(|it| it.folder.starts_with(dir));
    let names = |tier: &dyn Fn(&Package) -> bool| {
        Vec::from_iter(within.clone().filter(|it| tier(it)).filter_map(Package::name))
    };
    tiers.into_iter().map(names).find(|names| !names.is_empty()).unwrap_or_default()
}

/// A variable that the package reads, and with which `minimal` gives other definitions than `mainnet`.
fn preset_variable(importer: &Importer, exports: &Exports) -> Option<String> {
    let is_likely = |name: &&String| WORDS_FOR_PRESET.iter().any(|word| name.contains(word));
    let chooses = |name: &&String| {
        let digest = |preset| importer.exports(Some((name, preset))).ok().map(|it| it.digest);
        matches!((digest("mainnet"), digest("minimal")), (Some(first), Some(second)) if first != second)
    };
    exports.variables.iter().filter(is_likely).find(chooses).cloned()
}
