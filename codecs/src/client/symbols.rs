//! The paths in a client's package at which each type of the catalogue may be.

use std::collections::BTreeMap;

use sszdiff_schema::{Catalogue, NamedType, Preset};

use super::{ClientLanguage, Manifest};
use crate::CodecError;

pub(super) const PLACEHOLDERS: [&str; 4] = ["{name}", "{fork}", "{Fork}", "{preset}"];

/// The prefix and the rest. A type of a user's schema has no prefix.
pub(crate) fn split_name(name: &str) -> (&str, &str) {
    name.split_once('.').unwrap_or(("", name))
}

pub(super) fn fill_in_fork(text: &str, fork: &str) -> String {
    let (first, rest) = fork.split_at(fork.len().min(1));
    text.replace("{fork}", fork).replace("{Fork}", &(first.to_uppercase() + rest))
}

/// The fork of `name`, and those before it that have the same type under that name, the latest first.
/// `catalogue` is all of a catalogue's types.
pub(crate) fn forks_alike(catalogue: &[NamedType], name: &str) -> Vec<&'static str> {
    let Some((own_fork, bare)) = name.split_once('.') else { return Vec::new() };
    let structure_in = |fork: &str| {
        let name = format!("{fork}.{bare}");
        catalogue.iter().find(|named| named.name == name).map(|named| named.ty.structure())
    };
    let own = structure_in(own_fork);
    let up_to_own = Catalogue::forks().rev().skip_while(|fork| *fork != own_fork);
    up_to_own.take_while(|fork| structure_in(fork) == own).collect()
}

/// Rust writes an acronym as a word: `BLSToExecutionChange` is `BlsToExecutionChange`.
fn in_rust_casing(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let continues_acronym = |at: usize| {
        at > 0
            && letters[at - 1].is_uppercase()
            && !letters.get(at + 1).is_some_and(|c| c.is_lowercase())
    };
    let cased = letters.iter().enumerate();
    cased.map(|(at, c)| if continues_acronym(at) { c.to_ascii_lowercase() } else { *c }).collect()
}

impl Manifest {
    /// The types that are looked for: by default those of its schemas, or else those of every fork.
    pub fn wanted_types(&self, catalogue: &Catalogue) -> Result<Vec<NamedType>, CodecError> {
        let selected = match &self.catalogue {
            Some(patterns) => catalogue.select(patterns.get_ref()),
            None if !self.schema_files.is_empty() => catalogue.user_types(),
            None => catalogue.select(
                &Vec::from_iter(Catalogue::forks().map(|fork| format!("{fork}.*"))).join(","),
            ),
        };
        selected.map_err(|it| self.error(self.catalogue.as_ref().unwrap_or(&self.name), it))
    }

    /// For each wanted type, the paths to try in order. `preset` is one of the manifest's.
    pub fn symbols(&self, preset: &str) -> Result<BTreeMap<String, Vec<String>>, CodecError> {
        let catalogue = self.catalogue(Preset::mainnet())?;
        let wanted = Vec::from_iter(self.wanted_types(&catalogue)?.into_iter().map(|it| it.name));
        let preset = self.presets.get(preset).map_or("", |symbol| symbol.get_ref());
        let all = catalogue.all().map_err(|error| CodecError(error.to_string()))?;
        let mut symbols = BTreeMap::new();
        for name in wanted.iter().filter(|name| !name.contains('[')) {
            let (prefix, bare) = split_name(name);
            // A client defines a type in the fork that gave it its form, and uses it in later ones.
            let mut homes = forks_alike(&all, name);
            if homes.is_empty() {
                homes.push(prefix);
            }
            let first =
                wanted.iter().find(|other| other.split_once('.').is_some_and(|it| it.1 == bare));
            let mut paths = Vec::new();
            for home in homes {
                let at_home = format!("{home}.{bare}");
                let is_first_form = home.is_empty() || first == Some(&at_home);
                let filled = self.paths_at(home, bare, is_first_form).into_iter();
                paths.extend(filled.map(|path| path.replace("{preset}", preset)));
            }
            symbols.insert(name.clone(), paths);
        }
        Ok(symbols)
    }

    /// A message for each line of `[names]` that none of the `matched` types comes from.
    pub fn unmatched_names(&self, matched: &[String]) -> Vec<String> {
        let is_matched = |key: &str| {
            matched.iter().any(|name| name == key || name.rsplit('.').next() == Some(key))
        };
        let lines = self.names.iter().map(|(key, own)| (key, key.get_ref(), own.get_ref()));
        let unmatched = lines.filter(|(_, key, own)| !own.is_empty() && !is_matched(key));
        let message = |(at, key, own): (_, _, &String)| {
            let mut text =
                format!("`[names]` gives `{own}` for {key}, and no such type was matched");
            let name = own.rsplit('.').next().unwrap_or(own);
            if self.language == ClientLanguage::Go && name.starts_with(char::is_lowercase) {
                text += "; a private type needs an exported alias";
            }
            self.error(at, text)
        };
        unmatched.map(|line| message(line).0).collect()
    }

    /// A pattern with no fork in it is taken to hold the first form of each name.
    fn paths_at(&self, fork: &str, bare: &str, is_first_form: bool) -> Vec<String> {
        let of_fork = self.names.get(&*format!("{fork}.{bare}"));
        let name = of_fork.or(self.names.get(bare)).map_or(bare, |name| name.get_ref());
        let is_whole_path = name.contains(['.', ':']);
        let patterns = match name {
            "" => Vec::new(),
            _ if is_whole_path => vec![name],
            _ => self.types.get_ref().iter().map(|pattern| &**pattern.get_ref()).collect(),
        };
        let mut spellings = vec![name.to_string()];
        if self.language == ClientLanguage::Rust && !is_whole_path {
            spellings.push(in_rust_casing(name));
            spellings.dedup();
        }
        let named =
            patterns.iter().flat_map(|it| spellings.iter().map(|name| it.replace("{name}", name)));
        let fitting = named.filter(|path| match path.to_lowercase().contains("{fork}") {
            true => !fork.is_empty(),
            false => is_first_form || of_fork.is_some(),
        });
        fitting.map(|path| fill_in_fork(&path, fork)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_type_is_looked_for_in_every_fork_that_has_it_unchanged() {
        let source = r#"
            name = "mine"
            language = "rust"
            package = "types"
            version = "1"
            types = ["types::{name}{Fork}<{preset}>", "types::{name}"]
            names = { "electra.Attestation" = "Wide", "Fork" = "" }
            presets = { mainnet = "Main" }
        "#;
        let manifest = Manifest::parse("m.toml".as_ref(), source, &[]).unwrap();
        let symbols = manifest.symbols("mainnet").unwrap();
        assert_eq!(
            symbols["fulu.Attestation"],
            ["types::AttestationFulu<Main>", "types::WideElectra<Main>", "types::Wide"]
        );
        assert_eq!(symbols["deneb.ExecutionPayload"], ["types::ExecutionPayloadDeneb<Main>"]);
        assert_eq!(symbols["capella.BLSToExecutionChange"][3], "types::BlsToExecutionChange");
        assert!(symbols["deneb.Fork"].is_empty() && !symbols.contains_key("ssv.BeaconVote"));
    }
}
