//! The checks as a coverage-guided fuzz target. Only the macro at the end knows libFuzzer.
//!
//! An input is plain SSZ, which is tried on every type of the target, or starts with a line that
//! names its type: `sszdiff:NAME` before SSZ, or `sszdiff-fill:NAME` before the choices from which
//! a valid value is built. A name, unlike an index, keeps its meaning as the catalogue grows.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use rand::RngExt;
use sszdiff_codecs::{Codec, Limits};
use sszdiff_corpus_generator::{Mutator, draw_rule, fill, fill_from, input_rng};
use sszdiff_reference::View;
use sszdiff_reporter::{Finding, KnownList, ReportFolder, printable};
use sszdiff_schema::NamedType;

use crate::judge::Hit;
use crate::{Checker, Error};

const SSZ_TAG: &str = "sszdiff:";
const FILL_TAG: &str = "sszdiff-fill:";

/// An input that names its type.
pub struct Tagged<'a> {
    pub type_name: &'a str,
    is_fill: bool,
    payload: &'a [u8],
}

impl<'a> Tagged<'a> {
    pub fn parse(input: &'a [u8]) -> Option<Self> {
        let (tag, rest) = [SSZ_TAG, FILL_TAG]
            .into_iter()
            .find_map(|tag| Some((tag, input.strip_prefix(tag.as_bytes())?)))?;
        let end = rest.iter().position(|byte| *byte == b'\n')?;
        Some(Self {
            type_name: std::str::from_utf8(&rest[..end]).ok()?,
            is_fill: tag == FILL_TAG,
            payload: &rest[end + 1..],
        })
    }

    /// The bytes that the codecs are given.
    pub fn ssz(&self, ty: &NamedType) -> Cow<'a, [u8]> {
        if self.is_fill { fill_from(&ty.ty, self.payload).into() } else { self.payload.into() }
    }
}

/// The fuzzer's own mutator: a buffer, the bytes in use and the most allowed, to the new length.
pub type BlindMutator = fn(&mut [u8], usize, usize) -> usize;

pub struct FuzzTarget {
    types: Vec<NamedType>,
    checker: Checker,
    report_dir: PathBuf,
    /// A file of issue ids, and its contents.
    seen: Option<(PathBuf, String)>,
    builds_values: bool,
}

impl FuzzTarget {
    /// The known list is `$SSZDIFF_KNOWN` (a file, or `none`), or else the shipped one. Issues go
    /// to `$SSZDIFF_REPORT_DIR`, or else `sszdiff-report`. If `$SSZDIFF_SEEN` names a file, the id of
    /// a finding is added to it, and the ids in it do not stop the target again.
    pub fn new(mut types: Vec<NamedType>, codecs: &[Arc<dyn Codec>]) -> Result<Self, Error> {
        let mut checker = Checker::new(codecs, Limits::default())?;
        let mut is_offered =
            types.iter().map(|ty| checker.offers(ty)).collect::<Result<Vec<_>, _>>()?.into_iter();
        types.retain(|_| {
            is_offered
                .next()
                .is_some_and(|offers| offers.iter().any(|operations| !operations.is_empty()))
        });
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
        Ok(Self {
            types,
            checker: checker.with_known(known),
            report_dir,
            seen,
            builds_values: false,
        })
    }

    /// Makes the mutator write choices for valid values, instead of SSZ.
    pub fn building_values(self) -> Self {
        Self { builds_values: true, ..self }
    }

    pub fn reporting_to(self, report_dir: PathBuf, known: KnownList) -> Self {
        Self { report_dir, checker: self.checker.with_known(known), ..self }
    }

    /// Lets findings be confirmed in a second run of this program. [`fuzz_target!`](crate::fuzz_target)
    /// calls it before anything is run, and in that second run it does not return.
    #[doc(hidden)]
    pub fn serve_if_asked(&self) {
        let codecs: Vec<_> = self.checker.lanes.iter().map(|lane| lane.codec.clone()).collect();
        sszdiff_codecs::serve_if_asked(&codecs);
    }

    fn split<'a>(&self, input: &'a [u8]) -> Option<(usize, Tagged<'a>)> {
        let tagged = Tagged::parse(input)?;
        Some((self.types.iter().position(|named| named.name == tagged.type_name)?, tagged))
    }

    /// Checks one input, and returns the number of answers compared.
    ///
    /// # Panics
    /// On a finding that the known list lacks, after writing its issue folder. That is how a target stops.
    pub fn run(&mut self, input: &[u8]) -> usize {
        let tagged = self.split(input);
        let mut comparisons = 0;
        for index in tagged.as_ref().map_or(0..self.types.len(), |(index, _)| *index..index + 1) {
            let named = &self.types[index];
            let bytes = tagged.as_ref().map_or(input.into(), |(_, tagged)| tagged.ssz(named));
            let checked =
                self.checker.check(named, &bytes).unwrap_or_else(|error| panic!("{error}"));
            comparisons += checked.comparisons;
            if let Some(hit) = checked.hits.iter().find(|hit| self.is_new(&hit.finding)) {
                panic!("{}", self.stop_message(index, &bytes, hit));
            }
        }
        comparisons
    }

    fn is_new(&self, Finding { signature, codec_version, .. }: &Finding) -> bool {
        self.checker.known.find(signature, codec_version).is_none()
            && self.seen.as_ref().is_none_or(|(_, ids)| !ids.contains(&signature.id()))
    }

    fn stop_message(&mut self, index: usize, bytes: &[u8], hit: &Hit) -> String {
        let Hit { finding, place, .. } = hit;
        let (named, signature) = (&self.types[index], &finding.signature);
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
        if let Some((file, ids)) = &self.seen {
            let _ = std::fs::write(file, format!("{ids}{}\n", signature.id()));
        }
        let written = ReportFolder::open(
            &self.report_dir,
            self.checker.known.clone(),
            ReportFolder::DEFAULT_MAX_ISSUES,
        )
        .map_err(Error::from)
        .and_then(|folder| {
            self.checker.report_met(finding, Some(place), &folder)?;
            folder.add_hit(signature, "fuzz")?;
            Ok(folder.issue_dir(signature))
        });
        text += &match written {
            Ok(dir) => {
                format!("replay: sszdiff replay {}\n", shell_words::quote(&dir.to_string_lossy()))
            }
            Err(error) => format!("the issue folder was not written: {error}\n"),
        };
        let input = if bytes.len() <= 256 {
            format!("--hex '{}'", hex::encode(bytes))
        } else {
            "ARTIFACT".into()
        };
        text + &format!("    or: sszdiff check {} {input}\n", shell_words::quote(&named.name))
    }

    /// Mutates the first `size` bytes of `data`, and returns their new number, at most `max_size`.
    /// Half the time the structure decides, and otherwise `blind` does.
    pub fn mutate(
        &mut self,
        data: &mut [u8],
        size: usize,
        max_size: usize,
        seed: u32,
        blind: BlindMutator,
    ) -> usize {
        let (rng, max_size) = (&mut input_rng(seed.into(), 0), max_size.min(data.len()));
        let first = rng.random_range(0..self.types.len());
        let (index, mut payload) = match self.split(&data[..size]) {
            Some((index, tagged)) => {
                (if rng.random_ratio(1, 8) { first } else { index }, tagged.payload.to_vec())
            }
            None => {
                let mut in_turn =
                    (0..self.types.len()).map(|step| (first + step) % self.types.len());
                (
                    in_turn
                        .find(|index| View::new(&self.types[*index].ty, &data[..size]).is_ok())
                        .unwrap_or(first),
                    data[..size].to_vec(),
                )
            }
        };
        let NamedType { name, ty } = &self.types[index];
        let tag = match (self.builds_values, self.types.len()) {
            (true, _) => format!("{FILL_TAG}{name}\n"),
            (_, 1) => String::new(),
            _ => format!("{SSZ_TAG}{name}\n"),
        };
        let Some(room) = max_size.checked_sub(tag.len()).filter(|room| *room > 0) else {
            return blind(data, size, max_size);
        };
        let (mut mutator, mut mutated) = (Mutator::new(room), Vec::new());
        let is_structured = !self.builds_values
            && rng.random()
            && match (View::new(ty, &payload), draw_rule(ty, rng).filter(|_| rng.random())) {
                (Ok(view), Some(rule)) => mutator.break_rule(view, rule, rng, &mut mutated),
                (Ok(view), None) => {
                    mutator.refill_part(view, rng, &mut mutated);
                    true
                }
                (Err(_), _) => {
                    let budget = rng.random_range(0..256);
                    fill(ty, rng, budget, &mut mutated);
                    true
                }
            };
        if is_structured && mutated.len() <= room {
            payload = mutated;
        } else {
            let used = payload.len().min(room);
            payload.resize(room, 0);
            let length = blind(&mut payload, used, room);
            payload.truncate(length);
        }
        data[..tag.len()].copy_from_slice(tag.as_bytes());
        data[tag.len()..][..payload.len()].copy_from_slice(&payload);
        tag.len() + payload.len()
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
            TARGET.with_borrow_mut(|target| target.mutate(data, size, max_size, seed, libfuzzer_sys::fuzzer_mutate))
        });
    };
}
