//! Values of a container in which every two fields meet in every two of their classes.
//!
//! Write each field's position in base 3. For one digit `d` of that, the six rows `(a + b * d) mod 3`,
//! with `b` not 0, give two fields that differ in the digit every two unequal classes. Any two fields
//! differ in some digit, and three more rows give all fields one class.

use std::fmt;

use sszdiff_schema::{Kind, Type};

use super::counts::bytes_of;
use super::largest::{greatest_growth, limit_of};
use super::values;
use crate::compose::fields;
use crate::fill::smallest;

/// A list that takes more than this at its limit is only made long. Full lists cost most of these
/// cases' time, so the holders of a container repeat only its cheaper ones.
const MAX_FULL_BYTES: usize = 2 << 20;
const MAX_FULL_BYTES_IN_A_HOLDER: usize = 32 << 10;
/// What a field may grow by, besides the elements that a list needs to differ from the other classes.
const ORDINARY_GROWTH: usize = 256;
const LONG_GROWTH: usize = 1024;
const ORDINARY_COUNT: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum FieldClass {
    Zero,
    Ordinary,
    Greatest,
}

const CLASSES: [FieldClass; 3] = [FieldClass::Zero, FieldClass::Ordinary, FieldClass::Greatest];

/// One value of a container.
#[derive(Clone, Copy)]
pub(super) struct Row {
    /// Rows 0 to 2 give all fields one class. `None` makes fields of one type ordinary and equal.
    number: Option<usize>,
    is_in_holder: bool,
}

impl Row {
    /// There are none unless `ty` is a container of several fields.
    pub fn all_of(ty: &Type, is_in_holder: bool) -> Vec<Self> {
        let Kind::Container(container) = ty.kind() else { return Vec::new() };
        let Some(last_position @ 1..) = container.fields.len().checked_sub(1) else {
            return Vec::new();
        };
        let digits = 1 + last_position.ilog(3) as usize;
        let numbers = (0..3 + 6 * digits).map(Some).chain([None]);
        numbers.map(|number| Self { number, is_in_holder }).collect()
    }

    fn class_of(self, position: usize) -> FieldClass {
        match self.number {
            None => FieldClass::Ordinary,
            Some(uniform @ 0..3) => CLASSES[uniform],
            Some(number) => {
                let (digit, a, b) = ((number - 3) / 6, number % 3, 1 + (number - 3) / 3 % 2);
                CLASSES[(a + b * (position / 3usize.pow(digit as u32) % 3)) % 3]
            }
        }
    }

    /// How much longer than its smallest the field at `position` may be.
    fn room_of(self, position: usize, field: &Type) -> usize {
        let is_list = matches!(field.kind(), Kind::List { .. } | Kind::BitList { .. });
        let elements = |count| if is_list { bytes_of(field, count) } else { 0 };
        let room = match self.class_of(position) {
            FieldClass::Zero => 0,
            FieldClass::Ordinary => ordinary_room(field),
            FieldClass::Greatest => {
                let full = if is_list { elements(limit_of(field)) } else { greatest_growth(field) };
                let is_cheap = full <= MAX_FULL_BYTES_IN_A_HOLDER
                    || is_list && !self.is_in_holder && full <= MAX_FULL_BYTES;
                if is_cheap { full } else { LONG_GROWTH + elements(2) }
            }
        };
        room.min(greatest_growth(field))
    }

    /// At most this many bytes are added to the smallest value of the container `ty`.
    pub fn growth(self, ty: &Type) -> usize {
        ty.kind().parts().enumerate().map(|(position, field)| self.room_of(position, field)).sum()
    }

    pub fn write(self, ty: &Type, out: &mut Vec<u8>) {
        let Kind::Container(container) = ty.kind() else {
            unreachable!("only containers have rows")
        };
        fields(ty, container, out, |position, out| {
            let field = &container.fields[position].ty;
            match self.class_of(position) {
                FieldClass::Zero => out.extend(smallest(field)),
                FieldClass::Greatest => values::greatest(field, self.room_of(position, field), out),
                FieldClass::Ordinary => {
                    write_ordinary(field, if self.number.is_some() { position } else { 0 }, out)
                }
            }
        })
    }
}

fn ordinary_room(ty: &Type) -> usize {
    ORDINARY_GROWTH + if let Kind::List { .. } = ty.kind() { bytes_of(ty, 1) } else { 0 }
}

/// An ordinary list is neither empty nor full, if its limit leaves a length between.
fn write_ordinary(ty: &Type, variant: usize, out: &mut Vec<u8>) {
    let count = ORDINARY_COUNT.min(limit_of(ty).saturating_sub(1)).max(1).min(limit_of(ty));
    values::ordinary(ty, variant, count, ordinary_room(ty), out)
}

/// A small value that is neither zero nor at any edge.
#[doc(hidden)]
pub fn ordinary_value(ty: &Type) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_ordinary(ty, 0, &mut bytes);
    bytes
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number {
            Some(number) => write!(f, "pairs {number}"),
            None => write!(f, "equal fields"),
        }
    }
}
