//! Types invented from a seed.

use rand::{Rng, RngExt};
use sszdiff_schema::{Container, Field, Kind, NamedType, Type, Union};

use crate::input_rng;

const MAX_SMALLEST_SIZE: usize = 4096;

/// `count` containers, named `random.T0` and on. A container is the one type that every library
/// takes at top level. Two in three keep to the classic constructors, for the same reason.
pub fn random_types(seed: u64, count: usize) -> Vec<NamedType> {
    let invent = |index: usize| {
        let name = format!("random.T{index}");
        let mut inventor = Inventor {
            rng: input_rng(!seed, index as u64),
            name: name.clone(),
            classes: 0,
            modern: index % 3 == 2,
        };
        loop {
            if let Some(ty) = inventor.container(3).filter(|ty| ty.min_size() <= MAX_SMALLEST_SIZE)
            {
                return NamedType { name, ty };
            }
        }
    };
    (0..count).map(invent).collect()
}

struct Inventor<R> {
    rng: R,
    name: String,
    classes: usize,
    /// Whether unions and progressive types may appear.
    modern: bool,
}

impl<R: Rng> Inventor<R> {
    fn pick(&mut self, choices: &[u64]) -> u64 {
        choices[self.rng.random_range(0..choices.len())]
    }

    fn limit(&mut self, choices: &[u64]) -> Option<u64> {
        let limit = self.pick(choices);
        (!self.modern || self.rng.random_ratio(2, 3)).then_some(limit)
    }

    fn any(&mut self, depth: usize) -> Option<Type> {
        const BITS: &[u64] = &[1, 2, 7, 8, 9, 15, 16, 17, 64, 255, 256, 257, 513];
        const BYTES: &[u64] = &[1, 2, 4, 20, 31, 32, 33, 48, 64, 65, 96];
        const COUNTS: &[u64] = &[1, 2, 3, 4, 5, 7, 8, 9, 17];
        let choices = match (depth, self.modern) {
            (0, _) => 7,
            (_, false) => 13,
            (_, true) => 15,
        };
        let byte = Type::new(Kind::Byte).ok()?;
        let kind = match self.rng.random_range(0..choices) {
            0 => Kind::Boolean,
            1 | 2 => Kind::Uint { bytes: self.pick(&[1, 2, 4, 8, 8, 8, 16, 32]) as usize },
            3 => Kind::Vector { element: byte, length: self.pick(BYTES) as usize },
            4 => Kind::List { element: byte, limit: self.limit(BYTES) },
            5 => Kind::BitVector { length: self.pick(BITS) as usize },
            6 => Kind::BitList { limit: self.limit(BITS) },
            7 | 8 => {
                Kind::Vector { element: self.any(depth - 1)?, length: self.pick(COUNTS) as usize }
            }
            9 | 10 => Kind::List {
                element: self.any(depth - 1)?,
                limit: self.limit(&[1, 2, 3, 4, 5, 16, 33, 1 << 20]),
            },
            11 | 12 => return self.container(depth - 1),
            13 => {
                let first = if self.rng.random() { None } else { Some(self.any(depth - 1)?) };
                Kind::Union(Union {
                    options: vec![(0, first), (1, Some(self.any(depth - 1)?))],
                    compatible: false,
                })
            }
            _ => {
                let option = self.container(depth - 1);
                let selectors = [self.pick(&[1, 2, 3]), self.pick(&[4, 64, 127])];
                Kind::Union(Union {
                    options: selectors.map(|selector| (selector as u8, option.clone())).into(),
                    compatible: true,
                })
            }
        };
        Type::new(kind).ok()
    }

    fn container(&mut self, depth: usize) -> Option<Type> {
        let count = self.pick(&[1, 1, 2, 2, 3, 3, 4, 5, 6]);
        let fields =
            (0..count).map(|index| Some(Field { name: format!("f{index}"), ty: self.any(depth)? }));
        let fields = fields.collect::<Option<_>>()?;
        let active_fields = (self.modern && self.rng.random()).then(|| {
            (0..count)
                .flat_map(|_| (0..=self.pick(&[0, 0, 1, 4])).rev().map(|gap| gap == 0))
                .collect()
        });
        self.classes += 1;
        let name = format!("{}_{}", self.name, self.classes);
        Type::new(Kind::Container(Container { name, fields, active_fields })).ok()
    }
}
