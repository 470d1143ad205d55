//! Which of a client's types stands for which of the catalogue's.
//!
//! Names decide. Fields only choose among a name's forms, or suggest a type, since a type with a
//! faulty field must not drop out.

use std::collections::{BTreeMap, BTreeSet};

use sszdiff_schema::{Catalogue, Kind, NamedType};

use super::discovery::Candidate;
use crate::client::split_name;
use crate::definition::without_casing;

/// What clients with a type for each fork call the first.
const FIRST_FORM: &str = "base";

#[derive(Default)]
pub(super) struct Matching<'a> {
    /// By the catalogue's name.
    pub chosen: BTreeMap<&'a str, &'a Candidate>,
    /// For names that are not matched, the true reason where a type came close.
    pub reasons: BTreeMap<&'a str, String>,
    /// For names that are not matched, the path of a type with the same fields.
    pub suggestions: BTreeMap<&'a str, &'a str>,
    pub doubts: BTreeSet<String>,
}

/// The consecutive forks in which a name has one structure.
type Form<'f, 'a> = &'f [&'a NamedType];

/// A candidate's name without its fork and its casing, and that fork.
pub(super) fn stem_and_fork(candidate: &Candidate) -> (String, Option<&'static str>) {
    let name = without_casing(&candidate.name);
    let in_name = Catalogue::forks().find_map(|fork| {
        let stem = name.strip_suffix(fork).or(name.strip_prefix(fork))?;
        Some((stem.into(), Some(fork)))
    });
    in_name.unwrap_or_else(|| {
        let mut words = candidate.path.rsplit(|c: char| !c.is_alphanumeric());
        let fork =
            words.find_map(|word| Catalogue::forks().find(|fork| word.eq_ignore_ascii_case(fork)));
        (name.strip_suffix(FIRST_FORM).unwrap_or(&name).into(), fork)
    })
}

fn fork_of(named: &NamedType) -> &str {
    split_name(&named.name).0
}

/// How many field names only one of the two has, and how many both have.
fn field_counts(named: &NamedType, candidate: &Candidate) -> (usize, usize) {
    let Kind::Container(container) = named.ty.kind() else { return (candidate.fields.len(), 0) };
    let spec: BTreeSet<_> = container.fields.iter().map(|it| without_casing(&it.name)).collect();
    let own: BTreeSet<_> = candidate.fields.iter().map(|it| without_casing(it)).collect();
    (spec.symmetric_difference(&own).count(), spec.intersection(&own).count())
}

fn has_same_fields(forks: &[&NamedType], candidate: &Candidate) -> bool {
    forks.iter().any(|named| matches!(field_counts(named, candidate), (0, 1..)))
}

impl<'a> Matching<'a> {
    pub fn of(wanted: &'a [NamedType], candidates: &'a [Candidate]) -> Self {
        let mut by_name: BTreeMap<String, Vec<&NamedType>> = BTreeMap::new();
        for named in wanted {
            by_name.entry(without_casing(split_name(&named.name).1)).or_default().push(named);
        }
        let read: Vec<_> = candidates.iter().map(|it| (it, stem_and_fork(it))).collect();
        let strangers = read
            .iter()
            .filter(|(it, (stem, _))| !by_name.contains_key(stem) && it.obstacle.is_none());
        let strangers: Vec<_> = strangers.collect();
        let mut matching = Self::default();
        for (name, forks) in &by_name {
            let mut own: Vec<_> = read.iter().filter(|(_, (stem, _))| stem == name).collect();
            let alike = strangers.iter().copied().filter(|(it, _)| has_same_fields(forks, it));
            if own.is_empty() {
                // `Bootstrap` for `LightClientBootstrap`, where the fields bear that out.
                own.extend(
                    alike
                        .clone()
                        .filter(|(_, (stem, _))| name.starts_with(stem) || name.ends_with(stem)),
                );
                let bare = split_name(&forks[0].name).1;
                matching.doubts.extend(own.first().map(|(it, _)| {
                    format!(
                        "{} is taken for {bare}, by a part of its name and by its fields.",
                        it.name
                    )
                }));
            }
            let own: Vec<_> = own.into_iter().map(|(it, (_, fork))| (*it, *fork)).collect();
            matching.choose(forks, &own);
            let shared_start =
                |stem: &str| stem.chars().zip(name.chars()).take_while(|(a, b)| a == b).count();
            let nearest = alike
                .filter(|_| own.is_empty())
                .min_by_key(|(_, (stem, _))| name.len() - shared_start(stem));
            // Many types have only a message and a signature, and a wrapper has its inner type's fields.
            let has_telling_fields = |it: &Candidate| {
                let mut named = read.iter().filter(|(_, (stem, _))| by_name.contains_key(stem));
                it.fields.len() > 2 && named.all(|(other, _)| other.fields != it.fields)
            };
            if let Some((it, (stem, _))) = nearest
                && (has_telling_fields(it) || 2 * shared_start(stem) > name.len())
            {
                matching.suggestions.insert(&forks[0].name, &it.path);
            }
        }
        matching
    }

    /// `forks` are the catalogue's types of one name, and `own` the client's, each with its fork.
    fn choose(&mut self, forks: &[&'a NamedType], own: &[(&'a Candidate, Option<&str>)]) {
        let forms: Vec<Form> =
            forks.chunk_by(|a, b| a.ty.structure() == b.ty.structure()).collect();
        let usable = || own.iter().filter(|(candidate, _)| candidate.obstacle.is_none());
        for form in &forms {
            let mut latest = None;
            for named in *form {
                latest = usable().find(|(_, fork)| *fork == Some(fork_of(named))).or(latest);
                self.chosen.extend(latest.map(|(candidate, _)| (&*named.name, *candidate)));
            }
        }
        let has_forks = !fork_of(forks[0]).is_empty();
        for (candidate, _) in usable().filter(|(_, fork)| fork.is_none() || !has_forks) {
            for form in forms_for(candidate, &forms) {
                let free = form.iter().take_while(|named| !self.chosen.contains_key(&*named.name));
                let free: Vec<_> = free.collect();
                self.chosen.extend(free.iter().map(|named| (&*named.name, *candidate)));
            }
        }
        // SSV has no forks, and takes some of its types from a fork's package.
        for named in forks.iter().filter(|named| fork_of(named) == super::SSV) {
            if let Some((candidate, _)) = usable().next() {
                self.chosen.entry(&named.name).or_insert(candidate);
            }
        }
        for named in forms.iter().map(|form| form[0]) {
            let Some(candidate) = self.chosen.get(&*named.name) else { continue };
            let (unshared, shared) = field_counts(named, candidate);
            if unshared > 2 * shared && !candidate.fields.is_empty() {
                self.doubts.insert(format!(
                    "{} has other fields than {}. If it is another type, set {:?} = \"\" under [names].",
                    candidate.path, named.name, named.name
                ));
            }
        }
        for named in forks.iter().filter(|named| !self.chosen.contains_key(&*named.name)) {
            let fits = |fork: &Option<&str>| fork.is_none_or(|fork| fork == fork_of(named));
            let obstacle =
                own.iter().filter(|(_, fork)| fits(fork)).find_map(|(it, _)| it.obstacle.clone());
            let reason = match usable().next() {
                Some(_) => Some("the client has this type only in the forms of other forks".into()),
                None => obstacle,
            };
            self.reasons.extend(reason.map(|reason| (&*named.name, reason)));
        }
    }
}

/// The forms for a type that names no fork: those of its variants, or else the first with the nearest fields.
fn forms_for<'f, 'a>(candidate: &Candidate, forms: &[Form<'f, 'a>]) -> Vec<Form<'f, 'a>> {
    let variants: Vec<_> = candidate.variants.iter().map(|it| without_casing(it)).collect();
    let has = |word: &str| variants.iter().any(|variant| variant == word);
    if Catalogue::forks().any(has) {
        let served = forms
            .iter()
            .zip(0..)
            .filter(|(form, at)| has(fork_of(form[0])) || *at == 0 && has(FIRST_FORM));
        return served.map(|(form, _)| *form).collect();
    }
    let is_first =
        candidate.fields.is_empty() || without_casing(&candidate.name).ends_with(FIRST_FORM);
    let nearest = forms
        .iter()
        .min_by_key(|form| if is_first { 0 } else { field_counts(form[0], candidate).0 });
    nearest.into_iter().copied().collect()
}
