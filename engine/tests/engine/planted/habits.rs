//! The valid values that a client refuses on purpose.

use std::collections::HashSet;
use std::sync::LazyLock;

use sszdiff_schema::{Kind, Type};

use super::Fault::*;
use super::Library;
use super::coding::{Failure, Node, check, part_type};

/// In place of a BLS library. `scripts/check_catalogue.py` holds these against a real one.
static POINTS: LazyLock<HashSet<Vec<u8>>> = LazyLock::new(|| {
    let text = include_str!("../../../../corpus_generator/src/points.txt");
    text.split_whitespace().map(|it| hex::decode(it).unwrap()).collect()
});

impl Library<'_> {
    /// `node`, unless one of the client's habits refuses it.
    pub fn held(self, ty: &Type, node: Node) -> Result<Node, Failure> {
        let has_any =
            self.planted.faults.iter().any(|it| [PointsChecked, FewMessageTypes].contains(it));
        check(!has_any || self.holds(ty, "", &node)).map(|()| node)
    }

    fn holds(self, ty: &Type, field: &str, node: &Node) -> bool {
        let has_habit = |habit| self.planted.faults.contains(&habit);
        match (ty.kind(), node) {
            (Kind::Vector { length: 48 | 96, .. }, Node::Bytes(bytes)) => {
                // Only a public key may not be the point at infinity.
                let is_infinity = bytes[0] == 0xc0 && bytes[1..].iter().all(|byte| *byte == 0);
                !has_habit(PointsChecked)
                    || POINTS.contains(bytes)
                    || is_infinity && !field.contains("pubkey")
            }
            (_, Node::Bytes(bytes)) if field == "msg_type" && has_habit(FewMessageTypes) => {
                [0u64, 1, 7].iter().any(|number| number.to_le_bytes() == bytes[..])
            }
            (Kind::Container(it), Node::Parts(parts)) => {
                let mut fields = it.fields.iter().zip(parts);
                it.name.ends_with("DepositData")
                    || fields.all(|(field, part)| self.holds(&field.ty, &field.name, part))
            }
            (_, Node::Parts(parts)) => {
                parts.iter().all(|it| self.holds(part_type(ty, 0), field, it))
            }
            _ => true,
        }
    }

    /// The most elements that it takes in a list.
    pub fn limit_of(self, list: &Type, limit: Option<u64>) -> Option<u64> {
        limit.or(list.soft_limit().filter(|_| self.planted.faults.contains(&SoftLimitsEnforced)))
    }
}
