//! How many inputs it takes to find each planted fault, beside a baseline of blind byte edits.
//! It prints the table in `docs/detection.md`, and fails if a fault is missed or split.

#[path = "../tests/engine/planted/mod.rs"]
mod planted;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use planted::{
    FAULTS, FAULTS_IN_DEFINITIONS, Fault, Target, planted, planted_at, planted_offering,
    run_counting, types,
};
use rayon::prelude::*;
use sszdiff_codecs::Codec;
use sszdiff_corpus_generator::{Inputs, Large, Mix};
use sszdiff_engine::{Campaign, Sweeping};
use sszdiff_reporter::{KnownList, ReportFolder, RunRecord};
use sszdiff_schema::NamedType;

const SEEDS: u64 = 20;
/// The sweep finds a fault in a definition at the same input on every seed, unless chance is sooner.
const SEEDS_FOR_DEFINITIONS: u64 = 4;
const MOST_INPUTS: u64 = 100_000;
const END_OF_SWEEP: u64 = 200_000;

/// A campaign as `sszdiff run` makes it with no flag, or else the baseline's.
fn campaign(
    catalogue: &[NamedType],
    fault: Fault,
    codec: Arc<dyn Codec>,
    seed: u64,
    is_baseline: bool,
) -> Campaign {
    let mix = if is_baseline { "40,20,40".parse().unwrap() } else { Mix::default() };
    // The test codec takes seconds for each of the catalogue's larger lists.
    let types =
        if fault == Fault::OverflowOnLongList { types("shape.*") } else { catalogue.into() };
    let mut inputs = Inputs::new(seed, types, mix, Inputs::DEFAULT_MAX_DATA_LEN).unwrap();
    if is_baseline {
        return Campaign::new(inputs.blind(), vec![codec]);
    }
    if fault == Fault::OverflowOnLongList {
        inputs = inputs.with_large(Large { one_in: 100, validators: Vec::new() }).unwrap();
    }
    let mut campaign = Campaign::new(inputs.with_long_tail(), vec![codec]);
    campaign.sweeping = Sweeping::AmongRandom;
    campaign
}

/// The inputs up to and with the first that shows a fault, and the issues seen on the way.
fn search(mut campaign: Campaign, most_inputs: u64) -> (Option<u64>, Vec<String>) {
    let dir = tempfile::tempdir().unwrap();
    let folder = ReportFolder::open(dir.path(), KnownList::default(), 0).unwrap();
    let mut run = RunRecord::new(BTreeMap::new(), 1);
    let stages = [1000, 3000, 10_000, 30_000, 60_000, 100_000, 130_000, 160_000, 180_000];
    for iterations in stages.into_iter().filter(|it| *it < most_inputs).chain([most_inputs]) {
        campaign.iterations = Some(iterations);
        run = campaign.run(&folder, run, |_| ()).unwrap();
        if let Some(first) = run.totals.findings.values().map(|tallied| tallied.first_input).min() {
            return (Some(first + 1), issues_of(&run));
        }
    }
    (None, Vec::new())
}

fn issues_of(run: &RunRecord) -> Vec<String> {
    run.totals.findings.values().map(|tallied| tallied.signature.to_string()).collect()
}

/// `None` if a seed missed the fault.
fn worst_of(needed: &[Option<u64>]) -> Option<u64> {
    needed.iter().try_fold(0, |worst, needed| Some(worst.max((*needed)?)))
}

/// Prints their rows, and returns how many were missed or split.
fn faults_in_definitions(catalogue: &[NamedType]) -> usize {
    println!("\n| # | Fault | Where | Inputs | Worst seed | Issues |\n|--:|---|---|--:|--:|--:|");
    let mut failures = 0;
    for (number, (fault, name, path)) in (FAULTS.len() + 1..).zip(FAULTS_IN_DEFINITIONS) {
        if !is_chosen(fault) {
            continue;
        }
        let codec = planted_at(fault, Target::new(name, path));
        let on_seed =
            |seed| search(campaign(catalogue, fault, codec.clone(), seed, false), END_OF_SWEEP);
        let (needed, ids): (Vec<_>, Vec<_>) =
            (0..SEEDS_FOR_DEFINITIONS).into_par_iter().map(on_seed).unzip();
        let issues = ids.into_iter().flatten().collect::<BTreeSet<_>>().len();
        failures += usize::from(worst_of(&needed).is_none() || issues != 1);
        let worst = worst_of(&needed).map_or("missed".into(), |worst| worst.to_string());
        let place = format!("{name}.{path}");
        let place = place.trim_end_matches('.');
        let mean = geometric_mean(&needed);
        println!("| {number} | {fault:?} | `{place}` | {mean:.0} | {worst} | {issues} |");
    }
    failures
}

/// A miss counts as the most inputs tried, which flatters whoever missed.
fn geometric_mean(needed: &[Option<u64>]) -> f64 {
    (needed.iter().map(|count| (count.unwrap_or(MOST_INPUTS) as f64).ln()).sum::<f64>()
        / needed.len() as f64)
        .exp()
}

/// Arguments name the faults to plant. With none, all are.
fn is_chosen(fault: Fault) -> bool {
    let names: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    names.is_empty() || names.contains(&format!("{fault:?}"))
}

fn main() {
    let catalogue = types("*");
    let mut of_malformed = [Vec::new(), Vec::new()];
    let mut failures = 0;
    println!(
        "| # | Fault | Where | Inputs | Worst seed | Baseline | Issues |\n|--:|---|---|--:|--:|--:|--:|"
    );
    for (number, (fault, needs_malformed)) in (1..).zip(FAULTS) {
        if !is_chosen(fault) {
            continue;
        }
        for place in fault.places() {
            // The other operations cannot show the fault, and would only take time.
            let codec = planted_offering(&[fault.operation()], &[fault], *place);
            let seeds = |is_baseline| {
                let of_seed = |seed| campaign(&catalogue, fault, codec.clone(), seed, is_baseline);
                (0..SEEDS).into_par_iter().map(|seed| search(of_seed(seed), MOST_INPUTS)).unzip()
            };
            let (ours, ids): (Vec<_>, Vec<_>) = seeds(false);
            let baseline: Vec<_> = if needs_malformed { seeds(true).0 } else { Vec::new() };
            let is_blind = fault == Fault::OverflowOnLongList;
            let mut with_every_operation =
                campaign(&catalogue, fault, planted(&[fault], *place), SEEDS, is_blind);
            with_every_operation.iterations = Some(10_000);
            with_every_operation.workers = rayon::current_num_threads();
            let ids: BTreeSet<_> = ids
                .into_iter()
                .flatten()
                .chain(issues_of(&run_counting(&with_every_operation)))
                .collect();
            if ids.len() > 1 {
                eprintln!("{fault:?} gives several issues: {ids:?}");
            }
            let worst = worst_of(&ours);
            let beside = match baseline.iter().filter(|needed| needed.is_none()).count() {
                _ if baseline.is_empty() => String::new(),
                0 => format!("{:.0}", geometric_mean(&baseline)),
                missed => format!("{:.0}, {missed} missed", geometric_mean(&baseline)),
            };
            failures += usize::from(worst.is_none() || ids.len() != 1);
            let worst = worst.map_or("missed".into(), |worst| worst.to_string());
            println!(
                "| {number} | {fault:?} | {place:?} | {:.0} | {worst} | {beside} | {} |",
                geometric_mean(&ours),
                ids.len()
            );
            if needs_malformed {
                of_malformed
                    .iter_mut()
                    .zip([ours, baseline])
                    .for_each(|(all, own)| all.extend(own));
            }
        }
    }
    if !of_malformed[0].is_empty() {
        let [ours, baseline] = of_malformed.map(|needed| geometric_mean(&needed));
        println!(
            "\nOver the faults that need a malformed input: {ours:.0} inputs, and {baseline:.0} for the baseline: 1 to {:.1}.",
            baseline / ours
        );
    }
    failures += faults_in_definitions(&catalogue);
    assert_eq!(failures, 0, "a fault was missed, or gave more than one issue");
}
