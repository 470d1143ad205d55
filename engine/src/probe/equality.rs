//! Whether a library holds a decoded value and a built one equal.

use rand::{Rng, RngExt};
use serde::Deserialize;
use serde_json::{Value, json};
use sszdiff_reference::View;
use sszdiff_schema::Type;

use super::given::Given;
use super::walk::near_copy;

/// The same value, or one that is nearly so.
pub(super) fn draw(view: View, rng: &mut impl Rng) -> Option<Value> {
    let other = if rng.random_ratio(1, 3) { view.bytes().into() } else { near_copy(view, rng) };
    request(view.ty(), other)
}

/// For a comparison with the value that has this encoding.
pub(super) fn request(ty: &Type, other: Vec<u8>) -> Option<Value> {
    Some(json!(Given::new(ty, other)?))
}

/// The answer, and the other value's encoding.
pub(super) fn expected(view: View, request: &Value) -> Option<(Vec<u8>, Vec<u8>)> {
    let given = Given::deserialize(request).ok()?;
    let other = given.as_type(view.ty())?.bytes();
    Some((vec![u8::from(other == view.bytes())], other.into()))
}

pub(super) fn within_part(view: View, request: &Value, index: usize) -> Option<Value> {
    let given = Given::deserialize(request).ok()?;
    let part = given.as_type(view.ty())?.get(&[index])?;
    self::request(part.ty(), part.bytes().into())
}
