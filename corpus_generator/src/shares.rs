//! Which type an input is of.

use std::collections::HashMap;

use rand::{Rng, RngExt};
use sszdiff_schema::{NamedType, Rule, RuleSet, Type};

/// A type's share of inputs halves at this size, so that large types do not take all the time.
const HALF_SHARE_SIZE: f64 = 1024.0;

/// Indices of types, drawn by weight.
#[derive(Default)]
struct Weighted {
    indices: Vec<usize>,
    cumulative: Vec<f64>,
}

impl Weighted {
    fn push(&mut self, index: usize, weight: f64) {
        self.indices.push(index);
        self.cumulative.push(self.cumulative.last().unwrap_or(&0.0) + weight);
    }

    fn total(&self) -> f64 {
        *self.cumulative.last().unwrap_or(&0.0)
    }

    fn draw(&self, rng: &mut impl Rng) -> usize {
        let earlier = &self.cumulative[..self.cumulative.len() - 1];
        let drawn = if earlier.is_empty() { 0.0 } else { rng.random::<f64>() * self.total() };
        self.indices[earlier.partition_point(|share| *share <= drawn)]
    }
}

pub(crate) struct Shares {
    all: Weighted,
    /// Each rule with the types that can break it in themselves, and then with those that can in a part.
    targets: Vec<(Rule, Weighted)>,
    among_targets: Weighted,
}

/// The rules that a whole input of `ty` breaks in itself, and those that it breaks in a part.
fn rules_by_place(ty: &Type) -> [RuleSet; 2] {
    let own = if ty.fixed_size().is_some() {
        ty.own_rules() | RuleSet::WRONG_SIZE
    } else {
        ty.own_rules()
    };
    let is_union = matches!(ty.kind(), sszdiff_schema::Kind::Union(_));
    let of_parts = ty
        .kind()
        .parts()
        .flat_map(|part| if is_union { part.rules() } else { part.nested_rules() }.iter());
    [own, of_parts.filter(|rule| ty.rules().contains(*rule)).collect()]
}

/// The index and the weight of each wanted type.
pub(crate) fn weights(types: &[NamedType], wanted: &[bool]) -> Vec<(usize, f64)> {
    let chosen = || types.iter().enumerate().filter(|(index, _)| wanted[*index]);
    // Forks repeat most types, and the repeats divide one share between them.
    let mut repeats: HashMap<_, f64> = HashMap::new();
    for (_, named) in chosen() {
        *repeats.entry(named.ty.structure()).or_default() += 1.0;
    }
    let weight =
        |ty: &Type| 1.0 / (1.0 + ty.min_size() as f64 / HALF_SHARE_SIZE) / repeats[&ty.structure()];
    chosen().map(|(index, named)| (index, weight(&named.ty))).collect()
}

impl Shares {
    /// At least one of `types` is `wanted`, and only those are drawn.
    pub fn new(types: &[NamedType], wanted: &[bool]) -> Self {
        let mut all = Weighted::default();
        let mut targets: Vec<_> = Rule::ALL
            .iter()
            .flat_map(|rule| [(); 2].map(|()| (*rule, Weighted::default())))
            .collect();
        for (index, weight) in weights(types, wanted) {
            all.push(index, weight);
            for (place, rules) in rules_by_place(&types[index].ty).into_iter().enumerate() {
                rules
                    .iter()
                    .for_each(|rule| targets[2 * rule as usize + place].1.push(index, weight));
            }
        }
        targets.retain(|(_, types)| !types.indices.is_empty());
        // Targets share equally, except that one which only large types have gets less.
        let mut among_targets = Weighted::default();
        targets
            .iter()
            .enumerate()
            .for_each(|(index, (_, types))| among_targets.push(index, types.total().min(1.0)));
        Self { all, targets, among_targets }
    }

    pub fn draw(&self, rng: &mut impl Rng) -> usize {
        self.all.draw(rng)
    }

    /// A rule, and then a type that can break it. Drawn the other way round, a rule that few types
    /// have would hardly ever be broken.
    pub fn draw_breaking(&self, rng: &mut impl Rng) -> Option<(usize, Rule)> {
        let (rule, types) =
            (!self.targets.is_empty()).then(|| &self.targets[self.among_targets.draw(rng)])?;
        Some((types.draw(rng), *rule))
    }
}
