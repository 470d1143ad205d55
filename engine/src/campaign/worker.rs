//! One thread of a campaign. It owns its generator, its buffers and its codecs' sessions.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use sszdiff_codecs::Operations;
use sszdiff_corpus_generator::{Filler, Generator};
use sszdiff_reporter::{Tallied, Totals, TypeCoverage};

use super::agreed_twins::AgreedTwins;
use super::counts::CodecCounts;
use super::origin::{Origin, Retry, Role};
use super::pauses::{InputKind, Pauses};
use super::plan::LateCase;
use super::{Message, Shared};
use crate::ask::{Batch, TypeId};
use crate::compare::allowed_refusals;
use crate::file::{Confirm, Hit, Judgement, report};
use crate::store::{Behaviour, MAX_STORED_BYTES};
use crate::{Checker, Error};

/// A batch fits the processor's cache, and is large enough to pay for a trip to a child.
const BATCH_INPUTS: usize = 256;
/// Some processors slow down for a while after each use of the wide instructions that hash a batch.
/// So batches are longer where no child has to answer them in the time of one input.
const BATCH_INPUTS_IN_PROCESS: usize = 1024;
const BATCH_BYTES: usize = 128 << 10;
/// How long a claim should last: the ledger's lock is then rare, and workers still end together.
const CLAIM_TIME: Duration = Duration::from_millis(50);
const RELEASE_EVERY: Duration = Duration::from_secs(10);
const MAX_COMPILED_COST: u64 = 16;

pub(super) struct Worker<'a> {
    pub shared: &'a Shared<'a>,
    messages: &'a Sender<Message>,
    pub checker: Checker,
    pub generator: Generator<'a>,
    pub type_ids: Vec<TypeId>,
    /// Those that this worker has not yet passed.
    pub late_cases: &'a [LateCase],
    pub input: Vec<u8>,
    pub batch: Batch,
    max_batch_inputs: usize,
    /// One for each item of the batch.
    pub origins: Vec<Origin>,
    /// For each item of the batch, the operations on which the last codec was compared.
    pub compared: Vec<Operations>,
    /// The positions of the items that the last codec refused, as a client may.
    pub allowed_refusals: Vec<usize>,
    /// The sites of the batch that are to be tried again.
    pub retries: Vec<Retry>,
    pub agreed_twins: AgreedTwins,
    pub totals: Totals,
    pub codecs: Vec<CodecState>,
    /// By type, the classes of behaviour that the store has been offered. Empty without a store.
    pub offered: Vec<[bool; Behaviour::CLASSES]>,
}

/// What a worker keeps about one codec.
pub(super) struct CodecState {
    pub counts: CodecCounts,
    pub pauses: Pauses,
    /// By type, the first filler that the codec accepts outside the type's lists.
    pub accepted_fillers: HashMap<usize, Option<Filler>>,
    pub is_interpreted: bool,
    pub is_compiled_in: bool,
    /// By type, whether this worker has compared a valid value.
    has_compared: Vec<bool>,
    restarts_entered: u64,
}

impl<'a> Worker<'a> {
    pub fn new(shared: &'a Shared<'a>, messages: &'a Sender<Message>) -> Result<Self, Error> {
        let campaign = shared.campaign;
        let types = campaign.inputs.types();
        let mut checker =
            campaign.checker_of(&campaign.codecs)?.with_known(shared.folder.known().clone());
        let in_process =
            checker.asker.codecs.iter().filter(|codec| codec.codec.in_process().is_some());
        let deadlines = in_process.map(|codec| codec.deadline.clone());
        shared.deadlines.lock().expect("no holder panics").extend(deadlines);
        let codecs = campaign.codecs.iter().map(|codec| CodecState {
            counts: CodecCounts::default(),
            pauses: Pauses::default(),
            accepted_fillers: HashMap::new(),
            is_interpreted: codec.info().cost > MAX_COMPILED_COST,
            is_compiled_in: campaign.is_compiled_in(codec),
            has_compared: vec![false; types.len()],
            restarts_entered: 0,
        });
        let stored_types = if campaign.store.is_some() { types.len() } else { 0 };
        Ok(Self {
            type_ids: types.iter().map(|named| checker.asker.types.id(named)).collect(),
            generator: campaign.inputs.generator_of(&shared.plan.wanted),
            late_cases: &[],
            input: Vec::new(),
            batch: Batch::default(),
            max_batch_inputs: match campaign.codecs.iter().all(|it| it.in_process().is_some()) {
                true => BATCH_INPUTS_IN_PROCESS,
                false => BATCH_INPUTS,
            },
            origins: Vec::new(),
            compared: Vec::new(),
            allowed_refusals: Vec::new(),
            retries: Vec::new(),
            agreed_twins: AgreedTwins::default(),
            totals: Totals::default(),
            codecs: codecs.collect(),
            offered: vec![[false; Behaviour::CLASSES]; stored_types],
            shared,
            messages,
            checker,
        })
    }

    pub fn work(mut self) -> Result<(), Error> {
        let mut length = 1;
        let mut released = Instant::now();
        while !self.shared.should_stop() {
            let claimed = self.shared.ledger().claim(length);
            if claimed.is_empty() {
                break;
            }
            let started = Instant::now();
            let end = self.run_positions(claimed.clone(), started)?;
            self.enter(claimed, end);
            if released.elapsed() > RELEASE_EVERY {
                released = Instant::now();
                self.input = Vec::new();
                self.generator.release_memory();
                self.checker.asker.release_memory();
            }
            length = match started.elapsed().div_duration_f64(CLAIM_TIME) {
                ..1.0 => (2 * length).min(1 << 20),
                times => length.div_ceil(times.max(2.0) as u64),
            };
        }
        Ok(())
    }

    /// Returns the first position that it left. A claim can run into the sweep's large cases, and is
    /// then given back early, so that no worker waits for another and checkpoints go on.
    fn run_positions(&mut self, positions: Range<u64>, started: Instant) -> Result<u64, Error> {
        let shard = self.shared.campaign.shard;
        let late_cases = &self.shared.plan.late_cases;
        let passed =
            late_cases.partition_point(|late| late.index < shard.input_at(positions.start));
        self.late_cases = &late_cases[passed..];
        for position in positions.clone() {
            self.feed(shard.input_at(position))?;
            let is_between_batches = self.batch.items.is_empty();
            if is_between_batches
                && (self.shared.should_stop() || started.elapsed() > 8 * CLAIM_TIME)
            {
                return Ok(position + 1);
            }
        }
        self.check_batch()?;
        Ok(positions.end)
    }

    #[inline]
    pub fn check_batch_if_full(&mut self) -> Result<(), Error> {
        if self.batch.items.len() >= self.max_batch_inputs || self.batch.data_size() >= BATCH_BYTES
        {
            self.check_batch()?;
        }
        Ok(())
    }

    pub fn check_batch(&mut self) -> Result<(), Error> {
        if self.batch.items.is_empty() {
            return Ok(());
        }
        if self.batch.data_size() > 2 * BATCH_BYTES {
            self.shared.largest_batch.fetch_max(self.batch.data_size(), Relaxed);
        }
        let next = Batch::sized_like(&self.batch, 2 * BATCH_BYTES);
        let batch = self.checker.asker.complete(std::mem::replace(&mut self.batch, next));
        for codec in 0..self.codecs.len() {
            let started = Instant::now();
            let mut judgements = self.judge_batch(codec, &batch)?;
            let took = started.elapsed();
            judgements.retain(|it| !it.hits.iter().any(|hit| self.was_told_to_stop(hit)));
            self.count_sites(codec, &batch, &judgements)?;
            // An input and its probes or twins count as one hit of an issue.
            let mut counted = HashSet::new();
            for judgement in judgements {
                self.pause_after_known_costly_hits(codec, &batch, &judgement, took);
                self.codecs[codec].counts.count_judgement(&judgement);
                let origin = self.origins[judgement.position];
                let is_input = |it: &Origin| it.role.is_input();
                let input = self.origins[..=judgement.position].iter().rposition(is_input);
                for hit in judgement.hits {
                    let id = hit.signature.id();
                    self.totals.seen.entry(id.clone()).or_default().join(&hit.place().into());
                    if counted.insert((input, id.clone())) {
                        self.record(origin.index, id, hit)?;
                    }
                }
            }
        }
        self.origins.clear();
        if self.retries.is_empty() { Ok(()) } else { self.retry_sites() }
    }

    /// Asks one codec, and counts what was compared.
    fn judge_batch(&mut self, codec: usize, batch: &Rc<Batch>) -> Result<Vec<Judgement>, Error> {
        let Self { checker: Checker { asker, judge }, origins, compared, .. } = self;
        let state = &mut self.codecs[codec];
        compared.clear();
        compared.resize(batch.items.len(), Operations::NONE);
        asker.ask(codec, batch)?;
        self.allowed_refusals = allowed_refusals(asker, codec, batch);
        judge.judge(asker, codec, batch, Confirm::FirstHits, |position, operations, agreed| {
            let item = &batch.items[position];
            let Origin { type_index, role, .. } = origins[position];
            let is_input = role.is_input();
            // Whether the refusal of a sweep's case counts depends on the answers for its twins.
            let is_refused_case = item.verdict.is_err() && !role.sites().is_empty();
            if !(agreed && (is_refused_case || role == Role::Twin)) {
                state.counts.count(item, is_input, operations, agreed);
            }
            compared[position] = operations;
            let is_valid_value = is_input && item.verdict.is_ok() && !operations.is_empty();
            if is_valid_value && !state.has_compared[type_index] {
                state.has_compared[type_index] = true;
                state.counts.newly_compared_types.push(type_index);
            }
        })
    }

    fn pause_after_known_costly_hits(
        &mut self,
        codec: usize,
        batch: &Batch,
        judgement: &Judgement,
        took: Duration,
    ) {
        let version = &self.checker.asker.codecs[codec].info().version;
        let is_known_and_costly = |hit: &Hit| {
            hit.answer().is_costly()
                && self.shared.folder.known().find(&hit.signature, version).is_some()
        };
        if judgement.hits.iter().any(is_known_and_costly) {
            let item = &batch.items[judgement.position];
            let ty = self.checker.asker.types.ty(item.type_id);
            let kind = InputKind::of(ty, batch.bytes(item), item.verdict.as_ref().err());
            self.codecs[codec].pauses.begin(kind, took);
        }
    }

    /// A scheduler ends a job by signalling all of its processes, which is no fault of a child's.
    fn was_told_to_stop(&self, hit: &Hit) -> bool {
        let signals = [libc::SIGTERM, libc::SIGINT].map(|signal| format!("signal {signal}"));
        self.shared.campaign.stop.load(Relaxed)
            && hit.answer().cause_and_location().is_some_and(|(how, _)| signals.contains(&how))
    }

    fn record(&mut self, index: u64, id: String, hit: Hit) -> Result<(), Error> {
        if let Some(tallied) = self.totals.findings.get_mut(&id) {
            tallied.hits += 1;
            tallied.first_input = tallied.first_input.min(index);
            return Ok(());
        }
        let folder = self.shared.folder;
        let Checker { asker, judge } = &mut self.checker;
        let finding = hit.finding(asker);
        let known = folder.known().find(&finding.signature, &finding.codec_version).is_some();
        log::info!("input {index} is this worker's first hit of {}", finding.signature);
        if report(asker, judge, &finding, Some(hit.place()), folder)? {
            if let Some(store) = &self.shared.campaign.store
                && finding.input.len() <= MAX_STORED_BYTES
            {
                store.offer(Behaviour::of_issue(&id), &finding.ty, &finding.input);
            }
            let _ = self.messages.send(Message::IssueWritten(finding.signature.clone(), known));
        }
        self.totals.findings.insert(
            id,
            Tallied {
                signature: finding.signature,
                codec_version: finding.codec_version,
                known,
                hits: 1,
                first_input: index,
            },
        );
        Ok(())
    }

    /// Enters the positions of `claimed` before `end`, and gives the others back.
    fn enter(&mut self, claimed: Range<u64>, end: u64) {
        let mut totals = std::mem::take(&mut self.totals);
        let types = self.shared.campaign.inputs.types();
        let codecs = self.checker.asker.codecs.iter_mut().zip(&mut self.codecs);
        for ((codec, state), one_in) in codecs.zip(&self.shared.plan.one_in) {
            let mut counts = std::mem::take(&mut state.counts);
            let compared = std::mem::take(&mut counts.newly_compared_types).into_iter();
            let mut own = counts.into_totals();
            own.coverage.types =
                compared.map(|index| (types[index].name.clone(), TypeCoverage::Compared)).collect();
            own.version.clone_from(&codec.info().version);
            own.one_in = *one_in;
            own.seconds = std::mem::take(&mut codec.spent).as_secs_f64();
            let restarts = codec.session.restarts();
            if state.is_compiled_in && codec.has_been_slow {
                self.shared.has_been_slow.store(true, Relaxed);
            }
            own.restarts = restarts - std::mem::replace(&mut state.restarts_entered, restarts);
            totals.codecs.insert(codec.info().name.clone(), own);
        }
        self.shared.ledger().enter(claimed, end, &totals);
    }
}
