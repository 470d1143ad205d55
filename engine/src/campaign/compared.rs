//! What a sweep has compared of each type, which `sszdiff test` holds against a lock.

use std::collections::{BTreeMap, BTreeSet};

use sszdiff_codecs::{Allowed, ClientType, Operation, Operations};
use sszdiff_corpus_generator::Site;

use super::Campaign;

/// What one codec was compared on, for one type.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct ComparedType {
    /// Where the client's package has the type.
    pub symbol: Option<String>,
    /// Those that were compared on a valid value.
    pub operations: Operations,
    /// The operations that the client says it lacks, each with the reason.
    pub lacks: Vec<(Operation, String)>,
    /// What each restricted field in it was given, by `fork.Container.field`.
    pub only: BTreeMap<String, Allowed>,
    /// The paths at which a site was reached.
    pub reached_paths: BTreeSet<String>,
    /// By path, the names of the sites that were not.
    pub blocked: BTreeMap<String, BTreeSet<String>>,
    /// The probes that got no answer, each with the name of the site whose value it was about.
    pub unanswered_probes: BTreeSet<(Operation, String)>,
}

impl ComparedType {
    pub(super) fn note_client_type(&mut self, own: ClientType) {
        if own.has_definition {
            self.note_operations(Operations::of(&[Operation::Definition]));
        }
        self.symbol = own.symbol;
        self.lacks = own.lacks;
    }

    pub(super) fn note_operations(&mut self, compared: Operations) {
        self.operations = self.operations | compared;
    }

    pub(super) fn note_site(&mut self, path: &str, name: String, is_reached: bool) {
        if is_reached {
            self.reached_paths.insert(path.into());
        } else {
            self.blocked.entry(path.into()).or_default().insert(name);
        }
    }

    /// A probe is no site, but a codec that stops answering one compares less all the same.
    pub(super) fn note_probe(&mut self, site: &Site, asked: Operations, compared: Operations) {
        self.note_operations(compared);
        for operation in asked.without(compared).iter() {
            self.unanswered_probes.insert((operation, site.trial_name()));
        }
    }
}

impl Campaign {
    /// Does nothing unless [`compared_types`](Self::compared_types) is set.
    pub(super) fn note_compared(&self, type_index: usize, note: impl FnOnce(&mut ComparedType)) {
        if let Some(all) = &self.compared_types {
            let name = self.inputs.types()[type_index].name.clone();
            note(all.lock().expect("no holder panics").entry(name).or_default());
        }
    }
}
