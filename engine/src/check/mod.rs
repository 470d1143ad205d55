//! The checks on one input: every codec's answers against the reference's.

mod batch;
mod describe;
mod judge;
mod lane;
mod probes;
mod trace;
mod types;

use std::sync::Arc;

pub(crate) use batch::{Batch, DECODING, Item};
pub(crate) use lane::Lane;
use sszdiff_codecs::{Codec, Limits, Operation, Operations, Status};
use sszdiff_corpus_generator::{Inputs, Mix};
use sszdiff_reference::{Chunk, Merkleizer, View, Violation};
use sszdiff_reporter::Finding;
use sszdiff_schema::NamedType;
pub(crate) use trace::Form;
pub(crate) use types::{TypeId, Types};

use crate::Error;
use crate::probe::Probe;

/// An item says in one word which codecs take it.
const MAX_CODECS: usize = 64;

/// Checks inputs against a set of codecs. Each worker has its own.
pub struct Checker {
    pub(crate) types: Types,
    pub(crate) lanes: Vec<Lane>,
    merkleizer: Merkleizer,
    spare_batches: Vec<Batch>,
}

/// The outcome for one input.
#[derive(Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The spec's answer: the root, or the first rule that the input breaks.
    pub verdict: Result<Chunk, Violation>,
    /// Answers compared with the spec's. With none, no codec can express the type, and the absence
    /// of findings means nothing.
    pub comparisons: usize,
    pub findings: Vec<Finding>,
}

/// What one codec answered for one input.
#[derive(Debug)]
#[non_exhaustive]
pub struct CodecAnswers {
    pub name: String,
    pub version: String,
    /// `None` if the codec cannot express the type.
    pub agrees: Option<bool>,
    /// Each operation, its answer in words, and whether that is the spec's.
    pub answers: Vec<(Operation, String, bool)>,
}

impl Checker {
    pub fn new(codecs: &[Arc<dyn Codec>], limits: Limits) -> Result<Self, Error> {
        if codecs.len() > MAX_CODECS {
            return Err(Error::Usage(format!(
                "at most {MAX_CODECS} codecs can be compared at once"
            )));
        }
        let lanes = codecs
            .iter()
            .map(|codec| Lane::new(codec.clone(), limits))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            types: Types::default(),
            lanes,
            merkleizer: Merkleizer::default(),
            spare_batches: Vec::new(),
        })
    }

    /// What each codec can do with `ty`, in the order of the codecs.
    pub fn offers(&mut self, ty: &NamedType) -> Result<Vec<Operations>, Error> {
        let id = self.types.id(ty);
        self.lanes.iter_mut().map(|lane| lane.offers(id, &self.types)).collect()
    }

    /// One iteration on a type with given bytes.
    pub fn check(&mut self, ty: &NamedType, bytes: &[u8]) -> Result<Checked, Error> {
        self.check_on(u64::MAX, ty, bytes, None)
    }

    /// As [`check`](Self::check), for an input that an issue or a known entry stored with its probe.
    pub fn replay(
        &mut self,
        ty: &NamedType,
        bytes: &[u8],
        probe: Option<&serde_json::Value>,
    ) -> Result<Checked, Error> {
        self.check_on(u64::MAX, ty, bytes, probe)
    }

    /// Calls `work` with a batch of one input. A probe that does not fit it leaves nothing to ask.
    pub(crate) fn with_input<T>(
        &mut self,
        takers: u64,
        ty: &NamedType,
        bytes: &[u8],
        probe: Option<&serde_json::Value>,
        work: impl FnOnce(&mut Self, &mut Batch) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let id = self.types.id(ty);
        self.with_batch(takers, [(id, bytes)], |checker, batch| {
            match probe.map(|probe| {
                serde_json::from_value::<Probe>(probe.clone())
                    .ok()?
                    .ask(View::new(&ty.ty, bytes).ok()?)
            }) {
                Some(Some(asked)) => batch.make_probe(0, asked),
                Some(None) => batch.items[0].operations = Operations::NONE,
                None => {}
            }
            work(checker, batch)
        })
    }

    pub(crate) fn check_on(
        &mut self,
        takers: u64,
        ty: &NamedType,
        bytes: &[u8],
        probe: Option<&serde_json::Value>,
    ) -> Result<Checked, Error> {
        self.with_input(takers, ty, bytes, probe, |checker, batch| {
            let (mut comparisons, mut findings) = (0, Vec::new());
            for lane in 0..checker.lanes.len() {
                findings.extend(
                    checker
                        .run_lane(lane, batch, |_, compared, _| comparisons += compared.len())?
                        .into_iter()
                        .map(|(_, finding)| finding),
                );
            }
            Ok(Checked { verdict: batch.items[0].verdict.clone(), comparisons, findings })
        })
    }

    /// One iteration on a type: input `index` of the campaign on that type alone with `seed`.
    pub fn iterate(&mut self, ty: &NamedType, seed: u64, index: u64) -> Result<Checked, Error> {
        let inputs =
            Inputs::new(seed, vec![ty.clone()], Mix::default(), Inputs::DEFAULT_MAX_DATA_LEN)
                .map_err(Error::Usage)?;
        let mut bytes = Vec::new();
        inputs.generator().generate(index, &mut bytes);
        self.check(ty, &bytes)
    }

    /// Every codec's answers for an input, in words.
    pub fn answers(&mut self, ty: &NamedType, bytes: &[u8]) -> Result<Vec<CodecAnswers>, Error> {
        self.with_input(u64::MAX, ty, bytes, None, |checker, batch| {
            (0..checker.lanes.len()).map(|lane| checker.answers_of(lane, batch)).collect()
        })
    }

    /// One codec's answers for the only item of `batch`.
    pub(crate) fn answers_of(&mut self, lane: usize, batch: &Batch) -> Result<CodecAnswers, Error> {
        let (item, index) = (&batch.items[0], lane);
        let lane = &mut self.lanes[lane];
        lane.ask(index, batch, &self.types, true)?;
        let given = lane
            .asked
            .iter()
            .flat_map(|(_, operations)| operations.iter())
            .zip(lane.answers.iter());
        let answers: Vec<_> = given
            .filter(|(_, answer)| answer.status != Status::Unsupported)
            .map(|(operation, answer)| {
                (
                    operation,
                    describe::actual(operation, answer),
                    batch.agrees(item, operation, answer),
                )
            })
            .collect();
        let agrees = (!answers.is_empty()).then(|| answers.iter().all(|(_, _, agrees)| *agrees));
        Ok(CodecAnswers {
            name: lane.info().name.clone(),
            version: lane.info().version.clone(),
            agrees,
            answers,
        })
    }

    /// Calls `work` with a batch of `inputs` that the reference has judged.
    pub(crate) fn with_batch<'a, T>(
        &mut self,
        takers: u64,
        inputs: impl IntoIterator<Item = (TypeId, &'a [u8])>,
        work: impl FnOnce(&mut Self, &mut Batch) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut batch = self.spare_batches.pop().unwrap_or_default();
        inputs.into_iter().for_each(|(id, bytes)| batch.push(id, &self.types, bytes, takers));
        self.hash(&mut batch);
        let result = work(self, &mut batch);
        batch.clear();
        self.spare_batches.push(batch);
        result
    }

    /// Buffers only grow, and the rarest large input would set the size of each for good.
    pub(crate) fn release_memory(&mut self) {
        self.types.release_memory();
        for lane in &mut self.lanes {
            lane.answers = Default::default();
            lane.session.release_memory();
        }
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: the call only hands memory that is already free back to the system.
        unsafe {
            libc::malloc_trim(0)
        };
    }

    pub(crate) fn hash(&mut self, batch: &mut Batch) {
        batch.hash(&self.types, &mut self.merkleizer);
    }

    /// Puts a batch to one codec. `count` gets each item that the codec took, the operations that
    /// were compared, and whether all agreed. Each finding comes with its item's position.
    pub(crate) fn run_lane(
        &mut self,
        lane: usize,
        batch: &Batch,
        count: impl FnMut(&Item, Operations, bool),
    ) -> Result<Vec<(usize, Finding)>, Error> {
        let mut findings = Vec::new();
        for (item, divergences) in self.lanes[lane].diverging(lane, batch, &self.types, count)? {
            findings.extend(
                self.trace(lane, batch, &batch.items[item], divergences)?
                    .into_iter()
                    .map(|finding| (item, finding)),
            );
        }
        Ok(findings)
    }
}
