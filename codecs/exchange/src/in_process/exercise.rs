//! The operations of a case, on a Rust library's values.

use super::{allocator, measure, panics, requests};
use crate::calls::{Action, Call, Called, Reading, Step};
use crate::exchange::{Answers, Case, Operation, Operations, Status};
use crate::subject::{Offers, Outcome, Reply, Special, Subject};

/// What a buffer holds before an encoding is appended to it. Its odd length upsets alignment.
const USED_BUFFER: [u8; 3] = [0xa5; 3];

/// Holds two values for each bound type: one decoded, and one built by constructors.
pub struct Exerciser {
    types: Vec<Option<Values>>,
    pub(super) memory_limit: usize,
    pub buffer: Vec<u8>,
}

struct Values {
    decoded: Box<dyn Subject>,
    built: Box<dyn Subject>,
    offers: Offers,
}

/// How far one case has come. `Some(false)` is a step that failed.
#[derive(Default)]
struct Progress {
    decoded: Option<bool>,
    built: Option<bool>,
    may_skip_repeats: bool,
    /// Whether the decoded value has been encoded to the input again, and whether it has been hashed.
    is_encoded_rightly: bool,
    is_hashed: bool,
    are_equal: Option<bool>,
}

impl Exerciser {
    pub fn new(memory_limit: usize) -> Self {
        panics::install_panic_hook();
        Self { types: Vec::new(), memory_limit, buffer: Vec::new() }
    }

    pub fn bind(&mut self, id: u32, subject: impl Fn() -> Option<Box<dyn Subject>>) -> Operations {
        let Some((decoded, built)) = subject().zip(subject()) else { return Operations::NONE };
        let offers = decoded.offers();
        let answered = decoded.answered();
        let has_threads = offers.root && decoded.maker().is_some();
        self.types.resize_with(self.types.len().max(id as usize + 1), || None);
        self.types[id as usize] = Some(Values { decoded, built, offers });
        let offered = [
            (Operation::Unmarshal, true),
            (Operation::Root, offers.root),
            (Operation::Marshal, offers.constructors),
            (Operation::Size, offers.size),
            (Operation::BuiltRoot, offers.root && offers.constructors),
            (Operation::DefaultRoot, offers.default),
            (Operation::MarshalAppend, offers.append),
            (Operation::RootStream, offers.root_in_pieces),
            (Operation::Verify, answered.branches),
            (Operation::Edit, offers.cached_tree),
            (Operation::Measure, true),
            (Operation::Read, answered.steps),
            (Operation::ToJson, answered.json),
            (Operation::FromJson, answered.json),
            (Operation::Equals, offers.constructors),
            (Operation::EditAndRead, answered.steps),
            (Operation::Threads, has_threads),
        ];
        offered
            .into_iter()
            .filter_map(|(operation, is_offered)| is_offered.then_some(operation))
            .collect()
    }

    /// A case that has no flag in `may_skip_repeats` gets every operation.
    pub fn run(&mut self, cases: &[Case], may_skip_repeats: &[bool], answers: &mut Answers) {
        for (position, case) in cases.iter().enumerate() {
            self.run_case(case, may_skip_repeats.get(position) == Some(&true), answers);
        }
    }

    #[inline]
    fn run_case(&mut self, case: &Case, may_skip_repeats: bool, answers: &mut Answers) {
        let Some(Some(values)) = self.types.get_mut(case.type_id as usize) else {
            return case.operations.iter().for_each(|_| answers.push(Status::Unsupported, &[]));
        };
        let allowed = Case::memory_for(self.memory_limit, case.size());
        let mut progress = Progress { may_skip_repeats, ..Progress::default() };
        let buffer = &mut self.buffer;
        let mut operations = case.operations.iter();
        let mut start = answers.0.len();
        // One guard serves all the operations, up to one that does not end in a result.
        loop {
            let outcome = panics::guarded(|| {
                for operation in operations.by_ref() {
                    start = answers.0.len();
                    allocator::forget_largest();
                    values.perform(operation, case, &mut progress, buffer, answers)?;
                    if allocator::largest() > allowed {
                        return Err(String::new());
                    }
                }
                Ok(())
            });
            match (allocator::largest(), outcome) {
                (_, Ok(Ok(()))) => break,
                (largest, _) if largest > allowed => {
                    answers.0.truncate(start);
                    progress.is_encoded_rightly = false;
                    let text = format!("one allocation of {largest} bytes");
                    answers.push(Status::Memory, text.as_bytes());
                }
                (_, Ok(Err(reason))) => answers.push(Status::Rejected, reason.as_bytes()),
                (_, Err(panic)) => answers.push(Status::Panic, panic.as_bytes()),
            }
        }
        // A small value waits to be overwritten. A large one must not, or every type would keep one.
        if case.size() > 1024 {
            values.decoded.clear();
            values.built.clear();
        }
    }
}

/// Takes a step at most once. A panic leaves it marked as failed.
#[inline]
fn once(done: &mut Option<bool>, step: impl FnOnce() -> Outcome<()>) -> Outcome<()> {
    match *done {
        Some(true) => Ok(()),
        Some(false) => Err(String::new()),
        None => {
            *done = Some(false);
            step().map(|()| *done = Some(true))
        }
    }
}

fn push(called: Called, answers: &mut Answers) -> Outcome<()> {
    match called.transpose()? {
        Some(result) => answers.push(Status::Ok, &result),
        None => answers.push(Status::Unsupported, &[]),
    }
    Ok(())
}

impl Values {
    #[inline(always)]
    fn perform(
        &mut self,
        operation: Operation,
        case: &Case,
        progress: &mut Progress,
        buffer: &mut Vec<u8>,
        answers: &mut Answers,
    ) -> Outcome<()> {
        let Self { decoded, built, offers } = self;
        match operation {
            Operation::Unmarshal | Operation::Root | Operation::Read => {
                once(&mut progress.decoded, || decoded.decode(case.bytes, case.explain))?
            }
            Operation::DefaultRoot | Operation::Measure => {}
            _ if requests::ANSWERED.contains(operation) => {
                // A request changes both values.
                *progress = Progress::default();
                return push(
                    requests::answer(operation, case, &mut **decoded, &mut **built),
                    answers,
                );
            }
            _ => once(&mut progress.built, || {
                built
                    .build(case.plain)
                    .then_some(())
                    .ok_or_else(|| "a constructor refused the value".into())
            })?,
        }
        let request = || serde_json::from_slice(case.extra).map_err(|error| error.to_string());
        // Without cached state, an encoding and a root are functions of the value. For a built value
        // that equals the decoded one, they may be left out. They then count as no comparison.
        let mut is_repeat = || {
            progress.may_skip_repeats
                && *progress
                    .are_equal
                    .get_or_insert_with(|| !offers.cached_tree && built.equals(&**decoded))
        };
        match operation {
            Operation::Unmarshal => {
                // The input was accepted even if the encoder then refuses the value.
                let encoded = decoded.encode();
                answers.push(Status::Ok, encoded.as_deref().unwrap_or_default());
                progress.is_encoded_rightly = encoded.is_ok_and(|bytes| bytes == case.bytes);
            }
            Operation::Root => {
                answers.push(Status::Ok, &decoded.root()?);
                progress.is_hashed = true;
            }
            Operation::Marshal if progress.is_encoded_rightly && is_repeat() => {
                answers.push(Status::Unsupported, &[])
            }
            Operation::Marshal => answers.push(Status::Ok, &built.encode()?),
            Operation::Size => answers.push(Status::Ok, &(built.size() as u64).to_le_bytes()),
            Operation::BuiltRoot if progress.is_hashed && is_repeat() => {
                answers.push(Status::Unsupported, &[])
            }
            Operation::BuiltRoot => answers.push(Status::Ok, &built.root()?),
            Operation::DefaultRoot => {
                decoded.special(Special::BuildDefault)?;
                answers.push(Status::Ok, &decoded.root()?);
            }
            Operation::MarshalAppend => {
                buffer.clear();
                buffer.extend_from_slice(&USED_BUFFER);
                built.append(buffer)?;
                answers.push(Status::Ok, buffer.strip_prefix(&USED_BUFFER).unwrap_or(buffer));
            }
            Operation::RootStream => match built.special(Special::RootInPieces)? {
                Reply::Root(root) => answers.push(Status::Ok, &root),
                _ => answers.push(Status::Unsupported, &[]),
            },
            Operation::Read => {
                let whole = Step { path: &[], action: Action::Read(Reading::Whole), way: 0 };
                push(decoded.call(Call::Step(whole)), answers)?;
            }
            Operation::Measure => answers
                .push(Status::Ok, &measure::measure(&mut **decoded, case.bytes, &request()?)?),
            _ => answers.push(Status::Unsupported, &[]),
        }
        Ok(())
    }
}
