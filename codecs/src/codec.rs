use std::sync::Arc;
use std::time::Duration;

use sszdiff_schema::NamedType;

use crate::{Answer, Answers, Case, Difference, Only, Operation, Operations, RustCodec, Status};

/// A codec that cannot be found, built or started, with the remedy where there is one.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct CodecError(pub String);

/// What a codec says of itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CodecInfo {
    /// What the user chose it by: `fastssz`, or `fastssz@v0.1.2` for another version.
    pub name: String,
    /// The name without a version, as the known list has it.
    pub library: String,
    /// The library's release, or `local` for a checkout.
    pub version: String,
    /// Roughly how many times slower than a Rust library in process. It sets the codec's share of inputs.
    pub cost: u64,
    /// Whether its types are a client's own definitions, found by name. A field's type, tried
    /// alone, then says nothing about that field.
    pub has_own_definitions: bool,
    /// Whether its types are a user's own Rust types, in this process.
    pub(crate) has_users_types: bool,
    /// A digest of the user's own code and manifest that it was built from. `None` for a release.
    pub code_digest: Option<String>,
    /// The preset that those definitions are set to.
    pub preset: Option<String>,
    /// What its manifest leaves out of the client's own build.
    #[doc(hidden)]
    pub left_out: Vec<String>,
    /// The fields that its manifest restricts.
    #[doc(hidden)]
    pub only: Only,
    /// The codecs of the libraries that those definitions are sure to be built on.
    #[doc(hidden)]
    pub built_on: &'static [&'static str],
    /// The codecs of further libraries that they may be built on.
    #[doc(hidden)]
    pub may_be_built_on: &'static [&'static str],
}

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

impl CodecInfo {
    /// Whether someone has written its types for their purpose. A library's are generated from a list's
    /// type alone, and know no soft limit.
    #[doc(hidden)]
    #[inline]
    pub fn may_enforce_soft_limits(&self) -> bool {
        self.has_own_definitions || self.has_users_types
    }

    /// For a library with the least cost and no definitions of its own. `name` may end in `@VERSION`.
    pub fn new(name: &str, version: &str) -> Self {
        let library = name.split('@').next().unwrap_or(name);
        Self {
            name: name.into(),
            library: library.into(),
            version: version.into(),
            cost: 1,
            has_own_definitions: false,
            has_users_types: false,
            code_digest: None,
            preset: None,
            left_out: Vec::new(),
            only: Only::default(),
            built_on: &[],
            may_be_built_on: &[],
        }
    }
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
