//! Many inputs on many workers, with totals that do not depend on how the work was divided.

mod agreed_twins;
mod audit;
mod compared;
mod counts;
mod feed;
mod ledger;
mod origin;
mod pauses;
mod plan;
mod probing;
mod reach;
mod recovery;
mod resume;
mod retry;
mod shard;
mod survey;
mod twins;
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

use crate::ask::{Deadline, LIBRARY_STACK};
use crate::supervise::{Stall, leave_to_supervisor};
use crate::{Checker, CorpusStore, Error};

const TICK: Duration = Duration::from_millis(200);
const CHECKPOINT_EVERY: Duration = Duration::from_secs(2);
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
    deadlines: Mutex<Vec<Deadline>>,
    largest_batch: AtomicUsize,
    /// Whether a Rust library has taken so long for a batch that a stall may have been no hang.
    has_been_slow: AtomicBool,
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
        for codec in &mut checker.asker.codecs {
            codec.skipped = self.skipped;
        }
        Ok(checker)
    }

    /// The results of `work`, in the order of the codecs. It runs side by side, since it mostly waits for children.
    fn for_each_codec<T: Send>(&self, work: impl Fn(&Arc<dyn Codec>) -> T + Sync) -> Vec<T> {
        std::thread::scope(|scope| {
            let start = |codec| {
                let work = &work;
                let thread = std::thread::Builder::new().stack_size(LIBRARY_STACK);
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
        let positions = match self.sweeping {
            Sweeping::Only => self.shard.places(plan.span()).min(self.positions()),
            Sweeping::Never | Sweeping::AmongRandom => self.positions(),
        };
        let shared = Shared {
            campaign: self,
            folder,
            plan,
            started: Instant::now(),
            time_before: Duration::try_from_secs_f64(run.seconds).unwrap_or_default(),
            fatal_hits_before: self.fatal_hits(&run),
            ledger: Mutex::new(Ledger::new(run, positions)),
            failed: AtomicBool::new(false),
            deadlines: Mutex::default(),
            largest_batch: AtomicUsize::new(0),
            has_been_slow: AtomicBool::new(false),
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.workers.max(1))
            .stack_size(LIBRARY_STACK)
            .build();
        let pool = pool.map_err(|error| {
            Error::Usage(format!("cannot start {} workers: {error}", self.workers))
        })?;
        log::info!(
            "the sweep has {} sites in {} cases, among {} inputs",
            shared.plan.sweep.sites().len(),
            shared.plan.sweep.cases().len(),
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
        run.interrupted = !self.has_ended(&run, positions);
        shared.judge_own_failure(&mut run);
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
        self.judge_own_failure(&mut run);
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
        let mut overdue_calls = Vec::new();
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
            let stall = self.stall(&mut overdue_calls, resident_at_start);
            if stall.is_some() || saved.elapsed() >= CHECKPOINT_EVERY {
                self.save(&run)?;
                saved = Instant::now();
            }
            if let Some(stall) = stall {
                leave_to_supervisor(stall);
            }
            let next = self.campaign.shard.input_at(run.done.first_gap(1, u64::MAX).start);
            observe(Event::Swept(self.plan.share_before(next)));
            observe(Event::Progress(&run));
        }
        Ok(())
    }

    /// `overdue_calls` are those seen at the last look. A call must be overdue at two looks, since a
    /// process that was only suspended finds all its calls overdue when it wakes.
    fn stall(&self, overdue_calls: &mut Vec<u64>, resident_at_start: usize) -> Option<Stall> {
        let deadlines = self.deadlines.lock().expect("no holder panics");
        if !self.campaign.is_supervised || deadlines.is_empty() {
            return None;
        }
        let now = deadlines.iter().filter_map(Deadline::overdue_call).collect();
        if std::mem::replace(overdue_calls, now).iter().any(|call| overdue_calls.contains(call)) {
            return Some(Stall::Hang);
        }
        let for_each_worker = self.campaign.limits.memory.saturating_add(
            Limits::RESIDENT_SLACK + COPIES_OF_AN_INPUT * self.largest_batch.load(Relaxed),
        );
        let allowed =
            for_each_worker.saturating_mul(self.campaign.workers).saturating_add(resident_at_start);
        (resident_bytes(std::process::id())? > allowed).then_some(Stall::Growth)
    }

    fn judge_own_failure(&self, run: &mut RunRecord) {
        let has_been_slow = self.has_been_slow.load(Relaxed);
        self.campaign.judge_own_failure(run, self.fatal_hits_before, has_been_slow);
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
