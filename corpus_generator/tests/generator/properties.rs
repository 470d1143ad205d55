//! Properties of the generated inputs.

use std::collections::HashSet;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sszdiff_corpus_generator::*;
use sszdiff_reference::{Merkleizer, Value, View};
use sszdiff_schema::{Catalogue, NamedType, Preset, Rule};

static TYPES: LazyLock<Vec<NamedType>> = LazyLock::new(|| {
    let mut types = Catalogue::new(Preset::minimal())
        .select("shape.*,generic.*Struct,generic.Comp*,ssv.*,gloas.*")
        .unwrap();
    let limited = "ProgressiveList[Uint16, 3],ProgressiveList[ProgressiveBitList[9], 2]";
    types.extend(Catalogue::new(Preset::minimal()).select(limited).unwrap());
    types.extend(random_types(1, 100));
    types
});

fn filled(named: &NamedType, seed: u64, budget: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    fill(&named.ty, &mut input_rng(seed, 0), budget, &mut bytes);
    bytes
}

fn any_type() -> impl Strategy<Value = &'static NamedType> {
    (0..TYPES.len()).prop_map(|index| &TYPES[index])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn filled_values_survive_every_round_trip(named in any_type(), seed: u64, budget in 0..600usize) {
        let (ty, bytes) = (&named.ty, filled(named, seed, budget));
        prop_assert!(bytes.len() <= ty.min_size() + budget);
        let value = Value::read_from(ty, &bytes[..], bytes.len() as u64).unwrap();
        prop_assert_eq!(value.size(), bytes.len());
        let mut used = vec![9];
        value.encode_into(&mut used);
        prop_assert_eq!(&used[1..], &bytes[..]);
        let json = View::new(ty, &bytes).unwrap().to_json();
        prop_assert_eq!(Value::from_json(ty, &json).unwrap().encode(), bytes);
    }

    #[test]
    fn roots_in_a_batch_equal_roots_alone(named in any_type(), seed: u32) {
        let values: Vec<_> = (0..3).map(|index| filled(named, u64::from(seed) + index, 100)).collect();
        let views = values.iter().map(|bytes| View::new(&named.ty, bytes).unwrap());
        let mut batched = Vec::new();
        Merkleizer::default().roots(views.clone(), &mut batched);
        prop_assert_eq!(batched, views.map(|view| view.root()).collect::<Vec<_>>());
    }

    #[test]
    fn a_mutation_breaks_the_rule_that_it_claims(named in any_type(), seed: u64, budget in 0..200usize) {
        let (mut mutator, mut bytes) = (Mutator::new(4096), Vec::new());
        for rule in named.ty.rules().iter() {
            if mutator.fill_breaking(&named.ty, rule, budget, &mut input_rng(seed, 0), &mut bytes) {
                prop_assert_eq!(View::new(&named.ty, &bytes).err().map(|violation| violation.rule), Some(rule));
            } else {
                prop_assert!(matches!(rule, Rule::ListLimit | Rule::BitlistLimit), "{rule}");
            }
        }
    }

    #[test]
    fn a_refilled_part_stays_valid(named in any_type(), seed: u64) {
        let (before, mut after) = (filled(named, seed, 300), Vec::new());
        Mutator::new(300).refill_part(View::new(&named.ty, &before).unwrap(), &mut input_rng(seed, 1), &mut after);
        prop_assert!(View::new(&named.ty, &after).is_ok());
    }
}

#[test]
fn any_input_is_rejected_by_a_rule_of_its_type_or_is_canonical() {
    let inputs = Inputs::new(3, TYPES.clone(), Mix::default(), 512).unwrap();
    let (mut generator, mut bytes) = (inputs.generator(), Vec::new());
    let mut rules = HashSet::new();
    for index in 0..100_000 {
        let input = generator.generate(index, &mut bytes);
        let ty = &inputs.types()[input.type_index].ty;
        match Value::decode(ty, &bytes) {
            Ok(value) => assert_eq!(value.encode(), bytes),
            Err(violation) => {
                assert_ne!(input.mode, Mode::Valid);
                assert!(violation.offset <= bytes.len());
                assert_eq!(
                    violation.enclosing(ty, &bytes).last().unwrap().0.constructor(),
                    violation.constructor
                );
                rules.insert(violation.rule);
            }
        }
    }
    assert_eq!(rules.len(), Rule::ALL.len());
}

#[test]
fn an_input_depends_on_seed_and_index_alone() {
    let input = |seed, order: &[u64]| {
        let inputs = Inputs::new(seed, TYPES.clone(), Mix::VALID, 512).unwrap();
        let (mut generator, mut bytes) = (inputs.generator(), Vec::new());
        (
            order
                .iter()
                .map(|index| generator.generate(*index, &mut bytes))
                .collect::<Vec<_>>()
                .pop(),
            bytes,
        )
    };
    assert_eq!(input(1, &[5]), input(1, &[9, 2, 5]));
    assert_ne!(input(1, &[5]), input(2, &[5]));
}

#[test]
fn the_filler_reaches_the_edges_of_a_list() {
    let named = Catalogue::new(Preset::mainnet()).resolve("ByteList[100]").unwrap();
    let values: Vec<_> = (0..1000).map(|seed| filled(&named, seed, 200)).collect();
    for length in [0, 1, 31, 32, 33, 64, 99, 100] {
        assert!(values.iter().any(|bytes| bytes.len() == length), "{length}");
    }
    assert!(values.iter().any(|bytes| bytes.len() > 64
        && bytes[0] != 0
        && bytes[32..].iter().all(|byte| *byte == 0)));
}

#[test]
fn samples_break_every_rule_and_hold_the_boundaries() {
    for NamedType { name, ty } in TYPES.iter().filter(|named| !named.name.contains("Huge")) {
        let samples = samples(ty, 1, 4096);
        let broken: HashSet<_> = samples
            .iter()
            .filter_map(|it| View::new(ty, &it.bytes).err())
            .map(|it| it.rule)
            .collect();
        let missing: Vec<_> = ty.rules().iter().filter(|rule| !broken.contains(rule)).collect();
        assert!(
            missing.is_empty() || name.starts_with("random.") && missing == [Rule::ListLimit],
            "{name}: {missing:?}"
        );
    }
    let lengths = |name| {
        let ty = Catalogue::new(Preset::mainnet()).resolve(name).unwrap().ty;
        boundary_cases(&ty, 100).iter().map(Vec::len).collect::<HashSet<_>>()
    };
    assert_eq!(lengths("BeaconVote"), HashSet::from([111, 112, 113]));
    assert!(lengths("List[Uint16, 7]").is_superset(&HashSet::from([0, 14, 16])));
    assert!(lengths("List[Uint16, 70]").iter().all(|length| *length <= 100));
}
