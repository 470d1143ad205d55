//! Most malformed cases of a large type have the same valid twin. A worker puts that to a codec only
//! until it has agreed, so an agreeing twin counts as no comparison.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use crate::ask::TypeId;

/// A smaller twin is cheap enough to ask each time.
const MIN_REMEMBERED_BYTES: usize = 16 << 10;

/// The large twins on which a codec has agreed, by its position and a digest.
#[derive(Default)]
pub(super) struct AgreedTwins {
    agreed: HashSet<(usize, u64)>,
    hasher: RandomState,
}

impl AgreedTwins {
    pub fn digest(&self, type_id: TypeId, twin: &[u8]) -> Option<u64> {
        (twin.len() >= MIN_REMEMBERED_BYTES).then(|| self.hasher.hash_one((type_id, twin)))
    }

    pub fn has(&self, codec: usize, digest: u64) -> bool {
        self.agreed.contains(&(codec, digest))
    }

    pub fn note(&mut self, codec: usize, type_id: TypeId, twin: &[u8]) {
        self.agreed.extend(self.digest(type_id, twin).map(|digest| (codec, digest)));
    }
}
