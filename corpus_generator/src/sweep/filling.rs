//! What a case holds in the parts that its site is not about.
//!
//! Those parts are usually zero, and the elements of a long list are all different. A client that
//! parses signatures, or forbids a zero, refuses such a case whether or not it checks the site's
//! rule. It is then given the case again with other contents.

use sszdiff_schema::{Kind, Type};

use super::elements::Element;
use super::values;
use crate::chain::constants::write_constant;
use crate::compose::{Choices, Composer, fields};
use crate::fill::{sequence, smallest};

/// The contents of a case. A client may have other demands on a list's elements than on the rest.
#[doc(hidden)]
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Filling {
    pub outside_lists: Filler,
    pub within_lists: Filler,
}

/// One way to fill a value. All give values of the same size.
#[doc(hidden)]
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Filler(Option<Leaves>);

#[derive(Clone, Copy, PartialEq)]
struct Leaves {
    integers: Integers,
    points: Points,
    other_bytes: u8,
    integers_written: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Integers {
    Zero,
    One,
    Ascending,
}

#[derive(Clone, Copy, PartialEq)]
enum Points {
    Zero,
    Infinity,
    Generator,
}

impl Filling {
    /// The filling of a list's element.
    pub(super) fn of_element(self) -> Self {
        Self { outside_lists: self.within_lists, ..self }
    }
}

impl Filler {
    /// The usual one, and then each of the others.
    pub fn all() -> Vec<Self> {
        let mut all = vec![Self::default()];
        for other_bytes in [0, 1] {
            for points in [Points::Zero, Points::Infinity, Points::Generator] {
                for integers in [Integers::Zero, Integers::One, Integers::Ascending] {
                    all.push(Self(Some(Leaves {
                        integers,
                        points,
                        other_bytes,
                        integers_written: 0,
                    })));
                }
            }
        }
        all
    }

    /// Those that leave keys and signatures zero.
    pub fn without_points() -> impl Iterator<Item = Self> {
        Self::all().into_iter().filter(|it| it.0.is_some_and(|it| it.points == Points::Zero))
    }

    /// A value of the smallest size.
    pub fn value(self, ty: &Type) -> Vec<u8> {
        let Some(choices) = self.0 else { return smallest(ty) };
        let mut bytes = Vec::new();
        Composer { choices, budget: 0 }.value(ty, &mut bytes);
        bytes
    }

    /// A value with one element in each list, so that it has each of the type's fields.
    pub fn value_with_elements(self, ty: &Type) -> Vec<u8> {
        let Some(choices) = self.0 else { return crate::used_value(ty) };
        let mut bytes = Vec::new();
        Composer { choices, budget: 1 << 20 }.value(ty, &mut bytes);
        bytes
    }

    /// A list of `count` elements of the smallest size, or a bitlist of `count` bits.
    pub(super) fn list(self, ty: &Type, count: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        match self.0 {
            Some(choices) => Composer { choices, budget: 0 }.list(ty, count, &mut bytes),
            None => values::list(ty, count, &mut bytes),
        }
        bytes
    }
}

impl Choices for Leaves {
    fn count(&mut self, _: &Type) -> usize {
        // This is none without a budget.
        1
    }

    fn option(&mut self, _: usize) -> usize {
        0
    }

    fn leaf(&mut self, ty: &Type, bytes: &mut [u8]) {
        match ty.kind() {
            Kind::Uint { .. } => {
                self.integers_written += 1;
                let number = match self.integers {
                    Integers::Zero => 0,
                    Integers::One => 1,
                    Integers::Ascending => self.integers_written,
                };
                let width = bytes.len().min(8);
                bytes[..width].copy_from_slice(&number.to_le_bytes()[..width]);
            }
            _ if ty.is_point_sized() => match self.points {
                Points::Zero => {}
                Points::Infinity => write_constant(ty, 0, bytes),
                Points::Generator => write_constant(ty, 1, bytes),
            },
            _ => bytes.fill(self.other_bytes),
        }
    }

    fn repeats(&mut self) -> bool {
        false
    }
}

/// Appends a value of the smallest size that has a part at `steps`. `append` appends that part,
/// valid or not.
pub(super) fn enclose(
    ty: &Type,
    steps: &[usize],
    filling: Filling,
    out: &mut Vec<u8>,
    append: &mut dyn FnMut(&Type, Filling, &mut Vec<u8>),
) {
    let [step, rest @ ..] = steps else { return append(ty, filling, out) };
    let inner = values::part_type(ty, *step);
    match ty.kind() {
        Kind::Container(container) => {
            fields(ty, container, out, |index, out| match index == *step {
                true => enclose(inner, rest, filling, out, append),
                false => out.extend(filling.outside_lists.value(&container.fields[index].ty)),
            })
        }
        Kind::Union(union) => {
            out.push(union.options[*step].0);
            enclose(inner, rest, filling.of_element(), out, append);
        }
        kind => {
            let count = Element::at(ty, *step).expect("a site leads to a tried element").count;
            let filling = if let Kind::List { .. } = kind { filling.of_element() } else { filling };
            let other = filling.outside_lists.value(inner);
            sequence(inner, count, out, |index, out| match index == *step {
                true => enclose(inner, rest, filling, out, append),
                false => out.extend_from_slice(&other),
            });
        }
    }
}
