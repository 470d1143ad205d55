//! Hashing pairs of nodes, many at a time.

use std::sync::OnceLock;

use sha2::{Digest, Sha256};
use sha3::Keccak256;

/// A node of a Merkle tree.
pub type Chunk = [u8; 32];

pub(crate) const ZERO: Chunk = [0; 32];
/// A limit has 64 bits, so no tree of one value is deeper.
pub(crate) const MAX_DEPTH: usize = 64;

/// The hash of a Merkle tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HashFunction {
    /// The spec's.
    #[default]
    Sha256,
    /// What some libraries offer for proofs that the EVM checks.
    Keccak256,
}

impl HashFunction {
    /// The parent of two nodes.
    pub fn pair(self, left: &Chunk, right: &Chunk) -> Chunk {
        let mut parent = [ZERO];
        self.pairs(&[*left, *right], &mut parent);
        parent[0]
    }

    /// Hashes each two `children` into one of `parents`.
    #[inline]
    pub(crate) fn pairs(self, children: &[Chunk], parents: &mut [Chunk]) {
        assert_eq!(children.len(), 2 * parents.len());
        match self {
            Self::Sha256 => sha256(children, parents),
            Self::Keccak256 => one_by_one::<Keccak256>(children, parents),
        }
    }

    /// The roots of empty trees, by depth.
    pub fn zero_hashes(self) -> &'static [Chunk] {
        static TABLES: [OnceLock<Vec<Chunk>>; 2] = [OnceLock::new(), OnceLock::new()];
        TABLES[self as usize].get_or_init(|| {
            std::iter::successors(Some(ZERO), |below| Some(self.pair(below, below)))
                .take(MAX_DEPTH + 1)
                .collect()
        })
    }
}

fn one_by_one<D: Digest>(children: &[Chunk], parents: &mut [Chunk]) {
    for (pair, parent) in children.chunks_exact(2).zip(parents) {
        parent.copy_from_slice(&D::digest(pair.as_flattened()));
    }
}

fn sha256(children: &[Chunk], parents: &mut [Chunk]) {
    #[cfg(all(
        feature = "hashtree",
        unix,
        any(all(target_arch = "x86_64", not(target_vendor = "apple")), target_arch = "aarch64")
    ))]
    {
        // Its initialisation writes a global, so it must not race.
        static INITIALISED: std::sync::Once = std::sync::Once::new();
        INITIALISED.call_once(|| _ = hashtree_rs::init());
        let count = parents.len();
        if count > 0 {
            return hashtree_rs::hash(parents.as_flattened_mut(), children.as_flattened(), count);
        }
    }
    one_by_one::<Sha256>(children, parents);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_of_every_width_match_the_portable_hash() {
        for count in 0..70 {
            let children: Vec<Chunk> = (0..2 * count).map(|n| [n as u8; 32]).collect();
            let mut batched = vec![ZERO; count];
            let mut portable = vec![ZERO; count];
            sha256(&children, &mut batched);
            one_by_one::<Sha256>(&children, &mut portable);
            assert_eq!(batched, portable);
        }
    }
}
