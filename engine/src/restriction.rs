//! Where a type has restricted fields, and how an input is fitted to them.

use std::collections::BTreeMap;

use sszdiff_codecs::{Allowed, Only};
use sszdiff_corpus_generator::point_like;
use sszdiff_schema::{Container, Field, Kind, OFFSET_SIZE, Type};

/// The first byte of a compressed point at infinity, whose other bytes are zero.
const INFINITY: u8 = 0xc0;

/// The restrictions on a value of one type, or on parts of it.
pub(crate) struct Restriction {
    pub ty: Type,
    /// Set for a number or a point, which has no `parts`.
    allowed: Option<Allowed>,
    /// By the position of a field or an option. All the elements of a sequence are at 0.
    parts: BTreeMap<usize, Restriction>,
}

impl Restriction {
    /// `None` if the type holds no restricted field.
    pub fn of(ty: &Type, only: &Only) -> Option<Self> {
        Self::by(ty, &|container, field| only.allowed_in(container, field))
    }

    /// The same, where `allowed_in` says what each field holds.
    pub fn by(
        ty: &Type,
        allowed_in: &dyn Fn(&Container, &Field) -> Option<Allowed>,
    ) -> Option<Self> {
        let within = |part: &Type| Self::by(part, allowed_in);
        let parts: Vec<Option<Self>> = match ty.kind() {
            Kind::Container(container) => {
                let of_field = |field: &Field| match allowed_in(container, field) {
                    Some(allowed) => Some(Self::of_field(&field.ty, allowed)),
                    None => within(&field.ty),
                };
                container.fields.iter().map(of_field).collect()
            }
            Kind::Union(union) => union.options.iter().map(|it| within(it.1.as_ref()?)).collect(),
            kind => kind.parts().map(within).collect(),
        };
        let parts = parts.into_iter().enumerate().filter_map(|(at, part)| Some((at, part?)));
        let parts = BTreeMap::from_iter(parts);
        (!parts.is_empty()).then(|| Self { ty: ty.clone(), allowed: None, parts })
    }

    fn of_field(ty: &Type, allowed: Allowed) -> Self {
        match ty.kind().parts().next().filter(|_| !ty.is_point_sized()) {
            Some(element) => {
                let parts = [(0, Self::of_field(element, allowed))].into();
                Self { ty: ty.clone(), allowed: None, parts }
            }
            None => Self { ty: ty.clone(), allowed: Some(allowed), parts: BTreeMap::new() },
        }
    }

    /// Those of the part at `steps`, each of which is a field's, an element's or an option's position.
    pub fn at(&self, steps: &[usize]) -> Option<&Self> {
        steps.iter().try_fold(self, |holder, step| {
            let is_sequence = matches!(holder.ty.kind(), Kind::Vector { .. } | Kind::List { .. });
            holder.parts.get(if is_sequence { &0 } else { step })
        })
    }

    /// The numbers that the part at `steps` holds. There are none unless it is restricted to some.
    pub fn numbers_at(&self, steps: &[usize]) -> &[u64] {
        match self.at(steps).and_then(|part| part.allowed.as_ref()) {
            Some(Allowed::Numbers(numbers)) => numbers,
            _ => &[],
        }
    }

    /// What each restricted field holds, by `Container.field`.
    pub fn fields(&self) -> BTreeMap<String, Allowed> {
        let mut fields = BTreeMap::new();
        for (position, part) in &self.parts {
            let is_sequence = matches!(part.ty.kind(), Kind::Vector { .. } | Kind::List { .. });
            let leaf = part.parts.get(&0).filter(|_| is_sequence).unwrap_or(part);
            match (self.ty.kind(), &leaf.allowed) {
                (Kind::Container(container), Some(allowed)) => {
                    let field = &container.fields[*position].name;
                    fields.insert(format!("{}.{field}", container.name), allowed.clone());
                }
                _ => fields.extend(part.fields()),
            }
        }
        fields
    }

    pub fn fitted(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        self.fit(&mut bytes);
        bytes
    }

    /// Replaces each value that its field does not hold. A valid input stays valid, and a fitted one
    /// stays as it is.
    pub fn fit(&self, bytes: &mut [u8]) {
        self.for_each_leaf(bytes, &mut |allowed, leaf| match allowed {
            Allowed::Points { with_infinity: true } if is_infinity(leaf) => {}
            Allowed::Points { .. } => leaf.copy_from_slice(point_like(leaf)),
            Allowed::Numbers(numbers) => fit_number(numbers, leaf),
        });
    }

    /// Calls `visit` with each restricted number and point.
    ///
    /// A malformed input is read as a decoder without checks would read it. A client that lacks the
    /// one check then accepts the input, and does not refuse it for a signature.
    pub fn for_each_leaf(&self, bytes: &mut [u8], visit: &mut impl FnMut(&Allowed, &mut [u8])) {
        if let Some(allowed) = &self.allowed {
            if let Some(leaf) = bytes.get_mut(..self.ty.min_size()) {
                visit(allowed, leaf);
            }
            return;
        }
        match self.ty.kind() {
            Kind::Container(_) => {
                for (position, part) in &self.parts {
                    let slot = self.ty.slots()[*position];
                    let span = match part.ty.fixed_size() {
                        Some(size) => slot.at..bytes.len().min(slot.at + size),
                        None => offset(bytes, Some(slot.at))..offset(bytes, slot.next_offset),
                    };
                    part.for_each_leaf(bytes.get_mut(span).unwrap_or_default(), visit);
                }
            }
            Kind::Union(union) => {
                let position = union.options.iter().position(|it| Some(&it.0) == bytes.first());
                if let Some(option) = position.and_then(|position| self.parts.get(&position)) {
                    option.for_each_leaf(&mut bytes[1..], visit);
                }
            }
            _ => self.parts[&0].for_each_leaf_of_elements(bytes, visit),
        }
    }

    /// `bytes` are a sequence of values of this type.
    fn for_each_leaf_of_elements(
        &self,
        bytes: &mut [u8],
        visit: &mut impl FnMut(&Allowed, &mut [u8]),
    ) {
        if let Some(size) = self.ty.fixed_size() {
            return bytes.chunks_mut(size).for_each(|element| self.for_each_leaf(element, visit));
        }
        let mut start = offset(bytes, Some(0));
        let count = start / OFFSET_SIZE;
        for next in 1..=count {
            // No byte is visited twice, however the offsets jump.
            let end = offset(bytes, (next < count).then_some(next * OFFSET_SIZE)).max(start);
            self.for_each_leaf(&mut bytes[start..end], visit);
            start = end;
        }
    }
}

/// The offset at `at`, or else the end. Of one past the end, only the low 16 bits count.
fn offset(bytes: &[u8], at: Option<usize>) -> usize {
    match at
        .and_then(|at| bytes.get(at..)?.first_chunk())
        .map(|it| u32::from_le_bytes(*it) as usize)
    {
        Some(offset) if offset <= bytes.len() => offset,
        Some(offset) => (offset & 0xffff).min(bytes.len()),
        None => bytes.len(),
    }
}

fn is_infinity(point: &[u8]) -> bool {
    point[0] == INFINITY && point[1..].iter().all(|byte| *byte == 0)
}

/// Another number is replaced by its remainder's place in the list, so that all of the list is used.
fn fit_number(numbers: &[u64], bytes: &mut [u8]) {
    let (low, high) = bytes.split_at_mut(bytes.len().min(8));
    let held = low.iter().rfold(0, |number, byte| number << 8 | u64::from(*byte));
    let number = if numbers.contains(&held) {
        held
    } else {
        numbers[(held % numbers.len() as u64) as usize]
    };
    low.copy_from_slice(&number.to_le_bytes()[..low.len()]);
    high.fill(0);
}
