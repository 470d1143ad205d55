//! Many inputs on many workers, with totals that do not depend on how the work was divided.

mod audit;
mod compared;
mod counts;
mod feed;
mod ledger;
mod plan;
mod probing;
mod reach;
mod recovery;
mod refill;
mod rests;
mod resume;
mod shard;
mod survey;
mod worker;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Barrier, Mutex, MutexGuard, mpsc};
use std::time::{Duration, Instant};

pub use compared::ComparedType;
use ledger::Ledger;
use plan::Plan;
pub use plan::Sweeping;
pub use shard::Shard;
use sszdiff_codecs::{Codec, Limits, Operations, resident_bytes};
use sszdiff_corpus_generator::Inputs;
use sszdiff_reporter::{FORMAT, ReportFolder, RunRecord, Signature};
use worker::Worker;

use crate::supervise::{Pulse, leave_to_supervisor};
use crate::{Checker, CorpusStore, Error};

const TICK: Duration = Duration::from_millis(200);
const CHECKPOINT_EVERY: Duration = Duration::from_secs(2);
/// Libraries recurse over types, and some keep megabytes of a value on the stack.
pub(crate) const WORKER_STACK: usize = 32 << 20;
/// A worker and its libraries hold about this many copies of a large input between them.
const COPIES_OF_AN_INPUT: usize = 32;

/// All that decides a run. Make one with [`new`](Self::new), set its fields, and [`run`](Self::run) it.
#[non_exhaustive]
pub struct Campaign {
    /// The types, the seed and the mix.
    pub inputs: Inputs,
    /// The libraries under test.
    pub codecs: Vec<Arc<dyn Codec>>,
    /// What one input may take in a codec.
    pub limits: Limits,
    /// Whether the inputs include the sweep of the types, or are nothing else.
    pub sweeping: Sweeping,
    /// Operations that no codec is asked for.
    pub skipped: Operations,
    /// The number of threads.
    pub workers: usize,
    /// Inputs over all shards.
    pub iterations: Option<u64>,
    /// The time to run for, with that before a resumption.
    pub duration: Option<Duration>,
    /// The part of the inputs that this process runs.
    pub shard: Shard,
    /// Keeps the inputs that show new behaviour.
    pub store: Option<CorpusStore>,
    /// Whether this process may end itself when a library in it hangs or grows, as it may in
    /// [`Role::Campaign`](crate::Role::Campaign).
    pub is_supervised: bool,
    /// Ends the campaign cleanly when it is set.
    pub stop: Arc<AtomicBool>,
    /// Whether the Rust libraries were built for the chosen types that they lacked. It is part of
    /// the campaign's identity, since their names and versions do not show it.
    pub is_built_for_all_types: bool,
    /// If set, it gets what the sweep compares of each type, by name. It is meant for one codec.
    #[doc(hidden)]
    pub compared_types: Option<Mutex<BTreeMap<String, ComparedType>>>,
    /// The codecs that were moved out of this process after it had failed.
    isolated: Vec<String>,
}

/// What a campaign tells its caller while it runs.
#[non_exhaustive]
pub enum Event<'a> {
    /// The run's state so far.
    Progress(&'a RunRecord),
    /// The share of the sweep's estimated work that is done. It comes before each `Progress`.
    Swept(f64),
    /// A fault was met for the first time, and has its folder.
    IssueWritten {
        /// Names the issue.
        signature: &'a Signature,
        /// Whether the known list has it.
        known: bool,
    },
    /// The codecs are about to be asked which types they have.
    Preparing,
    /// The workers are about to start.
    Started,
    /// The workers have ended, and known entries that had no hit are about to be tried.
    Finishing,
}

/// What the workers share.
struct Shared<'a> {
    campaign: &'a Campaign,
    folder: &'a ReportFolder,
    plan: Plan,
    ledger: Mutex<Ledger>,
    /// When this process took the run up.
    started: Instant,
    /// How long the run had lasted by then, and its [fatal hits](Campaign::fatal_hits).
    time_before: Duration,
    fatal_hits_before: u64,
    failed: AtomicBool,
    /// Of every worker's codecs that run in this process.
    pulses: Mutex<Vec<Pulse>>,
    largest_batch: AtomicUsize,
}

enum Message {
    IssueWritten(Signature, bool),
    Finished(std::thread::Result<Result<(), Error>>),
}

impl Campaign {
    /// One worker, and no end until `iterations` or `duration` is set.
    pub fn new(inputs: Inputs, codecs: Vec<Arc<dyn Codec>>) -> Self {
        Self {
            inputs,
            codecs,
            limits: Limits::default(),
            sweeping: Sweeping::Never,
            skipped: Operations::NONE,
            workers: 1,
            iterations: None,
            duration: None,
            shard: Shard::WHOLE,
            store: None,
            is_supervised: false,
            stop: Arc::default(),
            is_built_for_all_types: false,
            compared_types: None,
            isolated: Vec::new(),
        }
    }

    fn checker_of(&self, codecs: &[Arc<dyn Codec>]) -> Result<Checker, Error> {
        let mut checker = Checker::new(codecs, self.limits)?;
        for lane in &mut checker.lanes {
            lane.skipped = self.skipped;
        }
        Ok(checker)
    }

    /// The results of `work`, in the order of the codecs. It runs side by side, since it mostly waits for children.
    fn for_each_codec<T: Send>(&self, work: impl Fn(&Arc<dyn Codec>) -> T + Sync) -> Vec<T> {
        std::thread::scope(|scope| {
            let start = |codec| {
                let work = &work;
                let thread = std::thread::Builder::new().stack_size(WORKER_STACK);
                thread.spawn_scoped(scope, move || work(codec)).expect("a thread can be started")
            };
            let threads: Vec<_> = self.codecs.iter().map(start).collect();
            let results = threads.into_iter().map(|thread| thread.join());
            results
                .map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        })
    }

    /// Runs the inputs that `run` has not done, and saves it in `folder` as it goes.
    pub fn run(
        &self,
        folder: &ReportFolder,
        mut run: RunRecord,
        mut observe: impl FnMut(Event),
    ) -> Result<RunRecord, Error> {
        // A resumed run may have been given another known list.
        for it in run.totals.findings.values_mut() {
            it.known = folder.known().find(&it.signature, &it.codec_version).is_some()
        }
        run.format = FORMAT;
        run.interrupted = true;
        run.shortfalls.clear();
        observe(Event::Progress(&run));
        observe(Event::Preparing);
        let plan = Plan::new(self, self.survey(&mut run.totals)?);
        plan.enter(self, &mut run.totals);
        let places = match self.sweeping {
            Sweeping::Only => self.shard.places(plan.span()).min(self.places()),
            Sweeping::Never | Sweeping::AmongRandom => self.places(),
        };
        let shared = Shared {
            campaign: self,
            folder,
            plan,
            started: Instant::now(),
            time_before: Duration::try_from_secs_f64(run.seconds).unwrap_or_default(),
            fatal_hits_before: self.fatal_hits(&run),
            ledger: Mutex::new(Ledger::new(run, places)),
            failed: AtomicBool::new(false),
            pulses: Mutex::default(),
            largest_batch: AtomicUsize::new(0),
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.workers.max(1))
            .stack_size(WORKER_STACK)
            .build();
        let pool = pool.map_err(|error| {
            Error::Usage(format!("cannot start {} workers: {error}", self.workers))
        })?;
        log::info!(
            "the sweep has {} sites, among {} inputs",
            shared.plan.sweep.sites().len(),
            shared.plan.span()
        );
        observe(Event::Started);
        let (sender, messages) = mpsc::channel();
        // An idle thread would take over halves of a library's parallel hashing, and its panics.
        let all_finished = Barrier::new(pool.current_num_threads());
        let outcome = pool.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| {
                let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                    Worker::new(&shared, &sender)?.work()
                }));
                shared.failed.fetch_or(!matches!(result, Ok(Ok(()))), Relaxed);
                let _ = sender.send(Message::Finished(result));
                all_finished.wait();
            });
            let outcome = shared.attend(pool.current_num_threads(), &messages, &mut observe);
            shared.failed.store(true, Relaxed);
            outcome
        });
        let mut run = shared.snapshot();
        outcome.and(shared.save(&run))?;
        run.interrupted = !self.has_ended(&run, places);
        self.judge_own_crash(&mut run, shared.fatal_hits_before);
        observe(Event::Finishing);
        run.outdated_known = self.outdated(folder.known(), &run.totals)?;
        Ok(folder.save_run(&run).map(|()| run)?)
    }
}

impl Shared<'_> {
    fn elapsed(&self) -> Duration {
        self.time_before + self.started.elapsed()
    }

    fn should_stop(&self) -> bool {
        self.campaign.stop.load(Relaxed)
            || self.failed.load(Relaxed)
            || self.campaign.duration.is_some_and(|duration| self.elapsed() >= duration)
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().expect("no holder panics")
    }

    fn snapshot(&self) -> RunRecord {
        let mut run = self.ledger().snapshot(self.elapsed().as_secs_f64());
        // A checkpoint holds a hit together with the crash that it has explained.
        self.campaign.judge_own_crash(&mut run, self.fatal_hits_before);
        run
    }

    /// Reports, watches and saves until the workers have finished or something fails.
    fn attend(
        &self,
        mut working: usize,
        messages: &mpsc::Receiver<Message>,
        observe: &mut impl FnMut(Event),
    ) -> Result<(), Error> {
        let mut saved = Instant::now();
        let resident_at_start = resident_bytes(std::process::id()).unwrap_or(0);
        while working > 0 {
            match messages.recv_timeout(TICK) {
                Ok(Message::IssueWritten(signature, known)) => {
                    observe(Event::IssueWritten { signature: &signature, known })
                }
                Ok(Message::Finished(result)) => {
                    working -= 1;
                    result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
                }
                Err(_) => {}
            }
            let run = self.snapshot();
            let is_stalled = self.campaign.is_supervised && self.is_stalled(resident_at_start);
            if is_stalled || saved.elapsed() >= CHECKPOINT_EVERY {
                self.save(&run)?;
                saved = Instant::now();
            }
            if is_stalled {
                leave_to_supervisor();
            }
            let next = self.campaign.shard.input_at(run.done.first_gap(1, u64::MAX).start);
            observe(Event::Swept(self.plan.share_before(next)));
            observe(Event::Progress(&run));
        }
        Ok(())
    }

    /// A slow machine can make this true. That costs a restart, and is no finding.
    fn is_stalled(&self, resident_at_start: usize) -> bool {
        let for_each_worker = self.campaign.limits.memory.saturating_add(
            Limits::RESIDENT_SLACK + COPIES_OF_AN_INPUT * self.largest_batch.load(Relaxed),
        );
        let allowed =
            for_each_worker.saturating_mul(self.campaign.workers).saturating_add(resident_at_start);
        let pulses = self.pulses.lock().expect("no holder panics");
        pulses.iter().any(Pulse::is_overdue)
            || !pulses.is_empty()
                && resident_bytes(std::process::id()).is_some_and(|resident| resident > allowed)
    }

    /// The record goes before the hits: they are set from it, so they can always be set again.
    fn save(&self, run: &RunRecord) -> Result<(), Error> {
        if let Some(store) = &self.campaign.store {
            store.flush()?;
        }
        self.folder.save_run(run)?;
        Ok(self.folder.save_hits(run)?)
    }
}
