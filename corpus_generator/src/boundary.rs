//! A type's own edge cases, and the labelled samples that make its corpus.

use std::collections::HashSet;

use sszdiff_reference::View;
use sszdiff_schema::{Kind, OFFSET_SIZE, Type};

use crate::fill::{fill, sequence, smallest, used_value};
use crate::{Mutator, input_rng};

/// Bytes of boundary cases for one type, beyond those of its size and its rules. A mainnet state
/// has hundreds of boundaries and 2.7 MB in its smallest encoding.
const BOUNDARY_BYTES: usize = 512 << 10;
/// Random samples of a class shrink in number once they would pass this many bytes together.
const RANDOM_BYTES: usize = 32 << 10;
/// The most bytes that a case is given to outgrow a limit, where no smaller case breaks that rule.
const MAX_RULE_CASE: usize = 16 << 20;

/// How a sample of a corpus was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Class {
    /// A random valid value.
    Valid,
    /// A valid value with one rule broken.
    Malformed,
    /// A size, a limit, an offset or an integer at its edge. It may be valid or not.
    Boundary,
}

/// One input of a corpus.
#[derive(Clone, Debug)]
pub struct Sample {
    /// How it was made.
    pub class: Class,
    /// The input.
    pub bytes: Vec<u8>,
}

/// Boundary cases, then a malformed case for every rule, then random valid values. No two are equal.
pub fn samples(ty: &Type, seed: u64, max_data_len: usize) -> Vec<Sample> {
    let rng = &mut input_rng(seed, ty.structure().0 as u64);
    let mut found: Vec<_> = boundary_cases(ty, max_data_len)
        .into_iter()
        .map(|bytes| (Class::Boundary, bytes))
        .collect();
    let repeats = |most: usize| (RANDOM_BYTES / ty.min_size().max(1) / 8).clamp(1, most);
    for rule in ty.rules().iter() {
        let mut broken = Vec::new();
        for (room, wanted) in [(max_data_len, repeats(3)), (MAX_RULE_CASE, 1)] {
            let mut mutator = Mutator::new(room);
            let mut bytes = Vec::new();
            for attempt in 0..16 {
                if broken.len() < wanted
                    && mutator.fill_breaking(ty, rule, attempt * 8, rng, &mut bytes)
                {
                    broken.push((Class::Malformed, bytes.clone()));
                }
            }
        }
        found.extend(broken);
    }
    for size in 0..repeats(8) {
        let mut bytes = Vec::new();
        fill(ty, rng, (32 << size).min(max_data_len.saturating_sub(ty.min_size())), &mut bytes);
        found.push((Class::Valid, bytes));
    }
    let mut seen = HashSet::new();
    let is_first: Vec<bool> = found.iter().map(|(_, bytes)| seen.insert(bytes)).collect();
    let distinct = found.into_iter().zip(is_first).filter(|(_, is_first)| *is_first);
    distinct.map(|((class, bytes), _)| Sample { class, bytes }).collect()
}

/// The smallest encoding and one byte either side of it; each list at and one past its limit,
/// where that fits `max_data_len`; each offset and each integer at its extremes.
pub fn boundary_cases(ty: &Type, max_data_len: usize) -> Vec<Vec<u8>> {
    let least = smallest(ty);
    let mut cases =
        Cases { max_data_len, room: BOUNDARY_BYTES, seen: HashSet::new(), found: Vec::new() };
    cases.found.extend(least.split_last().map(|(_, shorter)| shorter.to_vec()));
    cases.found.extend([least.clone(), [&least[..], &[0]].concat()]);
    cases.seen.extend(cases.found.iter().cloned());
    if least.len() <= BOUNDARY_BYTES {
        cases.add(used_value(ty));
        cases.visit(ty, &least, &mut Vec::new());
    }
    cases.found
}

struct Cases {
    max_data_len: usize,
    room: usize,
    seen: HashSet<Vec<u8>>,
    found: Vec<Vec<u8>>,
}

impl Cases {
    fn add(&mut self, bytes: Vec<u8>) {
        if bytes.len() <= self.room && self.seen.insert(bytes.clone()) {
            self.room -= bytes.len();
            self.found.push(bytes);
        }
    }

    /// Adds the cases of the part at `steps`, in a value that is otherwise as small as it can be.
    fn visit(&mut self, ty: &Type, bytes: &[u8], steps: &mut Vec<usize>) {
        if bytes.len() > self.room {
            return;
        }
        let whole = View::new(ty, bytes).expect("only valid values are visited");
        let part = whole.descend(steps);
        let with = |steps: &[usize], replacement: &[u8]| {
            let mut bytes = bytes.to_vec();
            whole.splice(steps, replacement, &mut bytes);
            bytes
        };
        let allowed = self.max_data_len.saturating_sub(bytes.len() - part.bytes().len());
        for replacement in extremes(part, allowed) {
            self.add(with(steps, &replacement));
        }
        for (index, replacement) in ways_down(part) {
            let bytes = with(steps, &replacement);
            steps.push(index);
            self.add(bytes.clone());
            self.visit(ty, &bytes, steps);
            steps.pop();
        }
    }
}

fn smallest_sequence(element: &Type, count: usize) -> Vec<u8> {
    let least = smallest(element);
    let mut bytes = Vec::new();
    sequence(element, count, &mut bytes, |_, out| out.extend(&least));
    bytes
}

/// Replacements for `part` at its own edges. Lists stay within `allowed` bytes.
fn extremes(part: View, allowed: usize) -> Vec<Vec<u8>> {
    let ty = part.ty();
    let at_and_past = || {
        ty.limit()
            .into_iter()
            .flat_map(|limit| [limit, limit.saturating_add(1)])
            .collect::<Vec<_>>()
    };
    let mut found = match ty.kind() {
        Kind::Boolean => vec![vec![1], vec![2]],
        Kind::Byte | Kind::Uint { .. } | Kind::BitVector { .. } => {
            vec![used_value(ty), vec![0xff; ty.min_size()]]
        }
        Kind::BitList { .. } => {
            let fitting = at_and_past().into_iter().filter(|bits| bits / 8 < allowed as u64);
            fitting
                .map(|bits| [vec![0; bits as usize / 8], vec![1 << (bits % 8)]].concat())
                .collect()
        }
        Kind::List { element, .. } => {
            let fitting = at_and_past()
                .into_iter()
                .filter(|count| *count <= (allowed / element.footprint()) as u64);
            fitting.map(|count| smallest_sequence(element, count as usize)).collect()
        }
        _ => Vec::new(),
    };
    // A list's offsets exist only once it has elements.
    let populated = match ty.kind() {
        Kind::List { element, .. } if element.fixed_size().is_none() => {
            smallest_sequence(element, ty.limit().map_or(2, |limit| limit.min(2)) as usize)
        }
        _ => part.bytes().to_vec(),
    };
    let view = View::new(ty, &populated).expect("smallest values are valid");
    for (index, at) in
        view.offsets().filter(|(index, _)| *index < 2 || matches!(ty.kind(), Kind::Container(_)))
    {
        let honest = view.locate(index).1.start as u32;
        let end = populated.len() as u32;
        for offset in [0, honest - 1, end, end + 1, u32::MAX] {
            let mut bytes = populated.clone();
            bytes[at..at + OFFSET_SIZE].copy_from_slice(&offset.to_le_bytes());
            found.push(bytes);
        }
    }
    found
}

/// For each type within `part`: the index of a part of that type, in a replacement that has one.
fn ways_down(part: View) -> Vec<(usize, Vec<u8>)> {
    match part.ty().kind() {
        Kind::Container(_) => {
            (0..part.count()).map(|index| (index, part.bytes().to_vec())).collect()
        }
        Kind::Vector { length, .. } => vec![(length - 1, part.bytes().to_vec())],
        Kind::List { element, .. }
            if part.ty().limit() != Some(0) && element.min_size() <= BOUNDARY_BYTES =>
        {
            vec![(0, smallest_sequence(element, 1))]
        }
        Kind::Union(union) => {
            let options = union
                .options
                .iter()
                .filter_map(|(selector, option)| Some((*selector, option.as_ref()?)));
            let small = options.filter(|(_, option)| option.min_size() <= BOUNDARY_BYTES);
            small
                .map(|(selector, option)| (0, [vec![selector], smallest(option)].concat()))
                .collect()
        }
        _ => Vec::new(),
    }
}
