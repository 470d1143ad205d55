//! The calls on one Rust type, with that type erased so that all other code is compiled once.
//!
//! Only the compiler knows which traits a type has. So each call is asked of a `&Probe<T>`: the
//! generated code gives `Probe<T>` that method if `T` has the library's trait, and otherwise the
//! method of [`Lacking`] is found.

use std::any::{Any, TypeId, type_name};
use std::fmt::Debug;
use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

/// Any error of the client's, as text.
pub struct Refusal(pub String);

impl<E: Debug> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self(format!("{error:?}"))
    }
}

pub type Outcome<T> = Result<T, Refusal>;
pub type AnyValue = Box<dyn Any>;
pub type Reader = fn(&[u8]) -> Outcome<AnyValue>;
pub type Writer = fn(&mut dyn Any) -> Outcome<Vec<u8>>;
/// `None` for a type of variable size.
pub type FixedSize = Option<usize>;

/// What is needed of a field's type, and of any other.
#[derive(Clone, Copy)]
pub struct Coding {
    pub id: TypeId,
    pub type_name: &'static str,
    pub decode: Option<Reader>,
    pub encode: Option<Writer>,
    /// Only for a field that has no other way to be read.
    pub write_json: Option<Writer>,
    pub fixed_size: Option<FixedSize>,
    pub assign: fn(&mut dyn Any, AnyValue),
}

pub struct Probe<T>(PhantomData<T>);

impl<T: 'static> Probe<T> {
    pub const NEW: Self = Self(PhantomData);

    /// For a field's type, which the client need not export.
    pub fn of_field<Holder>(_: fn(&Holder) -> &T) -> Self {
        Self::NEW
    }

    pub fn coding(
        &self,
        decoder: Option<(Reader, FixedSize)>,
        encoder: Option<(Writer, FixedSize)>,
    ) -> Coding {
        Coding {
            id: TypeId::of::<T>(),
            type_name: type_name::<T>(),
            decode: decoder.map(|it| it.0),
            encode: encoder.map(|it| it.0),
            write_json: None,
            fixed_size: encoder.map(|it| it.1).or(decoder.map(|it| it.1)),
            assign: |place, value| *cast::<T>(place) = unbox(value),
        }
    }
}

pub fn cast<T: 'static>(value: &mut dyn Any) -> &mut T {
    value.downcast_mut().expect("a call gets values of its own type")
}

pub fn unbox<T: 'static>(value: AnyValue) -> T {
    *value.downcast().expect("a field gets values of its own type")
}

pub fn bytes_of(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    bytes.as_ref().into()
}

pub trait Lacking {
    fn decoder(&self) -> Option<(Reader, FixedSize)> {
        None
    }

    fn encoder(&self) -> Option<(Writer, FixedSize)> {
        None
    }

    fn sizer(&self) -> Option<Writer> {
        None
    }

    fn hasher(&self) -> Option<Writer> {
        None
    }

    fn json_reader(&self) -> Option<Reader> {
        None
    }

    fn json_writer(&self) -> Option<Writer> {
        None
    }
}

impl<T> Lacking for &Probe<T> {}

pub trait ReadsJson {
    fn json_reader(&self) -> Option<Reader>;
}

impl<T: DeserializeOwned + 'static> ReadsJson for Probe<T> {
    fn json_reader(&self) -> Option<Reader> {
        Some(|text| match serde_json::from_slice::<T>(text) {
            Ok(value) => Ok(Box::new(value)),
            Err(error) => Err(Refusal(error.to_string())),
        })
    }
}

pub trait WritesJson {
    fn json_writer(&self) -> Option<Writer>;
}

impl<T: Serialize + 'static> WritesJson for Probe<T> {
    fn json_writer(&self) -> Option<Writer> {
        Some(|value| serde_json::to_vec(cast::<T>(value)).map_err(|it| Refusal(it.to_string())))
    }
}
