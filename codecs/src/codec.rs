use std::sync::Arc;
use std::time::Duration;

use sszdiff_schema::NamedType;

use crate::{
    Answer, Answers, Case, CodecError, CodecInfo, Difference, Operation, Operations, RustCodec,
    Status,
};

/// What a client says of one of its types, besides the operations that it offers.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct ClientType {
    /// Where the client's package has it.
    pub symbol: Option<String>,
    /// Whether its definition could be read, and was compared with the spec's.
    pub has_definition: bool,
    /// The operations that such a type usually has and this one lacks, each with the reason.
    pub lacks: Vec<(Operation, String)>,
    /// Each `Container.field` in it that no name matches, with the client's field at its position.
    pub paired_by_position: Vec<(String, String)>,
}

/// What one operation on one input may take.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// For each started mebibyte of input.
    pub time: Duration,
    /// Bytes, on top of a multiple of the input's size. The default is low because an interpreter
    /// takes seconds to reach a higher one, on every input that leads it there.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: Duration::from_secs(10), memory: 32 << 20 }
    }
}

impl Limits {
    /// What a process may grow by before its resident memory is held against a library. Runtimes
    /// load types, grow their heaps in steps and collect late.
    pub const RESIDENT_SLACK: usize = 512 << 20;

    /// The time that an input of this size is allowed.
    pub fn time_for(&self, input_bytes: usize) -> Duration {
        self.time.saturating_mul(1 + (input_bytes >> 20) as u32)
    }
}

/// A library under test.
pub trait Codec: Send + Sync {
    /// Its name, version and cost.
    fn info(&self) -> &CodecInfo;

    /// The state that one worker needs to call the library.
    fn session(&self, limits: Limits) -> Result<Box<dyn Session>, CodecError>;

    /// The part of this codec that runs in this process, if any does.
    fn in_process(&self) -> Option<&RustCodec> {
        None
    }

    /// The same codec with that part in a child, where a crash costs only the child. The program
    /// must call [`serve_if_asked`](crate::serve_if_asked).
    fn isolated(&self) -> Option<Arc<dyn Codec>> {
        None
    }

    /// How its checkout differs by now from the one that it was built from, if it does.
    fn change_since_build(&self) -> Option<String> {
        None
    }

    /// The file and the line at which a client's checkout declares a type of the catalogue, or its field.
    #[doc(hidden)]
    fn declaration(
        &self,
        _name: &str,
        _field: Option<&str>,
    ) -> Option<(std::path::PathBuf, usize)> {
        None
    }
}

/// One worker's use of a codec. It is told of types, and then answers cases of them.
pub trait Session {
    /// Makes `ty` known as `id`, and says what the library can do with it: nothing, if it cannot
    /// express the type.
    fn bind(&mut self, id: u32, ty: &NamedType) -> Result<Operations, CodecError>;

    /// Why [`bind`](Self::bind) gave no operations for this type, in a few words that fit others too.
    fn reason_for_lacking(&self, _id: u32, _ty: &NamedType) -> Option<String> {
        None
    }

    /// Where a client's own definition of a bound type departs from the spec's.
    fn differences(&self, _id: u32) -> Vec<Difference> {
        Vec::new()
    }

    /// What a client has said of a bound type.
    #[doc(hidden)]
    fn client_type(&self, _id: u32) -> ClientType {
        ClientType::default()
    }

    /// Appends one answer for each operation of each case, in order.
    fn run(&mut self, cases: &[Case], answers: &mut Answers) -> Result<(), CodecError>;

    /// As [`run`](Self::run), with a flag for each case. Where that is set, an operation that would
    /// only repeat another's work on an equal value may be left out, as unsupported.
    #[doc(hidden)]
    fn run_without_repeats(
        &mut self,
        cases: &[Case],
        _may_skip_repeats: &[bool],
        answers: &mut Answers,
    ) -> Result<(), CodecError> {
        self.run(cases, answers)
    }

    /// A program that repeats one operation with the library alone.
    fn reproducer(&mut self, _shown: &Shown) -> Option<Reproducer> {
        None
    }

    /// The library's call for each step of a sequence of edits, if the codec names them.
    #[doc(hidden)]
    fn calls_of_steps(&mut self, _case: &Case) -> Vec<String> {
        Vec::new()
    }

    /// Gives back memory that only a rare large input needed.
    fn release_memory(&mut self) {}

    /// How often a child process was started again.
    fn restarts(&self) -> u64 {
        0
    }

    /// The failures since the last call that no answer shows.
    fn take_lapses(&mut self) -> Vec<Lapse> {
        Vec::new()
    }

    /// The end of what a child has written to standard error.
    fn last_errors(&self) -> String {
        String::new()
    }
}

/// A failure of a child that no single operation brought about again in a fresh one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lapse {
    /// A crash, a timeout or a lack of memory.
    pub status: Status,
    /// As the payload of an answer with that status.
    pub text: String,
}

/// What a reproducer has to show.
#[non_exhaustive]
pub struct Shown<'a> {
    /// The type of `case`.
    pub ty: &'a NamedType,
    /// The input.
    pub case: Case<'a>,
    /// The operation that goes wrong.
    pub operation: Operation,
    /// The spec's answer to it.
    pub expected: Answer<'a>,
    /// What the program does first, whatever comes of it. Each case has one operation.
    pub earlier: Vec<(&'a NamedType, Case<'a>)>,
}

impl<'a> Shown<'a> {
    /// With no earlier cases.
    pub fn new(
        ty: &'a NamedType,
        case: Case<'a>,
        operation: Operation,
        expected: Answer<'a>,
    ) -> Self {
        Self { ty, case, operation, expected, earlier: Vec::new() }
    }
}

/// Files by name: the program first, and among the rest a `run.sh` that installs and runs it.
pub type Reproducer = Vec<(String, String)>;
