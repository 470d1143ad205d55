//! What can be asked of a valid value beyond its encoding and root: proofs, and sequences of edits.

use rand::{Rng, RngExt};
use sszdiff_reference::{Change, GeneralizedIndex, Proof, View};
use sszdiff_schema::{Kind, Type};

use crate::fill::fill;

/// A path to a node that `view` has, at any depth. `None` for a basic value, which is all root.
pub fn random_path(view: View, rng: &mut impl Rng) -> Option<String> {
    let mut part = view;
    let mut path = String::new();
    loop {
        let count = part.count();
        let word = match part.ty().kind() {
            Kind::List { .. } | Kind::BitList { .. } => Some(".__len__"),
            Kind::Union(_) => Some(".__selector__"),
            Kind::Container(container) if container.active_fields.is_some() => {
                Some(".__active_fields__")
            }
            _ => None,
        };
        if let Some(word) = word.filter(|_| count == 0 || rng.random_ratio(1, 5)) {
            path += word;
            break;
        }
        if count == 0 {
            break;
        }
        let index = edge_or_any(count, rng);
        path += &if let Kind::Union(_) = part.ty().kind() {
            format!("[{}]", part.bytes()[0])
        } else {
            part.step_name(index)
        };
        if part.part_count() == 0 || rng.random_ratio(1, 4) {
            break;
        }
        part = part.part(index);
    }
    (!path.is_empty()).then(|| path.trim_start_matches('.').into())
}

fn edge_or_any(count: usize, rng: &mut impl Rng) -> usize {
    [0, count - 1, rng.random_range(0..count), rng.random_range(0..count)][rng.random_range(0..4)]
}

/// Up to `most` indices of nodes of `view`, of mixed depths. One set in eight is left with any
/// repeats and ancestors that it has, or is given one.
pub fn random_indices(view: View, most: usize, rng: &mut impl Rng) -> Vec<GeneralizedIndex> {
    let mut indices: Vec<GeneralizedIndex> = Vec::new();
    let allows_related = most > 1 && rng.random_ratio(1, 8);
    for _ in 0..rng.random_range(most.min(2)..=most) {
        let Some(mut index) =
            random_path(view, rng).and_then(|path| view.generalized_index(&path).ok())
        else {
            continue;
        };
        if rng.random_ratio(1, 4) {
            index >>= rng.random_range(0..3);
        }
        let is_related = |other: &GeneralizedIndex| {
            let shared = index.bits().min(other.bits());
            &index >> (index.bits() - shared) == other >> (other.bits() - shared)
        };
        if index.bits() > 1 && (allows_related || !indices.iter().any(is_related)) {
            indices.push(index);
        }
    }
    if let Some(first) = indices.first().filter(|first| allows_related && first.bits() > 2) {
        indices.push(first >> rng.random_range(0..2u8));
    }
    indices
}

/// Changes one thing in a proof, and says which.
pub fn forge(proof: &mut Proof, rng: &mut impl Rng) -> &'static str {
    let leaf = rng.random_range(0..proof.leaves.len());
    let helper = rng.random_range(0..proof.helpers.len().max(1));
    let byte = rng.random_range(0..32);
    let bit = 1 << rng.random_range(0..8);
    match rng.random_range(0..6u8) {
        0 if !proof.helpers.is_empty() => {
            proof.helpers[helper][byte] ^= bit;
            "helper"
        }
        1 => {
            let index = &mut proof.indices[leaf];
            let turn = rng.random_range(0..index.bits() - 1);
            index.set_bit(turn, !index.bit(turn));
            "index"
        }
        2 => {
            // The same turns, from deeper in the tree: the proof is now too short for its index.
            let index = &mut proof.indices[leaf];
            index.set_bit(index.bits(), true);
            "length"
        }
        3 => {
            if rng.random() || proof.helpers.pop().is_none() {
                proof.helpers.push([0; 32]);
            }
            "length"
        }
        _ => {
            proof.leaves[leaf][byte] ^= bit;
            "leaf"
        }
    }
}

/// One step in a sequence of edits. New values are encodings.
#[derive(Clone, Debug)]
pub enum EditStep {
    /// Replaces the part at a path with this encoding.
    Set(Vec<usize>, Vec<u8>),
    /// Adds an element, given as its encoding, to the list at a path.
    Append(Vec<usize>, Vec<u8>),
    /// Removes the last element of the list at a path.
    Pop(Vec<usize>),
    /// Hashes the value.
    Root,
    /// Clones the value, and sets one of the two aside.
    Clone {
        /// Whether the later steps go to the clone, and not to the original.
        edit_clone: bool,
    },
}

impl EditStep {
    /// The path and what is done there. `None` for a step that changes nothing.
    pub fn change(&self) -> Option<(&[usize], Change<'_>)> {
        match self {
            Self::Set(path, bytes) => Some((path, Change::Set(bytes))),
            Self::Append(path, bytes) => Some((path, Change::Append(bytes))),
            Self::Pop(path) => Some((path, Change::Pop)),
            Self::Root | Self::Clone { .. } => None,
        }
    }
}

/// Libraries hold bits, bytes and unions whole, so edits stay outside them.
fn has_editable_parts(ty: &Type) -> bool {
    match ty.kind() {
        Kind::Vector { element, .. } | Kind::List { element, .. } => {
            !matches!(element.kind(), Kind::Byte)
        }
        kind => matches!(kind, Kind::Container(_)),
    }
}

/// Steps that all fit `view`. Half the sequences take the root after every change; the others let
/// changes pile up, as libraries that defer their updates need.
pub fn random_edits(view: View, rng: &mut impl Rng) -> Vec<EditStep> {
    let ty = view.ty();
    let mut bytes = view.bytes().to_vec();
    let mut steps = Vec::new();
    let root_always = rng.random();
    for _ in 0..if has_editable_parts(ty) { rng.random_range(1..=6) } else { 0 } {
        let current = View::assume_valid(ty, &bytes);
        let Some((step, edited)) = random_change(current, rng).and_then(|step| {
            let edited = step.change().and_then(|(path, change)| current.edited(path, change))?;
            Some((step, edited))
        }) else {
            continue;
        };
        steps.extend((root_always || rng.random_ratio(1, 3)).then_some(EditStep::Root));
        steps.extend(rng.random_ratio(1, 3).then(|| EditStep::Clone { edit_clone: rng.random() }));
        steps.push(step);
        bytes = edited;
    }
    steps
}

fn random_change(mut part: View, rng: &mut impl Rng) -> Option<EditStep> {
    fn fresh(ty: &Type, rng: &mut impl Rng) -> Vec<u8> {
        let mut bytes = Vec::new();
        fill(ty, rng, 96, &mut bytes);
        bytes
    }
    let mut path = Vec::new();
    while has_editable_parts(part.ty()) && (path.is_empty() || rng.random_ratio(7, 8)) {
        let count = part.count();
        if let Kind::List { element, .. } = part.ty().kind()
            && (count == 0 || rng.random())
        {
            let limit = part.ty().accepted_limit();
            let has_room = limit.is_none_or(|limit| (count as u64) < limit);
            return Some(if has_room && (count == 0 || rng.random()) {
                EditStep::Append(path, fresh(element, rng))
            } else {
                EditStep::Pop(path)
            });
        }
        path.push(edge_or_any(count, rng));
        part = part.part(*path.last()?);
    }
    Some(EditStep::Set(path, fresh(part.ty(), rng)))
}
