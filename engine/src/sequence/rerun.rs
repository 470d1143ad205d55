//! A codec that answers each case in a fresh process, after the same earlier inputs.
//!
//! To it, a fault that needs earlier inputs is a function of the input again, and can be traced
//! and shrunk like any other.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use sszdiff_codecs::{
    Answers, Case, Codec, CodecError, CodecInfo, Limits, Operations, Session, Status,
    in_own_process,
};
use sszdiff_schema::NamedType;

use super::{Step, batch_of};
use crate::campaign::WORKER_STACK;
use crate::check::{Batch, TypeId, Types};

/// Each case costs a process. Once the first has been answered and this much time has gone, the
/// rest are unsupported, which ends tracing where it stands.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub(crate) struct Rerun {
    codec: Arc<dyn Codec>,
    earlier: Arc<[Step]>,
}

impl Rerun {
    pub fn new(codec: &Arc<dyn Codec>, earlier: &[Step]) -> Self {
        Self { codec: in_own_process(codec), earlier: earlier.into() }
    }

    /// A session whose child is not yet started.
    pub fn start(&self, limits: Limits) -> RerunSession {
        let mut types = Types::default();
        RerunSession {
            earlier: batch_of(&self.earlier, &mut types),
            codec: self.codec.clone(),
            for_offers: None,
            own_ids: HashMap::new(),
            first_answered: None,
            types,
            limits,
        }
    }
}

impl Codec for Rerun {
    fn info(&self) -> &CodecInfo {
        self.codec.info()
    }

    fn session(&self, limits: Limits) -> Result<Box<dyn Session>, CodecError> {
        Ok(Box::new(self.start(limits)))
    }
}

pub(crate) struct RerunSession {
    codec: Arc<dyn Codec>,
    limits: Limits,
    /// A type has one id in the earlier inputs and in the case, since a child may keep state by id.
    types: Types,
    earlier: Batch,
    /// By the caller's ids.
    own_ids: HashMap<TypeId, TypeId>,
    /// A session that is never given a case.
    for_offers: Option<Box<dyn Session>>,
    first_answered: Option<Instant>,
}

impl RerunSession {
    /// Appends the answers to `case`. If the process fails on the way in a manner that no single
    /// operation explains, that failure is the first answer, and the result is the number of cases
    /// that it took.
    pub fn answer(
        &mut self,
        ty: &NamedType,
        case: Case,
        answers: &mut Answers,
    ) -> Result<Option<usize>, CodecError> {
        let last = Case { type_id: self.types.id(ty), ..case };
        let items = self.earlier.items.iter().filter(|item| !item.operations.is_empty());
        let earlier = items.map(|item| self.earlier.case(item, item.operations, &self.types, true));
        let cases: Vec<_> =
            earlier.chain([last]).map(|case| (self.types.named(case.type_id), case)).collect();
        let codec = &self.codec;
        let limits = self.limits;
        // A library that stays in this process at least finds its thread-local state new.
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(WORKER_STACK);
            let running = thread
                .spawn_scoped(scope, || run_in_order(&mut *codec.session(limits)?, &cases, answers))
                .map_err(|error| CodecError(format!("cannot start a thread: {error}")))?;
            running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}

fn run_in_order(
    session: &mut dyn Session,
    cases: &[(&NamedType, Case)],
    answers: &mut Answers,
) -> Result<Option<usize>, CodecError> {
    let mut bound = HashSet::new();
    let mut given = Answers::default();
    let due = cases.last().map_or(0, |(_, last)| last.operations.len());
    for (done, (ty, case)) in cases.iter().enumerate() {
        given.clear();
        if bound.insert(case.type_id) && session.bind(case.type_id, ty)?.is_empty() {
            return Err(CodecError(format!("the codec cannot express {}", ty.name)));
        }
        session.run(&[*case], &mut given)?;
        if let Some(lapse) = session.take_lapses().first() {
            answers.push(lapse.status, lapse.text.as_bytes());
            for _ in 1..due {
                answers.push(Status::Unsupported, &[]);
            }
            return Ok(Some(done + 1));
        }
    }
    for answer in given.iter() {
        answers.push(answer.status, answer.payload);
    }
    Ok(None)
}

impl Session for RerunSession {
    fn bind(&mut self, id: u32, ty: &NamedType) -> Result<Operations, CodecError> {
        self.own_ids.insert(id, self.types.id(ty));
        let session = match &mut self.for_offers {
            Some(session) => session,
            None => self.for_offers.insert(self.codec.session(self.limits)?),
        };
        session.bind(id, ty)
    }

    fn run(&mut self, cases: &[Case], answers: &mut Answers) -> Result<(), CodecError> {
        for case in cases {
            if self.first_answered.is_some_and(|since| since.elapsed() > PATIENCE) {
                for _ in case.operations.iter() {
                    answers.push(Status::Unsupported, &[]);
                }
                continue;
            }
            let ty = self.types.named(self.own_ids[&case.type_id]).clone();
            self.answer(&ty, *case, answers)?;
            self.first_answered.get_or_insert_with(Instant::now);
        }
        Ok(())
    }
}
