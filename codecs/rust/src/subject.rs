//! One value of one type in one library, behind an interface that hides both.

use std::any::Any;
use std::fmt::Debug;

use crate::calls::{Answered, Call, Called};
pub use crate::calls::{Change, Outcome};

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

/// What only some libraries can do.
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
    /// A way for any thread to make empty subjects of this type.
    #[doc(hidden)]
    fn maker(&self) -> Option<Box<dyn Fn() -> Box<dyn Subject> + Sync>> {
        None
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

/// Most inputs are rejected, and formatting each reason would cost more than decoding.
#[inline(never)]
pub(crate) fn reason(error: &dyn Debug, explain: bool) -> String {
    if explain { format!("{error:?}") } else { String::new() }
}
