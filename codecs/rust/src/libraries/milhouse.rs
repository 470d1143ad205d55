//! `milhouse`: persistent lists and vectors for `ethereum_ssz`, which cache their hashes.

use alloy_primitives::{FixedBytes, U128, U256};
use milhouse::{List, Value, Vector};
use ssz_types::typenum::Unsigned;
use ssz_types::{BitList, BitVector};

use super::ethereum_ssz::{CODING, coding_calls};
use crate::plain::{Build, Plain};
use crate::subject::{Calls, Change, Offers, Outcome, Reply, Special, hold, reason};

pub(crate) struct Whole;

impl<T: Value + Edit + 'static> Calls<T> for Whole {
    const OFFERS: Offers = Offers { root: true, cached_tree: true, ..CODING };
    coding_calls!();
    fn root(value: &mut T) -> Outcome<[u8; 32]> {
        value.commit()?;
        Ok(value.tree_hash_root().0)
    }
    fn special(value: &mut Option<T>, request: Special) -> Outcome<Reply> {
        match (value, request) {
            (Some(value), Special::Edit(path, change)) => {
                value.edit(path, change).map(|()| Reply::Done)
            }
            (value, Special::Duplicate) => Ok(Reply::Value(hold::<Self, T>(value.clone()))),
            _ => Err(String::new()),
        }
    }
}

pub(crate) trait Edit: Build {
    fn edit(&mut self, path: &[usize], change: Change) -> Outcome<()> {
        match (path, change) {
            ([], Change::Set(plain)) => built(plain).map(|value| *self = value),
            ([], _) => self.resize(change),
            ([index, rest @ ..], _) => self.edit_part(*index, rest, change),
        }
    }
    fn edit_part(&mut self, _index: usize, _rest: &[usize], _change: Change) -> Outcome<()> {
        Err(no_such_part())
    }
    fn resize(&mut self, _change: Change) -> Outcome<()> {
        Err("not a list".into())
    }
    /// Applies pending updates, which milhouse demands before hashing.
    fn commit(&mut self) -> Outcome<()> {
        Ok(())
    }
}

pub(crate) fn no_such_part() -> String {
    "no such part".into()
}

fn built<T: Build>(plain: &[u8]) -> Outcome<T> {
    T::build(&mut Plain(plain)).ok_or_else(String::new)
}

fn refusal(error: milhouse::Error) -> String {
    reason(&error, true)
}

macro_rules! edited_whole {
    ($($leaf:ty),*) => { $(impl Edit for $leaf {})* };
}
edited_whole!(bool, u8, u16, u32, u64, U128, U256);
impl<const N: usize> Edit for FixedBytes<N> {}
impl<N: Unsigned + Clone> Edit for BitVector<N> {}
impl<N: Unsigned + Clone> Edit for BitList<N> {}

/// An element is committed at once: its parent's `apply_updates` does not reach into it.
fn edit_element<T: Edit>(element: Option<&mut T>, rest: &[usize], change: Change) -> Outcome<()> {
    let element = element.ok_or_else(no_such_part)?;
    element.edit(rest, change)?;
    element.commit()
}

impl<T: Value + Edit, N: Unsigned> Edit for Vector<T, N> {
    fn edit_part(&mut self, index: usize, rest: &[usize], change: Change) -> Outcome<()> {
        edit_element(self.get_mut(index), rest, change)
    }
    fn commit(&mut self) -> Outcome<()> {
        self.apply_updates().map_err(refusal)
    }
}

impl<T: Value + Edit, N: Unsigned> Edit for List<T, N> {
    fn edit_part(&mut self, index: usize, rest: &[usize], change: Change) -> Outcome<()> {
        edit_element(self.get_mut(index), rest, change)
    }
    fn resize(&mut self, change: Change) -> Outcome<()> {
        if let Change::Append(plain) = change {
            return self.push(built(plain)?).map_err(refusal);
        }
        // milhouse pops only at the front, so its users rebuild a list to shorten it.
        let mut items = self.to_vec();
        items.pop();
        Self::new(items).map(|shorter| *self = shorter).map_err(refusal)
    }
    fn commit(&mut self) -> Outcome<()> {
        self.apply_updates().map_err(refusal)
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
