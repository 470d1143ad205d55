//! Valid encodings whose contents someone else chooses.

use std::ops::Range;

use sszdiff_schema::{Container, Kind, OFFSET_SIZE, Type};

use crate::fill::{point_to_end, sequence};

/// What goes into a value. Whatever is chosen, the value is valid and within its budget.
pub(crate) trait Choices {
    /// The elements of a list, or the bits of a bitlist.
    fn count(&mut self, ty: &Type) -> usize;

    /// The position of one of a union's options.
    fn option(&mut self, options: usize) -> usize;

    /// Fills a basic value, or a sequence of bytes or of bits. `bytes` are zero until then.
    fn leaf(&mut self, ty: &Type, bytes: &mut [u8]);

    /// Whether the next element of a sequence equals the one before it.
    fn repeats(&mut self) -> bool;

    /// A valid encoding to take for a part, in place of choosing what is in it.
    fn ready_made(&mut self, _ty: &Type) -> Option<&[u8]> {
        None
    }
}

/// Appends a container. `append` appends the field at an index.
pub(crate) fn fields(
    ty: &Type,
    container: &Container,
    out: &mut Vec<u8>,
    mut append: impl FnMut(usize, &mut Vec<u8>),
) {
    let start = out.len();
    let is_variable = |index: &usize| container.fields[*index].ty.fixed_size().is_none();
    for index in 0..container.fields.len() {
        if is_variable(&index) { out.extend([0; OFFSET_SIZE]) } else { append(index, out) }
    }
    for index in (0..container.fields.len()).filter(is_variable) {
        point_to_end(out, start, ty.slots()[index].at);
        append(index, out);
    }
}

pub(crate) fn is_byte(ty: &Type) -> bool {
    matches!(ty.kind(), Kind::Byte)
}

pub(crate) struct Composer<C> {
    pub choices: C,
    /// Bytes still to be spent beyond the smallest encoding.
    pub budget: usize,
}

impl<C: Choices> Composer<C> {
    pub fn value(&mut self, ty: &Type, out: &mut Vec<u8>) {
        if let Some(bytes) = self.choices.ready_made(ty)
            && let Some(left) = self.budget.checked_sub(bytes.len() - ty.min_size())
        {
            self.budget = left;
            return out.extend_from_slice(bytes);
        }
        match ty.kind() {
            Kind::Boolean => self.leaf(ty, 1, out)[0] &= 1,
            Kind::Byte | Kind::Uint { .. } => _ = self.leaf(ty, ty.min_size(), out),
            Kind::BitVector { length } => self.bits(ty, *length, out),
            Kind::Vector { element, length } => self.elements(ty, element, *length, out),
            Kind::BitList { .. } => {
                let count =
                    self.count(ty, ty.limit(), self.budget.saturating_mul(8).saturating_add(7));
                self.budget -= count / 8;
                self.list(ty, count, out);
            }
            Kind::List { element, .. } => {
                let limit = ty.accepted_limit();
                let count = self.count(ty, limit, self.budget / element.footprint());
                self.budget -= count * element.footprint();
                self.list(ty, count, out);
            }
            Kind::Container(container) => fields(ty, container, out, |index, out| {
                self.value(&container.fields[index].ty, out)
            }),
            Kind::Union(union) => {
                let extra = |option: &Option<Type>| {
                    1 + option.as_ref().map_or(0, Type::min_size) - ty.min_size()
                };
                let fitting: Vec<_> =
                    union.options.iter().filter(|(_, it)| extra(it) <= self.budget).collect();
                let (selector, option) = fitting[self.choices.option(fitting.len())];
                self.budget -= extra(option);
                out.push(*selector);
                if let Some(option) = option {
                    self.value(option, out);
                }
            }
        }
    }

    /// Appends a list or a bitlist of exactly `count`, whatever its limit and the budget.
    pub fn list(&mut self, ty: &Type, count: usize, out: &mut Vec<u8>) {
        if let Kind::List { element, .. } = ty.kind() {
            return self.elements(ty, element, count, out);
        }
        self.bits(ty, count, out);
        if count.is_multiple_of(8) {
            out.push(0);
        }
        *out.last_mut().expect("the delimiter has a byte") |= 1 << (count % 8);
    }

    fn count(&mut self, ty: &Type, limit: Option<u64>, affordable: usize) -> usize {
        let wanted = self.choices.count(ty).min(affordable);
        limit.map_or(wanted, |limit| limit.min(wanted as u64) as usize)
    }

    fn leaf<'o>(&mut self, ty: &Type, length: usize, out: &'o mut Vec<u8>) -> &'o mut [u8] {
        let start = out.len();
        out.resize(start + length, 0);
        self.choices.leaf(ty, &mut out[start..]);
        &mut out[start..]
    }

    fn bits(&mut self, ty: &Type, count: usize, out: &mut Vec<u8>) {
        let bytes = self.leaf(ty, count.div_ceil(8), out);
        if let Some(partial) = bytes.get_mut(count / 8) {
            *partial &= (1 << (count % 8)) - 1;
        }
    }

    fn elements(&mut self, ty: &Type, element: &Type, count: usize, out: &mut Vec<u8>) {
        if is_byte(element) {
            self.leaf(ty, count, out);
            return;
        }
        let mut previous: Option<Range<usize>> = None;
        sequence(element, count, out, |_, out| {
            let start = out.len();
            let extra = |span: &Range<usize>| span.len() - element.min_size();
            match previous.take() {
                Some(span) if extra(&span) <= self.budget && self.choices.repeats() => {
                    self.budget -= extra(&span);
                    out.extend_from_within(span);
                }
                _ => self.value(element, out),
            }
            previous = Some(start..out.len());
        });
    }
}
