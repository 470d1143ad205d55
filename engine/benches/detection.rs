//! How many inputs it takes to find each planted fault, beside a baseline of blind byte edits.
//! It prints the table in `docs/detection.md`, and fails if a fault is missed or split.

#[path = "../tests/engine/planted/mod.rs"]
mod planted;

use std::collections::{BTreeMap, BTreeSet};

use planted::{FAULTS, Fault, Place, planted, planted_offering, run_counting, types};
use rayon::prelude::*;
use sszdiff_corpus_generator::{Inputs, Large, Mix};
use sszdiff_engine::Campaign;
use sszdiff_reporter::{KnownList, ReportFolder, RunRecord};
use sszdiff_schema::NamedType;

const SEEDS: u64 = 20;
const MOST_INPUTS: u64 = 100_000;

fn inputs(catalogue: &[NamedType], fault: Fault, seed: u64, is_baseline: bool) -> Inputs {
    let mix = if is_baseline { "40,20,40".parse().unwrap() } else { Mix::default() };
    // The test codec takes seconds for each of the catalogue's larger lists.
    let types =
        if fault == Fault::OverflowOnLongList { types("shape.*") } else { catalogue.into() };
    let inputs = Inputs::new(seed, types, mix, Inputs::DEFAULT_MAX_DATA_LEN).unwrap();
    match (is_baseline, fault) {
        (true, _) => inputs.blind(),
        (_, Fault::OverflowOnLongList) => {
            inputs.with_large(Large { one_in: 100, validators: Vec::new() }).unwrap()
        }
        _ => inputs,
    }
}

/// The inputs up to and with the first that shows the fault, and the issue ids seen on the way.
fn search(
    catalogue: &[NamedType],
    fault: Fault,
    place: Place,
    seed: u64,
    is_baseline: bool,
) -> (Option<u64>, Vec<String>) {
    // The other operations cannot show the fault, and would only take time.
    let mut campaign = Campaign::new(
        inputs(catalogue, fault, seed, is_baseline),
        vec![planted_offering(&[fault.operation()], &[fault], place)],
    );
    let dir = tempfile::tempdir().unwrap();
    let (folder, mut run) = (
        ReportFolder::open(dir.path(), KnownList::default(), 0).unwrap(),
        RunRecord::new(BTreeMap::new(), 1),
    );
    for iterations in [300, 1000, 3000, 10_000, 30_000, MOST_INPUTS] {
        campaign.iterations = Some(iterations);
        run = campaign.run(&folder, run, |_| ()).unwrap();
        if let Some(first) = run.totals.findings.values().map(|tallied| tallied.first_input).min() {
            return (Some(first + 1), run.totals.findings.into_keys().collect());
        }
    }
    (None, Vec::new())
}

/// A miss counts as the most inputs tried, which flatters whoever missed.
fn geometric_mean(needed: &[Option<u64>]) -> f64 {
    (needed.iter().map(|count| (count.unwrap_or(MOST_INPUTS) as f64).ln()).sum::<f64>()
        / needed.len() as f64)
        .exp()
}

fn main() {
    let catalogue = types("*");
    let (mut of_malformed, mut failures) = ([Vec::new(), Vec::new()], 0);
    println!(
        "| # | Fault | Where | Inputs | Worst seed | Baseline | Issues |\n|--:|---|---|--:|--:|--:|--:|"
    );
    for (number, (fault, needs_malformed)) in (1..).zip(FAULTS) {
        for place in fault.places() {
            let seeds = |is_baseline| {
                (0..SEEDS)
                    .into_par_iter()
                    .map(|seed| search(&catalogue, fault, *place, seed, is_baseline))
                    .unzip()
            };
            let (ours, ids): (Vec<_>, Vec<_>) = seeds(false);
            let baseline: Vec<_> = if needs_malformed { seeds(true).0 } else { Vec::new() };
            let mut with_every_operation = Campaign::new(
                inputs(&catalogue, fault, SEEDS, fault == Fault::OverflowOnLongList),
                vec![planted(&[fault], *place)],
            );
            (with_every_operation.iterations, with_every_operation.workers) =
                (Some(10_000), rayon::current_num_threads());
            let ids: BTreeSet<_> = ids
                .into_iter()
                .flatten()
                .chain(run_counting(&with_every_operation).totals.findings.into_keys())
                .collect();
            let worst = ours.iter().try_fold(0, |worst, needed| Some(worst.max((*needed)?)));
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
    let [ours, baseline] = of_malformed.map(|needed| geometric_mean(&needed));
    println!(
        "\nOver the faults that need a malformed input: {ours:.0} inputs, and {baseline:.0} for the baseline: 1 to {:.1}.",
        baseline / ours
    );
    assert_eq!(failures, 0, "a fault was missed, or gave more than one issue");
}
