//! What a library says of a type's paths and sizes, and the partial trees that it makes from paths.

use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sszdiff_reference::{View, generalized_index};
use sszdiff_schema::{Kind, OFFSET_SIZE, Type};

use super::given::plain_of;
use super::walk::{draw_part, position_among};

/// Every language holds a position below this exactly. It also bounds those of a progressive list.
const MOST_POSITIONS: u64 = 1 << 40;
/// Offsets have 32 bits, so a bound on sizes need go no higher.
const LARGEST_ENCODING: u64 = u32::MAX as u64;
const MOST_PATHS: usize = 3;

#[derive(Serialize, Deserialize)]
struct IndexRequest {
    path: Vec<usize>,
    /// Whether the node is the length of the list at `path`.
    length: bool,
}

/// How many positions a path may take in `ty`.
fn positions(ty: &Type) -> usize {
    match ty.kind() {
        Kind::Container(container) => container.fields.len(),
        Kind::Vector { length, .. } | Kind::BitVector { length } => *length,
        Kind::List { .. } | Kind::BitList { .. } => {
            ty.limit().unwrap_or(u64::MAX).min(MOST_POSITIONS) as usize
        }
        _ => 0,
    }
}

/// The type at a position, which a value need not have. Bits have none.
pub(crate) fn part_type(ty: &Type, position: usize) -> Option<&Type> {
    match ty.kind() {
        Kind::Vector { element, .. } | Kind::List { element, .. } => Some(element),
        kind => kind.parts().nth(position),
    }
}

pub(super) fn draw_index(mut ty: &Type, rng: &mut impl Rng) -> Option<Value> {
    let mut request = IndexRequest { path: Vec::new(), length: false };
    loop {
        let is_list = matches!(ty.kind(), Kind::List { .. } | Kind::BitList { .. });
        request.length = is_list && rng.random_ratio(1, 4);
        if request.length || positions(ty) == 0 {
            break;
        }
        let scale = 1usize << rng.random_range(0..=MOST_POSITIONS.ilog2());
        let among = if is_list { positions(ty).min(scale) } else { positions(ty) };
        let position = position_among(among, rng);
        request.path.push(position);
        match part_type(ty, position) {
            Some(part) if rng.random_ratio(3, 4) => ty = part,
            _ => break,
        }
    }
    (request.length || !request.path.is_empty()).then(|| json!(request))
}

/// The index in decimal digits.
pub(super) fn expected_index(whole: &Type, request: &Value) -> Option<Vec<u8>> {
    let request = IndexRequest::deserialize(request).ok()?;
    let mut path = String::new();
    let mut ty = Some(whole);
    for position in request.path {
        let holder = ty.filter(|ty| position < positions(ty))?;
        path += &match holder.kind() {
            Kind::Container(container) => format!(".{}", container.fields[position].name),
            _ => format!("[{position}]"),
        };
        ty = part_type(holder, position);
    }
    path += if request.length { ".__len__" } else { "" };
    Some(generalized_index(whole, &path).ok()?.to_string().into())
}

pub(super) fn index_within_part(request: &Value, index: usize) -> Option<Value> {
    let IndexRequest { path, length } = IndexRequest::deserialize(request).ok()?;
    Some(json!(IndexRequest { path: path.strip_prefix(&[index])?.into(), length }))
}

fn greatest_size(ty: &Type) -> u64 {
    let slot = |part: &Type| match part.fixed_size() {
        Some(size) => size as u64,
        None => greatest_size(part) + OFFSET_SIZE as u64,
    };
    let size = match ty.kind() {
        Kind::Container(_) => ty.kind().parts().map(slot).sum(),
        Kind::Vector { element, length } => slot(element).saturating_mul(*length as u64),
        Kind::List { element, .. } => slot(element).saturating_mul(ty.limit().unwrap_or(u64::MAX)),
        Kind::BitList { .. } => ty.limit().unwrap_or(u64::MAX) / 8 + 1,
        Kind::Union(_) => 1 + ty.kind().parts().map(greatest_size).max().unwrap_or(0),
        _ => ty.min_size() as u64,
    };
    size.min(LARGEST_ENCODING)
}

/// The tightest bounds.
pub(super) fn expected_bounds(ty: &Type) -> Vec<u8> {
    [ty.min_size() as u64, greatest_size(ty)].map(u64::to_le_bytes).concat()
}

/// The least and the greatest size in an answer.
pub(crate) fn bounds_in(payload: &[u8]) -> Option<[u64; 2]> {
    let (least, greatest) = payload.split_first_chunk()?;
    Some([u64::from_le_bytes(*least), u64::from_le_bytes(greatest.try_into().ok()?)])
}

/// A bound may be loose, and never too tight.
pub(super) fn admits_every_size(answer: &[u8], tightest: &[u8]) -> bool {
    let both = bounds_in(answer).zip(bounds_in(tightest));
    both.is_some_and(|([least, greatest], right)| least <= right[0] && greatest >= right[1])
}

fn leads_into_union(view: View, path: &[usize]) -> bool {
    (0..path.len()).any(|depth| matches!(view.descend(&path[..depth]).ty().kind(), Kind::Union(_)))
}

pub(super) fn draw_partial_tree(view: View, rng: &mut impl Rng) -> Option<Value> {
    let mut paths: Vec<Vec<usize>> = Vec::new();
    for _ in 0..rng.random_range(1..=MOST_PATHS) {
        let path = draw_part(view, rng);
        let is_related = |other: &Vec<usize>| other.starts_with(&path) || path.starts_with(other);
        if !path.is_empty() && !leads_into_union(view, &path) && !paths.iter().any(is_related) {
            paths.push(path);
        }
    }
    (!paths.is_empty()).then(|| json!({"paths": paths}))
}

pub(super) fn paths_of(request: &Value) -> Option<Vec<Vec<usize>>> {
    Vec::deserialize(&request["paths"]).ok()
}

/// The root, and then the plain form of each part.
pub(super) fn expected_partial_tree(view: View, request: &Value) -> Option<Vec<u8>> {
    let mut result = view.root().to_vec();
    for path in paths_of(request)? {
        result.extend(plain_of(view.get(&path)?));
        if path.is_empty() || leads_into_union(view, &path) {
            return None;
        }
    }
    Some(result)
}

/// Those of the paths that lead into part `index`.
pub(super) fn partial_tree_within_part(request: &Value, index: usize) -> Option<Value> {
    let paths = paths_of(request)?;
    let inner = paths.iter().filter_map(|path| path.strip_prefix(&[index]));
    let inner: Vec<_> = inner.filter(|path| !path.is_empty()).collect();
    (!inner.is_empty()).then(|| json!({"paths": inner}))
}

#[cfg(test)]
mod tests {
    use sszdiff_schema::{Catalogue, Preset};

    use super::*;

    fn ty(name: &str) -> Type {
        Catalogue::new(Preset::mainnet()).resolve(name).unwrap().ty
    }

    #[test]
    fn bounds_are_those_of_the_shortest_and_the_longest_encoding() {
        for (name, bounds) in [
            ("List[BitList[8], 2]", [0, 12]),
            ("Union[None, Uint16]", [1, 3]),
            ("phase0.Attestation", [229, 485]),
            ("ProgressiveBitList", [1, LARGEST_ENCODING]),
        ] {
            assert_eq!(bounds_in(&expected_bounds(&ty(name))), Some(bounds), "{name}");
        }
    }

    #[test]
    fn the_finalized_root_has_the_index_that_light_clients_use() {
        let request = json!({"path": [20, 1], "length": false});
        assert_eq!(expected_index(&ty("altair.BeaconState"), &request).unwrap(), b"105");
    }
}
