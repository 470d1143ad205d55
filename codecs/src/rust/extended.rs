//! A compiled-in library, with a child for the types that were not compiled in.

use sszdiff_schema::NamedType;

use super::RustCodec;
use crate::{
    Answers, Case, ChildCodec, Codec, CodecError, CodecInfo, Lapse, Limits, Operations, Reproducer,
    Session, Shown,
};

pub(crate) struct Extended {
    pub compiled_in: std::sync::Arc<dyn Codec>,
    pub child: ChildCodec,
}

impl Codec for Extended {
    fn info(&self) -> &CodecInfo {
        self.compiled_in.info()
    }

    fn session(&self, limits: Limits) -> Result<Box<dyn Session>, CodecError> {
        Ok(Box::new(ExtendedSession {
            sessions: [self.compiled_in.session(limits)?, self.child.session(limits)?],
            in_child: Vec::new(),
        }))
    }

    fn in_process(&self) -> Option<&RustCodec> {
        self.compiled_in.in_process()
    }

    fn isolated(&self) -> Option<std::sync::Arc<dyn Codec>> {
        Some(std::sync::Arc::new(Self {
            compiled_in: self.compiled_in.isolated()?,
            child: self.child.clone(),
        }))
    }
}

struct ExtendedSession {
    sessions: [Box<dyn Session>; 2],
    /// By type id.
    in_child: Vec<bool>,
}

impl Session for ExtendedSession {
    fn bind(&mut self, id: u32, ty: &NamedType) -> Result<Operations, CodecError> {
        let operations = self.sessions[0].bind(id, ty)?;
        self.in_child.resize(self.in_child.len().max(id as usize + 1), false);
        self.in_child[id as usize] = operations.is_empty();
        if operations.is_empty() { self.sessions[1].bind(id, ty) } else { Ok(operations) }
    }

    fn reason_for_lacking(&self, id: u32, ty: &NamedType) -> Option<String> {
        self.sessions[0].reason_for_lacking(id, ty)
    }

    fn run(&mut self, cases: &[Case], answers: &mut Answers) -> Result<(), CodecError> {
        let side = |case: &Case| usize::from(self.in_child[case.type_id as usize]);
        let mut given: [Answers; 2] = Default::default();
        for (index, (session, given)) in self.sessions.iter_mut().zip(&mut given).enumerate() {
            let own: Vec<Case> = cases.iter().copied().filter(|case| side(case) == index).collect();
            if !own.is_empty() {
                session.run(&own, given)?;
            }
        }
        let mut given = given.each_ref().map(Answers::iter);
        for case in cases {
            given[side(case)]
                .by_ref()
                .take(case.operations.len())
                .for_each(|answer| answers.push(answer.status, answer.payload));
        }
        Ok(())
    }

    fn reproducer(&mut self, shown: &Shown) -> Option<Reproducer> {
        self.sessions[0].reproducer(shown)
    }

    fn release_memory(&mut self) {
        for session in self.sessions.iter_mut() {
            session.release_memory();
        }
    }

    fn restarts(&self) -> u64 {
        self.sessions.iter().map(|session| session.restarts()).sum()
    }

    fn take_lapses(&mut self) -> Vec<Lapse> {
        self.sessions.iter_mut().flat_map(|session| session.take_lapses()).collect()
    }

    fn last_errors(&self) -> String {
        self.sessions.iter().map(|session| session.last_errors()).collect()
    }
}
