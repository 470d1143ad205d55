//! Signs: facts by which a known entry tells one library's fault from others of its signature.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};
use sszdiff_reference::{GeneralizedIndex, Merkleizer, View};
use sszdiff_schema::Kind;

use super::mispadded::mispadded_keccak_root;

/// A fact about a hit that its shape and message cannot express.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Sign {
    /// The failing part is a vector of basic values that does not fill its last chunk.
    PartialChunk,
    /// The failing part is an integer of at least 2^53, which a float cannot always hold, and not
    /// its type's largest. Or it is a list of `Uint64` with any number of at least 2^53.
    UnsafeInteger,
    /// The failing part is its integer type's largest value, which the spec uses for "never".
    LargestInteger,
    /// The failing part is a union that holds a variable-size option.
    VariableSizeOption,
    /// The answer is exactly the Keccak root of a tree that is padded with SHA-256's zero hashes.
    Sha256Padding,
    /// SHA-256's zero hashes would change the Keccak root, but not in one foreseeable way: the value
    /// has a sequence of composite elements, which a hasher may pad apart from the rest.
    PaddedElements,
    /// The answer is exactly the right proof without some leaves that are inner nodes of the tree.
    OmitsInnerNodes,
    /// One index of the request lies below another.
    NestedIndex,
    /// An index of the request is repeated, and none lies below another.
    RepeatedIndex,
    /// The request's JSON breaks a rule of the spec's mapping.
    MalformedJson,
    /// The request's proof of one leaf has more nodes than that leaf is deep.
    SurplusNodes,
}

impl fmt::Display for Sign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

#[doc(hidden)]
impl Sign {
    /// Of the part of a valid value that is at fault.
    pub fn of_part(part: View) -> Option<Self> {
        match part.ty().kind() {
            Kind::Vector { element, .. } if element.is_basic() => {
                (!part.bytes().len().is_multiple_of(32)).then_some(Self::PartialChunk)
            }
            Kind::Uint { .. } if part.bytes().iter().all(|byte| *byte == 0xff) => {
                Some(Self::LargestInteger)
            }
            Kind::Uint { .. } => {
                let (seventh, higher) = part.bytes().get(6..)?.split_first()?;
                (*seventh >= 1 << 5 || higher.iter().any(|byte| *byte != 0))
                    .then_some(Self::UnsafeInteger)
            }
            Kind::List { element, .. } if matches!(element.kind(), Kind::Uint { bytes: 8 }) => {
                part.parts().find_map(Self::of_part).map(|_| Self::UnsafeInteger)
            }
            Kind::Union(_) => {
                let option = part.parts().next()?;
                option.ty().fixed_size().is_none().then_some(Self::VariableSizeOption)
            }
            _ => None,
        }
    }

    /// Of a request whose indices fall outside the spec's proofs.
    pub fn of_indices(indices: &[GeneralizedIndex]) -> Option<Self> {
        let lies_below = |index: &GeneralizedIndex, other: &GeneralizedIndex| {
            index.bits() > other.bits() && index >> (index.bits() - other.bits()) == *other
        };
        if indices.iter().any(|index| indices.iter().any(|other| lies_below(index, other))) {
            return Some(Self::NestedIndex);
        }
        (BTreeSet::from_iter(indices).len() < indices.len()).then_some(Self::RepeatedIndex)
    }

    /// Of a request to verify one leaf with this many nodes.
    pub fn of_branch(indices: &[GeneralizedIndex], nodes: usize) -> Option<Self> {
        (nodes as u64 > indices.first()?.bits().saturating_sub(1)).then_some(Self::SurplusNodes)
    }

    /// Of a Keccak root that is `given` in place of the `right` one.
    pub fn of_keccak_root(view: View, right: &[u8], given: &[u8]) -> Option<Self> {
        let mispadded = mispadded_keccak_root(view);
        if given == mispadded {
            return Some(Self::Sha256Padding);
        }
        (right != mispadded && has_composite_elements(view)).then_some(Self::PaddedElements)
    }

    /// Of a proof that is `given` in place of the `right` one.
    pub fn of_proof(
        view: View,
        indices: &[GeneralizedIndex],
        right: &[u8],
        given: &[u8],
    ) -> Option<Self> {
        let (leaves, helpers) = right.split_at_checked(32 * indices.len())?;
        let mut given = given.strip_suffix(helpers)?;
        for (leaf, index) in leaves.chunks(32).zip(indices) {
            let has_children = || Merkleizer::default().node(view, &(index << 1)).is_ok();
            given = given.strip_prefix(leaf).or_else(|| has_children().then_some(given))?;
        }
        given.is_empty().then_some(Self::OmitsInnerNodes)
    }
}

fn has_composite_elements(view: View) -> bool {
    match view.ty().kind() {
        Kind::Vector { element, .. } | Kind::List { element, .. } => {
            !element.is_basic() && view.count() > 0
        }
        _ => view.parts().any(has_composite_elements),
    }
}
