//! The checks as a coverage-guided fuzz target. Only the macro at the end knows libFuzzer.
//!
//! An input is plain SSZ, which is tried on every type of the target, or starts with a line that
//! names its type.

mod corpus;
mod mutate;
mod tagged;

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

pub use mutate::BlindMutator;
use rustix::process::{Signal, getpid, kill_process};
use sszdiff_codecs::{Codec, Limits, Operation, Operations};
use sszdiff_reporter::{KnownList, ReportFolder, printable};
use sszdiff_schema::NamedType;
use tagged::Contents;
pub use tagged::Tagged;

use crate::ask::CodecSet;
use crate::file::{Confirm, Hit, report};
use crate::operations::{EVERY, PROBES, ROOTS};
use crate::{Checker, Error};

/// The state of a `cargo fuzz` target: its types, its codecs, and where its findings go.
pub struct FuzzTarget {
    types: Vec<NamedType>,
    /// For each type, the probes that some codec offers.
    probes: Vec<Operations>,
    checker: Checker,
    report_dir: PathBuf,
    /// A file of issue ids, and its contents.
    seen: Option<(PathBuf, String)>,
    mode: Mode,
}

/// Instrumented hashing is most of a target's time. So one input in this many has its value hashed in
/// every way, and the others are hashed once.
const ALL_ROOTS_ONE_IN: u32 = 8;

/// It follows from the bytes, so that an input has the same coverage each time.
fn operations_for(bytes: &[u8]) -> Operations {
    let sum = bytes.iter().fold(0u32, |sum, byte| sum.wrapping_add((*byte).into()));
    let once = Operations::of(&[Operation::Root, Operation::DefaultRoot]);
    if sum.is_multiple_of(ALL_ROOTS_ONE_IN) { EVERY } else { EVERY.without(ROOTS) | once }
}

/// What the mutator writes. Any target runs any input.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Bytes,
    Values,
    Probes,
}

impl FuzzTarget {
    /// The known list is `$SSZDIFF_KNOWN` (a file, or `none`), or else the shipped one. Issues go
    /// to `$SSZDIFF_REPORT_DIR`, or else `sszdiff-report`. If `$SSZDIFF_SEEN` names a file, the id of
    /// a finding is added to it, and the ids in it do not stop the target again.
    pub fn new(types: Vec<NamedType>, codecs: &[Arc<dyn Codec>]) -> Result<Self, Error> {
        let mut checker = Checker::new(codecs, Limits::default())?;
        let mut expressed = Vec::new();
        for named in types {
            let offered = checker.offers(&named)?.into_iter().fold(Operations::NONE, |a, b| a | b);
            // Coverage would depend on the threads' timing.
            let offered = offered.without(Operations::of(&[Operation::Threads]));
            if !offered.is_empty() {
                expressed.push((named, offered & PROBES));
            }
        }
        let (types, probes): (Vec<_>, Vec<_>) = expressed.into_iter().unzip();
        if types.is_empty() {
            return Err(Error::Usage(
                "nothing to compare: no codec can express a type of this target".into(),
            ));
        }
        let known = KnownList::load(
            std::env::var("SSZDIFF_KNOWN").ok().filter(|choice| !choice.is_empty()).as_deref(),
        )?;
        let report_dir = std::env::var_os("SSZDIFF_REPORT_DIR")
            .map_or_else(|| "sszdiff-report".into(), PathBuf::from);
        let seen = std::env::var_os("SSZDIFF_SEEN")
            .map(|file| (PathBuf::from(&file), std::fs::read_to_string(file).unwrap_or_default()));
        let checker = checker.with_known(known);
        Ok(Self { types, probes, checker, report_dir, seen, mode: Mode::Bytes })
    }

    /// Makes the mutator write choices for valid values, instead of SSZ.
    pub fn building_values(self) -> Self {
        Self { mode: Mode::Values, ..self }
    }

    /// Makes the mutator write valid values with a probe each: edits, a proof, JSON and the like.
    /// Types for which no codec offers one are dropped, and it is an error if that leaves none.
    pub fn asking_probes(self) -> Result<Self, Error> {
        let all = self.types.into_iter().zip(self.probes);
        let (types, probes): (Vec<_>, Vec<_>) = all.filter(|(_, it)| !it.is_empty()).unzip();
        if types.is_empty() {
            return Err(Error::Usage("nothing to compare: no codec offers a probe".into()));
        }
        Ok(Self { types, probes, mode: Mode::Probes, ..self })
    }

    /// Sets what [`new`](Self::new) takes from the environment.
    pub fn reporting_to(self, report_dir: PathBuf, known: KnownList) -> Self {
        Self { report_dir, checker: self.checker.with_known(known), ..self }
    }

    /// Lets findings be confirmed in a second run of this program. [`fuzz_target!`](crate::fuzz_target)
    /// calls it before anything is run, and in that second run it does not return. Nor does it where
    /// `$SSZDIFF_WRITE_CORPUS` names a folder to write a corpus in.
    #[doc(hidden)]
    pub fn serve_if_asked(&self) {
        let codecs: Vec<_> = self.checker.asker.codecs.iter().map(|it| it.codec.clone()).collect();
        sszdiff_codecs::serve_if_asked(&codecs);
        // A library that hashes in parallel would wait for other threads longer than it works, and
        // its coverage would depend on their timing. Any other thread still has the global pool.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
        std::mem::forget(pool);
        if let Some(dir) = std::env::var_os("SSZDIFF_WRITE_CORPUS") {
            let written = self.write_corpus(Path::new(&dir));
            match &written {
                Ok(count) => eprintln!("sszdiff: {count} cases in {}", dir.display()),
                Err(error) => eprintln!("error: {error}"),
            }
            std::process::exit(if written.is_ok() { 0 } else { 2 });
        }
    }

    /// Has libFuzzer end once `$SSZDIFF_MUTATE_SECONDS` have passed since the first call. Its own
    /// `-max_total_time` also counts the loading of the corpus, which can use that up.
    #[doc(hidden)]
    pub fn stop_when_time_is_up() {
        static END: LazyLock<Option<Instant>> = LazyLock::new(|| {
            let seconds = std::env::var("SSZDIFF_MUTATE_SECONDS").ok()?;
            let Ok(seconds) = seconds.parse::<u32>() else {
                eprintln!("error: SSZDIFF_MUTATE_SECONDS is no whole number");
                std::process::exit(2)
            };
            Some(Instant::now() + Duration::from_secs(seconds.into()))
        });
        if END.is_some_and(|end| Instant::now() >= end) {
            // libFuzzer takes this signal as a request to print its figures and end with status 0.
            let _ = kill_process(getpid(), Signal::USR1);
        }
    }

    /// A target with one type keeps its SSZ plain, so that other tools can read its corpus.
    fn first_line(&self, index: usize, contents: Contents) -> String {
        match (contents, self.types.len()) {
            (Contents::Ssz, 1) => String::new(),
            _ => contents.first_line(&self.types[index].name),
        }
    }

    fn split<'a>(&self, input: &'a [u8]) -> Option<(usize, Tagged<'a>)> {
        let tagged = Tagged::parse(input)?;
        Some((self.types.iter().position(|named| named.name == tagged.type_name)?, tagged))
    }

    /// Checks one input, and returns the number of answers compared.
    ///
    /// # Panics
    /// On findings that the known list lacks, after writing their issue folders. That is how a target stops.
    pub fn run(&mut self, input: &[u8]) -> usize {
        let Some((index, tagged)) = self.split(input) else {
            return (0..self.types.len()).map(|index| self.check(index, input, None)).sum();
        };
        let bytes = tagged.ssz(&self.types[index]);
        let probe = tagged.probe(&self.types[index]);
        self.check(index, &bytes, probe.as_ref())
    }

    fn check(&mut self, index: usize, bytes: &[u8], probe: Option<&serde_json::Value>) -> usize {
        let fitted = self.fitted_for_client(index, bytes, probe);
        let (named, bytes) = (&self.types[index], fitted.as_deref().unwrap_or(bytes));
        let batch =
            self.checker.asker.batch_for(named, bytes, probe, operations_for(bytes), CodecSet::ALL);
        let outcome = batch.and_then(|mut batch| {
            batch.let_last_skip_repeats();
            self.checker.hits_of_one(batch, Confirm::FirstHits)
        });
        let (checked, mut new) = outcome.unwrap_or_else(|error| panic!("{error}"));
        new.retain(|hit| self.is_new(hit));
        new.sort_by(|a, b| a.signature.cmp(&b.signature));
        new.dedup_by(|a, b| a.signature == b.signature);
        if !new.is_empty() {
            let message: String = new.iter().map(|hit| self.report(index, hit)).collect();
            let input = match probe {
                // libFuzzer saves the input as it was before it was fitted.
                None if bytes.len() <= 256 || fitted.is_some() => {
                    format!("--hex '{}'", hex::encode(bytes))
                }
                _ => "ARTIFACT".into(),
            };
            let type_name = shell_words::quote(&self.types[index].name);
            panic!("{message}    or: sszdiff check {type_name} {input}\n");
        }
        checked.comparisons
    }

    /// The input with only such values as a client's restricted fields hold. Otherwise it would refuse most.
    fn fitted_for_client(
        &mut self,
        index: usize,
        bytes: &[u8],
        probe: Option<&serde_json::Value>,
    ) -> Option<Vec<u8>> {
        let asker = &mut self.checker.asker;
        let client =
            asker.codecs.iter().position(|it| !it.info().only.is_empty() && probe.is_none())?;
        let type_id = asker.types.id(&self.types[index]);
        Some(asker.fitted(client, type_id, bytes.into()))
    }

    fn is_new(&self, Hit { signature, codec, .. }: &Hit) -> bool {
        let codec_version = &self.checker.asker.codecs[*codec].info().version;
        self.checker.judge.known.find(signature, codec_version).is_none()
            && self.seen.as_ref().is_none_or(|(_, ids)| !ids.contains(&signature.id()))
    }

    /// Writes the issue's folder, and gives what the target says of it when it stops.
    fn report(&mut self, index: usize, hit: &Hit) -> String {
        let (finding, place) = (&hit.finding(&self.checker.asker), hit.place());
        let named = &self.types[index];
        let signature = &finding.signature;
        let mut text = format!(
            "\nsszdiff: {} in {signature}\n  type: {}\n  the spec: {}\n  {}: {}\n",
            signature.kind,
            named.name,
            printable(&finding.expected),
            signature.codec,
            printable(&finding.actual)
        );
        if let Some(field) = place.fields.first() {
            text += &format!("  field: {field}\n");
        }
        if let Some((file, _)) = &self.seen {
            // Other jobs add to the file too.
            let file = File::options().create(true).append(true).open(file);
            let _ =
                file.and_then(|mut it| it.write_all(format!("{}\n", signature.id()).as_bytes()));
        }
        let written = ReportFolder::open(
            &self.report_dir,
            self.checker.judge.known.clone(),
            ReportFolder::DEFAULT_MAX_ISSUES,
        )
        .map_err(Error::from)
        .and_then(|folder| {
            let Checker { asker, judge } = &mut self.checker;
            report(asker, judge, finding, Some(place), &folder)?;
            folder.add_hit(signature, "fuzz")?;
            Ok(folder.issue_dir(signature))
        });
        text += &match written {
            Ok(dir) => {
                format!("replay: sszdiff replay {}\n", shell_words::quote(&dir.to_string_lossy()))
            }
            Err(error) => format!("the issue folder was not written: {error}\n"),
        };
        text
    }
}

/// Defines a `cargo fuzz` target with its mutator, from an expression that gives a [`FuzzTarget`].
/// The calling crate depends on `libfuzzer-sys`.
#[macro_export]
macro_rules! fuzz_target {
    ($target:expr) => {
        thread_local! {
            static TARGET: std::cell::RefCell<$crate::FuzzTarget> = std::cell::RefCell::new($target);
        }

        // Setting up puts our panic hook before libFuzzer's, which would abort on a library's panic.
        libfuzzer_sys::fuzz_target!(init: TARGET.with_borrow(|target| target.serve_if_asked()), |data: &[u8]| {
            TARGET.with_borrow_mut(|target| target.run(data));
        });

        libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
            $crate::FuzzTarget::stop_when_time_is_up();
            TARGET.with_borrow_mut(|target| target.mutate(data, size, max_size, seed, libfuzzer_sys::fuzzer_mutate))
        });
    };
}
