//! One thing to try at one path of one type, and the case that tries it alone.

use std::cmp::Ordering;
use std::sync::Arc;

use sszdiff_reference::{View, join};
use sszdiff_schema::{Kind, Structure, Type};

use super::breaks::Break;
use super::elements::Element;
use super::filling::{Filling, enclose};
use super::pairs::Row;
use super::values::{self, Contents};
use crate::chain::constants::COMMON_VARIANTS;

/// A type, a path in it, and a thing to try there.
pub struct Site {
    pub(super) ty: Type,
    pub(super) types: Arc<[usize]>,
    /// At each level a field's index, an element's index, or the position of a union's option.
    pub(super) steps: Arc<[usize]>,
    pub(super) trial: Trial,
    pub(super) size: usize,
}

const MANY_PARTS: usize = 1 << 15;

#[derive(Clone, Copy)]
pub(super) enum Trial {
    /// The whole value, with at most this many bytes beyond its smallest.
    Whole(Contents, usize),
    /// 2^`exponent` + `delta`.
    Integer {
        exponent: usize,
        delta: i8,
    },
    /// A list or a bitlist of this length, which is its limit or next to it.
    NearLimit {
        count: usize,
        side: Ordering,
    },
    /// A list or a bitlist of this length, at which a count or a size grows by a byte, or a tree by a level.
    Count(usize),
    /// The same, where it is an offset or the whole value's size that grows. So the case has no other list.
    PlacedCount(usize),
    /// A list as long as those of a chain's registry, in its cheapest form.
    Long(usize),
    /// A container whose fields have the classes of one row of a covering array.
    Pairs(Row),
    /// An option of a union, with its parts set.
    Option,
    Break(Break),
}

/// The list of `count` elements without its first, or a bitlist that is one bit shorter.
fn without_first(ty: &Type, count: usize, filling: Filling) -> Vec<u8> {
    let Kind::List { element, .. } = ty.kind() else {
        return filling.within_lists.list(ty, count - 1);
    };
    let mut whole = filling.within_lists.list(ty, count);
    match element.fixed_size() {
        Some(size) => whole.split_off(size),
        None => join(View::assume_valid(ty, &whole).parts().skip(1)),
    }
}

impl Site {
    /// The types of one structure that share it, as indices into the campaign's.
    pub fn types(&self) -> &[usize] {
        &self.types
    }

    /// Whether it is one of the few plain values that each of its types is given under its own name.
    pub fn is_for_every_name(&self) -> bool {
        matches!(self.trial, Trial::Whole(Contents::Smallest | Contents::Distinct, _))
    }

    /// Whether it sets every part of the value, and not just one.
    pub fn is_whole_value(&self) -> bool {
        matches!(self.trial, Trial::Whole(..))
    }

    /// Whether another site's root shows what this one's would: that of the full list in the type
    /// that declares it, or of 2^53 - 1 and the largest value in the same field.
    pub fn has_root_shown_elsewhere(&self) -> bool {
        match self.trial {
            Trial::NearLimit { side, .. } => side.is_ne() || self.steps.len() > 1,
            Trial::Integer { exponent, delta } => {
                matches!((exponent, delta), (32 | 63, _) | (53, 1))
            }
            // Two million containers would take a client minutes, and add nothing to a shorter list's tree.
            Trial::Long(_) => {
                !self.is_in_declaring_type() || !self.part_type().kind().parts().all(Type::is_basic)
            }
            _ => false,
        }
    }

    /// Whether it tries a list of more than a million elements, whatever they hold.
    #[doc(hidden)]
    pub fn is_long_list(&self) -> bool {
        matches!(self.trial, Trial::Long(_))
    }

    /// Equal for sites that run the same code of a library, whatever container they lie in.
    #[doc(hidden)]
    pub fn trial_in_library(&self) -> (String, Vec<Structure>, bool) {
        let mut parts = match self.trial {
            Trial::Whole(Contents::Largest, _) => {
                let mut lists = self.ty.with_parts();
                lists.retain(|it| matches!(it.kind(), Kind::List { .. } | Kind::BitList { .. }));
                lists.iter().map(Type::structure).collect()
            }
            Trial::Whole(Contents::Constants(_), _) | Trial::Pairs(_) => Vec::new(),
            _ => vec![self.part_type().structure()],
        };
        parts.sort_unstable();
        (self.trial_name(), parts, self.has_root_shown_elsewhere())
    }

    /// Whether it tries a list of very many parts, each of which a library builds and hashes on its own.
    #[doc(hidden)]
    pub fn has_many_parts(&self) -> bool {
        matches!(self.trial, Trial::Count(MANY_PARTS..) | Trial::PlacedCount(MANY_PARTS..))
            && !self.part_type().kind().parts().all(Type::is_basic)
    }

    /// Whether no other container lies between its type and its part.
    pub(super) fn is_in_declaring_type(&self) -> bool {
        let mut ty = &self.ty;
        self.steps.iter().enumerate().all(|(depth, step)| {
            let holder = ty;
            ty = values::part_type(holder, *step);
            depth == 0 || !matches!(holder.kind(), Kind::Container(_))
        })
    }

    pub(super) fn part_type(&self) -> &Type {
        self.steps.iter().fold(&self.ty, |ty, step| values::part_type(ty, *step))
    }

    /// Its part of `value`, which is of one of its types. `None` if that value has no such part.
    #[doc(hidden)]
    pub fn part_of<'a>(&self, value: View<'a>) -> Option<View<'a>> {
        self.steps.iter().try_fold(value, |holder, step| match holder.ty().kind() {
            Kind::Union(union) if union.options[*step].0 != holder.bytes()[0] => None,
            Kind::Union(_) => holder.get(&[0]),
            _ => holder.get(&[*step]),
        })
    }

    /// Whether the spec accepts its case.
    pub fn is_valid(&self) -> bool {
        !matches!(self.trial, Trial::Break(_) | Trial::NearLimit { side: Ordering::Greater, .. })
    }

    /// About how many bytes its case has.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Its path in the names of `ty`, one of its types, as in `.body.attestations[].data`.
    pub fn path(&self, mut ty: &Type) -> String {
        let mut path = String::new();
        for step in self.steps.iter() {
            match ty.kind() {
                Kind::Container(it) => path += &format!(".{}", it.fields[*step].name),
                Kind::Union(_) => path += ".data",
                _ => path += "[]",
            }
            ty = values::part_type(ty, *step);
        }
        path
    }

    /// If it tries one number, the steps to that: each a field's, an element's or an option's position.
    #[doc(hidden)]
    pub fn steps_to_number(&self) -> Option<&[usize]> {
        matches!(self.trial, Trial::Integer { .. }).then_some(&self.steps)
    }

    /// Its case with another number at its path, if it is the site of that part's largest number.
    /// Each integer has one such site.
    #[doc(hidden)]
    pub fn in_place_of_largest(&self, number: u64) -> Option<Vec<u8>> {
        let width = self.part_type().min_size();
        let is_largest =
            matches!(self.trial, Trial::Integer { exponent, delta: -1 } if exponent == 8 * width);
        let bytes = || number.to_le_bytes().into_iter().chain([0; 24]).take(width).collect();
        is_largest.then(|| self.with_part(Filling::default(), |_, _| bytes()))
    }

    /// What it tries at its path, in a few words.
    #[doc(hidden)]
    pub fn trial_name(&self) -> String {
        let name = match self.trial {
            Trial::Whole(Contents::Smallest, _) => "smallest value".into(),
            Trial::Whole(Contents::Distinct, _) => "distinct parts".into(),
            Trial::Whole(Contents::Largest, _) => "largest value".into(),
            Trial::Whole(Contents::Runs, _) => "equal elements".into(),
            Trial::Whole(Contents::Constants(variant), _) => format!("constants {variant}"),
            Trial::Integer { exponent, delta: 0 } => format!("2^{exponent}"),
            Trial::Integer { exponent, delta } => format!("2^{exponent}{delta:+}"),
            Trial::NearLimit { side: Ordering::Equal, .. } => "limit".into(),
            Trial::NearLimit { side, .. } => format!("limit{:+}", side as i8),
            Trial::Count(count) | Trial::PlacedCount(count) | Trial::Long(count) => {
                format!("length {count}")
            }
            Trial::Pairs(row) => row.to_string(),
            Trial::Option => "option".into(),
            Trial::Break(broken) => broken.to_string(),
        };
        let mut ty = &self.ty;
        for step in self.steps.iter() {
            if let Some(element) = Element::at(ty, *step).filter(|it| it.index > 0) {
                return format!("{name} in {} element", element.name);
            }
            ty = values::part_type(ty, *step);
        }
        name
    }

    /// Whether it is about all that its part holds, and not about one number, length or rule.
    #[doc(hidden)]
    pub fn is_about_contents(&self) -> bool {
        matches!(self.trial, Trial::Whole(..) | Trial::Option | Trial::Pairs(_))
    }

    /// Appends its case.
    pub fn write(&self, out: &mut Vec<u8>) {
        self.write_filled(Filling::default(), out);
    }

    /// Appends its case, with other contents in the parts that it is not about.
    #[doc(hidden)]
    pub fn write_filled(&self, filling: Filling, out: &mut Vec<u8>) {
        self.write_within(&self.ty, 0, filling, out);
    }

    /// Appends the part of its case that lies `depth` steps down its path, and is of type `ty`.
    pub(super) fn write_within(
        &self,
        ty: &Type,
        depth: usize,
        filling: Filling,
        out: &mut Vec<u8>,
    ) {
        enclose(
            ty,
            &self.steps[depth..],
            filling,
            out,
            &mut |part, filling, out| match self.trial {
                Trial::Whole(contents, budget) => values::whole(part, contents, budget, out),
                Trial::Integer { exponent, delta } => values::integer(part, exponent, delta, out),
                Trial::Long(count) if filling == Filling::default() => {
                    values::long_list(part, count, out)
                }
                Trial::NearLimit { count, .. }
                | Trial::Count(count)
                | Trial::PlacedCount(count)
                | Trial::Long(count) => out.extend(filling.within_lists.list(part, count)),
                Trial::Pairs(row) => row.write(part, out),
                Trial::Option => values::whole(part, Contents::Distinct, 0, out),
                Trial::Break(broken) => out.extend(broken.applied_to(part, filling)),
            },
        );
    }

    /// Appends the smallest valid value that has its path.
    pub fn write_control(&self, out: &mut Vec<u8>) {
        out.extend(self.with_part(Filling::default(), |part, _| crate::smallest(part)));
    }

    /// The valid values that differ from a malformed case only in its broken rule. A codec that
    /// refuses one of them may refuse the case too, whether or not it checks the rule.
    #[doc(hidden)]
    pub fn twins(&self, filling: Filling) -> Vec<Vec<u8>> {
        match self.trial {
            Trial::Break(broken) => {
                vec![self.with_part(filling, |part, filling| broken.twin(part, filling))]
            }
            // No valid list has all of the case's elements, so the first has a twin of its own.
            Trial::NearLimit { count, side: Ordering::Greater } => vec![
                self.with_part(filling, |part, filling| {
                    filling.within_lists.list(part, usize::from(count > 1))
                }),
                self.with_part(filling, |part, filling| without_first(part, count, filling)),
            ],
            _ => Vec::new(),
        }
    }

    /// A valid value like its case, but with only a few elements where that has a long list. A codec
    /// that accepts this is likely to accept the filling in the case too.
    #[doc(hidden)]
    pub fn sample(&self, filling: Filling) -> Vec<u8> {
        self.with_part(filling, |part, filling| match (self.trial, part.kind()) {
            (Trial::Break(broken), _) => broken.twin(part, filling),
            (_, Kind::List { .. } | Kind::BitList { .. }) => {
                let limit = part.accepted_limit();
                filling.within_lists.list(part, limit.map_or(2, |limit| limit.min(2) as usize))
            }
            _ => filling.outside_lists.value(part),
        })
    }

    fn with_part(&self, filling: Filling, part: impl Fn(&Type, Filling) -> Vec<u8>) -> Vec<u8> {
        let mut bytes = Vec::new();
        enclose(&self.ty, &self.steps, filling, &mut bytes, &mut |ty, filling, out| {
            out.extend(part(ty, filling))
        });
        bytes
    }

    /// Lower ranks come first. A small case costs little, and the kinds of site that are many are each
    /// less likely to show a fault.
    pub(super) fn rank(&self, size_of_case: usize) -> u32 {
        let of_size = 1 + size_of_case.max(1).ilog2();
        match self.trial {
            _ if self.is_for_every_name() => 0,
            Trial::Whole(Contents::Constants(COMMON_VARIANTS..), _) => of_size + 8,
            Trial::Whole(..) | Trial::NearLimit { .. } | Trial::Option | Trial::Break(_) => of_size,
            Trial::Integer { .. } | Trial::Count(_) | Trial::PlacedCount(_) | Trial::Long(_) => {
                of_size + 3
            }
            Trial::Pairs(_) => of_size + 5,
        }
    }
}
