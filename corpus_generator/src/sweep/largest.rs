//! Values whose lists are all as full as some room allows.

use sszdiff_schema::{Kind, Type};

use crate::compose::{Choices, Composer, fields};
use crate::fill::sequence;

/// A list of variable-size elements that has a higher limit, and cannot be full, gets a few long elements.
/// Each of a million empty transactions would take 26 hashes.
const MAX_SHORT_ELEMENTS: usize = 4096;
const LONG_ELEMENTS: usize = 16;

/// The most elements or bits that every client must take in a list.
pub(super) fn limit_of(list: &Type) -> usize {
    let (Kind::List { .. } | Kind::BitList { .. }) = list.kind() else { return 0 };
    list.accepted_limit().and_then(|it| usize::try_from(it).ok()).unwrap_or(usize::MAX)
}

/// How much longer than the smallest its encoding is when all of its lists are full.
pub(super) fn greatest_growth(ty: &Type) -> usize {
    match ty.kind() {
        _ if ty.fixed_size().is_some() => 0,
        Kind::BitList { .. } => limit_of(ty) / 8,
        Kind::List { element, .. } => greatest_growth(element)
            .saturating_add(element.footprint())
            .saturating_mul(limit_of(ty)),
        Kind::Vector { element, length } => greatest_growth(element).saturating_mul(*length),
        Kind::Union(_) => {
            let sizes =
                ty.kind().parts().map(|it| greatest_growth(it).saturating_add(it.min_size()));
            sizes.max().unwrap_or(0).saturating_add(1) - ty.min_size()
        }
        kind => kind.parts().map(greatest_growth).fold(0, usize::saturating_add),
    }
}

/// Those that need least get all that they need, and the others share the rest evenly.
fn shares_of(mut room: usize, needs: &[usize]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..needs.len()).collect();
    order.sort_by_key(|index| needs[*index]);
    let mut shares = vec![0; needs.len()];
    for (served, index) in order.into_iter().enumerate() {
        shares[index] = needs[index].min(room / (needs.len() - served));
        room -= shares[index];
    }
    shares
}

/// What goes into a value besides its lengths.
pub(super) struct Leaves<'a, C> {
    /// `None` to fill those like the rest.
    pub outside_lists: Option<&'a mut Composer<C>>,
    pub within_lists: &'a mut Composer<C>,
}

impl<C: Choices> Leaves<'_, C> {
    /// Appends a value that is at most `room` bytes longer than the smallest.
    pub fn fill(&mut self, ty: &Type, room: usize, out: &mut Vec<u8>) {
        match ty.kind() {
            _ if ty.fixed_size().is_some() => {
                self.outside_lists.as_deref_mut().unwrap_or(self.within_lists).value(ty, out)
            }
            Kind::BitList { .. } => {
                let count = limit_of(ty).min(room.saturating_mul(8).saturating_add(7));
                self.outside_lists.as_deref_mut().unwrap_or(self.within_lists).list(ty, count, out)
            }
            Kind::List { element, .. } => self.fill_list(ty, element, room, out),
            Kind::Vector { element, length } => {
                sequence(element, *length, out, |_, out| self.fill(element, room / length, out))
            }
            Kind::Container(container) => {
                let shares =
                    shares_of(room, &Vec::from_iter(ty.kind().parts().map(greatest_growth)));
                fields(ty, container, out, |at, out| {
                    self.fill(&container.fields[at].ty, shares[at], out)
                })
            }
            Kind::Union(union) => {
                let extra =
                    |it: &Option<Type>| 1 + it.as_ref().map_or(0, Type::min_size) - ty.min_size();
                let size = |it: &Option<Type>| {
                    extra(it).saturating_add(it.as_ref().map_or(0, greatest_growth))
                };
                let fitting = union.options.iter().filter(|(_, option)| extra(option) <= room);
                let (selector, option) = fitting
                    .max_by_key(|(_, option)| size(option))
                    .expect("the smallest option fits");
                out.push(*selector);
                option.iter().for_each(|part| self.fill(part, room - extra(option), out));
            }
            _ => unreachable!("{ty} has a fixed size"),
        }
    }

    fn fill_list(&mut self, ty: &Type, element: &Type, room: usize, out: &mut Vec<u8>) {
        let mut count = limit_of(ty).min(room / element.footprint());
        if element.fixed_size().is_some() {
            return self.within_lists.list(ty, count, out);
        }
        if limit_of(ty) > MAX_SHORT_ELEMENTS && greatest_growth(ty) > room {
            count = count.min(LONG_ELEMENTS);
        }
        let each = (room - count * element.footprint()) / count.max(1);
        let mut inner = Leaves { outside_lists: None, within_lists: &mut *self.within_lists };
        sequence(element, count, out, |_, out| inner.fill(element, each, out));
    }
}
