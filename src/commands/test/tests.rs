//! Whatever is taken away from a sound codec, the check notices.

use std::collections::HashMap;
use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;
use sszdiff_codecs::{
    Answers, Case, Codec, CodecError, CodecInfo, Limits, Matches, Operation, Operations, Registry,
    Session, Status,
};
use sszdiff_corpus_generator::input_rng;
use sszdiff_reporter::{KnownList, ReportFolder};
use sszdiff_schema::NamedType;

use super::lock::{Lock, items};
use super::sweep::Sweeper;
use super::verdict::{Request, Verdict, reach};
use crate::options::Common;

const TYPES: &str =
    "phase0.Checkpoint,fulu.Checkpoint,ssv.BeaconVote,shape.TwoLists,shape.InBitList8";

/// What a codec no longer answers. `None` is every type, or every operation.
#[derive(Clone, Debug, Default)]
struct Loss {
    name: Option<String>,
    operation: Option<Operation>,
    from_size: usize,
    is_said_in_advance: bool,
}

impl Loss {
    fn covers(&self, name: &str, operation: Operation) -> bool {
        self.name.as_ref().is_none_or(|own| own == name)
            && self.operation.is_none_or(|own| own == operation)
    }
}

struct Lossy(Arc<dyn Codec>, Loss);

struct LossySession(Box<dyn Session>, Loss, HashMap<u32, String>);

impl Codec for Lossy {
    fn info(&self) -> &CodecInfo {
        self.0.info()
    }

    fn session(&self, limits: Limits) -> Result<Box<dyn Session>, CodecError> {
        Ok(Box::new(LossySession(self.0.session(limits)?, self.1.clone(), HashMap::new())))
    }
}

impl Session for LossySession {
    fn bind(&mut self, id: u32, ty: &NamedType) -> Result<Operations, CodecError> {
        self.2.insert(id, ty.name.clone());
        let is_lost = |it: &Operation| self.1.is_said_in_advance && self.1.covers(&ty.name, *it);
        Ok(self.0.bind(id, ty)?.iter().filter(|it| !is_lost(it)).collect())
    }

    fn run(&mut self, cases: &[Case], answers: &mut Answers) -> Result<(), CodecError> {
        for case in cases {
            let brief = case.operations.contains(Operation::Threads).then(|| brief(case.extra));
            let case = Case { extra: brief.as_deref().unwrap_or(case.extra), ..*case };
            let mut given = Answers::default();
            self.0.run(&[case], &mut given)?;
            for (operation, answer) in case.operations.iter().zip(given.iter()) {
                let is_lost = case.bytes.len() >= self.1.from_size
                    && self.1.covers(&self.2[&case.type_id], operation);
                answers.push(
                    if is_lost { Status::Unsupported } else { answer.status },
                    answer.payload,
                );
            }
        }
        Ok(())
    }
}

/// No race is looked for here, and the requests for threads would take most of the tests' time.
fn brief(request: &[u8]) -> Vec<u8> {
    let mut request: serde_json::Value = serde_json::from_slice(request).unwrap();
    request["microseconds"] = 1.into();
    request.to_string().into()
}

fn check(lock: &mut Lock, loss: Option<Loss>, bless: bool) -> anyhow::Result<Verdict> {
    let nothing = Loss { from_size: usize::MAX, ..Loss::default() };
    let codec: Arc<dyn Codec> =
        Arc::new(Lossy(Registry::built_in().remove(0), loss.unwrap_or(nothing)));
    let dir = tempfile::tempdir().unwrap();
    let sweeper = Sweeper {
        open_client: &|_| Ok((codec.clone(), Matches::default())),
        folder: &ReportFolder::open(dir.path(), KnownList::default(), 0).unwrap(),
        workers: 1,
        stop: Arc::default(),
    };
    let patterns = if bless { vec![TYPES.into()] } else { Vec::new() };
    let common = Common { schema: Vec::new(), fork: None, preset: Vec::new(), json: false };
    reach(lock, &Request { home: dir.path(), patterns: &patterns, bless }, &sweeper, &common)
}

#[test]
fn a_codec_that_has_lost_anything_never_passes() {
    let mut lock = Lock::default();
    check(&mut lock, None, true).unwrap();
    let again = check(&mut lock, None, false).unwrap();
    assert_eq!((again.report.shortfalls(), again.notes, again.types_held), (vec![], vec![], 5));
    let promises = Vec::from_iter(lock.types["mainnet"].clone());
    for trial in 0..48 {
        let rng = &mut input_rng(23, trial);
        let (name, promise) = promises.choose(rng).unwrap();
        let operations: Vec<_> = items(&promise.operations).map(Operation::from_name).collect();
        let operation = *operations.choose(rng).unwrap();
        let said = Loss { is_said_in_advance: rng.random(), ..Loss::default() };
        let loss = match trial % 4 {
            0 => Loss { name: Some(name.clone()), ..said },
            1 => Loss { operation, ..said },
            2 => Loss { name: Some(name.clone()), operation, ..said },
            // The largest case is a BeaconVote with one byte too many.
            _ => Loss { from_size: rng.random_range(1..=113), ..Loss::default() },
        };
        let report = check(&mut lock, Some(loss.clone()), false).unwrap().report;
        let said = report.shortfalls().join("\n");
        assert!(!said.is_empty() && report.totals.findings.is_empty(), "{loss:?}");
        assert!(loss.name.as_ref().is_none_or(|name| said.contains(name)), "{loss:?}: {said}");
        assert!(loss.operation.is_none_or(|it| said.contains(it.name())), "{loss:?}: {said}");
    }
}

#[test]
fn a_codec_that_answers_nothing_cannot_be_blessed() {
    let verdict = check(&mut Lock::default(), Some(Loss::default()), true).unwrap();
    assert!(verdict.report.shortfalls().join("").contains("nothing was compared on mainnet"));
}

#[test]
fn blessing_all_of_a_locks_types_by_name_enters_this_revision() {
    let mut lock = Lock::default();
    check(&mut lock, None, true).unwrap();
    lock.sweep -= 1;
    check(&mut lock, None, true).unwrap();
    assert_eq!(lock.sweep, sszdiff_corpus_generator::Sweep::REVISION);
}

#[test]
fn a_bless_keeps_the_types_that_it_did_not_check_and_says_so() {
    let mut lock = Lock::default();
    assert!(check(&mut lock, None, true).unwrap().notes.is_empty());
    let promises = lock.types.get_mut("mainnet").unwrap();
    promises.insert("fulu.Fork".into(), promises["shape.TwoLists"].clone());
    let notes = check(&mut lock, None, true).unwrap().notes;
    assert!(notes[0].starts_with("the lock keeps 1 type that"), "{notes:?}");
    assert!(lock.types["mainnet"].contains_key("fulu.Fork"));
}

#[test]
fn comparing_more_than_the_lock_promises_is_a_note() {
    let without_root = Loss { operation: Some(Operation::Root), ..Loss::default() };
    let without_type = Loss { name: Some("shape.TwoLists".into()), ..Loss::default() };
    for loss in [without_root, without_type, Loss { from_size: 100, ..Loss::default() }] {
        let mut lock = Lock::default();
        check(&mut lock, Some(loss), true).unwrap();
        let verdict = check(&mut lock, None, false).unwrap();
        assert!(verdict.report.shortfalls().is_empty());
        assert!(verdict.notes[0].contains("more was compared"), "{:?}", verdict.notes);
    }
}
