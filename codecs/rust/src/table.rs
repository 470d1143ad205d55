//! The functions by which one library is called on one type.
//!
//! Generic code is compiled once for each of over a thousand types. So nothing but these functions
//! knows the type, and a library's own function is entered as it is wherever its signature fits.

use std::alloc::Layout;
use std::mem::{MaybeUninit, transmute};
use std::ptr::NonNull;

use serde_json::Value;

use crate::calls::{Branch, Call, Called};
use crate::plain::{Build, Plain};
use crate::subject::{Outcome, Reply};

/// The place for a new value.
#[repr(transparent)]
pub(crate) struct Slot<'a, T>(&'a mut MaybeUninit<T>);

/// Shows that a function has filled its slot.
pub(crate) struct Filled(());

impl<T> Slot<'_, T> {
    #[inline(always)]
    pub fn fill(self, value: T) -> Filled {
        self.0.write(value);
        Filled(())
    }
}

/// `None` is a call that the library lacks.
#[allow(clippy::type_complexity, reason = "a name for each signature would only hide it")]
pub(crate) struct Calls<T> {
    /// The reason for a refusal may be left empty unless the flag is set.
    pub decode: fn(Slot<T>, &[u8], bool) -> Outcome<Filled>,
    pub encode: fn(&T) -> Outcome<Vec<u8>>,
    pub append: Option<fn(&T, &mut Vec<u8>) -> Outcome<()>>,
    pub size: Option<fn(&T) -> usize>,
    pub root: Option<fn(&mut T) -> Outcome<[u8; 32]>>,
    /// Gets the value's encoding.
    pub root_in_pieces: Option<fn(&[u8]) -> Outcome<Reply>>,
    pub has_constructors: bool,
    pub default: Option<fn(Slot<T>) -> Filled>,
    pub verify: Option<fn(&Branch) -> bool>,
    /// Only a persistent tree has these two.
    pub clone: Option<fn(Slot<T>, &T) -> Filled>,
    pub step: Option<fn(&mut T, Call) -> Called>,
    pub to_json: Option<fn(&T) -> serde_json::Result<Value>>,
    pub from_json: Option<fn(Slot<T>, Value) -> serde_json::Result<Filled>>,
}

/// Stands for a [`Slot`] of the table's type, or for a reference to a value of it.
pub(crate) type Place = NonNull<u8>;

/// [`Calls`] without their type.
#[allow(clippy::type_complexity, reason = "a name for each signature would only hide it")]
pub(crate) struct Table {
    pub layout: Layout,
    pub drop: unsafe fn(Place),
    pub equals: unsafe fn(Place, Place) -> bool,
    pub build: unsafe fn(Place, &[u8]) -> Option<Filled>,
    pub decode: unsafe fn(Place, &[u8], bool) -> Outcome<Filled>,
    pub encode: unsafe fn(Place) -> Outcome<Vec<u8>>,
    pub append: Option<unsafe fn(Place, &mut Vec<u8>) -> Outcome<()>>,
    pub size: Option<unsafe fn(Place) -> usize>,
    pub root: Option<unsafe fn(Place) -> Outcome<[u8; 32]>>,
    pub root_in_pieces: Option<fn(&[u8]) -> Outcome<Reply>>,
    pub has_constructors: bool,
    pub default: Option<unsafe fn(Place) -> Filled>,
    pub verify: Option<fn(&Branch) -> bool>,
    pub clone: Option<unsafe fn(Place, Place) -> Filled>,
    pub step: Option<unsafe fn(Place, Call) -> Called>,
    pub to_json: Option<unsafe fn(Place) -> serde_json::Result<Value>>,
    pub from_json: Option<unsafe fn(Place, Value) -> serde_json::Result<Filled>>,
}

fn build<T: Build>(slot: Slot<T>, plain: &[u8]) -> Option<Filled> {
    Some(slot.fill(T::build(&mut Plain(plain))?))
}

impl<T> Calls<T> {
    /// Only decoding, encoding and constructors.
    pub const fn new(
        decode: fn(Slot<T>, &[u8], bool) -> Outcome<Filled>,
        encode: fn(&T) -> Outcome<Vec<u8>>,
    ) -> Self {
        Self {
            decode,
            encode,
            append: None,
            size: None,
            root: None,
            root_in_pieces: None,
            has_constructors: true,
            default: None,
            verify: None,
            clone: None,
            step: None,
            to_json: None,
            from_json: None,
        }
    }

    #[allow(clippy::missing_transmute_annotations, reason = "the two structs state both types")]
    pub const fn table(self) -> Table
    where
        T: Build + PartialEq,
    {
        let drop: unsafe fn(*mut T) = std::ptr::drop_in_place;
        let equals: fn(&T, &T) -> bool = T::eq;
        let build: fn(Slot<T>, &[u8]) -> Option<Filled> = build;
        // SAFETY: each pair of signatures differs only in arguments that are thin pointers, which Rust
        // guarantees to pass alike. The results are unsafe to call, with a `Place` for a `T`.
        unsafe {
            Table {
                layout: Layout::new::<T>(),
                drop: transmute(drop),
                equals: transmute(equals),
                build: transmute(build),
                decode: transmute(self.decode),
                encode: transmute(self.encode),
                append: transmute(self.append),
                size: transmute(self.size),
                root: transmute(self.root),
                root_in_pieces: self.root_in_pieces,
                has_constructors: self.has_constructors,
                default: transmute(self.default),
                verify: self.verify,
                clone: transmute(self.clone),
                step: transmute(self.step),
                to_json: transmute(self.to_json),
                from_json: transmute(self.from_json),
            }
        }
    }
}
