//! Asking a fresh codec, after the same earlier inputs each time.
//!
//! A fault that needs earlier inputs is then a function of the question again, and is reduced like
//! any other.

use std::collections::HashSet;
use std::sync::Arc;

use sszdiff_codecs::{Answers, Case, Codec, CodecError, Limits, Session, Status, in_own_process};
use sszdiff_schema::NamedType;

use super::batch::Batch;
use super::codec_set::CodecSet;
use super::question::Question;
use super::types::Types;

/// Libraries recurse over types, and some keep megabytes of a value on the stack.
pub(crate) const LIBRARY_STACK: usize = 32 << 20;

/// Appends the answers to `last`. If the process fails on the way in a manner that no single
/// operation explains, that failure is the first answer, and the result is the number of cases
/// that it took.
pub(super) fn rerun(
    codec: &Arc<dyn Codec>,
    limits: Limits,
    types: &Types,
    earlier: &[Question],
    last: Case,
    answers: &mut Answers,
) -> Result<Option<usize>, CodecError> {
    let codec = in_own_process(codec);
    let batch = Batch::of(earlier, types, CodecSet::ALL);
    let earlier = batch.items.iter().map(|item| batch.case(item, item.operations, types, true));
    let cases: Vec<_> =
        earlier.chain([last]).map(|case| (types.named(case.type_id), case)).collect();
    // A library that stays in this process at least finds its thread-local state new.
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(LIBRARY_STACK);
        let running = thread
            .spawn_scoped(scope, || run_in_order(&mut *codec.session(limits)?, &cases, answers))
            .map_err(|error| CodecError(format!("cannot start a thread: {error}")))?;
        running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn run_in_order(
    session: &mut dyn Session,
    cases: &[(&NamedType, Case)],
    answers: &mut Answers,
) -> Result<Option<usize>, CodecError> {
    let mut bound = HashSet::new();
    let mut given = Answers::default();
    let due = cases.last().map_or(0, |(_, last)| last.operations.len());
    for (done, (ty, case)) in cases.iter().enumerate().filter(|(_, it)| !it.1.operations.is_empty())
    {
        given.clear();
        if bound.insert(case.type_id) && session.bind(case.type_id, ty)?.is_empty() {
            return Err(CodecError(format!("the codec cannot express {}", ty.name)));
        }
        session.run(&[*case], &mut given)?;
        if let Some(failure) = session.take_lapses().first() {
            answers.push(failure.status, failure.text.as_bytes());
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
