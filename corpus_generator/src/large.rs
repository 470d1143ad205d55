//! Values of real sizes: lists at their limits, very long progressive lists, and mainnet states.

use rand::{Rng, RngExt};
use sszdiff_reference::{Base, Chunk, Variant, View, join};
use sszdiff_schema::{Kind, NamedType, Type};

use crate::compose::fields;
use crate::fill::{fill, sequence, smallest};
use crate::input_rng;

/// Inputs are made for types whose smallest encoding has at most this many bytes.
pub const MAX_SMALLEST_ENCODING: usize = 64 << 20;

/// The fields of a beacon state that hold one element for each validator.
const PER_VALIDATOR: [&str; 5] = [
    "validators",
    "balances",
    "previous_epoch_participation",
    "current_epoch_participation",
    "inactivity_scores",
];
const PROGRESSIVE_LENGTH: usize = 500_000;
/// Large inputs that follow each other share one base for about this many variants.
const VARIANTS_OF_A_BASE: u64 = 96;

/// How much of a campaign goes to large values.
#[derive(Clone, Debug, PartialEq)]
pub struct Large {
    /// One input in this many.
    pub one_in: u64,
    /// The sizes of the beacon states.
    pub validators: Vec<usize>,
}

/// A valid value with random bytes and `count(field name, type)` elements in each list, limit permitting.
pub fn populated(ty: &Type, rng: &mut impl Rng, count: &dyn Fn(&str, &Type) -> usize) -> Vec<u8> {
    fn append(
        ty: &Type,
        name: &str,
        rng: &mut impl Rng,
        count: &dyn Fn(&str, &Type) -> usize,
        out: &mut Vec<u8>,
    ) {
        let start = out.len();
        let within = || ty.limit().unwrap_or(u64::MAX).min(count(name, ty) as u64) as usize;
        let mut random = |length: usize, out: &mut Vec<u8>| {
            out.resize(start + length, 0);
            rng.fill_bytes(&mut out[start..]);
        };
        match ty.kind() {
            _ if ty.fixed_size().is_some() && ty.nested_rules().is_empty() => {
                random(ty.min_size(), out)
            }
            Kind::List { element, .. }
                if element.fixed_size().is_some() && element.nested_rules().is_empty() =>
            {
                random(within() * element.min_size(), out)
            }
            Kind::BitList { .. } => {
                random(within() / 8, out);
                out.push(1 << (within() % 8));
            }
            Kind::Vector { element, length } => {
                sequence(element, *length, out, |_, out| append(element, "", rng, count, out))
            }
            Kind::List { element, .. } => {
                sequence(element, within(), out, |_, out| append(element, "", rng, count, out))
            }
            Kind::Container(container) => fields(ty, container, out, |index, out| {
                let field = &container.fields[index];
                append(&field.ty, &field.name, rng, count, out)
            }),
            _ => fill(ty, rng, 16, out),
        }
    }
    let mut out = Vec::new();
    append(ty, "", rng, count, &mut out);
    out.shrink_to_fit();
    out
}

/// A beacon state with this many validators, and a few elements in its other lists.
pub fn state(ty: &Type, validators: usize, seed: u64) -> Vec<u8> {
    populated(ty, &mut input_rng(seed, validators as u64), &|name, _| {
        if PER_VALIDATOR.contains(&name) { validators } else { 4 }
    })
}

/// A variant of `base` with one to eight fixed-size parts filled anew.
pub fn variant(base: &Base, rng: &mut impl Rng) -> Variant {
    let mut variant = Variant::default();
    for _ in 0..rng.random_range(1..=8) {
        let mut part = base.view();
        let mut steps = Vec::new();
        let mut bytes = Vec::new();
        while part.part_count() > 0
            && (part.ty().fixed_size().is_none_or(|size| size > 256) || rng.random())
        {
            // The largest of several parts is taken, or the validators would hardly ever change.
            let candidates = [(); 6].map(|()| rng.random_range(0..part.part_count()));
            steps
                .extend(candidates.into_iter().max_by_key(|index| part.part(*index).bytes().len()));
            part = base.view().descend(&steps);
        }
        fill(part.ty(), rng, 0, &mut bytes);
        base.change(&mut variant, &steps, &bytes);
    }
    variant
}

/// One way in which a type can be large.
#[derive(Clone, Debug)]
pub(crate) enum Case {
    State {
        validators: usize,
    },
    /// The list at `steps` with about `count` elements, where every list above it has one.
    List {
        steps: Vec<usize>,
        count: usize,
    },
}

/// The large cases of `types`, each with its type's index. Lists that ordinary inputs can fill are left out.
pub(crate) fn cases(types: &[NamedType], large: &Large, max_data_len: usize) -> Vec<(usize, Case)> {
    fn lists(
        ty: &Type,
        steps: &mut Vec<usize>,
        sizes: std::ops::Range<usize>,
        found: &mut Vec<Case>,
    ) {
        let (count, bits_each) = match ty.kind() {
            Kind::List { element, .. } => {
                (ty.limit().unwrap_or(PROGRESSIVE_LENGTH as u64), 8 * element.footprint() as u64)
            }
            Kind::BitList { .. } => (ty.limit().unwrap_or(PROGRESSIVE_LENGTH as u64), 1),
            _ => (0, 0),
        };
        if usize::try_from(count.saturating_mul(bits_each) / 8)
            .is_ok_and(|size| sizes.contains(&size))
            && count > 0
        {
            found.push(Case::List { steps: steps.clone(), count: count as usize });
        }
        if !matches!(ty.kind(), Kind::Union(_)) && ty.limit() != Some(0) {
            for (index, part) in
                ty.kind().parts().enumerate().filter(|(_, part)| part.fixed_size().is_none())
            {
                steps.push(index);
                lists(part, steps, sizes.clone(), found);
                steps.pop();
            }
        }
    }
    let has_field = |ty: &Type, name: &str| match ty.kind() {
        Kind::Container(container) => container.fields.iter().any(|field| field.name == name),
        _ => false,
    };
    let of_type = |(index, NamedType { ty, .. }): (usize, &NamedType)| {
        let mut found = Vec::new();
        let is_state = has_field(ty, "validators") && has_field(ty, "balances");
        if is_state {
            found.extend(large.validators.iter().map(|&validators| Case::State { validators }));
        }
        if found.is_empty() {
            lists(ty, &mut Vec::new(), max_data_len..MAX_SMALLEST_ENCODING, &mut found);
        }
        found.into_iter().map(move |case| (index, case))
    };
    types.iter().enumerate().flat_map(of_type).collect()
}

/// Makes large inputs, holding at most one state.
#[derive(Default)]
pub(crate) struct Maker {
    /// With the position of its case.
    base: Option<(usize, Base)>,
}

impl Maker {
    /// Which case input `index` is. States last for a run of inputs, so that their base does.
    pub fn choose(
        cases: &[(usize, Case)],
        large: &Large,
        seed: u64,
        index: u64,
        rng: &mut impl Rng,
    ) -> usize {
        let is_state = |position: &usize| matches!(cases[*position].1, Case::State { .. });
        let (states, lists): (Vec<_>, Vec<_>) = (0..cases.len()).partition(is_state);
        if states.is_empty() || !lists.is_empty() && rng.random() {
            return lists[rng.random_range(0..lists.len())];
        }
        states[input_rng(!seed, index / large.one_in.saturating_mul(VARIANTS_OF_A_BASE))
            .random_range(0..states.len())]
    }

    /// Appends the input. A state's root is returned, since it costs little here and much later.
    pub fn make(
        &mut self,
        position: usize,
        ty: &Type,
        case: &Case,
        seed: u64,
        rng: &mut impl Rng,
        out: &mut Vec<u8>,
    ) -> Option<Chunk> {
        match case {
            Case::State { validators } => {
                self.base.take_if(|(held, _)| *held != position);
                let new = || {
                    (
                        position,
                        Base::new(ty.clone(), state(ty, *validators, seed))
                            .expect("a populated value is valid"),
                    )
                };
                let (_, base) = self.base.get_or_insert_with(new);
                base.with(&variant(base, rng), |view, root| {
                    out.extend_from_slice(view.bytes());
                    Some(root)
                })
            }
            Case::List { steps, count } => {
                *out = with_long_list(
                    ty,
                    steps,
                    count + [0, 0, 1, 1, 2][rng.random_range(0..5)]
                        - usize::from(rng.random_ratio(1, 5)),
                    rng,
                );
                None
            }
        }
    }
}

/// The smallest value but for the list at `steps`, which has `count` elements whatever its limit.
fn with_long_list(ty: &Type, steps: &[usize], count: usize, rng: &mut impl Rng) -> Vec<u8> {
    let mut out = Vec::new();
    match (ty.kind(), steps) {
        (Kind::List { element, .. }, [])
            if element.is_basic() && element.nested_rules().is_empty() =>
        {
            out.resize(count * element.min_size(), 0);
            rng.fill_bytes(&mut out);
        }
        (Kind::List { element, .. }, []) => {
            sequence(element, count, &mut out, |_, out| fill(element, rng, 0, out))
        }
        (_, []) => out = [vec![rng.random(); count / 8], vec![1 << (count % 8)]].concat(),
        (Kind::List { element, .. }, [_, rest @ ..]) => sequence(element, 1, &mut out, |_, out| {
            out.extend(with_long_list(element, rest, count, rng))
        }),
        (_, [index, rest @ ..]) => {
            let least = smallest(ty);
            let view = View::assume_valid(ty, &least);
            let long = with_long_list(view.part(*index).ty(), rest, count, rng);
            out = join(view.parts().enumerate().map(|(at, part)| {
                if at == *index { View::assume_valid(part.ty(), &long) } else { part }
            }));
        }
    }
    out
}
