//! The spec's "compatible Merkleization", which a CompatibleUnion demands of its options.

use super::{Container, Field, Kind, Type};

pub(super) fn compatible(left: &Type, right: &Type) -> bool {
    use Kind::*;
    if left.address() == right.address() {
        return true;
    }
    match (left.kind(), right.kind()) {
        (Byte | Uint { bytes: 1 }, Byte | Uint { bytes: 1 }) => true,
        (Vector { element: a, length: m }, Vector { element: b, length: n }) => {
            m == n && compatible(a, b)
        }
        (List { element: a, limit: m }, List { element: b, limit: n }) => {
            m == n && compatible(a, b)
        }
        (BitList { limit: m }, BitList { limit: n }) => m == n,
        (Container(a), Container(b)) => containers(left, a, right, b),
        (Union(a), Union(b)) if a.compatible && b.compatible => {
            left.kind().parts().all(|a| right.kind().parts().all(|b| compatible(a, b)))
        }
        _ => left.structure() == right.structure(),
    }
}

fn containers(left: &Type, a: &Container, right: &Type, b: &Container) -> bool {
    let alike = |a: &Field, b: &Field| a.name == b.name && compatible(&a.ty, &b.ty);
    match (&a.active_fields, &b.active_fields) {
        (None, None) => {
            a.fields.len() == b.fields.len()
                && a.fields.iter().zip(&b.fields).all(|(a, b)| alike(a, b))
        }
        (Some(_), Some(_)) => a.fields.iter().zip(left.slots()).all(|(a, a_slot)| {
            b.fields.iter().zip(right.slots()).all(|(b, b_slot)| {
                if a_slot.leaf == b_slot.leaf { alike(a, b) } else { a.name != b.name }
            })
        }),
        _ => false,
    }
}
