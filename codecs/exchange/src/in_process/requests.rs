//! The operations that come with a request in JSON, on a Rust library's values.

use serde_json::Value;

use super::edit::edit;
use super::threads::in_threads;
use crate::calls::{Branch, Call, Called};
use crate::exchange::Operation::{self, *};
use crate::exchange::{Case, Operations};
use crate::subject::Subject;

pub(super) const ANSWERED: Operations =
    Operations::of(&[Verify, Edit, ToJson, FromJson, Equals, EditAndRead, Threads]);

/// `value` and `other` are two subjects of the case's type, whatever they hold.
#[inline(never)]
pub(super) fn answer(
    operation: Operation,
    case: &Case,
    value: &mut dyn Subject,
    other: &mut dyn Subject,
) -> Called {
    let request: Value = serde_json::from_slice(case.extra).ok()?;
    match operation {
        Verify => return value.call(Call::Verify(&branch_of(&request)?)),
        Threads => {
            let make = value.maker()?;
            return in_threads(case.bytes, case.extra, |bytes| {
                let mut own = make();
                own.decode(bytes, true)?;
                Ok([&own.root()?[..], &own.encode().unwrap_or_default()].concat())
            });
        }
        FromJson => {
            let json = serde_json::from_str(request["numbered"].as_str()?).ok()?;
            let read = value.call(Call::FromJson(&json))?;
            return Some(read.map(|_| value.encode().unwrap_or_default()));
        }
        _ => {}
    }
    if let Err(reason) = value.decode(case.bytes, true) {
        return Some(Err(reason));
    }
    match operation {
        ToJson => value.call(Call::ToJson),
        Equals if other.build(&hex::decode(request["plain"].as_str()?).ok()?) => {
            Some(Ok(vec![u8::from(value.equals(other))]))
        }
        Equals => Some(Err("a constructor refused the value".into())),
        _ => edit(value, &request).transpose(),
    }
}

/// `None` for an index that no `usize` holds.
pub fn branch_of(request: &Value) -> Option<Branch> {
    let chunk = |hex: &Value| hex::decode(hex.as_str()?).ok()?.try_into().ok();
    let generalized: usize = request["indices"][0].as_str()?.parse().ok()?;
    let depth = generalized.checked_ilog2()?;
    Some(Branch {
        leaf: chunk(&request["leaves"][0])?,
        nodes: request["proof"].as_array()?.iter().map(chunk).collect::<Option<_>>()?,
        depth: depth as usize,
        index: generalized - (1 << depth),
        root: chunk(&request["root"])?,
    })
}
