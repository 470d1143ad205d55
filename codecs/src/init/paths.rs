//! The `types` and `[names]` that lead to the chosen types, and to no others.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::discovery::Candidate;
use super::matching::{Matching, stem_and_fork};
use crate::client::split_name;
use crate::definition::without_casing;

/// The last place of `word` in `text`, in any case, replaced by what `with` makes of it.
fn replace_last(text: &str, word: &str, with: fn(&str) -> &str) -> Option<String> {
    let start = text.to_ascii_lowercase().rfind(&word.to_ascii_lowercase())?;
    let end = start + word.len();
    Some([&text[..start], with(&text[start..end]), &text[end..]].concat())
}

/// A candidate's path with placeholders, if it has the name `bare` in it.
fn pattern_of(candidate: &Candidate, bare: &str) -> Option<String> {
    let (stem, fork) = stem_and_fork(candidate);
    let named = replace_last(&candidate.path, bare, |_| "{name}")
        .filter(|_| stem == without_casing(bare))?;
    let placeholder: fn(&str) -> &str =
        |found| if found.starts_with(char::is_uppercase) { "{Fork}" } else { "{fork}" };
    fork.map_or(Some(named.clone()), |fork| replace_last(&named, fork, placeholder))
}

/// The patterns that several types fit, with those first that tell most.
pub(super) fn patterns(matching: &Matching) -> Vec<String> {
    let mut uses: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
    for (name, candidate) in &matching.chosen {
        let (fork, bare) = split_name(name);
        // A type of a schema is not looked for at a path with a fork.
        let pattern = pattern_of(candidate, bare)
            .filter(|it| !fork.is_empty() || !it.to_lowercase().contains("{fork}"));
        if let Some(pattern) = pattern {
            uses.entry(pattern).or_default().insert(&candidate.path);
        }
    }
    let least = if uses.values().any(|paths| paths.len() > 1) { 2 } else { 1 };
    let mut patterns: Vec<_> = uses.into_iter().filter(|(_, paths)| paths.len() >= least).collect();
    patterns.sort_by_key(|(pattern, paths)| {
        let has_fork = pattern.to_lowercase().contains("{fork}");
        (!has_fork, !pattern.contains("{name}Base"), Reverse(paths.len()))
    });
    patterns.into_iter().map(|(pattern, _)| pattern).collect()
}

/// The lines of `[names]` for types that are at one of the `patterns` under another name.
pub(super) fn other_names(matching: &Matching, patterns: &[String]) -> BTreeMap<String, String> {
    let lines = matching.chosen.iter().filter_map(|(name, candidate)| {
        let (bare, own) = (split_name(name).1, &candidate.name);
        let is_other = without_casing(own) != without_casing(bare);
        let fits = pattern_of(candidate, own).is_some_and(|pattern| patterns.contains(&pattern));
        (is_other && fits).then(|| (bare.into(), own.clone()))
    });
    lines.collect()
}

/// The lines of `[names]` that one fork needs, where `symbols` are the paths that would be tried without them.
pub(super) fn corrections(
    fork: &str,
    symbols: &BTreeMap<String, Vec<String>>,
    matching: &Matching,
    candidates: &[Candidate],
    normalised: impl Fn(&str) -> String,
) -> BTreeMap<String, String> {
    let existing: BTreeSet<_> = candidates.iter().map(|it| normalised(&it.path)).collect();
    let of_fork = symbols.iter().filter(|(name, _)| split_name(name).0 == fork);
    let lines = of_fork.filter_map(|(name, paths)| {
        let reached =
            paths.iter().map(|path| normalised(path)).find(|path| existing.contains(path));
        let chosen = matching.chosen.get(&**name).map(|candidate| &*candidate.path);
        (reached != chosen.map(&normalised))
            .then(|| (name.clone(), chosen.unwrap_or_default().into()))
    });
    lines.collect()
}
