//! A value that a request hands to a library.

use rand::Rng;
use serde::{Deserialize, Serialize};
use sszdiff_corpus_generator::fill;
use sszdiff_reference::View;
use sszdiff_schema::Type;

use crate::restriction::Restriction;

const DRAWN_BYTES: usize = 96;

/// The library builds it from plain form, and the reference reads its encoding.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Given {
    #[serde(with = "hex")]
    plain: Vec<u8>,
    #[serde(with = "hex")]
    ssz: Vec<u8>,
}

pub(super) fn plain_of(view: View) -> Vec<u8> {
    let mut plain = Vec::new();
    view.write_plain(&mut plain);
    plain
}

impl Given {
    pub fn new(ty: &Type, ssz: Vec<u8>) -> Option<Self> {
        Some(Self { plain: plain_of(View::new(ty, &ssz).ok()?), ssz })
    }

    pub fn draw(ty: &Type, rng: &mut impl Rng) -> Self {
        let mut ssz = Vec::new();
        fill(ty, rng, DRAWN_BYTES, &mut ssz);
        Self::new(ty, ssz).expect("a filled value is valid")
    }

    /// Makes it a value that a field with this restriction holds.
    pub fn fit(&mut self, restriction: &Restriction) {
        restriction.fit(&mut self.ssz);
        self.plain = plain_of(View::assume_valid(&restriction.ty, &self.ssz));
    }

    /// Shrinking changes the type. The encoding may still be valid, with another plain form.
    pub fn as_type<'a>(&'a self, ty: &'a Type) -> Option<View<'a>> {
        View::new(ty, &self.ssz).ok().filter(|view| plain_of(*view) == self.plain)
    }
}
