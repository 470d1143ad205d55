//! From a path into a value to its generalized index.

use num_bigint::BigUint;
use sszdiff_schema::{Kind, Type, did_you_mean};

use crate::View;
use crate::tree::{self, CHUNK_SIZE};

/// A node's position in a Merkle tree: 1 is the root, and `2n` and `2n + 1` are the children of `n`.
/// It can pass 64 bits.
pub type GeneralizedIndex = BigUint;

/// Types nest no deeper than 64, and no name is that long.
const MAX_PATH_LENGTH: usize = 16 << 10;

#[derive(Clone, Copy)]
enum PathPart<'a> {
    Name(&'a str),
    Position(u64),
}

fn steps(path: &str) -> Option<Vec<PathPart<'_>>> {
    let mut steps = Vec::new();
    for (index, segment) in path.trim().trim_start_matches('.').split('.').enumerate() {
        let (name, positions) = segment.split_at(segment.find('[').unwrap_or(segment.len()));
        match name {
            "" if index > 0 || positions.is_empty() => return None,
            "" => {}
            name => steps.push(name.parse().map_or(PathPart::Name(name), PathPart::Position)),
        }
        for position in positions.split_inclusive(']') {
            steps.push(PathPart::Position(
                position.strip_prefix('[')?.strip_suffix(']')?.trim().parse().ok()?,
            ));
        }
    }
    Some(steps)
}

/// The index of `ty`'s leaf number `leaf`, where `index` is that of the value.
pub(crate) fn leaf_index(index: GeneralizedIndex, ty: &Type, mut leaf: u128) -> GeneralizedIndex {
    let mut index = index << u32::from(tree::has_mix_in(ty));
    let depth = tree::depth(ty).unwrap_or_else(|| {
        let mut depth = 0;
        while leaf >= 1 << depth {
            leaf -= 1 << depth;
            depth += 2;
            index = (&index << 1) + 1u8;
        }
        index <<= 1;
        depth
    });
    (index << depth) + leaf
}

/// The generalized index of `path`, as in `body.attestations[0].data`. After a list, `__len__` is
/// its length; after a union, a selector in brackets is its payload and `__selector__` its
/// selector; after a progressive container, `__active_fields__` is those.
pub fn generalized_index(ty: &Type, path: &str) -> Result<GeneralizedIndex, ProofError> {
    walk(ty, None, path)
}

impl View<'_> {
    /// As [`generalized_index`], where a union's payload can also be named `data`.
    pub fn generalized_index(&self, path: &str) -> Result<GeneralizedIndex, ProofError> {
        walk(self.ty, Some(*self), path)
    }
}

fn walk(mut ty: &Type, mut view: Option<View>, path: &str) -> Result<GeneralizedIndex, ProofError> {
    if path.len() > MAX_PATH_LENGTH {
        return Err(ProofError(format!("a path has at most {MAX_PATH_LENGTH} characters")));
    }
    let failed = |problem: String| ProofError(format!("in the path `{path}`: {problem}"));
    let steps = steps(path).ok_or_else(|| {
        failed("expected names and [positions], as in `body.deposits[0].data`".into())
    })?;
    let mut index = GeneralizedIndex::from(1u8);
    for (number, step) in steps.iter().enumerate() {
        let held = view.filter(|_| matches!(ty.kind(), Kind::Union(_))).map(|view| view.bytes[0]);
        let within = |position: u64, count: Option<u64>| match count {
            Some(count) if position >= count => {
                Err(failed(format!("{ty} has no position {position}")))
            }
            _ => Ok(u128::from(position)),
        };
        let packed = |element: &Type, position: u128| match element.is_basic() {
            true => position * element.min_size() as u128 / CHUNK_SIZE as u128,
            false => position,
        };
        // A word or a bit has no parts, and so no type to go on with.
        let (leaf, part): (_, Option<(&Type, u64)>) = match (ty.kind(), *step) {
            (Kind::List { .. } | Kind::BitList { .. }, PathPart::Name("__len__"))
            | (Kind::Union(_), PathPart::Name("__selector__")) => (None, None),
            (Kind::Container(_), PathPart::Name("__active_fields__")) if tree::has_mix_in(ty) => {
                (None, None)
            }
            (Kind::Container(container), PathPart::Name(name)) => {
                let names = || container.fields.iter().map(|field| &field.name);
                let at = names().position(|known| known == name).ok_or_else(|| {
                    failed(format!("{ty} has no field `{name}`{}", did_you_mean(name, names())))
                })?;
                (Some(ty.slots()[at].leaf as u128), Some((&container.fields[at].ty, at as u64)))
            }
            (Kind::Vector { element, length }, PathPart::Position(at)) => {
                (Some(packed(element, within(at, Some(*length as u64))?)), Some((element, at)))
            }
            (Kind::List { element, limit }, PathPart::Position(at)) => {
                (Some(packed(element, within(at, *limit)?)), Some((element, at)))
            }
            (Kind::BitVector { length }, PathPart::Position(at)) => {
                (Some(within(at, Some(*length as u64))? / 256), None)
            }
            (Kind::BitList { limit }, PathPart::Position(at)) => {
                (Some(within(at, *limit)? / 256), None)
            }
            (Kind::Union(union), PathPart::Position(_) | PathPart::Name("data")) => {
                let selector =
                    if let PathPart::Position(at) = step { u8::try_from(*at).ok() } else { held };
                let option = selector
                    .and_then(|selector| union.option(selector))
                    .ok_or_else(|| failed(format!("name an option of {ty} by its [selector]")))?;
                if !union.compatible && held.is_some_and(|held| Some(held) != selector) {
                    return Err(failed("the value holds another option of the union".into()));
                }
                view = view.filter(|_| held == selector);
                (Some(0), option.map(|option| (option, 0)))
            }
            (_, PathPart::Name(name)) => return Err(failed(format!("{ty} has no `{name}`"))),
            (_, PathPart::Position(at)) => {
                return Err(failed(format!("{ty} has no position {at}")));
            }
        };
        index = match leaf {
            Some(leaf) => leaf_index(index, ty, leaf),
            None => (index << 1) + 1u8,
        };
        match part {
            Some((part, at)) => {
                (ty, view) = (
                    part,
                    view.filter(|view| at < view.part_count() as u64)
                        .map(|view| view.part(at as usize)),
                )
            }
            None if number + 1 < steps.len() => {
                return Err(failed("it goes on past a part that has no parts".into()));
            }
            None => {}
        }
    }
    Ok(index)
}

/// Why a proof cannot be made or followed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ProofError(pub(crate) String);
