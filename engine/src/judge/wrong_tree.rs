//! Which part is to blame where a root is wrong whatever the parts hold: one that is left out of the
//! root, or has a tree of another depth.

use std::collections::{HashMap, VecDeque};

use sszdiff_codecs::Status;
use sszdiff_corpus_generator::used_value;
use sszdiff_reference::{HashFunction, Merkleizer, View};
use sszdiff_schema::{Kind, Type};

use super::{Divergence, Judge};
use crate::Error;
use crate::check::TypeId;
use crate::operations::{Expected, row};

/// Each part that is tried costs a root of the whole value. A block has about 200.
const MAX_TRIED_PARTS: usize = 512;
const MAX_REMEMBERED: usize = 4096;

/// The outcomes of earlier searches in one codec. Every value of a faulty type leads to the same one.
#[derive(Default)]
pub(crate) struct WrongTrees(HashMap<SearchKey, Option<Vec<usize>>>);

#[derive(PartialEq, Eq, Hash)]
struct SearchKey {
    id: TypeId,
    within: Vec<usize>,
    right_root: Vec<u8>,
    wrong_root: Vec<u8>,
}

impl Judge<'_> {
    /// The steps to that part of `view`, if there is one inside the part at `within`.
    pub(super) fn part_with_wrong_tree(
        &mut self,
        id: TypeId,
        view: View,
        within: &[usize],
        divergence: &Divergence,
    ) -> Result<Option<Vec<usize>>, Error> {
        if divergence.status != Status::Ok
            || row(divergence.operation).expected != Expected::HashTreeRoot
        {
            return Ok(None);
        }
        let key = SearchKey {
            id,
            within: within.into(),
            right_root: divergence.expected.1.clone(),
            wrong_root: divergence.payload.clone(),
        };
        if let Some(steps) = self.checker.lanes[self.lane].wrong_trees.0.get(&key) {
            return Ok(steps.clone());
        }
        let places = inner_places(view, within);
        let mut found = None;
        for steps in &places {
            if self.ignores_part(id, view, steps, divergence)? {
                found = Some(steps.clone());
                break;
            }
        }
        // A holder of zeros can look like an empty tree too, so the inner parts come first here.
        let has_other_tree =
            |steps: &Vec<usize>| has_root_with_other_tree(view, steps, &divergence.payload);
        let found = found.or_else(|| places.into_iter().rev().find(has_other_tree));
        let WrongTrees(remembered) = &mut self.checker.lanes[self.lane].wrong_trees;
        if remembered.len() >= MAX_REMEMBERED {
            remembered.clear();
        }
        remembered.insert(key, found.clone());
        Ok(found)
    }

    /// Whether the codec gives the same wrong root with another value at `steps`.
    fn ignores_part(
        &mut self,
        id: TypeId,
        view: View,
        steps: &[usize],
        divergence: &Divergence,
    ) -> Result<bool, Error> {
        let mut changed = view.bytes().to_vec();
        view.splice(steps, &used_value(view.descend(steps).ty()), &mut changed);
        let changed = self.fitted(id, changed);
        if changed == view.bytes() {
            return Ok(false);
        }
        let answer = self.answer_like(id, &changed, divergence)?;
        Ok(answer.is_some_and(|other| other.payload == divergence.payload))
    }
}

/// The parts inside the one at `within` that have roots of their own, the outer ones first.
fn inner_places(view: View, within: &[usize]) -> Vec<Vec<usize>> {
    let mut places = Vec::new();
    let mut holders = VecDeque::from([within.to_vec()]);
    while places.len() < MAX_TRIED_PARTS
        && let Some(steps) = holders.pop_front()
    {
        let holder = view.descend(&steps);
        let count = holder.part_count();
        let is_tried = |index: &usize| match holder.ty().kind() {
            Kind::Container(_) | Kind::Union(_) => true,
            kind => !kind.parts().all(Type::is_basic) && [0, count - 1].contains(index),
        };
        for index in (0..count).filter(is_tried) {
            let place = [&steps[..], &[index]].concat();
            holders.push_back(place.clone());
            places.push(place);
        }
    }
    places
}

/// Whether `root` is that of `view` if the part at `steps` is an empty tree of another depth, as it
/// is under a wrong length or limit.
fn has_root_with_other_tree(view: View, steps: &[usize], root: &[u8]) -> bool {
    let hash = HashFunction::Sha256;
    let zeros = hash.zero_hashes();
    let empty_lists = zeros.iter().map(|tree| hash.pair(tree, &zeros[0]));
    let mut empty_trees = zeros.iter().copied().chain(empty_lists);
    let Ok(index) = view.generalized_index(&view.path(steps)) else { return false };
    // The root of a container of one field is that field's, and has no proof.
    if index.bits() == 1 {
        return empty_trees.any(|tree| tree == root);
    }
    let Ok(mut proof) = Merkleizer::default().prove(view, &[index]) else { return false };
    empty_trees.any(|leaf| {
        proof.leaves = vec![leaf];
        proof.root(hash).is_ok_and(|reached| reached == root)
    })
}
