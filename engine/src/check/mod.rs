//! The checks on one input: every codec's answers against the reference's.

mod batch;
mod describe;
mod journal;
mod lane;
mod lane_set;
mod types;

use std::sync::Arc;

pub(crate) use batch::{Batch, Item};
pub(crate) use describe::describe;
pub(crate) use lane::{Diverging, Lane};
pub(crate) use lane_set::LaneSet;
use sszdiff_codecs::{Codec, Limits, Operation, Operations, Status};
use sszdiff_corpus_generator::{Inputs, Mix};
use sszdiff_reference::{Chunk, Merkleizer, View, Violation};
use sszdiff_reporter::{Finding, KnownList, Place, Signature, Verdicts};
use sszdiff_schema::NamedType;
pub(crate) use types::{TypeId, Types};

use crate::Error;
use crate::judge::{Confirm, Hit, Verdict};
use crate::operations::EVERY;
use crate::probe::Probe;
use crate::sequence::Sequence;

/// Checks inputs against a set of codecs. Each worker has its own.
pub struct Checker {
    pub(crate) types: Types,
    pub(crate) lanes: Vec<Lane>,
    pub(crate) known: KnownList,
    /// Set by a fuzz target, whose inputs are [too many](Batch::let_last_skip_repeats) for repeats.
    pub(crate) skips_repeats: bool,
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
    /// One for each issue that the input shows, unreproduced ones included.
    pub findings: Vec<Finding>,
    /// What became of the wrong answers.
    pub wrong_answers: Verdicts,
    /// Each codec's answers, from [`Checker::check_with_answers`]. Otherwise empty.
    pub codecs: Vec<CodecAnswers>,
    /// The findings with their places. One issue can have several.
    pub(crate) hits: Vec<Hit>,
}

impl Checked {
    /// Each place in the input that shows the issue with this signature.
    pub fn places_of(&self, signature: &Signature) -> impl Iterator<Item = &Place> {
        let own = self.hits.iter().filter(move |hit| hit.finding.signature == *signature);
        own.map(|hit| &hit.place)
    }

    pub(crate) fn list_findings(&mut self) {
        self.findings.clear();
        for Hit { finding, .. } in &self.hits {
            if self.findings.iter().all(|listed| listed.signature != finding.signature) {
                self.findings.push(finding.clone());
            }
        }
    }

    /// Adds another codec's outcome for the same input.
    fn join(&mut self, other: Self) {
        self.comparisons += other.comparisons;
        self.findings.extend(other.findings);
        self.wrong_answers += &other.wrong_answers;
        self.codecs.extend(other.codecs);
        self.hits.extend(other.hits);
    }
}

/// One input, and what is asked of it.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub ty: &'a NamedType,
    pub bytes: &'a [u8],
    /// With one, nothing else is asked.
    pub probe: Option<&'a serde_json::Value>,
    /// Only those that the input calls for are asked.
    pub operations: Operations,
}

impl<'a> Question<'a> {
    pub fn new(ty: &'a NamedType, bytes: &'a [u8], probe: Option<&'a serde_json::Value>) -> Self {
        Self { ty, bytes, probe, operations: EVERY }
    }
}

/// Whether an outcome has each codec's answers in words.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Words {
    With,
    Without,
}

/// What one codec answered for one input.
#[derive(Debug)]
#[non_exhaustive]
pub struct CodecAnswers {
    /// The codec's name.
    pub name: String,
    /// Its library's version.
    pub version: String,
    /// `None` if the codec cannot express the type.
    pub agrees: Option<bool>,
    /// Whether it refuses a valid value that a client may refuse.
    #[doc(hidden)]
    pub has_allowed_refusal: bool,
    /// Each operation, its answer in words, and whether the spec allows that.
    pub answers: Vec<(Operation, String, bool)>,
    /// The verdict on each answer that is not.
    pub verdicts: Vec<(Operation, Verdict)>,
}

impl Checker {
    /// With an empty known list. Fails for more than 64 codecs.
    pub fn new(codecs: &[Arc<dyn Codec>], limits: Limits) -> Result<Self, Error> {
        Self::refuse_too_many(codecs)?;
        let lanes = codecs
            .iter()
            .map(|codec| Lane::new(codec.clone(), limits))
            .collect::<Result<_, _>>()?;
        let restricted = codecs.iter().map(|it| it.info().only.clone()).filter(|it| !it.is_empty());
        Ok(Self {
            types: Types::for_codecs(restricted.collect()),
            lanes,
            known: KnownList::default(),
            skips_repeats: false,
            merkleizer: Merkleizer::default(),
            spare_batches: Vec::new(),
        })
    }

    pub(crate) fn refuse_too_many(codecs: &[Arc<dyn Codec>]) -> Result<(), Error> {
        if codecs.len() > LaneSet::CAPACITY {
            return Err(Error::Usage(format!(
                "at most {} codecs can be compared at once",
                LaneSet::CAPACITY
            )));
        }
        Ok(())
    }

    /// Has the scopes of these entries, before the shipped ones, tell the hits of a known fault from
    /// others with the same cause.
    pub fn with_known(self, known: KnownList) -> Self {
        Self { known, ..self }
    }

    /// What each codec can do with `ty`, in the order of the codecs.
    pub fn offers(&mut self, ty: &NamedType) -> Result<Vec<Operations>, Error> {
        let id = self.types.id(ty);
        self.lanes.iter_mut().map(|lane| lane.offers(id, &self.types)).collect()
    }

    /// One iteration on a type with given bytes.
    pub fn check(&mut self, ty: &NamedType, bytes: &[u8]) -> Result<Checked, Error> {
        self.replay(ty, bytes, None)
    }

    /// As [`check`](Self::check), with the answers that the findings come from.
    pub fn check_with_answers(&mut self, ty: &NamedType, bytes: &[u8]) -> Result<Checked, Error> {
        self.probe_with_answers(ty, bytes, None)
    }

    /// The same, for a fuzz target's input with its [probe](crate::Tagged::probe).
    #[doc(hidden)]
    pub fn probe_with_answers(
        &mut self,
        ty: &NamedType,
        bytes: &[u8],
        probe: Option<&serde_json::Value>,
    ) -> Result<Checked, Error> {
        let question = Question::new(ty, bytes, probe);
        self.judge_question(LaneSet::ALL, &question, Confirm::FirstHits, Words::With)
    }

    /// As [`check`](Self::check), for an input that an issue or a known entry stored with its probe.
    pub fn replay(
        &mut self,
        ty: &NamedType,
        bytes: &[u8],
        probe: Option<&serde_json::Value>,
    ) -> Result<Checked, Error> {
        self.check_stored(
            LaneSet::ALL,
            &Question::new(ty, bytes, probe),
            Confirm::FirstHits,
            Words::Without,
        )
    }

    /// As [`judge_question`](Self::judge_question), where the probe may hold earlier inputs.
    pub(crate) fn check_stored(
        &mut self,
        takers: LaneSet,
        question: &Question,
        confirm: Confirm,
        words: Words,
    ) -> Result<Checked, Error> {
        let Some(sequence) = Sequence::from_probe(question.probe)? else {
            return self.judge_question(takers, question, confirm, words);
        };
        let mut all = self.judge_question(LaneSet::NONE, question, confirm, words)?;
        all.verdict = View::new(&question.ty.ty, question.bytes).map(|view| view.root());
        for lane in self.lanes_in(takers) {
            all.join(self.check_after(lane, &sequence, question.ty, question.bytes)?);
        }
        Ok(all)
    }

    fn lanes_in(&self, takers: LaneSet) -> impl Iterator<Item = usize> + use<> {
        (0..self.lanes.len()).filter(move |lane| takers.contains(*lane))
    }

    /// Asks each codec among `takers` once, and judges its answers.
    pub(crate) fn judge_question(
        &mut self,
        takers: LaneSet,
        question: &Question,
        confirm: Confirm,
        words: Words,
    ) -> Result<Checked, Error> {
        self.with_question(takers, question, |checker, batch| {
            batch.wants_reasons = words == Words::With;
            let mut checked = Checked {
                verdict: batch.items[0].verdict.clone(),
                comparisons: 0,
                findings: Vec::new(),
                wrong_answers: Verdicts::default(),
                codecs: Vec::new(),
                hits: Vec::new(),
            };
            for lane in checker.lanes_in(takers) {
                checker.lanes[lane].ask(lane, batch, &checker.types)?;
                let mut answers = (words == Words::With).then(|| checker.last_answers(lane, batch));
                let count = |_, compared: Operations, _| checked.comparisons += compared.len();
                for judgement in checker.judge_answers(lane, batch, confirm, count)? {
                    for (operation, verdict) in judgement.verdicts {
                        verdict.count_in(&mut checked.wrong_answers);
                        if let (Some(answers), Some(operation)) = (&mut answers, operation) {
                            answers.verdicts.push((operation, verdict));
                        }
                    }
                    checked.hits.extend(judgement.hits);
                }
                checked.codecs.extend(answers);
            }
            checked.list_findings();
            Ok(checked)
        })
    }

    /// Calls `work` with a batch of one input. A probe that does not fit it leaves nothing to ask.
    pub(crate) fn with_question<T>(
        &mut self,
        takers: LaneSet,
        question: &Question,
        work: impl FnOnce(&mut Self, &mut Batch) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Question { ty, bytes, probe, operations } = *question;
        let id = self.types.id(ty);
        self.with_batch(takers, [(id, bytes)], operations, |checker, batch| {
            if checker.skips_repeats {
                batch.let_last_skip_repeats();
            }
            if let Some(probe) = probe {
                batch.limit_last(Operations::NONE);
                if let Ok(probe) = serde_json::from_value::<Probe>(probe.clone())
                    && let Ok(view) = View::new(&ty.ty, bytes)
                    && let Some(asked) = probe.ask(view)
                {
                    batch.make_probe(0, asked);
                }
            }
            work(checker, batch)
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
        Ok(self.check_with_answers(ty, bytes)?.codecs)
    }

    /// One codec's answers for the only item of `batch`, which no one judges.
    pub(crate) fn answers_of(
        &mut self,
        lane: usize,
        batch: &mut Batch,
    ) -> Result<CodecAnswers, Error> {
        batch.wants_reasons = true;
        self.lanes[lane].ask(lane, batch, &self.types)?;
        Ok(self.last_answers(lane, batch))
    }

    fn last_answers(&self, lane: usize, batch: &Batch) -> CodecAnswers {
        let item = &batch.items[0];
        let lane = &self.lanes[lane];
        let given = lane
            .asked
            .iter()
            .flat_map(|(_, operations)| operations.iter())
            .zip(lane.answers.iter());
        let answers: Vec<_> = given
            .filter(|(_, answer)| answer.status != Status::Unsupported)
            .map(|(operation, answer)| {
                let agrees = batch.agrees(item, operation, answer)
                    || lane.is_allowed_refusal(batch, item, operation, answer, &self.types);
                (operation, describe(operation, answer), agrees)
            })
            .collect();
        let agrees = (!answers.is_empty()).then(|| answers.iter().all(|(_, _, agrees)| *agrees));
        CodecAnswers {
            name: lane.info().name.clone(),
            version: lane.info().version.clone(),
            agrees,
            has_allowed_refusal: !lane.allowed_refusals(batch, &self.types).is_empty(),
            answers,
            verdicts: Vec::new(),
        }
    }

    /// Calls `work` with a batch of `inputs` that the reference has judged.
    pub(crate) fn with_batch<'a, T>(
        &mut self,
        takers: LaneSet,
        inputs: impl IntoIterator<Item = (TypeId, &'a [u8])>,
        operations: Operations,
        work: impl FnOnce(&mut Self, &mut Batch) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut batch = self.spare_batches.pop().unwrap_or_default();
        for (id, bytes) in inputs {
            batch.push(id, &self.types, bytes, takers);
            batch.limit_last(operations);
        }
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
}
