//! Edits and reads on `milhouse`'s values. `codecs/src/rust/reproducer/steps.rs` writes the same
//! calls as a program, and must choose the same ways.

use alloy_primitives::{FixedBytes, U128, U256};
use milhouse::{List, Value, Vector};
use ssz::Encode;
use ssz_types::typenum::Unsigned;
use ssz_types::{BitList, BitVector};

use crate::calls::{Action, Called, Reading, Step};
use crate::plain::{Build, Plain};
use crate::subject::{Change, Outcome, reason};

/// A value at any depth.
pub(crate) trait Part: Build + Value + Send + Sync {
    /// Through its fields and accessors.
    fn write_plain(&self, plain: &mut Vec<u8>);

    fn take(&mut self, step: Step) -> Called {
        match (step.path, step.action) {
            (path, Action::Read(reading)) => self.read(path, reading, step.way),
            ([], Action::Change(Change::Set(plain))) => {
                Some(built(plain).map(|value| *self = value).map(nothing))
            }
            ([], action) => self.act(action, step.way),
            ([index, path @ ..], _) => self.take_in_part(*index, Step { path, ..step }),
        }
    }

    /// Reads go by shared references, which leave no pending update.
    fn read(&self, path: &[usize], reading: Reading, way: usize) -> Called {
        match (path, reading) {
            ([], Reading::Whole) => {
                let mut plain = Vec::new();
                self.write_plain(&mut plain);
                Some(Ok(plain))
            }
            ([], _) => self.read_own(reading, way),
            ([index, path @ ..], _) => self.read_in_part(*index, path, reading, way),
        }
    }

    fn act(&mut self, _action: Action, _way: usize) -> Called {
        None
    }
    fn read_own(&self, _reading: Reading, _way: usize) -> Called {
        None
    }
    fn take_in_part(&mut self, _index: usize, _step: Step) -> Called {
        no_such_part()
    }
    fn read_in_part(&self, _index: usize, _path: &[usize], _: Reading, _way: usize) -> Called {
        no_such_part()
    }
    /// Applies pending updates, which milhouse demands before hashing.
    fn commit(&mut self) -> Outcome<()> {
        Ok(())
    }
}

pub(crate) fn no_such_part() -> Called {
    Some(Err("no such part".into()))
}

fn built<T: Build>(plain: &[u8]) -> Outcome<T> {
    T::build(&mut Plain(plain)).ok_or_else(String::new)
}

fn refusal(error: milhouse::Error) -> String {
    reason(&error, true)
}

fn nothing((): ()) -> Vec<u8> {
    Vec::new()
}

fn done(result: Result<(), milhouse::Error>) -> Called {
    Some(result.map(nothing).map_err(refusal))
}

/// The result of a misuse.
fn allowed(is_allowed: bool) -> Called {
    Some(Ok(vec![u8::from(is_allowed)]))
}

fn write_count(count: usize, plain: &mut Vec<u8>) {
    plain.extend((count as u64).to_le_bytes());
}

/// Their count, and each in plain form.
fn listed<T: Part>(elements: &mut dyn Iterator<Item = &T>) -> Called {
    let mut count = 0;
    let mut plain = Vec::new();
    for element in elements {
        element.write_plain(&mut plain);
        count += 1;
    }
    Some(Ok([&u64::to_le_bytes(count), &plain[..]].concat()))
}

/// An element is committed at once: its parent's `apply_updates` does not reach into it.
fn take_in_element<T: Part>(element: Option<&mut T>, step: Step) -> Called {
    let Some(element) = element else { return no_such_part() };
    let result = element.take(step)?;
    Some(result.and_then(|bytes| element.commit().map(|()| bytes)))
}

macro_rules! basic_parts {
    ($($basic:ty),*) => {$(
        impl Part for $basic {
            fn write_plain(&self, plain: &mut Vec<u8>) {
                self.ssz_append(plain);
            }
        }
    )*};
}
basic_parts!(bool, u8, u16, u32, u64, U128, U256);

impl<const N: usize> Part for FixedBytes<N> {
    fn write_plain(&self, plain: &mut Vec<u8>) {
        plain.extend(self.0);
    }
}

fn write_bits(bits: &mut dyn Iterator<Item = bool>, plain: &mut Vec<u8>) {
    for (index, bit) in bits.enumerate() {
        if index % 8 == 0 {
            plain.push(0);
        }
        *plain.last_mut().expect("a byte was added") |= u8::from(bit) << (index % 8);
    }
}

macro_rules! bits_part {
    ($bits:ident, has_count: $has_count:literal) => {
        impl<N: Unsigned + Clone + PartialEq + Send + Sync> Part for $bits<N> {
            fn write_plain(&self, plain: &mut Vec<u8>) {
                if $has_count {
                    write_count(self.len(), plain);
                }
                write_bits(&mut self.iter(), plain);
            }
            fn act(&mut self, action: Action, _way: usize) -> Called {
                match action {
                    Action::SetBit(index, bit) => {
                        Some(self.set(index, bit).map(nothing).map_err(|it| reason(&it, true)))
                    }
                    Action::SetBitPastEnd(index) => allowed(self.set(index, true).is_ok()),
                    _ => None,
                }
            }
            fn read_own(&self, reading: Reading, _way: usize) -> Called {
                let Reading::Bits = reading else { return None };
                let mut result = Vec::new();
                write_count(self.len(), &mut result);
                result.extend((0..self.len()).flat_map(|index| self.get(index)).map(u8::from));
                Some(Ok(result))
            }
        }
    };
}
bits_part!(BitVector, has_count: false);
bits_part!(BitList, has_count: true);

/// The two have the same methods, and no trait that says so. `$resize` answers what only a list does.
macro_rules! sequence_part {
    ($sequence:ident, has_count: $has_count:literal, $resize:expr) => {
        impl<T: Part, N: Unsigned + Send + Sync> Part for $sequence<T, N> {
            fn write_plain(&self, plain: &mut Vec<u8>) {
                if $has_count {
                    write_count(self.len(), plain);
                }
                for element in self.iter() {
                    element.write_plain(plain);
                }
            }
            fn act(&mut self, action: Action, way: usize) -> Called {
                match action {
                    Action::Rebase => done(self.intra_rebase()),
                    Action::RebaseOn(plain) => {
                        let base: Self = built(plain).ok()?;
                        // Where both trees have their hashes, those decide what is shared.
                        if way % 2 == 1 {
                            tree_hash::TreeHash::tree_hash_root(&base);
                        }
                        done(self.rebase_on(&base))
                    }
                    Action::SetPastEnd(index, plain) => {
                        let value = built(plain).ok()?;
                        allowed(self.get_mut(index).map(|slot| *slot = value).is_some())
                    }
                    _ => $resize(self, action, way),
                }
            }
            fn read_own(&self, reading: Reading, _way: usize) -> Called {
                match reading {
                    Reading::All => listed(&mut self.to_vec().iter()),
                    Reading::Range(start, end) => {
                        listed(&mut (start..end).filter_map(|index| self.get(index)))
                    }
                    Reading::Iterate(start) => match self.iter_from(start) {
                        Ok(mut elements) => listed(&mut elements),
                        Err(error) => Some(Err(refusal(error))),
                    },
                    Reading::PastEnd(index) => allowed(self.get(index).is_some()),
                    Reading::Whole | Reading::Bits => None,
                }
            }
            fn take_in_part(&mut self, index: usize, step: Step) -> Called {
                let element = match step.way % 2 {
                    0 => self.get_mut(index),
                    _ => self.get_cow(index).and_then(|cow| cow.into_mut().ok()),
                };
                take_in_element(element, step)
            }
            fn read_in_part(
                &self,
                index: usize,
                path: &[usize],
                of: Reading,
                way: usize,
            ) -> Called {
                self.get(index).map_or_else(no_such_part, |element| element.read(path, of, way))
            }
            fn commit(&mut self) -> Outcome<()> {
                self.apply_updates().map_err(refusal)
            }
        }
    };
}
sequence_part!(Vector, has_count: false, |_, _, _| None);
sequence_part!(List, has_count: true, resize);

fn resize<T: Part, N: Unsigned>(list: &mut List<T, N>, action: Action, way: usize) -> Called {
    match action {
        Action::Change(Change::Append(plain)) => done(list.push(built(plain).ok()?)),
        Action::AppendPastLimit(plain) => allowed(list.push(built(plain).ok()?).is_ok()),
        Action::Change(Change::Pop) => truncate(list, list.len().saturating_sub(1)),
        Action::SliceTo(end) => truncate(list, end),
        Action::SliceFrom(start) if way % 4 == 3 => done(list.pop_front_slow(start)),
        Action::SliceFrom(start) => done(list.pop_front(start)),
        _ => None,
    }
}

/// milhouse pops only at the front, so its users rebuild a list to shorten it.
fn truncate<T: Part, N: Unsigned>(list: &mut List<T, N>, length: usize) -> Called {
    let mut items = list.to_vec();
    items.truncate(length);
    done(List::new(items).map(|shorter| *list = shorter))
}
