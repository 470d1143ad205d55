//! One value of one type in one library, behind an interface that hides both.
//!
//! The generic code here is compiled once for every generated type, so it is kept thin.

use std::any::Any;
use std::fmt::Debug;
use std::marker::PhantomData;

use crate::calls::{Answered, Call, Called, JsonCalls};
use crate::plain::{Build, Plain};

/// A result, or the library's own reason for refusing.
pub type Outcome<T> = Result<T, String>;

/// What a library has beyond decoding and encoding.
#[derive(Clone, Copy, Debug, Default)]
pub struct Offers {
    /// Values can be built from their plain form.
    pub constructors: bool,
    /// The hash tree root.
    pub root: bool,
    /// The size of a value's encoding, without encoding it.
    pub size: bool,
    /// Encoding onto the end of a used buffer.
    pub append: bool,
    /// A default value.
    pub default: bool,
    /// Hashing a packed sequence as its bytes arrive.
    pub root_in_pieces: bool,
    /// A persistent tree: values can be edited and cloned, and equal ones can hold other hashes.
    pub cached_tree: bool,
}

/// An edit to the part at the end of a path. New values come in plain form.
#[derive(Clone, Copy, Debug)]
pub enum Change<'a> {
    /// Replaces the part.
    Set(&'a [u8]),
    /// Adds an element to the list.
    Append(&'a [u8]),
    /// Removes the list's last element.
    Pop,
}

/// What only some libraries can do. These share one method, because each method of [`Subject`]
/// is compiled for every type of every library.
#[derive(Clone, Copy, Debug)]
pub enum Special<'a> {
    /// Replaces the value with the library's default.
    BuildDefault,
    /// Hashes the value's bytes in pieces of several sizes.
    RootInPieces,
    /// Changes the part at a path of field and element positions.
    Edit(&'a [usize], Change<'a>),
    /// Clones the value.
    Duplicate,
}

/// The result of a [`Special`] request.
pub enum Reply {
    /// The request was carried out, and has no result.
    Done,
    /// A hash tree root.
    Root([u8; 32]),
    /// A subject that holds the clone.
    Value(Box<dyn Subject>),
}

/// Holds at most one value. Methods that read it are called only while it does, and optional
/// ones only if [`offers`](Self::offers) says so.
pub trait Subject: Any {
    /// What the library can do with this type.
    fn offers(&self) -> Offers;
    /// The reason for a rejection may be left empty unless `explain` is set.
    fn decode(&mut self, bytes: &[u8], explain: bool) -> Outcome<()>;
    /// Encodes the value into a fresh buffer.
    fn encode(&self) -> Outcome<Vec<u8>>;
    /// The value's hash tree root.
    fn root(&mut self) -> Outcome<[u8; 32]>;
    /// Drops the value.
    fn clear(&mut self);

    /// False if a constructor refuses the value.
    fn build(&mut self, _plain: &[u8]) -> bool {
        false
    }
    /// Encodes the value onto the end of `buffer`.
    fn append(&self, _buffer: &mut Vec<u8>) -> Outcome<()> {
        Err(String::new())
    }
    /// The size that the library states for the value's encoding.
    fn size(&self) -> usize {
        0
    }
    /// Carries out a request that only some libraries offer.
    fn special(&mut self, _request: Special) -> Outcome<Reply> {
        Err(String::new())
    }
    /// Whether the library holds the two values equal.
    fn equals(&self, _other: &dyn Subject) -> bool {
        false
    }
    #[doc(hidden)]
    fn answered(&self) -> Answered {
        Answered::default()
    }
    #[doc(hidden)]
    fn call(&mut self, _call: Call) -> Called {
        None
    }
}

/// How one library is called on its values of type `T`. Implementations are inlined, since each would
/// otherwise be one more function to compile for every type.
pub(crate) trait Calls<T>: 'static {
    const OFFERS: Offers;
    const ANSWERED: Answered = Answered { json: false, branches: false, steps: false };
    fn decode(bytes: &[u8], explain: bool) -> Outcome<T>;
    fn encode(value: &T) -> Outcome<Vec<u8>>;
    fn append(value: &T, buffer: &mut Vec<u8>) -> Outcome<()>;

    #[inline(always)]
    fn root(_value: &mut T) -> Outcome<[u8; 32]> {
        Err(String::new())
    }
    #[inline(always)]
    fn size(_value: &T) -> usize {
        0
    }
    #[inline(always)]
    fn special(_value: &mut Option<T>, _request: Special) -> Outcome<Reply> {
        Err(String::new())
    }
    #[inline(always)]
    fn call(_value: &mut Option<T>, _call: Call) -> Called {
        None
    }
}

/// Most inputs are rejected, and formatting each reason would cost more than decoding.
#[inline(never)]
pub(crate) fn reason(error: &dyn Debug, explain: bool) -> String {
    if explain { format!("{error:?}") } else { String::new() }
}

struct Holder<L, T> {
    value: Option<T>,
    json: Option<JsonCalls<T>>,
    library: PhantomData<L>,
}

pub(crate) fn hold<L: Calls<T>, T: Build + PartialEq + 'static>(
    value: Option<T>,
) -> Box<dyn Subject> {
    Box::new(Holder::<L, T> { value, json: None, library: PhantomData })
}

/// An empty subject of a type that has a serde form.
pub(crate) fn hold_with_json<L: Calls<T>, T: Build + PartialEq + 'static>(
    json: JsonCalls<T>,
) -> Box<dyn Subject> {
    Box::new(Holder::<L, T> { value: None, json: Some(json), library: PhantomData })
}

#[cold]
fn empty() -> ! {
    unreachable!("a subject is read only while it holds a value")
}

impl<L: Calls<T>, T: Build + PartialEq + 'static> Subject for Holder<L, T> {
    fn offers(&self) -> Offers {
        L::OFFERS
    }
    fn decode(&mut self, bytes: &[u8], explain: bool) -> Outcome<()> {
        self.clear();
        match L::decode(bytes, explain) {
            // The slot is empty, and forgetting that saves compiling a second drop for every type.
            Ok(value) => std::mem::forget(self.value.replace(value)),
            Err(reason) => return Err(reason),
        }
        Ok(())
    }
    fn encode(&self) -> Outcome<Vec<u8>> {
        let Some(value) = &self.value else { empty() };
        L::encode(value)
    }
    #[inline(never)]
    fn clear(&mut self) {
        self.value = None;
    }
    fn root(&mut self) -> Outcome<[u8; 32]> {
        let Some(value) = &mut self.value else { empty() };
        L::root(value)
    }
    fn build(&mut self, plain: &[u8]) -> bool {
        self.clear();
        std::mem::forget(std::mem::replace(&mut self.value, T::build(&mut Plain(plain))));
        self.value.is_some()
    }
    fn append(&self, buffer: &mut Vec<u8>) -> Outcome<()> {
        let Some(value) = &self.value else { empty() };
        L::append(value, buffer)
    }
    fn size(&self) -> usize {
        let Some(value) = &self.value else { empty() };
        L::size(value)
    }
    fn special(&mut self, request: Special) -> Outcome<Reply> {
        L::special(&mut self.value, request)
    }
    fn equals(&self, other: &dyn Subject) -> bool {
        let other: Option<&Self> = (other as &dyn Any).downcast_ref();
        let Some(Self { value: Some(other), .. }) = other else { return false };
        matches!(&self.value, Some(value) if value == other)
    }
    fn answered(&self) -> Answered {
        Answered { json: self.json.is_some(), ..L::ANSWERED }
    }
    fn call(&mut self, call: Call) -> Called {
        match call {
            Call::ToJson | Call::FromJson(_) => self.json?(&mut self.value, call),
            _ => L::call(&mut self.value, call),
        }
    }
}
