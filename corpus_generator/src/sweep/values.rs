//! The valid parts of the sweep's cases.

use rand::Rng;
use sszdiff_schema::{Kind, Type};

use crate::chain::constants::{has_constants, write_constant};
use crate::compose::{Choices, Composer, is_byte};
use crate::fill::smallest;
use crate::input_rng;

/// What a whole value holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Contents {
    Smallest,
    /// Every part is set, and differs from its neighbours. Integers are small, and ascend.
    Distinct,
    /// The elements of each sequence are equal, and not zero.
    Runs,
    /// Every part is this one of its type's constants.
    Constants(usize),
}

struct Pattern {
    contents: Contents,
    /// How many leaves and lists there have been.
    counter: u64,
    last_boolean: bool,
}

fn composer(contents: Contents, budget: usize) -> Composer<Pattern> {
    Composer { choices: Pattern { contents, counter: 0, last_boolean: false }, budget }
}

impl Choices for Pattern {
    fn count(&mut self, ty: &Type) -> usize {
        self.counter += 1;
        let element = ty.kind().parts().next();
        let per_leaf = match element {
            Some(element) if element.is_basic() => 32 / element.min_size(),
            Some(_) => 1,
            None => 256,
        };
        match self.contents {
            // Two equal pairs of leaves, and one more.
            Contents::Runs => 5 * per_leaf,
            // About the size of a plain transfer.
            Contents::Constants(_) if element.is_some_and(is_byte) => 110,
            _ => per_leaf + 1 + self.counter as usize % 2,
        }
    }

    fn option(&mut self, options: usize) -> usize {
        match self.contents {
            Contents::Constants(variant) => variant % options,
            _ => options - 1,
        }
    }

    fn leaf(&mut self, ty: &Type, bytes: &mut [u8]) {
        self.counter += 1;
        match (self.contents, ty.kind()) {
            (Contents::Constants(variant), _) if has_constants(ty) => {
                write_constant(ty, variant, bytes)
            }
            (_, Kind::Boolean) => {
                self.last_boolean ^= true;
                bytes[0] = self.last_boolean.into();
            }
            (_, Kind::Byte | Kind::Uint { bytes: ..=8 }) => {
                let largest = u64::MAX >> (64 - 8 * bytes.len());
                bytes.copy_from_slice(&(1 + self.counter % largest).to_le_bytes()[..bytes.len()]);
            }
            (Contents::Runs, _) => bytes.fill(self.counter as u8 | 1),
            _ => {
                input_rng(0, self.counter).fill_bytes(bytes);
                // However few bits of the last byte are used, its leaf is then not zero.
                for byte in bytes.iter_mut() {
                    *byte |= 1;
                }
                // The last byte chooses the point that takes this one's place, so it must differ too.
                if ty.is_point_sized() {
                    bytes[bytes.len() - 1] = 1 + (self.counter % 255) as u8;
                }
            }
        }
    }

    fn repeats(&mut self) -> bool {
        self.contents == Contents::Runs
    }
}

pub(super) fn whole(ty: &Type, contents: Contents, budget: usize, out: &mut Vec<u8>) {
    match contents {
        Contents::Smallest => out.extend(smallest(ty)),
        _ => composer(contents, budget).value(ty, out),
    }
}

/// A list of `count` distinct elements of the smallest size, or a bitlist of `count` bits.
pub(super) fn list(ty: &Type, count: usize, out: &mut Vec<u8>) {
    composer(Contents::Distinct, 0).list(ty, count, out);
}

/// 2^`exponent` + `delta`, where `delta` is -1, 0 or 1.
pub(super) fn integer(ty: &Type, exponent: usize, delta: i8, out: &mut Vec<u8>) {
    let is_set = |bit: usize| match delta {
        ..0 => bit < exponent,
        0 => bit == exponent,
        1.. => bit == exponent || bit == 0,
    };
    let byte = |at: usize| (0..8).map(|bit| u8::from(is_set(8 * at + bit)) << bit).sum::<u8>();
    out.extend((0..ty.min_size()).map(byte));
}

/// The type that one of a site's steps leads to.
pub(super) fn part_type(ty: &Type, step: usize) -> &Type {
    match ty.kind() {
        Kind::Container(container) => &container.fields[step].ty,
        Kind::Union(union) => union.options[step].1.as_ref().expect("no step leads into None"),
        Kind::Vector { element, .. } | Kind::List { element, .. } => element,
        _ => unreachable!("{ty} has no parts"),
    }
}
