//! A client that follows another draft of a fork has one fault, however many fields show it.

use std::collections::{BTreeSet, HashMap};

use sszdiff_schema::{Catalogue, NamedType};

use super::Difference;
use crate::CodecError;
use crate::client::forks_alike;

/// A slip is in one container or a few. This many of one fork's own are another draft.
const MIN_DIFFERING_CONTAINERS: usize = 5;

/// By fork, the bare names of its new and changed containers that differ.
#[derive(Default)]
pub(crate) struct Drafts(HashMap<&'static str, BTreeSet<String>>);

/// The fork that gave a container its form, and its bare name.
fn origin(catalogue: &[NamedType], container: &str) -> Option<(&'static str, String)> {
    let (_, bare) = container.split_once('.')?;
    Some((*forks_alike(catalogue, container).last()?, bare.into()))
}

impl Drafts {
    /// Gives the differences that come from another draft one cause. `compare` gives a type's.
    pub fn merge(
        &mut self,
        found: &mut [Difference],
        catalogue: &Catalogue,
        mut compare: impl FnMut(&NamedType) -> Result<Vec<Difference>, CodecError>,
    ) -> Result<(), CodecError> {
        if found.is_empty() {
            return Ok(());
        }
        let all = catalogue.all().unwrap_or_default();
        for difference in found {
            let Some((fork, _)) = origin(&all, &difference.container) else { continue };
            if !self.0.contains_key(fork) {
                let mut differing = BTreeSet::new();
                for named in catalogue.select(&format!("{fork}.*")).unwrap_or_default() {
                    let origins = compare(&named)?.into_iter();
                    let origins = origins.filter_map(|it| origin(&all, &it.container));
                    differing.extend(origins.filter(|(own, _)| *own == fork).map(|(_, bare)| bare));
                }
                self.0.insert(fork, differing);
            }
            let differing = &self.0[fork];
            if differing.len() >= MIN_DIFFERING_CONTAINERS {
                let names = Vec::from_iter(differing.iter().map(String::as_str)).join(", ");
                difference.cause = format!("{fork} follows another draft");
                difference.is_of_another_draft = true;
                difference.detail += &format!(". These differ: {names}");
            }
        }
        Ok(())
    }
}
