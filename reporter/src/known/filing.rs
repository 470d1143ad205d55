//! Which signature a hit is filed under.
//!
//! A scope splits a signature: hits within it keep the entry's cause, and the others get a cause
//! that the entry does not have. So whether an issue is known follows from its signature alone.

use super::{KnownEntry, KnownList, SHIPPED};
use crate::{Place, Signature};

const IN_FIELD: &str = " in ";
const OUTSIDE: &str = ", outside the known scope";

impl Signature {
    /// Whether this signature has `cause`, be it narrowed to the hits outside a known scope or not.
    pub fn has_cause(&self, cause: &str) -> bool {
        self.cause.strip_prefix(cause).is_some_and(|rest| {
            rest.is_empty() || rest.starts_with(IN_FIELD) || rest.starts_with(OUTSIDE)
        })
    }
}

/// The causes for hits of `cause` that no entry for it covers. Each may get an entry in turn.
fn narrower_causes(cause: &str, place: &Place) -> impl Iterator<Item = String> + use<> {
    let first = match place.fields.last().filter(|_| place.blames_field) {
        Some(field) => format!("{cause}{IN_FIELD}{}", field.without_fork()),
        None => format!("{cause}{OUTSIDE}"),
    };
    (1..).map(move |number| if number == 1 { first.clone() } else { format!("{first} ({number})") })
}

impl KnownList {
    /// The cause that a hit is filed under, and whether an entry for any version describes it.
    ///
    /// `wider_causes` are those that a less exact diagnosis gives the same hit. An entry for one of
    /// them covers it too.
    pub fn filed_cause(
        &self,
        signature: &Signature,
        version: &str,
        wider_causes: &[String],
        place: &Place,
    ) -> (String, bool) {
        let entries_for = |cause: &str| self.entries_for(signature, cause, version);
        let narrower = narrower_causes(&signature.cause, place);
        let mut causes = vec![signature.cause.clone()];
        causes.extend_from_slice(wider_causes);
        causes.extend(narrower.take_while(|cause| !entries_for(cause).is_empty()));
        let covering = causes.iter().flat_map(|cause| entries_for(cause));
        let covering: Vec<_> = covering.filter(|entry| entry.scope.covers(place)).collect();
        let listed = covering.iter().find(|entry| {
            entry.covers(signature.library(), version)
                && self.entries.iter().any(|own| std::ptr::eq(own, **entry))
        });
        if let Some(entry) = listed.or(covering.first()) {
            return (entry.cause.clone(), true);
        }
        let unlisted = std::iter::once(signature.cause.clone())
            .chain(narrower_causes(&signature.cause, place))
            .find(|cause| entries_for(cause).is_empty());
        (unlisted.expect("a list has fewer entries than there are numbers"), false)
    }

    /// The entries that say which hits have `cause`. Where this list has none for the version, those
    /// for other versions or the shipped ones stand in. They make no issue known, but they keep a
    /// new fault of a checkout apart from an old one, and ids the same with the list turned off.
    fn entries_for(&self, signature: &Signature, cause: &str, version: &str) -> Vec<&KnownEntry> {
        let is_for_cause = |entry: &&KnownEntry| {
            entry.kind == signature.kind
                && entry.cause == cause
                && entry.operation == signature.operation
                && entry.is_for(signature.library())
        };
        let mut entries: Vec<_> = self.entries.iter().filter(is_for_cause).collect();
        if entries.iter().any(|entry| entry.covers(signature.library(), version)) {
            entries.retain(|entry| entry.covers(signature.library(), version));
        } else if entries.is_empty() {
            entries.extend(SHIPPED.entries.iter().filter(is_for_cause));
        }
        entries
    }
}
