//! One worker beside a bare loop over the same libraries and inputs, as ratios within one run.
//! It prints the table in `docs/performance.md`.
//!
//! `SSZDIFF_BLOCK` names a real `deneb.BeaconBlock`. Without it, a generated block stands in.
//! With the argument `votes`, only the BeaconVotes are run.

mod votes;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use sszdiff_codecs::Registry;
use sszdiff_corpus_generator::{Inputs, Mix, StartingPoint, input_rng, populated};
use sszdiff_engine::Campaign;
use sszdiff_reference::{Merkleizer, View};
use sszdiff_reporter::{KnownList, ReportFolder, RunRecord};
use sszdiff_rust_adapters::Library;
use sszdiff_schema::{Catalogue, Preset};

#[global_allocator]
static ALLOCATOR: sszdiff_codecs::WatchedAllocator = sszdiff_codecs::WatchedAllocator;

/// The sides take turns, and the median round is shown, so that a busy moment hits neither alone.
const ROUNDS: usize = 7;
const BATCH: u64 = 256;

/// Inputs, each with the index of its type.
type Batch = [(usize, Vec<u8>)];

struct Workload {
    name: String,
    campaign: Campaign,
}

impl Workload {
    fn new(name: &str, inputs: Inputs, libraries: usize, iterations: u64) -> Self {
        let mut campaign = Campaign::new(inputs, Registry::built_in()[..libraries].into());
        campaign.iterations = Some(iterations);
        Self { name: name.into(), campaign }
    }

    /// Seconds in generating the workload's inputs, and in `work` on them.
    fn over_inputs(&self, mut work: impl FnMut(&Batch)) -> [f64; 2] {
        let mut generator = self.campaign.inputs.generator();
        let mut batch = vec![(0, Vec::new()); BATCH as usize];
        let mut spent = [Duration::ZERO; 2];
        for first in (0..self.campaign.iterations.unwrap()).step_by(BATCH as usize) {
            let started = Instant::now();
            batch
                .iter_mut()
                .zip(first..)
                .for_each(|((ty, bytes), index)| *ty = generator.generate(index, bytes).type_index);
            let generated = Instant::now();
            work(&batch);
            spent = [spent[0] + (generated - started), spent[1] + generated.elapsed()];
        }
        spent.map(|time| time.as_secs_f64())
    }

    /// Seconds to decode each input in each library, and to encode and hash it if it is accepted.
    fn bare(&self) -> f64 {
        let types = self.campaign.inputs.types();
        if types.len() == 1 && types[0].name == "ssv.BeaconVote" {
            return self
                .over_inputs(|batch| batch.iter().for_each(|(_, bytes)| votes::bare(bytes)))[1];
        }
        let libraries = &Library::ALL[..self.campaign.codecs.len()];
        let mut subjects: Vec<Vec<_>> = types
            .iter()
            .map(|named| {
                libraries.iter().filter_map(|it| it.subject(named.ty.structure())).collect()
            })
            .collect();
        let work = |batch: &Batch| {
            for (ty, bytes) in batch {
                for subject in &mut subjects[*ty] {
                    let _ = catch_unwind(AssertUnwindSafe(|| {
                        subject.decode(bytes, false).map(|()| {
                            black_box((
                                subject.encode(),
                                subject.offers().root.then(|| subject.root()),
                            ))
                        })
                    }));
                }
            }
        };
        self.over_inputs(work)[1]
    }

    fn generator_and_reference(&self) -> [f64; 2] {
        let types = self.campaign.inputs.types();
        let mut merkleizer = Merkleizer::default();
        let mut roots = Vec::new();
        let mut plain = Vec::new();
        self.over_inputs(|batch| {
            let views =
                batch.iter().filter_map(|(ty, bytes)| View::new(&types[*ty].ty, bytes).ok());
            let with_plain = views.inspect(|view| {
                plain.clear();
                view.write_plain(&mut plain);
            });
            roots.clear();
            merkleizer.roots(with_plain, &mut roots);
        })
    }

    fn engine(&self) -> RunRecord {
        let dir = tempfile::tempdir().unwrap();
        // A long campaign shrinks each issue once, which this short one would only exaggerate.
        let folder = ReportFolder::open(dir.path(), KnownList::shipped(), 0).unwrap();
        self.campaign.run(&folder, RunRecord::new(BTreeMap::new(), 1), |_| ()).unwrap()
    }

    fn print_row(&self) {
        let (bare, run) =
            median((0..ROUNDS).map(|_| (self.bare(), self.engine())), |(bare, run)| {
                bare / run.seconds
            });
        let [generator, reference] = self.generator_and_reference();
        let libraries: f64 = run.totals.codecs.values().map(|codec| codec.seconds).sum();
        let shares =
            [libraries, reference, generator, run.seconds - libraries - reference - generator]
                .map(|part| format!("{:.0}%", 100.0 * part / run.seconds));
        let [bare_rate, rate] =
            [bare, run.seconds].map(|seconds| run.totals.iterations as f64 / seconds);
        println!(
            "| {} | {bare_rate:.0} | {rate:.0} | **{:.0}%** | {} |",
            self.name,
            100.0 * rate / bare_rate,
            shares.join(" | ")
        );
    }

    fn print_scaling(&mut self) {
        let round = |_| {
            let two_bare = std::thread::scope(|scope| {
                [(); 2].map(|()| scope.spawn(|| self.bare())).map(|thread| thread.join().unwrap())
            });
            let bare_gain = self.bare() * two_bare.map(f64::recip).iter().sum::<f64>();
            let [one, two] = [1, 2].map(|workers| {
                self.campaign.workers = workers;
                self.engine().seconds
            });
            (one / two, bare_gain)
        };
        let rounds: Vec<_> = (0..ROUNDS).map(round).collect();
        let [workers, bare] = [
            median(rounds.iter().map(|it| it.0), |it| *it),
            median(rounds.iter().map(|it| it.1), |it| *it),
        ];
        println!(
            "{}: two workers give {workers:.2} times one, and two bare loops {bare:.2} times one.",
            self.name
        );
    }
}

fn median<T>(rounds: impl Iterator<Item = T>, key: impl Fn(&T) -> f64) -> T {
    let mut rounds: Vec<_> = rounds.collect();
    rounds.sort_by(|a, b| key(a).total_cmp(&key(b)));
    rounds.swap_remove(ROUNDS / 2)
}

fn main() {
    // The bare loop meets the same panics in ssz_rs as the engine does.
    std::panic::set_hook(Box::new(|panic| {
        _ = panic
            .location()
            .filter(|at| !at.file().contains("ssz_rs"))
            .map(|_| eprintln!("{panic}"))
    }));
    let catalogue = Catalogue::new(Preset::mainnet());
    let inputs = |types, mix| {
        Inputs::new(1, catalogue.select(types).unwrap(), mix, Inputs::DEFAULT_MAX_DATA_LEN).unwrap()
    };
    let blocks = inputs("deneb.BeaconBlock", Mix::default());
    let (origin, bytes) = match std::env::var("SSZDIFF_BLOCK") {
        Ok(file) => {
            // Cargo runs a benchmark in its package's folder, and the user stands in the workspace's.
            let path = std::path::Path::new("..").join(&file);
            ("real", std::fs::read(path).unwrap_or_else(|error| panic!("{file}: {error}")))
        }
        Err(_) => (
            "generated",
            populated(&blocks.types()[0].ty, &mut input_rng(0, 0), &|name, _| {
                if name.is_empty() { 400 } else { 64 }
            }),
        ),
    };
    View::new(&blocks.types()[0].ty, &bytes)
        .expect("SSZDIFF_BLOCK is an unsigned deneb.BeaconBlock");
    let block_name = format!("A {origin} block of {} KB and its mutations", bytes.len() / 1000);
    let mut workloads = [
        Workload::new("Valid BeaconVotes", inputs("BeaconVote", Mix::VALID), 2, 800 * BATCH),
        Workload::new(
            &block_name,
            blocks.with_starting_points(vec![StartingPoint { type_index: 0, bytes }], 1.0),
            2,
            4 * BATCH,
        ),
        Workload::new(
            "The default campaign's random inputs",
            inputs("*", Mix::default()),
            Library::ALL.len(),
            300 * BATCH,
        ),
    ];
    println!(
        "| Workload | Bare loop, inputs/s | One worker | Ratio | Libraries | Reference | Generator | Rest |\n|---|--:|--:|--:|--:|--:|--:|--:|"
    );
    if std::env::args().any(|word| word == "votes") {
        return workloads[0].print_row();
    }
    workloads.iter().for_each(Workload::print_row);
    println!();
    workloads.iter_mut().for_each(Workload::print_scaling);
}
