//! The codecs of one worker, and the types that they have been told of.

use std::rc::Rc;
use std::sync::Arc;

use sszdiff_codecs::{Codec, Limits, Operations, Status};
use sszdiff_reference::{Merkleizer, View};
use sszdiff_schema::NamedType;

use super::batch::Batch;
use super::codec_set::CodecSet;
use super::open_codec::OpenCodec;
use super::question::Question;
use super::stored::StoredProbe;
use super::types::{TypeId, Types};
use crate::error::Error;
use crate::operations::taking;
use crate::probe::Probe;

/// Its methods name a codec by its position in `codecs`.
pub(crate) struct Asker {
    pub types: Types,
    pub codecs: Vec<OpenCodec>,
    merkleizer: Merkleizer,
}

impl Asker {
    pub fn new(codecs: &[Arc<dyn Codec>], limits: Limits) -> Result<Self, Error> {
        Self::refuse_too_many(codecs)?;
        let restricted = codecs.iter().map(|it| it.info().only.clone()).filter(|it| !it.is_empty());
        let open = codecs.iter().map(|codec| OpenCodec::new(codec.clone(), limits));
        Ok(Self {
            types: Types::for_codecs(restricted.collect()),
            codecs: open.collect::<Result<_, _>>()?,
            merkleizer: Merkleizer::default(),
        })
    }

    pub fn refuse_too_many(codecs: &[Arc<dyn Codec>]) -> Result<(), Error> {
        if codecs.len() > CodecSet::CAPACITY {
            let most = CodecSet::CAPACITY;
            return Err(Error::Usage(format!("at most {most} codecs can be compared at once")));
        }
        Ok(())
    }

    pub fn position_of(&self, name: &str) -> Option<usize> {
        self.codecs.iter().position(|codec| codec.info().name == name)
    }

    #[inline]
    pub fn offers(&mut self, codec: usize, id: TypeId) -> Result<Operations, Error> {
        self.codecs[codec].offers(id, &self.types)
    }

    /// `bytes` with only such values in its restricted fields as the codec holds.
    pub fn fitted(&self, codec: usize, id: TypeId, bytes: Vec<u8>) -> Vec<u8> {
        match self.codecs[codec].restriction(id, &self.types) {
            Some(restriction) => restriction.fitted(bytes),
            None => bytes,
        }
    }

    /// Has the reference give the batch's roots, after which it can be put to the codecs.
    pub fn complete(&mut self, mut batch: Batch) -> Rc<Batch> {
        batch.hash(&self.types, &mut self.merkleizer);
        Rc::new(batch)
    }

    /// The codec keeps the answers until it is asked again.
    pub fn ask(&mut self, codec: usize, batch: &Rc<Batch>) -> Result<(), Error> {
        self.codecs[codec].ask(codec, batch, &self.types)
    }

    /// A batch of one input with its stored `probe`, which may hold earlier inputs. A probe that does
    /// not fit the input leaves nothing to ask.
    pub fn batch_for(
        &mut self,
        ty: &NamedType,
        bytes: &[u8],
        probe: Option<&serde_json::Value>,
        operations: Operations,
        codecs: CodecSet,
    ) -> Result<Batch, Error> {
        let StoredProbe { earlier, probe } = StoredProbe::read(probe, &mut self.types)?;
        let mut batch = Batch::default();
        batch.push(self.types.id(ty), &self.types, bytes, codecs);
        batch.limit_last(earlier.as_ref().map_or(operations, |(_, stored)| *stored));
        batch.earlier = earlier.map(|(inputs, _)| inputs);
        if let Some(probe) = probe {
            batch.limit_last(Operations::NONE);
            if let Ok(probe) = serde_json::from_value::<Probe>(probe)
                && let Ok(view) = View::new(&ty.ty, bytes)
                && let Some(asked) = probe.ask(view)
            {
                batch.make_probe(0, Rc::new(asked));
            }
        }
        Ok(batch)
    }

    pub fn batch_of(&mut self, question: &Question) -> Rc<Batch> {
        let mut batch = Batch::of(std::slice::from_ref(question), &self.types, CodecSet::ALL);
        batch.earlier.clone_from(&question.earlier);
        batch.wants_reasons = true;
        self.complete(batch)
    }

    /// How the codec's decoder, or else its constructors, answer a valid value. No one judges that.
    pub fn status_of(&mut self, codec: usize, id: TypeId, value: &[u8]) -> Result<Status, Error> {
        let operations = Operations::of(&[taking(self.offers(codec, id)?)]);
        let batch = self.batch_of(&Question::new(id, value, operations));
        self.ask(codec, &batch)?;
        Ok(self.codecs[codec].answers.iter().next().map_or(Status::Unsupported, |it| it.status))
    }

    /// Buffers only grow, and the rarest large input would set the size of each for good.
    pub fn release_memory(&mut self) {
        self.types.release_memory();
        for codec in &mut self.codecs {
            codec.answers = Default::default();
            codec.session.release_memory();
        }
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: the call only hands memory that is already free back to the system.
        unsafe {
            libc::malloc_trim(0)
        };
    }
}
