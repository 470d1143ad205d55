//! A Rust library behind the `Codec` trait, called in this process.

use std::sync::Arc;

use sszdiff_schema::NamedType;

use super::{RustCodec, reason_for_lacking, reproducer};
use crate::in_process::Exerciser;
use crate::{
    Answers, Case, Codec, CodecError, CodecInfo, Limits, Operations, Reproducer, Session, Shown,
};

impl Codec for RustCodec {
    fn info(&self) -> &CodecInfo {
        &self.info
    }

    fn session(&self, limits: Limits) -> Result<Box<dyn Session>, CodecError> {
        Ok(Box::new(RustSession { codec: self.clone(), exerciser: Exerciser::new(limits.memory) }))
    }

    fn in_process(&self) -> Option<&RustCodec> {
        Some(self)
    }

    fn isolated(&self) -> Option<Arc<dyn Codec>> {
        Some(self.as_child())
    }
}

struct RustSession {
    codec: RustCodec,
    exerciser: Exerciser,
}

impl Session for RustSession {
    fn bind(&mut self, id: u32, ty: &NamedType) -> Result<Operations, CodecError> {
        Ok(self.exerciser.bind(id, || self.codec.subject(ty.ty.structure(), &ty.name)))
    }

    fn reason_for_lacking(&self, _: u32, ty: &NamedType) -> Option<String> {
        Some(match self.codec.library {
            Some(library) => reason_for_lacking(library, &ty.ty),
            None => "no Rust type was given for it".into(),
        })
    }

    fn run(&mut self, cases: &[Case], answers: &mut Answers) -> Result<(), CodecError> {
        self.run_without_repeats(cases, &[], answers)
    }

    fn run_without_repeats(
        &mut self,
        cases: &[Case],
        may_skip_repeats: &[bool],
        answers: &mut Answers,
    ) -> Result<(), CodecError> {
        self.exerciser.run(cases, may_skip_repeats, answers);
        Ok(())
    }

    fn release_memory(&mut self) {
        self.exerciser.buffer = Vec::new();
    }

    fn reproducer(&mut self, shown: &Shown) -> Option<Reproducer> {
        self.codec
            .reproducible()
            .and_then(|(library, dependencies)| reproducer::program(library, &dependencies, shown))
    }
}
