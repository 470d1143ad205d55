//! One thread of a campaign. It owns its generator, its buffers and its codecs' sessions.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use rand::Rng;
use sszdiff_corpus_generator::{Generator, Mode, input_rng};
use sszdiff_reference::View;
use sszdiff_reporter::{Tallied, Totals};

use super::counts::LaneCounts;
use super::{Message, Shared};
use crate::check::{Batch, TypeId};
use crate::judge::{Confirm, Hit};
use crate::probe::Probe;
use crate::store::Behaviour;
use crate::{Checker, Error};

/// A batch fits the processor's cache, and is large enough to pay for a trip to a child.
const BATCH_INPUTS: usize = 256;
const BATCH_BYTES: usize = 128 << 10;
/// How long a claim should last: the ledger's lock is then rare, and workers still end together.
const CLAIM_TIME: Duration = Duration::from_millis(50);
const RELEASE_EVERY: Duration = Duration::from_secs(10);
/// These keep the choice of a codec's share, and of a probe, apart from the input's own random numbers.
const SHARE_STREAM: u64 = u64::from_le_bytes(*b"share---");
const PROBE_STREAM: u64 = u64::from_le_bytes(*b"probe---");
/// An interpreter would need many minutes and gigabytes for one state of mainnet's size.
const MAX_INTERPRETED_BYTES: usize = 16 << 20;
const MAX_COMPILED_COST: u64 = 16;
/// Larger inputs would fill the corpus store, and the memory of every run that starts from it.
const MAX_STORED_BYTES: usize = 1 << 20;
/// Edits keep a copy of each value that they pass through. A mainnet state still fits.
const MAX_PROBED_BYTES: usize = 4 << 20;

pub(super) struct Worker<'a> {
    shared: &'a Shared<'a>,
    messages: &'a Sender<Message>,
    checker: Checker,
    generator: Generator<'a>,
    type_ids: Vec<TypeId>,
    /// The codecs that take every input, as bits, and the others with their strides.
    take_all: u64,
    take_some: Vec<(usize, u64)>,
    /// The codecs that are spared huge inputs.
    interpreted: u64,
    input: Vec<u8>,
    batch: Batch,
    /// The input's index for each item of the batch.
    indices: Vec<u64>,
    totals: Totals,
    lanes: Vec<LaneCounts>,
    restarts_entered: Vec<u64>,
    /// By type, the classes of behaviour that the store has been offered. Empty without a store.
    offered: Vec<[bool; Behaviour::CLASSES]>,
}

impl<'a> Worker<'a> {
    pub fn new(shared: &'a Shared<'a>, messages: &'a Sender<Message>) -> Result<Self, Error> {
        let campaign = shared.campaign;
        let mut checker = campaign.checker()?.with_known(shared.folder.known().clone());
        let (all, take_some): (Vec<_>, _) =
            campaign.strides().into_iter().enumerate().partition(|(_, stride)| *stride == 1);
        let in_process = checker
            .lanes
            .iter()
            .zip(&campaign.codecs)
            .filter(|(_, codec)| codec.in_process().is_some());
        shared
            .pulses
            .lock()
            .expect("no holder panics")
            .extend(in_process.map(|(lane, _)| lane.pulse.clone()));
        Ok(Self {
            type_ids: campaign.inputs.types().iter().map(|named| checker.types.id(named)).collect(),
            generator: campaign.inputs.generator(),
            take_all: all.iter().map(|(lane, _)| 1 << lane).sum(),
            take_some,
            interpreted: campaign
                .codecs
                .iter()
                .enumerate()
                .map(|(lane, codec)| u64::from(codec.info().cost > MAX_COMPILED_COST) << lane)
                .sum(),
            input: Vec::new(),
            batch: Batch::default(),
            indices: Vec::new(),
            totals: Totals::default(),
            lanes: campaign.codecs.iter().map(|_| LaneCounts::default()).collect(),
            offered: vec![
                [false; Behaviour::CLASSES];
                campaign.store.as_ref().map_or(0, |_| campaign.inputs.types().len())
            ],
            restarts_entered: vec![0; campaign.codecs.len()],
            shared,
            messages,
            checker,
        })
    }

    pub fn work(mut self) -> Result<(), Error> {
        let (mut length, mut released) = (1, Instant::now());
        while !self.shared.should_stop() {
            let claimed = self.shared.ledger().claim(length);
            if claimed.is_empty() {
                break;
            }
            let (started, mut next) = (Instant::now(), claimed.start);
            while next < claimed.end && !self.shared.should_stop() {
                next = self.fill_batch(next..claimed.end)?;
                self.check_batch()?;
            }
            self.enter(claimed.start..next);
            if released.elapsed() > RELEASE_EVERY {
                (self.input, released) = (Vec::new(), Instant::now());
                self.generator.release_memory();
                self.checker.release_memory();
            }
            length = if started.elapsed() < CLAIM_TIME { length * 2 } else { length.div_ceil(2) }
                .min(1 << 20);
        }
        Ok(())
    }

    /// Returns the first place that it left.
    fn fill_batch(&mut self, places: Range<u64>) -> Result<u64, Error> {
        let campaign = self.shared.campaign;
        self.batch.clear();
        self.indices.clear();
        for place in places.clone() {
            if self.batch.items.len() >= BATCH_INPUTS || self.batch.data_size() >= BATCH_BYTES {
                return Ok(place);
            }
            let index = campaign.shard.input_at(place);
            let input = self.generator.generate(index, &mut self.input);
            let mut takers = self.take_all;
            if !self.take_some.is_empty() {
                let mut rng = input_rng(campaign.inputs.seed() ^ SHARE_STREAM, index);
                takers |= self
                    .take_some
                    .iter()
                    .map(|(lane, stride)| u64::from(rng.next_u64().is_multiple_of(*stride)) << lane)
                    .sum::<u64>();
            }
            if self.input.len() > MAX_INTERPRETED_BYTES {
                takers &= !self.interpreted;
            }
            let (support, type_id) =
                (self.shared.support[input.type_index], self.type_ids[input.type_index]);
            let mut lacking = takers & !support.codecs;
            while lacking != 0 {
                self.lanes[lacking.trailing_zeros() as usize].unsupported_inputs += 1;
                lacking &= lacking - 1;
            }
            self.batch.push(type_id, &self.checker.types, &self.input, takers & support.codecs);
            input.root.into_iter().for_each(|root| self.batch.set_last_root(root));
            self.offer_to_store(input.type_index);
            self.totals.iterations += 1;
            let is_valid = self.batch.items.last().is_some_and(|item| item.verdict.is_ok());
            self.totals.successes += u64::from(is_valid);
            if is_valid && !support.probes.is_empty() {
                self.add_probe(index, type_id, takers & support.codecs)?;
            }
            self.indices.resize(self.batch.items.len(), index);
            match input.mode {
                Mode::Valid => self.totals.valid_fills += 1,
                Mode::Mutated => self.totals.mutated_fills += 1,
                Mode::Raw => self.totals.random_inputs += 1,
            }
        }
        Ok(places.end)
    }

    fn offer_to_store(&mut self, type_index: usize) {
        let campaign = self.shared.campaign;
        let (Some(store), Some(item)) = (&campaign.store, self.batch.items.last()) else { return };
        let (named, class) = (
            &campaign.inputs.types()[type_index],
            Behaviour::class(item.verdict.as_ref().err(), self.input.len()),
        );
        let is_offered = &mut self.offered[type_index][class];
        if !*is_offered && self.input.len() <= MAX_STORED_BYTES {
            *is_offered = store.offer(Behaviour::of_class(named, class), named, &self.input);
        }
    }

    /// Adds a proof or edits for the valid input just pushed, if one is drawn and a taker offers it.
    fn add_probe(&mut self, index: u64, type_id: TypeId, takers: u64) -> Result<(), Error> {
        let rng = &mut input_rng(self.shared.campaign.inputs.seed() ^ PROBE_STREAM, index);
        let Some(operation) =
            Probe::draw_operation(rng).filter(|_| self.input.len() <= MAX_PROBED_BYTES)
        else {
            return Ok(());
        };
        let Checker { lanes, types, .. } = &mut self.checker;
        for (_, lane) in lanes.iter_mut().enumerate().filter(|(lane, _)| takers >> lane & 1 == 1) {
            if lane.offers(type_id, types)?.contains(operation) {
                let view = View::assume_valid(types.ty(type_id), &self.input);
                Probe::draw(operation, view, rng)
                    .and_then(|probe| probe.ask(view))
                    .into_iter()
                    .for_each(|asked| self.batch.push_probe(asked));
                break;
            }
        }
        Ok(())
    }

    fn check_batch(&mut self) -> Result<(), Error> {
        if self.batch.data_size() > 2 * BATCH_BYTES {
            self.shared.largest_batch.fetch_max(self.batch.data_size(), Relaxed);
        }
        self.checker.hash(&mut self.batch);
        for lane in 0..self.lanes.len() {
            self.checker.lanes[lane].ask(lane, &self.batch, &self.checker.types)?;
            let counts = &mut self.lanes[lane];
            let count = |item: &_, compared, agreed| counts.count(item, compared, agreed);
            let judgements =
                self.checker.judge_answers(lane, &self.batch, Confirm::FirstHits, count)?;
            // An input and its probe are two items, and count as one hit of an issue.
            let mut counted = HashSet::new();
            for judgement in judgements {
                if judgement.hits.iter().any(|hit| self.was_told_to_stop(hit)) {
                    continue;
                }
                self.lanes[lane].count_judgement(&judgement);
                let index = self.indices[judgement.position];
                for hit in judgement.hits {
                    let id = hit.finding.signature.id();
                    self.totals.seen.entry(id.clone()).or_default().join(&(&hit.place).into());
                    if counted.insert((index, id.clone())) {
                        self.record(index, id, hit)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// A scheduler ends a job by signalling all of its processes, which is no fault of a child's.
    fn was_told_to_stop(&self, hit: &Hit) -> bool {
        let signals = [libc::SIGTERM, libc::SIGINT].map(|signal| format!("signal {signal}"));
        self.shared.campaign.stop.load(Relaxed)
            && hit.divergence.cause_and_site().is_some_and(|(how, _)| signals.contains(&how))
    }

    fn record(&mut self, index: u64, id: String, hit: Hit) -> Result<(), Error> {
        let Hit { finding, place, .. } = hit;
        if let Some(tallied) = self.totals.findings.get_mut(&id) {
            tallied.hits += 1;
            tallied.first_input = tallied.first_input.min(index);
            return Ok(());
        }
        let folder = self.shared.folder;
        let known = folder.known().find(&finding.signature, &finding.codec_version).is_some();
        if self.checker.report_met(&finding, Some(&place), folder)? {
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

    fn enter(&mut self, done: Range<u64>) {
        let mut totals = std::mem::take(&mut self.totals);
        let strides = self.shared.campaign.strides();
        for (index, (lane, counts)) in
            self.checker.lanes.iter_mut().zip(&mut self.lanes).enumerate()
        {
            let (mut own, restarts) =
                (std::mem::take(counts).into_totals(), lane.session.restarts());
            (own.version, own.one_in) = (lane.info().version.clone(), strides[index]);
            own.seconds = std::mem::take(&mut lane.spent).as_secs_f64();
            own.restarts =
                restarts - std::mem::replace(&mut self.restarts_entered[index], restarts);
            totals.codecs.insert(lane.info().name.clone(), own);
        }
        self.shared.ledger().enter(done, &totals);
    }
}
