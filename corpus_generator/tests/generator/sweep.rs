//! What the sweep lists for each kind of type.

use std::collections::{BTreeSet, HashSet};

use sszdiff_corpus_generator::*;
use sszdiff_reference::View;
use sszdiff_schema::{Catalogue, Kind, NamedType, Preset, Rule};

fn inputs(preset: Preset, patterns: &str, mix: &str) -> Inputs {
    let types = Catalogue::new(preset).select(patterns).unwrap();
    Inputs::new(1, types, mix.parse().unwrap(), 300).unwrap()
}

fn sweep_of(inputs: &Inputs) -> Sweep {
    inputs.sweep(&vec![true; inputs.types().len()])
}

fn case(site: &Site) -> Vec<u8> {
    let mut bytes = Vec::new();
    site.write(&mut bytes);
    bytes
}

fn valid_cases(name: &str) -> (NamedType, Vec<Vec<u8>>) {
    let inputs = inputs(Preset::mainnet(), name, "1,0,0").with_long_tail();
    (inputs.types()[0].clone(), sweep_of(&inputs).sites().iter().map(case).collect())
}

#[test]
fn each_case_is_what_its_site_says_and_every_rule_is_broken() {
    let mut types = Catalogue::new(Preset::minimal()).select("shape.*,ssv.*,gloas.*,ProgressiveList[Uint16, 3],ProgressiveList[ProgressiveBitList[9], 2]").unwrap();
    types.extend(random_types(2, 100));
    let inputs = Inputs::new(1, types, Mix::default(), 4096).unwrap();
    let mut broken = HashSet::new();
    let mut fillers = Filler::all().into_iter().cycle();
    for site in sweep_of(&inputs).sites() {
        let NamedType { name, ty } = &inputs.types()[site.types()[0]];
        let (bytes, path) = (case(site), site.path(ty));
        assert!(bytes.len() <= ty.min_size() + 4096 + 8, "{name}{path}");
        let violation = View::new(ty, &bytes).err();
        assert_eq!(violation.is_none(), site.is_valid(), "{name}{path}");
        let Some(violation) = violation else { continue };
        let without_indices = violation.path(ty, &bytes).replace(char::is_numeric, "");
        assert_eq!(without_indices, path.replace(char::is_numeric, "").trim_start_matches('.'));
        broken.insert((ty.structure(), violation.rule));
        let mut control = Vec::new();
        site.write_control(&mut control);
        assert!(View::new(ty, &control).is_ok(), "{name}{path}");
        let filler = fillers.next().unwrap();
        for filling in [Filling::default(), Filling { outside_lists: filler, within_lists: filler }]
        {
            let mut filled = Vec::new();
            site.write_filled(filling, &mut filled);
            assert_eq!(View::new(ty, &filled).unwrap_err().rule, violation.rule, "{name}{path}");
            let twins = site.twins(filling);
            assert!(!twins.is_empty(), "{name}{path}");
            for valid in twins.iter().chain([&site.sample(filling)]) {
                assert!(View::new(ty, valid).is_ok(), "{name}{path}");
            }
        }
    }
    for NamedType { name, ty } in inputs.types().iter().filter(|it| it.ty.min_size() < 2048) {
        let is_limit = |rule: &Rule| matches!(rule, Rule::ListLimit | Rule::BitlistLimit);
        let has_small_parts = ty.with_parts().iter().all(|part| part.min_size() < 1024);
        for rule in ty.rules().iter().filter(|rule| has_small_parts && !is_limit(rule)) {
            assert!(broken.contains(&(ty.structure(), rule)), "{rule} in {name}");
        }
    }
}

#[test]
fn a_shared_case_has_the_part_of_each_of_its_sites() {
    let mut types =
        Catalogue::new(Preset::minimal()).select("shape.*,ssv.*,gloas.Beacon*").unwrap();
    types.extend(random_types(3, 100));
    let inputs = Inputs::new(1, types, Mix::VALID, 4096).unwrap();
    let sweep = sweep_of(&inputs);
    let shared: Vec<_> = sweep.cases().iter().filter(|sites| sites.len() > 1).collect();
    assert!(shared.len() > 500);
    for pack in shared.into_iter().map(|sites| sweep.pack(sites.clone())) {
        let ty = &inputs.types()[pack.first().types()[0]].ty;
        let mut bytes = Vec::new();
        pack.write(&mut bytes);
        assert!(bytes.len() <= ty.min_size() + 4096 + 8, "{ty}");
        let together = View::new(ty, &bytes).unwrap();
        for site in pack.sites() {
            let alone = case(site);
            let own = site.part_of(View::new(ty, &alone).unwrap()).unwrap();
            assert_eq!(
                site.part_of(together).unwrap().bytes(),
                own.bytes(),
                "{ty}{}",
                site.path(ty)
            );
        }
    }
}

#[test]
fn the_largest_value_has_its_lists_full_together_and_fits_a_message() {
    let (named, cases) = valid_cases("electra.BeaconBlockBody");
    let largest = cases.iter().max_by_key(|bytes| bytes.len()).unwrap();
    assert!((9 << 20..=10 << 20).contains(&largest.len()));
    let body = View::new(&named.ty, largest).unwrap();
    let counts = [
        &[3][..],
        &[4],
        &[4, 0, 1, 0],
        &[5],
        &[5, 7, 0],
        &[6],
        &[7],
        &[9, 14],
        &[10],
        &[11],
        &[12, 0],
    ];
    let counts = counts.map(|steps| body.descend(steps).count());
    assert_eq!(counts, [16, 1, 131072, 8, 131072, 16, 16, 16, 16, 4096, 8192]);
}

#[test]
fn a_rule_is_broken_in_an_inner_and_a_late_element_and_with_several_widths() {
    let inputs = inputs(Preset::mainnet(), "phase0.BeaconBlockBody", "0,1,0").with_long_tail();
    let (ty, sweep) = (&inputs.types()[0].ty, sweep_of(&inputs));
    let names: HashSet<_> =
        sweep.sites().iter().map(|it| format!("{} {}", it.path(ty), it.trial_name())).collect();
    for name in [
        ".attestations[].aggregation_bits bytes 00 in an inner element",
        ".attestations[].aggregation_bits bytes 00 in a late element",
        ".attestations offset 16 out of order",
        " gap of 32",
        ".attester_slashings[].attestation_1 overlap of 8",
    ] {
        assert!(names.contains(name), "{name}");
    }
}

#[test]
fn each_integer_meets_the_epochs_and_slots_of_the_networks_forks() {
    let (_, cases) = valid_cases("phase0.Fork");
    let has_epoch = |epoch: u64| cases.iter().any(|bytes| bytes[8..] == epoch.to_le_bytes());
    assert!([411_392, 32 * 411_392, 50_688, 16 * 1_337_856].into_iter().all(has_epoch));
    assert!(cases.iter().any(|bytes| bytes[..4] == [0x70, 0, 0x09, 0x10]));
}

#[test]
fn a_list_is_tried_around_its_limit_and_around_each_width_and_tree() {
    let (named, cases) = valid_cases("electra.IndexedAttestation");
    let views = cases.iter().map(|bytes| View::new(&named.ty, bytes).unwrap());
    let counts: BTreeSet<_> = views.map(|view| view.part(0).count()).collect();
    let of_sizes = [31, 32, 8191, 8192];
    let of_whole_sizes = [3, 4, 8163, 8164];
    for count in [0, 1, 5, 16, 17, 255, 257, 65535, 65537, 131071, 131072] {
        assert!(counts.contains(&count), "{count}");
    }
    assert!(of_sizes.iter().chain(&of_whole_sizes).all(|count| counts.contains(count)));
}

#[test]
fn the_twins_of_a_list_past_its_limit_hold_each_of_its_elements() {
    let inputs = inputs(Preset::mainnet(), "List[Uint16, 3]", "0,1,0");
    let sweep = sweep_of(&inputs);
    let site = sweep.sites().iter().find(|site| site.trial_name() == "limit+1").unwrap();
    let twins = site.twins(Filling::default());
    assert_eq!((twins[0].len(), twins[1].len(), twins.concat()), (2, 6, case(site)));
}

/// Users' locks name sites. If this fails, raise the revision and enter the new figures.
#[test]
fn the_sites_change_only_with_the_revision() {
    let inputs = inputs(Preset::minimal(), "deneb.SignedBeaconBlock", "1,1,1").with_long_tail();
    let ty = &inputs.types()[0].ty;
    let sweep = sweep_of(&inputs);
    let names: BTreeSet<_> =
        sweep.sites().iter().map(|it| format!("{} {}", it.path(ty), it.trial_name())).collect();
    let letters: usize = names.iter().flat_map(|name| name.bytes()).map(usize::from).sum();
    assert_eq!((Sweep::REVISION, names.len(), letters), (3, 1236, 5969407));
}

#[test]
fn each_integer_is_at_its_edges_alone() {
    let (_, cases) = valid_cases("phase0.VoluntaryExit");
    for edge in [(1 << 32) - 1, 1 << 32, (1 << 53) - 1, (1 << 53) + 1, 1 << 63, u64::MAX] {
        for pair in [[edge, 0], [0, edge]] {
            assert!(cases.contains(&pair.map(u64::to_le_bytes).concat()), "{pair:?}");
        }
    }
}

#[test]
fn each_boolean_is_true_alone_and_each_option_has_a_value() {
    let (_, cases) = valid_cases("gloas.PayloadAttestationData");
    for flags in [[1, 0], [0, 1]] {
        assert!(cases.contains(&[&[0; 40][..], &flags].concat()), "{flags:?}");
    }
    let (_, cases) = valid_cases("Union[None, BitVector[8], BitVector[16], BitVector[24]]");
    for selector in 1..=3 {
        assert!(cases.iter().any(|case| case[0] == selector && case[1] != 0), "{selector}");
    }
}

#[test]
fn one_value_has_every_field_set_and_no_two_alike() {
    let (named, cases) = valid_cases("fulu.BeaconBlockBody");
    let is_distinct = |view: View| {
        let roots: HashSet<_> = view.parts().map(|part| part.root()).collect();
        roots.len() == view.count() && view.parts().all(|it| it.bytes() != smallest(it.ty()))
    };
    let mut views = cases.iter().map(|bytes| View::new(&named.ty, bytes).unwrap());
    let is_container = |view: &View| matches!(view.ty().kind(), Kind::Container(_));
    assert!(views.any(|it| is_distinct(it) && it.parts().filter(is_container).all(is_distinct)));
}

#[test]
fn the_mix_and_a_size_limit_leave_sites_out_and_say_so() {
    let whole = sweep_of(&inputs(Preset::mainnet(), "fulu.Attestation", "1,1,1").with_long_tail());
    assert_eq!(whole.left_out(), 0);
    for (mix, validities) in [("1,0,5", vec![true]), ("0,1,5", vec![false]), ("0,0,1", vec![])] {
        let sweep = sweep_of(&inputs(Preset::mainnet(), "fulu.Attestation", mix));
        let seen: BTreeSet<_> = sweep.sites().iter().map(Site::is_valid).collect();
        assert_eq!(Vec::from_iter(seen), validities);
        assert!(sweep.sites().iter().all(|site| case(site).len() <= 300 + 8));
        assert_eq!(sweep.sites().len() as u64 + sweep.left_out(), whole.sites().len() as u64);
    }
}

#[test]
fn types_of_one_structure_share_their_sites() {
    let one = sweep_of(&inputs(Preset::mainnet(), "phase0.Checkpoint", "1,1,1"));
    let all = sweep_of(&inputs(Preset::mainnet(), "*.Checkpoint", "1,1,1"));
    assert_eq!(all.sites().len(), one.sites().len());
    assert!(all.sites().iter().all(|site| site.types().len() >= 8));
}

#[test]
fn random_inputs_have_a_chains_values_and_a_long_tail() {
    let catalogue = Catalogue::new(Preset::mainnet());
    let names = ["fulu.IndexedAttestation", "fulu.Checkpoint"];
    let types = Vec::from(names.map(|name| catalogue.resolve(name).unwrap()));
    let harvested = StartingPoint { type_index: 1, bytes: (100..140).collect() };
    let plain = || Inputs::new(1, types.clone(), Mix::VALID, 16384).unwrap();
    let inputs = plain().with_long_tail().with_starting_points(vec![harvested.clone()], 0.5);
    let attestations = |inputs: &Inputs| {
        let mut generator = inputs.generator_of(&[true, false]);
        let generate = |index| {
            let mut bytes = Vec::new();
            assert_eq!(generator.generate(index, &mut bytes).type_index, 0);
            bytes
        };
        (0..20_000).map(generate).collect::<Vec<_>>()
    };
    assert!(attestations(&plain()).iter().all(|bytes| bytes.len() <= 16384));
    let all = attestations(&inputs);
    let views: Vec<_> = all.iter().map(|bytes| View::new(&types[0].ty, bytes).unwrap()).collect();
    let indices = |view: &View| -> Vec<u64> {
        view.part(0).parts().map(|it| u64::from_le_bytes(it.bytes().try_into().unwrap())).collect()
    };
    let long = || views.iter().map(indices).filter(|it| it.len() > 20 && it[0] != 0);
    assert!(long().any(|it| it.is_sorted_by(|a, b| a < b)));
    assert!(long().any(|it| it[..8] == [it[0]; 8] && it[0] != u64::MAX));
    assert!(views.iter().any(|it| it.part(2).bytes() == [&[0xc0], &[0; 95][..]].concat()));
    let has_slot =
        |slot: u64| views.iter().any(|it| it.part(1).part(0).bytes() == slot.to_le_bytes());
    assert!(has_slot(32_000_000_000) && has_slot(96));
    assert!(views.iter().any(|it| it.part(1).part(4).bytes() == harvested.bytes));
    assert!(all.iter().any(|bytes| bytes.len() > 64 << 10));
}
