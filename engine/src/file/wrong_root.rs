//! What reduction cannot find out about a wrong root: that two fields change places in it, that a
//! part is left out of it, or that a part's tree has another depth.

use std::collections::{HashMap, VecDeque};

use sszdiff_codecs::Status;
use sszdiff_corpus_generator::used_value;
use sszdiff_reference::{Chunk, GeneralizedIndex, HashFunction, Merkleizer, Proof, View};
use sszdiff_schema::{Kind, Type};

use crate::ask::TypeId;
use crate::error::Error;
use crate::operations::{Expected, row};
use crate::reduce::{Failure, Trials, all_smallest, same_fault};

/// Each part that is tried costs a root of the whole value. A block has about 200.
const MAX_TRIED_PARTS: usize = 512;
const MAX_REMEMBERED: usize = 4096;
const HASH: HashFunction = HashFunction::Sha256;

type Steps = Vec<usize>;

#[derive(Clone)]
pub(super) enum RootFault {
    Swapped([Steps; 2]),
    /// The part is left out, or its tree has another depth.
    Tree(Steps),
}

/// The outcomes of earlier searches in one codec. Every value of a faulty type leads to the same one.
#[derive(Default)]
pub(super) struct WrongRoots(HashMap<SearchKey, Option<RootFault>>);

#[derive(PartialEq, Eq, Hash)]
struct SearchKey {
    id: TypeId,
    focus: Steps,
    right_root: Vec<u8>,
    wrong_root: Vec<u8>,
}

impl WrongRoots {
    /// If the root is wrong whatever the parts in focus hold, `least` gets their smallest values.
    pub fn fault_in(
        &mut self,
        trials: &mut Trials,
        least: &mut Failure,
    ) -> Result<Option<RootFault>, Error> {
        if least.answer.status != Status::Ok
            || row(least.answer.operation).expected != Expected::HashTreeRoot
        {
            return Ok(None);
        }
        let smallest = match all_smallest(trials, &least.case) {
            Some(case) => same_fault(trials, case, least)?,
            None => None,
        };
        let is_always_wrong = smallest.map(|it| *least = it).is_some();
        let key = SearchKey {
            id: least.case.question.type_id,
            focus: least.case.focus.clone(),
            right_root: least.answer.expected.1.clone(),
            wrong_root: least.answer.payload.clone(),
        };
        if let Some(fault) = self.0.get(&key) {
            return Ok(fault.clone());
        }
        let fault = search(trials, least, is_always_wrong)?;
        if self.0.len() >= MAX_REMEMBERED {
            self.0.clear();
        }
        self.0.insert(key, fault.clone());
        Ok(fault)
    }
}

fn search(
    trials: &mut Trials,
    least: &Failure,
    is_always_wrong: bool,
) -> Result<Option<RootFault>, Error> {
    let (view, focus, root) = (least.case.view(), &least.case.focus, &least.answer.payload[..]);
    let mut inner = inner_parts(view, focus);
    let on_the_way = (0..=focus.len()).rev().map(|depth| &focus[..depth]);
    let mut holders = on_the_way.chain(inner.iter().map(Vec::as_slice));
    if let Some(fields) = holders.find_map(|holder| swapped_fields(view, holder, root)) {
        return Ok(Some(RootFault::Swapped(fields)));
    }
    if is_always_wrong {
        for steps in &inner {
            if is_left_out(trials, least, steps)? {
                return Ok(Some(RootFault::Tree(steps.clone())));
            }
        }
    } else {
        // A client may refuse the smallest values, and a list's limit still shows in any root.
        inner.retain(|it| {
            matches!(view.descend(it).ty().kind(), Kind::List { .. } | Kind::BitList { .. })
        });
    }
    // A holder of zeros can look like an empty tree too, so the inner parts come first here.
    let found = inner.iter().rev().find(|&steps| {
        let structure = view.descend(steps).ty().structure();
        let alike = inner.iter().filter(|it| view.descend(it).ty().structure() == structure);
        // One wrong limit may be that of a type that several fields have.
        let alike: Vec<_> = alike.cloned().collect();
        let is_of_all =
            || alike.len() > 1 && alike[0] == *steps && has_other_depth(view, &alike, root);
        has_other_depth(view, std::slice::from_ref(steps), root) || is_of_all()
    });
    Ok(found.cloned().map(RootFault::Tree))
}

/// The parts inside the one at `within` that have roots of their own, the outer ones first.
fn inner_parts(view: View, within: &[usize]) -> Vec<Steps> {
    let mut parts = Vec::new();
    let mut holders = VecDeque::from([within.to_vec()]);
    while parts.len() < MAX_TRIED_PARTS
        && let Some(steps) = holders.pop_front()
    {
        let holder = view.descend(&steps);
        let count = holder.part_count();
        let is_tried = |index: &usize| match holder.ty().kind() {
            Kind::Container(_) | Kind::Union(_) => true,
            kind => !kind.parts().all(Type::is_basic) && [0, count - 1].contains(index),
        };
        for index in (0..count).filter(is_tried) {
            let part = [&steps[..], &[index]].concat();
            holders.push_back(part.clone());
            parts.push(part);
        }
    }
    parts
}

/// A proof whose leaves are the roots of `parts`. With other leaves, it leads to the root of a
/// codec that gives those parts other roots.
fn proof_of(view: View, parts: &[Steps]) -> Option<Proof> {
    let indices = parts.iter().map(|steps| view.generalized_index(&view.path(steps)).ok());
    Merkleizer::default().prove(view, &indices.collect::<Option<Vec<_>>>()?).ok()
}

fn leads_to(proof: &Proof, root: &[u8]) -> bool {
    proof.root(HASH).is_ok_and(|reached| reached == root)
}

/// Two fields of the container at `holder` whose roots, if they change places, lead to `root`.
fn swapped_fields(view: View, holder: &[usize], root: &[u8]) -> Option<[Steps; 2]> {
    let Kind::Container(container) = view.descend(holder).ty().kind() else { return None };
    let fields: Vec<Steps> =
        (0..container.fields.len()).map(|it| [holder, &[it]].concat()).collect();
    let right = proof_of(view, &fields)?;
    let pairs = (0..fields.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let mut differing =
        pairs.filter(|(first, second)| right.leaves[*first] != right.leaves[*second]);
    let (first, second) = differing.find(|(first, second)| {
        let mut proof = right.clone();
        proof.leaves.swap(*first, *second);
        leads_to(&proof, root)
    })?;
    Some([fields[first].clone(), fields[second].clone()])
}

/// Whether the codec gives the same wrong root with another value at `steps`.
fn is_left_out(trials: &mut Trials, least: &Failure, steps: &[usize]) -> Result<bool, Error> {
    let view = least.case.view();
    let mut changed = view.bytes().to_vec();
    view.splice(steps, &used_value(view.descend(steps).ty()), &mut changed);
    let changed = trials.fitted(&least.case, changed);
    let Some(case) = least.case.with_bytes(&changed).filter(|_| changed != view.bytes()) else {
        return Ok(false);
    };
    Ok(same_fault(trials, case, least)?.is_some_and(|it| it.answer.payload == least.answer.payload))
}

/// Whether `root` is that of `view` if `parts` have trees of another depth, as under a wrong length or limit.
fn has_other_depth(view: View, parts: &[Steps], root: &[u8]) -> bool {
    let roots: Vec<_> = parts.iter().map(|steps| roots_by_depth(view.descend(steps))).collect();
    let leaves_at = |depth: usize| roots.iter().map(|of_part| of_part[depth]).collect::<Vec<_>>();
    let Some(mut proof) = proof_of(view, parts) else {
        // The root of a container of one field is that field's, and has no proof.
        return parts.len() == 1 && roots[0].iter().any(|it| it == root);
    };
    (0..roots[0].len()).any(|depth| {
        proof.leaves = leaves_at(depth);
        leads_to(&proof, root)
    })
}

/// For each depth, a list's root with a tree of that depth. For any other part, an empty tree's root.
fn roots_by_depth(part: View) -> Vec<Chunk> {
    let zeros = HASH.zero_hashes();
    let node = |index: &GeneralizedIndex| Merkleizer::default().node(part, index).ok();
    let first_leaf = match part.ty().kind() {
        Kind::List { limit: Some(_), .. } | Kind::BitList { limit: Some(_) } => {
            sszdiff_reference::generalized_index(part.ty(), "[0]").ok()
        }
        _ => None,
    };
    let Some((first_leaf, length)) = first_leaf.zip(node(&3u8.into())) else { return zeros.into() };
    let own_depth = first_leaf.bits() as usize - 2;
    let mut trees: Vec<Chunk> = (0..=own_depth)
        .map(|depth| node(&(&first_leaf >> depth)).unwrap_or(zeros[depth]))
        .collect();
    for depth in own_depth..zeros.len() - 1 {
        trees.push(HASH.pair(&trees[depth], &zeros[depth]));
    }
    trees.iter().map(|tree| HASH.pair(tree, &length)).collect()
}
