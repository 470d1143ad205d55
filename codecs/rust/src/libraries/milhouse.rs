//! `milhouse`: persistent lists and vectors for `ethereum_ssz`, which cache their hashes.

use milhouse::{List, Value, Vector};
use ssz_types::typenum::Unsigned;

use super::ethereum_ssz::{CODING, coding_calls};
pub(crate) use super::milhouse_steps::{Part, no_such_part};
use crate::calls::{Action, Answered, Call, Called, Step};
use crate::plain::{Build, Plain};
use crate::subject::{Calls, Offers, Outcome, Reply, Special, hold, reason};

pub(crate) struct Whole;

impl<T: Part + 'static> Calls<T> for Whole {
    const OFFERS: Offers = Offers { root: true, cached_tree: true, ..CODING };
    const ANSWERED: Answered = Answered { json: false, branches: false, steps: true };
    coding_calls!();
    #[inline(always)]
    fn root(value: &mut T) -> Outcome<[u8; 32]> {
        value.commit()?;
        Ok(value.tree_hash_root().0)
    }
    #[inline(always)]
    fn special(value: &mut Option<T>, request: Special) -> Outcome<Reply> {
        match (value, request) {
            (Some(value), Special::Edit(path, change)) => {
                let step = Step { path, action: Action::Change(change), way: 0 };
                value.take(step).unwrap_or(Err(String::new())).map(|_| Reply::Done)
            }
            (value, Special::Duplicate) => Ok(Reply::Value(hold::<Self, T>(value.clone()))),
            _ => Err(String::new()),
        }
    }
    #[inline(always)]
    fn call(value: &mut Option<T>, call: Call) -> Called {
        match call {
            Call::Step(step) => value.as_mut()?.take(step),
            Call::Commit => Some(value.as_mut()?.commit().map(|()| Vec::new())),
            _ => None,
        }
    }
}

impl<T: Value + Build, N: Unsigned> Build for Vector<T, N> {
    fn build(plain: &mut Plain) -> Option<Self> {
        Self::new(T::build_many(plain, N::USIZE)?).ok()
    }
}

impl<T: Value + Build, N: Unsigned> Build for List<T, N> {
    fn build(plain: &mut Plain) -> Option<Self> {
        Self::new(plain.list()?).ok()
    }
}
