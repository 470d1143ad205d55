//! Taking one input through the four stages, for commands and fuzz targets that have no batches.

use std::sync::Arc;

use sszdiff_codecs::{Codec, Limits, Operation, Operations};
use sszdiff_corpus_generator::{Inputs, Mix};
use sszdiff_reference::{Chunk, View, Violation};
use sszdiff_reporter::{Finding, KnownList, Place, ReportFolder, Signature, Verdicts};
use sszdiff_schema::NamedType;

use crate::ask::{Asker, Batch, CodecSet};
use crate::compare::{Standing, describe, standing};
use crate::error::Error;
use crate::file::{Confirm, Hit, Judge, Verdict, report, smallest_hit};
use crate::operations::{DECODING, EVERY};

/// Most operations copy a value several times over, so a larger one is only decoded and hashed.
const MAX_BYTES_FOR_EVERY_OPERATION: usize = 64 << 20;

/// Checks inputs against a set of codecs. Each worker has its own.
pub struct Checker {
    pub(crate) asker: Asker,
    pub(crate) judge: Judge,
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
    /// One issue can have several.
    places: Vec<(Signature, Place)>,
}

impl Checked {
    /// Each place in the input that shows the issue with this signature.
    pub fn places_of(&self, signature: &Signature) -> impl Iterator<Item = &Place> {
        self.places.iter().filter(move |(own, _)| own == signature).map(|(_, place)| place)
    }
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
        Ok(Self { asker: Asker::new(codecs, limits)?, judge: Judge::new(codecs.len()) })
    }

    /// Has the scopes of these entries, before the shipped ones, tell the hits of a known fault from
    /// others with the same cause.
    pub fn with_known(mut self, known: KnownList) -> Self {
        self.judge.known = known;
        self
    }

    /// What each codec can do with `ty`, in the order of the codecs.
    pub fn offers(&mut self, ty: &NamedType) -> Result<Vec<Operations>, Error> {
        let id = self.asker.types.id(ty);
        (0..self.asker.codecs.len()).map(|codec| self.asker.offers(codec, id)).collect()
    }

    /// One iteration on a type with given bytes.
    pub fn check(&mut self, ty: &NamedType, bytes: &[u8]) -> Result<Checked, Error> {
        self.replay(ty, bytes, None)
    }

    /// As [`check`](Self::check), for an input that an issue or a known entry stored with its probe.
    pub fn replay(
        &mut self,
        ty: &NamedType,
        bytes: &[u8],
        probe: Option<&serde_json::Value>,
    ) -> Result<Checked, Error> {
        let batch = self.asker.batch_for(ty, bytes, probe, EVERY, CodecSet::ALL)?;
        self.check_one(batch, Confirm::FirstHits)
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
        let mut batch = match probe.is_none() && bytes.len() > MAX_BYTES_FOR_EVERY_OPERATION {
            true => self.batch_of_large(ty, bytes),
            false => self.asker.batch_for(ty, bytes, probe, EVERY, CodecSet::ALL)?,
        };
        batch.wants_reasons = true;
        self.check_one(batch, Confirm::FirstHits)
    }

    fn batch_of_large(&mut self, ty: &NamedType, bytes: &[u8]) -> Batch {
        let is_valid = View::new(&ty.ty, bytes).is_ok();
        let operations = if is_valid { Operations::of(&[Operation::Root]) } else { DECODING };
        let mut batch = Batch::default();
        let id = self.asker.types.id(ty);
        batch.push_asking(id, &self.asker.types, bytes, CodecSet::ALL, operations);
        batch
    }

    /// Every codec's answers for an input, in words.
    pub fn answers(&mut self, ty: &NamedType, bytes: &[u8]) -> Result<Vec<CodecAnswers>, Error> {
        Ok(self.check_with_answers(ty, bytes)?.codecs)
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

    /// `None` if the finding does not show again, or its codec is not one of this checker's.
    pub fn shrink(&mut self, finding: &Finding) -> Result<Option<Finding>, Error> {
        let hit = smallest_hit(&mut self.asker, &mut self.judge, finding)?;
        Ok(hit.map(|hit| hit.finding(&self.asker)))
    }

    /// Shrinks a finding and writes its issue folder, unless the folder has that issue already
    /// or is full. True if it wrote.
    pub fn report(&mut self, finding: &Finding, folder: &ReportFolder) -> Result<bool, Error> {
        report(&mut self.asker, &mut self.judge, finding, None, folder)
    }

    /// As [`hits_of_one`](Self::hits_of_one), with the hits as findings.
    pub(crate) fn check_one(&mut self, batch: Batch, confirm: Confirm) -> Result<Checked, Error> {
        let (mut checked, hits) = self.hits_of_one(batch, confirm)?;
        for hit in hits {
            if checked.places.iter().all(|(listed, _)| *listed != hit.signature) {
                checked.findings.push(hit.finding(&self.asker));
            }
            checked.places.push((hit.signature.clone(), hit.place().clone()));
        }
        Ok(checked)
    }

    /// Asks each codec about the only item of `batch`, and judges its answers. If the batch wants
    /// reasons, the outcome has the answers in words.
    pub(crate) fn hits_of_one(
        &mut self,
        batch: Batch,
        confirm: Confirm,
    ) -> Result<(Checked, Vec<Hit>), Error> {
        let Self { asker, judge } = self;
        let batch = asker.complete(batch);
        let item = &batch.items[0];
        let mut checked = Checked {
            verdict: item.verdict.clone(),
            comparisons: 0,
            findings: Vec::new(),
            wrong_answers: Verdicts::default(),
            codecs: Vec::new(),
            places: Vec::new(),
        };
        if batch.earlier.is_some() {
            let view = View::new(asker.types.ty(item.type_id), batch.bytes(item));
            checked.verdict = view.map(|view| view.root());
        }
        let mut hits = Vec::new();
        for codec in (0..asker.codecs.len()).filter(|codec| item.codecs.contains(*codec)) {
            asker.ask(codec, &batch)?;
            let mut answers = batch.wants_reasons.then(|| last_answers(asker, codec, &batch));
            let count = |_, compared: Operations, _| checked.comparisons += compared.len();
            for judgement in judge.judge(asker, codec, &batch, confirm, count)? {
                for (operation, verdict) in judgement.verdicts {
                    verdict.count_in(&mut checked.wrong_answers);
                    if let (Some(answers), Some(operation)) = (&mut answers, operation) {
                        answers.verdicts.push((operation, verdict));
                    }
                }
                hits.extend(judgement.hits);
            }
            checked.codecs.extend(answers);
            if batch.bytes(item).len() > MAX_BYTES_FOR_EVERY_OPERATION {
                asker.codecs[codec].session.release_memory();
            }
        }
        Ok((checked, hits))
    }
}

/// What a codec has just answered for the only item of `batch`, in words.
pub(crate) fn last_answers(asker: &Asker, codec: usize, batch: &Batch) -> CodecAnswers {
    let open = &asker.codecs[codec];
    let mut answers = Vec::new();
    let mut has_allowed_refusal = false;
    for (_, operation, answer) in open.last_answers() {
        let standing = standing(asker, codec, batch, &batch.items[0], operation, answer);
        has_allowed_refusal |= standing == Standing::AllowedRefusal;
        if standing != Standing::Unsupported {
            answers.push((operation, describe(operation, answer), standing != Standing::Wrong));
        }
    }
    CodecAnswers {
        name: open.info().name.clone(),
        version: open.info().version.clone(),
        agrees: (!answers.is_empty()).then(|| answers.iter().all(|(_, _, agrees)| *agrees)),
        has_allowed_refusal,
        answers,
        verdicts: Vec::new(),
    }
}
