//! `sszdiff init`: a manifest from a checkout.

mod discovery;
mod go;
mod java;
mod javascript;
mod matching;
mod paths;
mod rust;
#[cfg(test)]
mod tests;
mod text;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use discovery::Discovery;
use matching::Matching;
use sszdiff_schema::{Catalogue, NamedType, Preset};

use crate::client::{DEFAULT_CLASS_PATH, class_path};
use crate::client::{Manifest, split_name};
use crate::definition::without_casing;
use crate::setup::RECIPES;
use crate::{CodecError, Matches};

/// Each language, with the files that mark a checkout of it.
const LANGUAGES: [(&str, &[&str]); 4] = [
    ("rust", &["Cargo.toml"]),
    ("go", &["go.mod", "go.work"]),
    ("javascript", &["package.json"]),
    ("java", &[JARS]),
];
const JARS: &str = "lib/*.jar";
/// The family of the catalogue that a manifest does not look for by default.
const SSV: &str = "ssv";
/// So many of a family's names show that a client has that family. Fewer may be chance.
const MIN_NAMES_OF_A_FAMILY: usize = 3;

/// A manifest that is not written yet.
#[doc(hidden)]
#[derive(Default)]
pub struct Draft {
    /// Where it is to be written.
    pub file: PathBuf,
    /// The keys that every manifest starts with, in order.
    head: Vec<(&'static str, toml::Value)>,
    patterns: Vec<String>,
    settings: toml::Table,
    names: BTreeMap<String, String>,
    fields: BTreeMap<String, String>,
    only: BTreeMap<String, String>,
    /// Each name for `leave_out` that a build here needs, and why.
    pub unavailable: Vec<(String, String)>,
    /// What the user should check.
    pub doubts: Vec<String>,
    /// By the catalogue's name, the path of a type with the same fields.
    pub suggestions: BTreeMap<String, String>,
    /// The names of the types that are not matched, by reason.
    pub unmatched: BTreeMap<String, Vec<String>>,
    /// For the names that no path leads to, the reason where a type came close.
    reasons: BTreeMap<String, String>,
}

fn has_mark(dir: &Path, mark: &str) -> bool {
    match mark {
        JARS => class_path(dir, &[DEFAULT_CLASS_PATH]).is_ok(),
        file => dir.join(file).is_file(),
    }
}

fn error(cause: impl ToString) -> CodecError {
    CodecError(cause.to_string())
}

/// `path` as a manifest in `folder` names it. Both are canonical.
fn relative(path: &Path, folder: &Path) -> String {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(path.components().skip(shared)).collect();
    if way.as_os_str().is_empty() { ".".into() } else { way.to_string_lossy().into() }
}

/// A shipped client's name for a checkout of that client, whose known faults then apply. Else the folder's.
fn codec_name(dir: &Path, package: &str) -> String {
    let mut clients = RECIPES.iter().filter(|recipe| recipe.client.is_some());
    if let Some(shipped) = clients.find(|recipe| recipe.package == package) {
        return shipped.name.clone();
    }
    let folder = dir.file_name().unwrap_or_default().to_string_lossy();
    let words = folder.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("-");
    let is_taken =
        name.is_empty() || name == "all" || RECIPES.iter().any(|recipe| recipe.name == name);
    if is_taken { format!("my-{name}").trim_end_matches('-').into() } else { name }
}

/// The patterns for `catalogue`, unless the client has only the forks' types.
fn families(matching: &Matching) -> Option<String> {
    let count = |is_ssv: bool| {
        let names = matching.chosen.keys().map(|name| split_name(name));
        names
            .filter(|(prefix, _)| (*prefix == SSV) == is_ssv)
            .map(|(_, bare)| bare)
            .collect::<BTreeSet<_>>()
            .len()
    };
    let forks = Catalogue::forks().filter(|_| count(false) > 0);
    let patterns: Vec<_> =
        [SSV].into_iter().chain(forks).map(|prefix| format!("{prefix}.*")).collect();
    (count(true) >= MIN_NAMES_OF_A_FAMILY || count(true) > count(false)).then(|| patterns.join(","))
}

impl Draft {
    pub(crate) fn of(
        dir: &Path,
        file: &Path,
        schemas: &[PathBuf],
        cache: &Path,
    ) -> Result<Self, CodecError> {
        let canonical = |path: &Path| {
            path.canonicalize().map_err(|it| error(format!("cannot read {}: {it}", path.display())))
        };
        let dir = &canonical(dir)?;
        let schemas = schemas.iter().map(|it| canonical(it)).collect::<Result<Vec<_>, _>>()?;
        let home = canonical(&file.with_file_name("."))?;
        let catalogue = Catalogue::load(Preset::mainnet(), &schemas).map_err(error)?;
        let built_in = Vec::from_iter(Catalogue::forks().chain([SSV]).map(|it| format!("{it}.*")));
        let wanted = if schemas.is_empty() {
            catalogue.select(&built_in.join(","))
        } else {
            catalogue.user_types()
        };
        let wanted = wanted.map_err(error)?;
        let mut failures = Vec::new();
        for (language, _) in
            LANGUAGES.iter().filter(|(_, marks)| marks.iter().any(|it| has_mark(dir, it)))
        {
            let found = match *language {
                "go" => go::discover(dir, cache),
                "rust" => rust::discover(
                    dir,
                    cache,
                    &wanted.iter().map(|it| without_casing(split_name(&it.name).1)).collect(),
                ),
                "java" => java::discover(dir, cache),
                _ => javascript::discover(dir, cache),
            };
            let drafted = found.and_then(|found| {
                let mut head = vec![
                    ("name", codec_name(dir, &found.package).into()),
                    ("language", (*language).into()),
                    ("package", found.package.clone().into()),
                    ("checkout", relative(dir, &home).into()),
                ];
                let schemas: Vec<_> =
                    schemas.iter().map(|schema| relative(schema, &home)).collect();
                head.extend((!schemas.is_empty()).then(|| ("schema", schemas.into())));
                Self { file: file.into(), head, ..Self::default() }.with(
                    found,
                    wanted.clone(),
                    *language == "rust",
                )
            });
            match drafted {
                Ok(draft) => return Ok(draft),
                Err(cause) => failures.push(format!("as a {language} checkout: {cause}")),
            }
        }
        if failures.is_empty() {
            let marks =
                Vec::from_iter(LANGUAGES.iter().flat_map(|(_, marks)| *marks).copied()).join(", ");
            return Err(error(format!(
                "{} has none of {marks}; name the top folder of a checkout, or of a built Teku",
                dir.display()
            )));
        }
        Err(error(format!("cannot read {} {}", dir.display(), failures.join("\nnor "))))
    }

    /// Only in Rust does the case of a path's letters matter.
    fn with(
        mut self,
        found: Discovery,
        mut wanted: Vec<NamedType>,
        has_case: bool,
    ) -> Result<Self, CodecError> {
        let Discovery { package, settings, candidates, unavailable, doubts } = found;
        match families(&Matching::of(&wanted, &candidates)) {
            Some(patterns) => {
                wanted = Catalogue::new(Preset::mainnet()).select(&patterns).map_err(error)?;
                self.head.push(("catalogue", patterns.into()));
            }
            None => wanted.retain(|named| split_name(&named.name).0 != SSV),
        }
        let matching = Matching::of(&wanted, &candidates);
        if matching.chosen.is_empty() {
            return Err(error(format!(
                "no type of {package} has a name of the catalogue's. If the client follows another spec, give that with --schema"
            )));
        }
        let owned = |(name, text): (&&str, &str)| (name.to_string(), text.to_string());
        let patterns = paths::patterns(&matching);
        let mut draft = Self {
            names: paths::other_names(&matching, &patterns),
            patterns,
            doubts: doubts.into_iter().chain(matching.doubts.iter().cloned()).collect(),
            suggestions: matching
                .suggestions
                .iter()
                .map(|(name, path)| owned((name, path)))
                .collect(),
            reasons: matching.reasons.iter().map(|(name, reason)| owned((name, reason))).collect(),
            settings,
            unavailable,
            ..self
        };
        let preset = draft
            .settings
            .get("presets")
            .and_then(|it| it.get("mainnet")?.as_str())
            .unwrap_or_default()
            .to_string();
        let normalised = |path: &str| match has_case {
            true => path.replace("{preset}", &preset),
            false => path.to_lowercase(),
        };
        // A line for one fork also holds for the later forks that leave the type unchanged.
        let mut forks: Vec<_> = wanted.iter().map(|named| split_name(&named.name).0).collect();
        forks.dedup();
        for fork in forks {
            let symbols = draft.manifest()?.symbols("mainnet")?;
            draft.names.extend(paths::corrections(
                fork,
                &symbols,
                &matching,
                &candidates,
                normalised,
            ));
        }
        Ok(draft)
    }

    pub(crate) fn manifest(&self) -> Result<Manifest, CodecError> {
        Manifest::parse(&self.file, &self.text_for_here(), &[])
    }

    /// Enters what the built client says. `points` are the fields that take only BLS points.
    pub fn learn(&mut self, matches: &Matches, points: Vec<String>) {
        self.only = points.into_iter().map(|field| (field, "points".into())).collect();
        self.fields = renamed_fields(&matches.paired_by_position);
        for (reason, names) in &matches.lacked {
            for name in names {
                let reason = self.reasons.get(name).unwrap_or(reason);
                self.unmatched.entry(reason.clone()).or_default().push(name.clone());
            }
        }
        // A line that leads to no type would be an error of `test`.
        let is_matched =
            |key: &String| matches.matched.iter().any(|it| it == key || split_name(it).1 == key);
        self.names
            .iter_mut()
            .filter(|(key, _)| !is_matched(key))
            .for_each(|(_, path)| path.clear());
    }
}

/// Pairs that were made by position. Where a name is a part of another, that outranks the position.
fn renamed_fields(pairs: &BTreeSet<(String, String)>) -> BTreeMap<String, String> {
    let renamed = pairs.iter().map(|(key, at_position)| {
        let (container, field) = split_name(key);
        let field = without_casing(field);
        let own =
            pairs.iter().filter(|(other, _)| split_name(other).0 == container).map(|(_, own)| own);
        let is_akin = |own: &&String| {
            field.contains(&without_casing(own)) || without_casing(own).contains(&field)
        };
        let akin: Vec<_> = own.filter(is_akin).collect();
        (key.clone(), if let [only] = akin[..] { only.clone() } else { at_position.clone() })
    });
    renamed.collect()
}
