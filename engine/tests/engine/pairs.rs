//! The sweep finds a fault that needs two fields at once, and a fault in one site hides no other.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use sszdiff_codecs::Operation::{Root, Unmarshal};
use sszdiff_codecs::{
    Answers, Case, Codec, CodecError, CodecInfo, Limits, Operations, Session, Status,
};
use sszdiff_corpus_generator::{Inputs, Mix, input_rng, smallest};
use sszdiff_engine::{Campaign, Sweeping};
use sszdiff_reference::View;
use sszdiff_reporter::StoredIssue;
use sszdiff_schema::{Catalogue, Kind, NamedType, Preset, Type};

use crate::planted::{run, run_counting, types};

/// A client that is right, except that it refuses the values of one type for which `refuses` holds.
#[derive(Clone)]
struct Picky {
    info: CodecInfo,
    name: String,
    refuses: Arc<dyn Fn(View) -> bool + Send + Sync>,
}

struct PickySession(Picky, BTreeMap<u32, Type>);

impl Codec for Picky {
    fn info(&self) -> &CodecInfo {
        &self.info
    }

    fn session(&self, _: Limits) -> Result<Box<dyn Session>, CodecError> {
        Ok(Box::new(PickySession(self.clone(), BTreeMap::new())))
    }
}

impl Session for PickySession {
    fn bind(&mut self, id: u32, named: &NamedType) -> Result<Operations, CodecError> {
        self.1.insert(id, named.ty.clone());
        Ok(if named.name == self.0.name {
            Operations::of(&[Unmarshal, Root])
        } else {
            Operations::NONE
        })
    }

    fn run(&mut self, cases: &[Case], answers: &mut Answers) -> Result<(), CodecError> {
        for case in cases {
            let view = View::new(&self.1[&case.type_id], case.bytes).ok();
            let view = view.filter(|view| !(self.0.refuses)(*view));
            for operation in case.operations.iter() {
                match (view, operation) {
                    (None, _) => answers.push(Status::Rejected, b"no"),
                    (Some(view), Root) => answers.push(Status::Ok, &view.root()),
                    (Some(view), _) => answers.push(Status::Ok, view.bytes()),
                }
            }
        }
        Ok(())
    }
}

fn sweep_of(named: &NamedType, refuses: impl Fn(View) -> bool + Send + Sync + 'static) -> Campaign {
    let mut info = CodecInfo::new("picky", "1");
    info.has_own_definitions = true;
    let codec = Picky { info, name: named.name.clone(), refuses: Arc::new(refuses) };
    let inputs = Inputs::new(0, vec![named.clone()], Mix::VALID, 200_000).unwrap();
    let mut campaign = Campaign::new(inputs, vec![Arc::new(codec)]);
    campaign.sweeping = Sweeping::Only;
    campaign
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Class {
    Zero,
    Ordinary,
    Greatest,
}

/// The elements or bits of a full list, if that is small enough to be tried beside other fields.
fn full_count(ty: &Type) -> Option<usize> {
    let (limit, bits_each) = match ty.kind() {
        Kind::List { element, limit } => (ty.soft_limit().or(*limit)?, 8 * element.footprint()),
        Kind::BitList { limit } => (ty.soft_limit().or(*limit)?, 1),
        _ => return None,
    };
    (limit.saturating_mul(bits_each as u64) <= 8 * (32 << 10)).then_some(limit as usize)
}

/// This shares no code with the sweep's classes.
fn is_greatest(value: View) -> bool {
    match value.ty().kind() {
        Kind::List { .. } | Kind::BitList { .. } => full_count(value.ty()) == Some(value.count()),
        Kind::Boolean => value.bytes() == [1],
        Kind::BitVector { length } => {
            value.bytes().iter().map(|it| it.count_ones() as usize).sum::<usize>() == *length
        }
        Kind::Container(_) | Kind::Vector { .. } => value.parts().all(is_greatest),
        _ => value.bytes().iter().all(|byte| *byte == 0xff),
    }
}

fn class_of(value: View) -> Class {
    match value.bytes() == smallest(value.ty()) {
        true => Class::Zero,
        false if is_greatest(value) => Class::Greatest,
        false => Class::Ordinary,
    }
}

fn classes_of(ty: &Type) -> &'static [Class] {
    match (ty.kind(), full_count(ty)) {
        (_, Some(0)) => &[Class::Zero],
        (Kind::Boolean | Kind::BitVector { length: ..=8 }, _) | (_, Some(1)) => {
            &[Class::Zero, Class::Greatest]
        }
        (_, None) if ty.fixed_size().is_none() => &[Class::Zero, Class::Ordinary],
        _ => &[Class::Zero, Class::Ordinary, Class::Greatest],
    }
}

/// The steps to each container of several fields, through fields and first elements.
fn containers(ty: &Type, steps: &[usize], found: &mut Vec<(Vec<usize>, Type)>) {
    if matches!(ty.kind(), Kind::Container(it) if it.fields.len() > 1) {
        found.push((steps.into(), ty.clone()));
    }
    if !matches!(ty.kind(), Kind::Union(_)) && full_count(ty) != Some(0) {
        for (index, part) in ty.kind().parts().enumerate() {
            containers(part, &[steps, &[index]].concat(), found);
        }
    }
}

/// What is wrong with the sweep's issues for a fault in two random fields, if anything.
fn plant_pair(named: &NamedType, rng: &mut impl Rng) -> Option<String> {
    let mut all = Vec::new();
    containers(&named.ty, &[], &mut all);
    let (steps, ty) = all.choose(rng).unwrap().clone();
    let Kind::Container(container) = ty.kind() else { unreachable!() };
    let fields = &container.fields;
    let first = rng.random_range(0..fields.len());
    let pair = [first, (first + rng.random_range(1..fields.len())) % fields.len()];
    let [a, b] = pair.map(|index| &fields[index].ty);
    let is_about_equality = a.structure() == b.structure() && rng.random_ratio(1, 2);
    let classes = [a, b].map(|ty| *classes_of(ty).choose(rng).unwrap());
    let (_, dir) = run(&sweep_of(named, move |value| {
        value.get(&steps).map(|holder| pair.map(|index| holder.part(index))).is_some_and(
            |[a, b]| match is_about_equality {
                true => a.bytes() == b.bytes() && class_of(a) != Class::Zero,
                false => [a, b].map(class_of) == classes,
            },
        )
    }));
    let mut expected = pair.map(|index| format!("{}.{}", container.name, fields[index].name));
    expected.sort();
    let issues = StoredIssue::read_all(dir.path()).unwrap();
    let mut named_fields: Vec<_> = issues.into_iter().map(|it| it.issue.fields).collect();
    named_fields.iter_mut().for_each(|fields| fields.sort());
    let is_right =
        !named_fields.is_empty() && named_fields.iter().all(|fields| *fields == expected);
    (!is_right).then(|| {
        format!("{} {expected:?} {classes:?} {is_about_equality}: {named_fields:?}", named.name)
    })
}

fn plant_pairs(trials: u64) {
    let mut catalogue = Catalogue::new(Preset::minimal()).all().unwrap();
    catalogue.retain(|it| matches!(it.ty.kind(), Kind::Container(it) if it.fields.len() > 1));
    // A list of blobs has no small element.
    catalogue.retain(|it| it.ty.with_parts().iter().all(|part| part.min_size() < 32 << 10));
    let trial = |trial| {
        let rng = &mut input_rng(28, trial);
        plant_pair(catalogue.choose(rng).unwrap(), rng)
    };
    let missed: Vec<_> = (0..trials).filter_map(trial).collect();
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn a_fault_in_a_few_pairs_of_fields_is_found_and_both_are_named() {
    plant_pairs(3);
}

#[test]
#[ignore = "a search, which .ci/run makes"]
fn a_fault_in_any_pair_of_fields_is_found_and_both_are_named() {
    plant_pairs(std::env::var("SSZDIFF_TRIALS").map_or(150, |count| count.parse().unwrap()));
}

#[test]
fn a_fault_in_one_site_of_a_case_neither_hides_nor_blocks_the_others() {
    let header = &types("phase0.BeaconBlockHeader")[0];
    let number =
        |value: View, index| u64::from_le_bytes(value.part(index).bytes().try_into().unwrap());
    let campaign =
        sweep_of(header, move |value| number(value, 0) > 1 << 53 || number(value, 1) == 1 << 63);
    let totals = run_counting(&campaign).totals;
    let coverage = &totals.codecs["picky"].coverage;
    assert!(totals.iterations < coverage.sites && coverage.reached == coverage.sites, "{coverage}");
    let seen = serde_json::to_string(&totals.seen).unwrap();
    assert!(seen.contains("slot") && seen.contains("proposer_index"), "{seen}");
}

#[test]
fn a_list_is_taken_past_two_million_elements_and_an_unreached_limit_is_left_out() {
    let issues_of = |name: &str, most: usize| {
        let named = &types(name)[0];
        let mut campaign = sweep_of(named, move |value| value.part(0).count() > most);
        campaign.inputs = Inputs::new(0, vec![named.clone()], Mix::VALID, 0)
            .unwrap()
            .with_long_tail()
            .with_registries();
        run_counting(&campaign).totals.findings.len()
    };
    assert_eq!(issues_of("shape.InProgressiveU64s", 1 << 21), 1);
    assert_eq!(issues_of("shape.InProgressiveU64s", (1 << 21) + 1), 0);
    let left_out = |name: &str| {
        let inputs = Inputs::new(0, types(name), Mix::default(), 0).unwrap().with_long_tail();
        inputs.with_registries().sweep(&[true]).left_out()
    };
    assert_eq!((left_out("List[Uint8, 1000]"), left_out("List[Uint8, 2**40]")), (0, 3));
}
