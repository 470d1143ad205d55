//! Reading the parts of a well-formed encoding in place.

use std::ops::Range;

use sszdiff_schema::{Kind, OFFSET_SIZE, Type};

/// Bytes that encode a value of a type.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    pub(crate) ty: &'a Type,
    pub(crate) bytes: &'a [u8],
}

pub(crate) fn offset_at(bytes: &[u8], at: usize) -> usize {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]) as usize
}

/// The bits before the delimiter, in bytes whose last is not zero.
pub(crate) fn bit_count(bytes: &[u8]) -> usize {
    (bytes.len() - 1) * 8 + bytes[bytes.len() - 1].ilog2() as usize
}

impl<'a> View<'a> {
    /// For bytes that [`new`](Self::new) has accepted before. On any others, methods may panic.
    #[inline]
    pub fn assume_valid(ty: &'a Type, bytes: &'a [u8]) -> Self {
        Self { ty, bytes }
    }

    /// The value's type.
    pub fn ty(&self) -> &'a Type {
        self.ty
    }

    /// The value's encoding.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The number of elements, bits or fields. A union has one part, unless it is `None`.
    pub fn count(&self) -> usize {
        match self.ty.kind() {
            Kind::Boolean | Kind::Byte | Kind::Uint { .. } => 0,
            Kind::Vector { length, .. } | Kind::BitVector { length } => *length,
            Kind::List { .. } if self.bytes.is_empty() => 0,
            Kind::List { element, .. } => match element.fixed_size() {
                Some(size) => self.bytes.len() / size,
                None => offset_at(self.bytes, 0) / OFFSET_SIZE,
            },
            Kind::BitList { .. } => bit_count(self.bytes),
            Kind::Container(container) => container.fields.len(),
            Kind::Union(union) => usize::from(union.option(self.bytes[0]).flatten().is_some()),
        }
    }

    /// Whether any list in it is longer than its soft limit, so that a client may refuse the value.
    #[doc(hidden)]
    pub fn is_past_soft_limit(&self) -> bool {
        self.ty.soft_limit().is_some_and(|limit| self.count() as u64 > limit)
            || self.ty.kind().parts().any(Type::holds_soft_limit)
                && self.parts().any(|part| part.is_past_soft_limit())
    }

    /// As [`count`](Self::count), except that bits are no parts.
    pub fn part_count(&self) -> usize {
        if matches!(self.ty.kind(), Kind::BitVector { .. } | Kind::BitList { .. }) {
            0
        } else {
            self.count()
        }
    }

    /// A field, an element or a union's payload.
    ///
    /// # Panics
    /// Unless `index` is below [`part_count`](Self::part_count).
    #[inline]
    pub fn part(&self, index: usize) -> View<'a> {
        let (ty, span) = self.locate(index);
        View { ty, bytes: &self.bytes[span] }
    }

    /// Its fields, its elements or its union's payload, in order.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = View<'a>> + Clone + use<'a> {
        let view = *self;
        (0..view.part_count()).map(move |index| view.part(index))
    }

    /// The type of a part, and where in these bytes it lies.
    #[inline]
    pub fn locate(&self, index: usize) -> (&'a Type, Range<usize>) {
        let bytes = self.bytes;
        let up_to = |next: Option<usize>| next.map_or(bytes.len(), |at| offset_at(bytes, at));
        match self.ty.kind() {
            Kind::Vector { element, .. } | Kind::List { element, .. } => match element.fixed_size()
            {
                Some(size) => (element, index * size..(index + 1) * size),
                None => {
                    let next =
                        Some((index + 1) * OFFSET_SIZE).filter(|at| *at < offset_at(bytes, 0));
                    (element, offset_at(bytes, index * OFFSET_SIZE)..up_to(next))
                }
            },
            Kind::Container(container) => {
                let ty = &container.fields[index].ty;
                let slot = self.ty.slots()[index];
                match ty.fixed_size() {
                    Some(size) => (ty, slot.at..slot.at + size),
                    None => (ty, offset_at(bytes, slot.at)..up_to(slot.next_offset)),
                }
            }
            Kind::Union(union) => {
                (union.option(bytes[0]).flatten().expect("None has no part"), 1..bytes.len())
            }
            _ => panic!("{} has no parts", self.ty),
        }
    }

    /// How a path goes on to a part: `.name`, `[3]`, or `.data` in a union.
    pub fn step_name(&self, index: usize) -> String {
        match self.ty.kind() {
            Kind::Container(container) => format!(".{}", container.fields[index].name),
            Kind::Union(_) => ".data".into(),
            _ => format!("[{index}]"),
        }
    }

    /// Where this value's own offsets lie, each with the index of the part that it points to.
    pub fn offsets(&self) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        let ty = self.ty;
        let (fields, elements): (&[_], _) = match ty.kind() {
            Kind::Container(container) => (&container.fields, 0),
            Kind::Vector { element, .. } | Kind::List { element, .. }
                if element.fixed_size().is_none() =>
            {
                (&[], self.count())
            }
            _ => (&[], 0),
        };
        let variable =
            fields.iter().enumerate().filter(|(_, field)| field.ty.fixed_size().is_none());
        let of_fields = variable.map(move |(index, _)| (index, ty.slots()[index].at));
        of_fields.chain((0..elements).map(|index| (index, index * OFFSET_SIZE)))
    }

    /// The part at the end of `steps`, each of which is a part's index.
    pub fn descend(&self, steps: &[usize]) -> View<'a> {
        steps.iter().fold(*self, |view, index| view.part(*index))
    }

    /// The path of the part at the end of `steps`, as in `body.attestations[0]`.
    pub fn path(&self, steps: &[usize]) -> String {
        let mut view = *self;
        let mut path = String::new();
        for index in steps {
            path += &view.step_name(*index);
            view = view.part(*index);
        }
        path.trim_start_matches('.').into()
    }

    /// Replaces the part at the end of `steps` in `bytes`, which start as a copy of this view's,
    /// and moves every enclosing offset to match. The replacement need not be valid.
    pub fn splice(&self, steps: &[usize], replacement: &[u8], bytes: &mut Vec<u8>) {
        let growth = replacement.len().wrapping_sub(self.descend(steps).bytes.len());
        let mut view = *self;
        let mut start = 0;
        for step in steps {
            for (_, at) in view.offsets().filter(|(index, _)| growth != 0 && index > step) {
                let moved = offset_at(view.bytes, at).wrapping_add(growth) as u32;
                bytes[start + at..][..OFFSET_SIZE].copy_from_slice(&moved.to_le_bytes());
            }
            start += view.locate(*step).1.start;
            view = view.part(*step);
        }
        bytes.splice(start..start + view.bytes.len(), replacement.iter().copied());
    }
}
