//! The elements of a sequence in which the sweep tries something.

use sszdiff_schema::{Kind, Type};

/// A late element lies past a loop's first batch, and past an index of one byte if that costs little.
const LATE_COUNTS: [usize; 2] = [300, 18];
const MAX_BYTES_BEFORE_LATE: usize = 32 << 10;
const INNER_INDEX: usize = 2;
const COUNT_AROUND_INNER: usize = 5;

/// Element `index` of a sequence that has `count`.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub index: usize,
    pub count: usize,
    /// With its article, for a site's name.
    pub name: &'static str,
}

impl Element {
    /// The first and a last one, and then an inner and a late one, as far as `ty` has them.
    pub fn all_of(ty: &Type) -> Vec<Self> {
        let element = |index, count, name| Self { index, count, name };
        match ty.kind() {
            Kind::Vector { length, .. } => {
                let all = [(0, "the first"), (length - 1, "a last"), (length / 2, "an inner")];
                all.into_iter().take(*length).map(|(at, name)| element(at, *length, name)).collect()
            }
            Kind::List { element: part, .. } => {
                let within = |limit: Option<u64>, count: usize| {
                    limit.map_or(count, |limit| limit.min(count as u64) as usize)
                };
                let mut all = vec![element(0, 1, "the first"), element(1, 2, "a last")];
                all.truncate(within(ty.limit(), 2));
                // A client that enforces a soft limit would refuse a longer list for its length alone.
                let limit = ty.accepted_limit();
                let around_inner = within(limit, COUNT_AROUND_INNER);
                if around_inner > INNER_INDEX + 1 {
                    all.push(element(INNER_INDEX, around_inner, "an inner"));
                }
                let mut late = LATE_COUNTS.into_iter().map(|count| within(limit, count));
                let late = late.find(|count| count * part.footprint() <= MAX_BYTES_BEFORE_LATE);
                let late = late.filter(|count| *count > COUNT_AROUND_INNER);
                all.extend(late.map(|count| element(count - 1, count, "a late")));
                all
            }
            _ => Vec::new(),
        }
    }

    /// The one that a site's step into `ty` leads to. `None` unless `ty` is a sequence.
    pub fn at(ty: &Type, index: usize) -> Option<Self> {
        Self::all_of(ty).into_iter().find(|element| element.index == index)
    }
}
