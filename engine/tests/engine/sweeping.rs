//! The sweep finds a fault wherever it is, and a pass says what it covered.

use rand::seq::IndexedRandom;
use sszdiff_codecs::Operation::{Root, Unmarshal};
use sszdiff_codecs::Registry;
use sszdiff_corpus_generator::{Inputs, Mix, input_rng};
use sszdiff_engine::{Shard, Sweeping};
use sszdiff_reporter::{Coverage, StoredIssue, Totals};
use sszdiff_schema::{Catalogue, Kind, Preset, Rule, Type};

use crate::planted::Fault::{self, *};
use crate::planted::{
    LAST, Place, Target, planted_at, planted_behind, planted_offering, run, run_counting, sweep,
    types,
};

fn coverage(totals: &Totals) -> &Coverage {
    &totals.codecs.values().next().unwrap().coverage
}

#[derive(Clone, Debug)]
struct Plantable {
    fault: Fault,
    steps: Vec<usize>,
    path: String,
    /// The bytes that a case needs beyond its path.
    bytes: u64,
}

/// Whether a container's first variable part can be valid when it starts in the fixed part. If it
/// cannot, the part's own checks refuse the input, and a missing check of the offset changes nothing.
fn can_overlap(ty: &Type) -> bool {
    let Kind::Container(container) = ty.kind() else { return false };
    let Some(first) = container.fields.iter().find(|it| it.ty.fixed_size().is_none()) else {
        return false;
    };
    let last = &container.fields.last().unwrap().ty;
    let ends_in_plain_bytes = last.fixed_size().is_some() && last.nested_rules().is_empty();
    match first.ty.kind() {
        Kind::List { limit: Some(0), .. } => false,
        Kind::List { element, .. } => ends_in_plain_bytes || element.fixed_size().is_some(),
        Kind::BitList { limit } => ends_in_plain_bytes || limit.is_none_or(|limit| limit >= 8),
        _ => ends_in_plain_bytes,
    }
}

/// Every fault that could be planted in `ty`. This walk shares no code with the sweep's.
fn plantable(ty: &Type, steps: &[usize], path: &str, found: &mut Vec<Plantable>) {
    let mut add = |fault, bytes| {
        found.push(Plantable { fault, steps: steps.into(), path: path.into(), bytes })
    };
    let unchecked = [
        (Rule::OffsetGap, GapAllowed),
        (Rule::OffsetZero, ZeroOffsetIsEmpty),
        (Rule::BitlistTrailingZero, ZeroAfterDelimiterAccepted),
        (Rule::BitlistNoDelimiter, MissingDelimiterAccepted),
        (Rule::BitvectorPadding, PaddingUnchecked),
        (Rule::BooleanRange, AnyByteIsBoolean),
        (Rule::UnionNonePayload, BytesAfterNoneIgnored),
    ];
    for (_, fault) in unchecked.into_iter().filter(|(rule, _)| ty.own_rules().contains(*rule)) {
        add(fault, 0);
    }
    if can_overlap(ty) {
        add(OffsetIntoFixedAllowed, 0);
    }
    if !steps.contains(&LAST) {
        let bytes_at_limit = match ty.kind() {
            Kind::List { element, limit } => limit
                .map(|it| (it, it.saturating_add(1).saturating_mul(element.footprint() as u64))),
            Kind::BitList { limit } => limit.map(|it| (it, it / 8 + 1)),
            _ => None,
        };
        if let Some((limit, bytes @ ..2_000_000)) = bytes_at_limit {
            add(if limit > 0 { LimitOneShort } else { LimitOneLong }, bytes);
            add(LimitOneLong, bytes);
        }
        if matches!(ty.kind(), Kind::Uint { .. }) {
            add(NarrowInteger, 0);
        }
        if !path.is_empty() && !path.ends_with(']') && !path.ends_with(".data") {
            add(LeftOutOfRoot, 0);
        }
    }
    let ways: Vec<(usize, String, &Type)> = match ty.kind() {
        Kind::Container(it) => it
            .fields
            .iter()
            .zip(0..)
            .map(|(it, index)| (index, format!(".{}", it.name), &it.ty))
            .collect(),
        Kind::Union(it) => {
            let options = it.options.iter().filter_map(|(at, it)| Some((*at, it.as_ref()?)));
            options.map(|(selector, it)| (selector.into(), ".data".into(), it)).collect()
        }
        Kind::List { limit: Some(0), .. } => Vec::new(),
        _ => ty.kind().parts().flat_map(|it| [0, LAST].map(|at| (at, "[]".into(), it))).collect(),
    };
    for (step, name, part) in ways {
        plantable(part, &[steps, &[step]].concat(), &format!("{path}{name}"), found);
    }
}

#[test]
fn a_fault_at_a_few_sites_is_found_and_its_field_is_named() {
    plant_and_sweep(12);
}

#[test]
#[ignore = "a search, which .ci/run makes"]
fn a_fault_at_any_site_is_found_and_its_field_is_named() {
    plant_and_sweep(std::env::var("SSZDIFF_TRIALS").map_or(150, |count| count.parse().unwrap()));
}

fn plant_and_sweep(trials: u64) {
    // The minimal preset has the same fields, and states that a test can afford.
    let catalogue = Catalogue::new(Preset::minimal()).all().unwrap();
    let containers = catalogue.iter().filter(|it| matches!(it.ty.kind(), Kind::Container(_)));
    let containers: Vec<_> = containers.collect();
    let mut missed = Vec::new();
    for trial in 0..trials {
        let rng = &mut input_rng(12, trial);
        let named = *containers.choose(rng).unwrap();
        let mut all = Vec::new();
        plantable(&named.ty, &[], "", &mut all);
        // Each kind of fault gets the same chance, however few places it has.
        let mut kinds: Vec<_> = all.iter().map(|it| it.fault).collect();
        kinds.sort_by_key(|fault| *fault as u8);
        kinds.dedup();
        let kind = *kinds.choose(rng).unwrap();
        all.retain(|it| it.fault == kind);
        let Plantable { fault, steps, path, bytes } = all.choose(rng).unwrap().clone();
        let codec = planted_at(fault, Target { name: named.name.clone(), steps });
        let room = named.ty.min_size() + bytes as usize + 8192;
        let (_, dir) = run(&sweep(vec![named.clone()], vec![codec], room));
        let issues = StoredIssue::read_all(dir.path()).unwrap();
        // A vector of one element has that element's root.
        let field = |path: String| path.trim_end_matches("[]").to_string();
        let fields: Vec<_> = issues.into_iter().map(|it| it.issue.met_in.map(field)).collect();
        let expected = (!path.is_empty()).then(|| field(format!("{}{path}", named.name)));
        if fields != [expected] {
            missed.push(format!("{fault:?} in {}{path}: {fields:?}", named.name));
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn shards_and_workers_reach_each_site_once() {
    let campaign = || sweep(types("ssv.*,phase0.*Att*"), Registry::built_in()[..1].into(), 4096);
    let whole = run_counting(&campaign());
    assert!(!whole.interrupted && coverage(&whole.totals).sites > 500);
    assert_eq!(coverage(&whole.totals).reached, coverage(&whole.totals).sites);
    assert!(coverage(&whole.totals).untried_types().is_empty());
    let mut sum = Totals::default();
    for index in 0..2 {
        let mut part = campaign();
        part.sweeping = Sweeping::AmongRandom;
        part.iterations = Some(6 * whole.totals.iterations);
        part.shard = Shard::new(index, 2).unwrap();
        part.workers = 3;
        let part = run_counting(&part).totals;
        assert!(3 * coverage(&part).reached > coverage(&part).sites);
        sum.add(&part);
    }
    assert_eq!(coverage(&sum), coverage(&whole.totals));
}

#[test]
fn a_site_behind_another_fields_fault_is_not_reached() {
    let name = "phase0.AttesterSlashing";
    let blocked = |fault, path| {
        let codec = planted_at(fault, Target::new(name, path));
        let totals = run_counting(&sweep(types(name), vec![codec], 4096)).totals;
        let Coverage { sites, reached, blocked, .. } = *coverage(&totals);
        assert_eq!((totals.findings.len(), reached + blocked), (1, sites));
        blocked
    };
    assert_eq!(blocked(NarrowInteger, "attestation_1.data.slot"), 0);
    assert!(blocked(LeftOutOfRoot, "attestation_1") > 20);

    // This client refuses every element, so it would refuse a malformed one without any check.
    let name = "electra.BeaconBlockBody";
    let codec = planted_at(LimitOneShort, Target::new(name, "attester_slashings"));
    let mut malformed = sweep(types(name), vec![codec], 4096);
    malformed.inputs = Inputs::new(0, types(name), "0,1,0".parse().unwrap(), 4096).unwrap();
    assert!(coverage(&run_counting(&malformed).totals).blocked > 20);
}

#[test]
fn a_limit_one_too_high_is_found_behind_values_that_the_client_refuses() {
    // With both habits, no attesting index can overlap the signature before it and leave that valid.
    let both = [PointsParsed, ZeroRefused];
    for (habits, blocked) in [(&both[..1], 0), (&both[1..], 0), (&both[..], 4)] {
        let name = "phase0.BeaconBlock";
        let codec = planted_behind(habits, LimitOneLong, Target::new(name, "body.voluntary_exits"));
        let mut campaign = sweep(types(name), vec![codec], 4096);
        campaign.inputs = Inputs::new(0, types(name), "0,1,0".parse().unwrap(), 4096).unwrap();
        let totals = run_counting(&campaign).totals;
        let causes: Vec<_> = totals.findings.values().map(|it| &*it.signature.cause).collect();
        assert!(causes.contains(&"accepts list-limit"), "{habits:?}: {causes:?}");
        assert_eq!(coverage(&totals).reached, coverage(&totals).sites - blocked, "{habits:?}");
    }
}

#[test]
fn a_valid_site_is_not_reached_without_a_root() {
    let codec = planted_offering(&[Unmarshal], &[], Place::Anywhere);
    let totals = run_counting(&sweep(types("phase0.Checkpoint"), vec![codec], 4096)).totals;
    let Coverage { sites, reached, blocked, .. } = *coverage(&totals);
    assert_eq!((reached, blocked), (totals.iterations - totals.successes, sites - reached));
}

#[test]
fn a_library_gets_the_sites_of_one_structure_once_and_a_client_under_each_name() {
    let sites = |codec| {
        coverage(&run_counting(&sweep(types("*.Checkpoint"), vec![codec], 4096)).totals).sites
    };
    let library = sites(planted_offering(&[Unmarshal, Root], &[], Place::Anywhere));
    let client = sites(planted_at(GapAllowed, Target::new("fulu.Checkpoint", "")));
    let names = types("*.Checkpoint").len() as u64;
    assert_eq!(client % names, 0);
    assert_eq!(library, client / names + 2 * (names - 1));
}

#[test]
fn the_sweep_of_the_whole_catalogue_lies_within_a_default_campaigns_first_inputs() {
    let inputs = Inputs::new(0, types("*"), Mix::default(), 16384).unwrap().with_long_tail();
    let sweep = inputs.sweep(&vec![true; inputs.types().len()]);
    assert!(sweep.cases().len() * 8 / 7 <= 200_000);
}
