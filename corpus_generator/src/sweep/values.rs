//! The valid parts of the sweep's cases.

use rand::Rng;
use sszdiff_schema::{Kind, Type};

use super::largest::Leaves;
use crate::chain::constants::{has_constants, write_constant};
use crate::compose::{Choices, Composer, is_byte};
use crate::fill::{sequence, smallest};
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
    /// All the lists are full together, or as long as the budget allows.
    Largest,
}

struct Pattern {
    contents: Contents,
    /// How many leaves and lists there have been.
    counter: u64,
    last_boolean: bool,
    /// Whether every bit is set, whatever the contents.
    is_greatest: bool,
}

fn composer(contents: Contents, budget: usize) -> Composer<Pattern> {
    let choices = Pattern { contents, counter: 0, last_boolean: false, is_greatest: false };
    Composer { choices, budget }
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
            _ if self.is_greatest => bytes.fill(0xff),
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
        Contents::Largest => {
            let within_lists = &mut composer(Contents::Distinct, 0);
            Leaves { outside_lists: None, within_lists }.fill(ty, budget, out)
        }
        _ => composer(contents, budget).value(ty, out),
    }
}

/// Every bit is set, and the lists are as full as `room` allows.
pub(super) fn greatest(ty: &Type, room: usize, out: &mut Vec<u8>) {
    let mut all_ones = composer(Contents::Distinct, 0);
    all_ones.choices.is_greatest = true;
    let within_lists = &mut composer(Contents::Distinct, 0);
    Leaves { outside_lists: Some(&mut all_ones), within_lists }.fill(ty, room, out)
}

/// Every part is set, and another `variant` has other values. A list gets up to `count` elements.
pub(super) fn ordinary(ty: &Type, variant: usize, count: usize, room: usize, out: &mut Vec<u8>) {
    // Far enough apart that small integers differ, and prime, so that single bytes do too.
    const LEAVES_OF_A_VARIANT: u64 = 7;
    let mut composer = composer(Contents::Distinct, 0);
    composer.choices.counter = variant as u64 * LEAVES_OF_A_VARIANT;
    match ty.kind() {
        Kind::List { element, .. } => composer.list(ty, count.min(room / element.footprint()), out),
        Kind::BitList { .. } => composer.list(ty, count, out),
        _ => Composer { budget: room, ..composer }.value(ty, out),
    }
}

/// Only the last element is set, which shows a codec that takes it for an earlier one.
pub(super) fn long_list(ty: &Type, count: usize, out: &mut Vec<u8>) {
    let Kind::List { element, .. } = ty.kind() else { return list(ty, count, out) };
    let zero = smallest(element);
    sequence(element, count, out, |index, out| match index + 1 == count {
        true => composer(Contents::Distinct, 0).value(element, out),
        false => out.extend_from_slice(&zero),
    });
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
