//! A fault that is listed for other code, and that an issue matches.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{KnownEntry, KnownList, SHIPPED};
use crate::{Place, Signature, printable};

/// A known fault of a client's library, or of another version, that an issue matches. It makes the
/// issue no less new, but says where to look first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Resemblance {
    /// The codec that the fault is listed for.
    pub codec: String,
    /// The versions that it is listed for.
    pub versions: Vec<String>,
    /// The entry's reason.
    pub reason: String,
    /// The entry's link.
    pub link: Option<String>,
    /// Whether the codec is that one, or is sure to be built on it. Otherwise that library
    /// is one of several that it may be built on, and the README does not name it.
    pub is_own_code: bool,
}

impl fmt::Display for Resemblance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = printable(&format!("{} {}", self.codec, self.versions.join(", ")));
        write!(f, "matches a known fault of {listed}: {}", printable(&self.reason))
    }
}

impl KnownList {
    /// The entry of this list, or else of the shipped one, that would cover the hit in other code.
    pub(crate) fn resemblance(
        &self,
        signature: &Signature,
        version: &str,
        place: &Place,
    ) -> Option<Resemblance> {
        let describes_hit = |entry: &KnownEntry| {
            (entry.kind, &entry.operation) == (signature.kind, &signature.operation)
                && signature.has_cause(&entry.cause)
                && entry.scope.covers(place)
                && !entry.covers(signature.library(), version)
        };
        let own = place.built_on.iter().copied().chain([signature.library()]);
        let possible = place.may_be_built_on.iter().map(|codec| (*codec, false));
        own.map(|codec| (codec, true)).chain(possible).find_map(|(codec, is_own_code)| {
            let mut entries = self.entries.iter().chain(&SHIPPED.entries);
            let entry = entries.find(|entry| entry.is_for(codec) && describes_hit(entry))?;
            Some(Resemblance {
                codec: codec.into(),
                versions: entry.versions.clone(),
                reason: entry.reason.clone(),
                link: entry.link.clone(),
                is_own_code,
            })
        })
    }
}
