//! Many inputs on many workers, with totals that do not depend on how the work was divided.

mod counts;
mod ledger;
mod shard;
mod worker;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Barrier, Mutex, mpsc};
use std::time::{Duration, Instant};

use ledger::Ledger;
pub use shard::Shard;
use sszdiff_codecs::{Codec, Limits, Operations};
use sszdiff_corpus_generator::Inputs;
use sszdiff_reporter::{CodecTotals, ReportFolder, RunRecord, Signature, Totals};
use sszdiff_schema::{RuleSet, Type};
use worker::Worker;

use crate::probe::PROBES;
use crate::{Checker, Error};

const TICK: Duration = Duration::from_millis(200);
const CHECKPOINT_EVERY: Duration = Duration::from_secs(2);
/// Libraries recurse over types, and some keep megabytes of a value on the stack.
const WORKER_STACK: usize = 32 << 20;

#[non_exhaustive]
pub struct Campaign {
    pub inputs: Inputs,
    pub codecs: Vec<Arc<dyn Codec>>,
    pub limits: Limits,
    pub workers: usize,
    /// Inputs over all shards.
    pub iterations: Option<u64>,
    /// Time over all sittings of a resumed run.
    pub duration: Option<Duration>,
    pub shard: Shard,
    /// Ends the campaign cleanly when it is set.
    pub stop: Arc<AtomicBool>,
}

/// What a campaign tells its caller while it runs.
#[non_exhaustive]
pub enum Event<'a> {
    Progress(&'a RunRecord),
    IssueWritten { signature: &'a Signature, known: bool },
}

/// What the workers share.
struct Shared<'a> {
    campaign: &'a Campaign,
    folder: &'a ReportFolder,
    ledger: Mutex<Ledger>,
    deadline: Option<Instant>,
    failed: AtomicBool,
    /// By type.
    support: Vec<Support>,
}

/// What the codecs can do with one type.
#[derive(Clone, Copy, Default)]
struct Support {
    /// One bit for each codec that can express it.
    codecs: u64,
    /// The probes that any of them offers.
    probes: Operations,
}

enum Message {
    IssueWritten(Signature, bool),
    Finished(std::thread::Result<Result<(), Error>>),
}

impl Shared<'_> {
    fn should_stop(&self) -> bool {
        self.campaign.stop.load(Relaxed)
            || self.failed.load(Relaxed)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn ledger(&self) -> std::sync::MutexGuard<'_, Ledger> {
        self.ledger.lock().expect("no holder panics")
    }
}

impl Campaign {
    /// One worker, and no end until `iterations` or `duration` is set.
    pub fn new(inputs: Inputs, codecs: Vec<Arc<dyn Codec>>) -> Self {
        Self {
            inputs,
            codecs,
            limits: Limits::default(),
            workers: 1,
            iterations: None,
            duration: None,
            shard: Shard::WHOLE,
            stop: Arc::default(),
        }
    }

    /// Each codec takes one input in this many, so that slow codecs do not hold up fast ones.
    fn strides(&self) -> Vec<u64> {
        let costs = self.codecs.iter().map(|codec| codec.info().cost.max(1));
        let cheapest = costs.clone().min().unwrap_or(1);
        costs.map(|cost| (cost / cheapest).max(1)).collect()
    }

    /// Runs the inputs that `run` has not done, and saves it in `folder` as it goes.
    pub fn run(
        &self,
        folder: &ReportFolder,
        mut run: RunRecord,
        mut observe: impl FnMut(Event),
    ) -> Result<RunRecord, Error> {
        let support = self.survey(&mut run.totals)?;
        let (started, earlier) =
            (Instant::now(), Duration::try_from_secs_f64(run.seconds).unwrap_or_default());
        let shared = Shared {
            campaign: self,
            folder,
            deadline: self
                .duration
                .and_then(|duration| started.checked_add(duration.saturating_sub(earlier))),
            ledger: Mutex::new(Ledger::new(
                run,
                self.iterations.map_or(u64::MAX, |all| self.shard.places(all)),
            )),
            failed: AtomicBool::new(false),
            support,
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.workers.max(1))
            .stack_size(WORKER_STACK)
            .build();
        let pool = pool.map_err(|error| {
            Error::Usage(format!("cannot start {} workers: {error}", self.workers))
        })?;
        let (sender, messages) = mpsc::channel();
        // An idle thread would take over halves of a library's parallel hashing, and its panics.
        let all_finished = Barrier::new(pool.current_num_threads());
        let mut outcome = Ok(());
        pool.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| {
                let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                    Worker::new(&shared, &sender)?.work()
                }));
                shared.failed.fetch_or(!matches!(result, Ok(Ok(()))), Relaxed);
                let _ = sender.send(Message::Finished(result));
                all_finished.wait();
            });
            let (mut working, mut saved) = (pool.current_num_threads(), started);
            while working > 0 {
                let mut step = Ok(());
                match messages.recv_timeout(TICK) {
                    Ok(Message::IssueWritten(signature, known)) => {
                        observe(Event::IssueWritten { signature: &signature, known })
                    }
                    Ok(Message::Finished(result)) => {
                        working -= 1;
                        step = result.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                    }
                    Err(_) => {}
                }
                let run = shared.ledger().snapshot((earlier + started.elapsed()).as_secs_f64());
                observe(Event::Progress(&run));
                if outcome.is_ok() && step.is_ok() && saved.elapsed() >= CHECKPOINT_EVERY {
                    (step, saved) = (save(folder, &run), Instant::now());
                }
                if outcome.is_ok() && step.is_err() {
                    shared.failed.store(true, Relaxed);
                    outcome = step;
                }
            }
        });
        let run = shared.ledger().snapshot((earlier + started.elapsed()).as_secs_f64());
        outcome.and(save(folder, &run)).map(|()| run)
    }

    /// Which codecs can express each type. Enters every rule that they could be shown in `totals`.
    fn survey(&self, totals: &mut Totals) -> Result<Vec<Support>, Error> {
        let mut checker = Checker::new(&self.codecs, self.limits)?;
        let mut blank = Totals::default();
        let mut support = vec![Support::default(); self.inputs.types().len()];
        for (lane, (codec, one_in)) in self.codecs.iter().zip(self.strides()).enumerate() {
            let own = blank.codecs.entry(codec.info().name.clone()).or_default();
            (own.version, own.one_in) = (codec.info().version.clone(), one_in);
            for (named, support) in self.inputs.types().iter().zip(&mut support) {
                let id = checker.types.id(named);
                let offers = checker.lanes[lane].offers(id, &checker.types)?;
                if !offers.is_empty() {
                    *support = Support {
                        codecs: support.codecs | 1 << lane,
                        probes: support.probes | offers & PROBES,
                    };
                    enter_rules(&named.ty, true, own);
                }
            }
        }
        if support.iter().all(|support| support.codecs == 0) {
            let names: Vec<_> = blank.codecs.keys().map(String::as_str).collect();
            return Err(Error::Usage(format!(
                "nothing to compare: no chosen type can be expressed in {}; `sszdiff types` shows which codec has which, and --build-missing builds the Rust libraries for more",
                names.join(" or ")
            )));
        }
        totals.add(&blank);
        Ok(support)
    }
}

fn enter_rules(ty: &Type, has_own_span: bool, totals: &mut CodecTotals) {
    let of_size = if has_own_span && ty.fixed_size().is_some() {
        RuleSet::WRONG_SIZE
    } else {
        RuleSet::default()
    };
    for rule in (ty.own_rules() | of_size).iter() {
        totals
            .rules
            .entry(rule.name().into())
            .or_default()
            .entry(ty.constructor().name().into())
            .or_default();
    }
    let is_union = matches!(ty.kind(), sszdiff_schema::Kind::Union(_));
    if !matches!(ty.kind(), sszdiff_schema::Kind::List { limit: Some(0), .. }) {
        ty.kind()
            .parts()
            .filter(|part| is_union || !part.nested_rules().is_empty())
            .for_each(|part| enter_rules(part, is_union, totals));
    }
}

/// The record goes first: hits are set from it, so they can always be set again.
fn save(folder: &ReportFolder, run: &RunRecord) -> Result<(), Error> {
    folder.save_run(run)?;
    Ok(folder.save_hits(run)?)
}
