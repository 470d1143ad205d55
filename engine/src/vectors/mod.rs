//! Running a tree in the layout of the official consensus-spec-tests.

mod cases;
mod yaml;

use std::collections::BTreeMap;
use std::path::Path;

pub use cases::{VectorCase, vector_cases};
use serde::Serialize;
use sszdiff_reference::{Chunk, Value, View};
use sszdiff_reporter::{KnownList, Verdicts, printable};
use sszdiff_schema::{NamedType, text};

use crate::check::{Question, Words};
use crate::judge::Confirm;
use crate::operations::{DECODING, EVERY};
use crate::{Checker, Error, read_input};

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct VectorCounts {
    pub passed: u64,
    pub failed: u64,
    pub skipped: u64,
}

#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct VectorResults {
    /// By the reference.
    #[serde(flatten)]
    pub reference: VectorCounts,
    pub codecs: BTreeMap<String, VectorCounts>,
    /// Each case that the reference fails, or a codec does for a reason not on the known list.
    pub failures: Vec<String>,
    /// The codecs' failures that the known list covers.
    pub known_failures: u64,
    /// What became of the codecs' wrong answers.
    pub wrong_answers: Verdicts,
    /// Why cases were skipped, with their number.
    pub skipped_because: BTreeMap<String, u64>,
}

/// Checks the reference against each case's files, and then the codecs against the reference.
pub fn run_vectors(
    cases: &[VectorCase],
    checker: &mut Checker,
    known: &KnownList,
) -> Result<VectorResults, Error> {
    let mut results = VectorResults::default();
    checker.known = known.clone();
    for case in cases {
        let mut outcomes = vec![None; checker.lanes.len()];
        let mut fail = |who: &str, why: &str| {
            results.failures.push(format!("{}: {who}: {}", case.dir.display(), printable(why)))
        };
        match &case.ty {
            Err(reason) => {
                results.reference.skipped += 1;
                *results.skipped_because.entry(reason.clone()).or_default() += 1;
            }
            // The case names an illegal type, and refusing the type passes it.
            Ok(None) => results.reference.passed += 1,
            Ok(Some(named)) => match read_input(&case.dir.join("serialized.ssz_snappy"))
                .map_err(|error| error.to_string())
                .and_then(|bytes| check_reference(case, named, &bytes).map(|()| bytes))
            {
                Err(why) => {
                    results.reference.failed += 1;
                    fail("the reference", &why);
                }
                Ok(bytes) => {
                    results.reference.passed += 1;
                    // An invalid case says only that its bytes do not decode.
                    let operations = if case.is_valid { EVERY } else { DECODING };
                    let question = Question { ty: named, bytes: &bytes, probe: None, operations };
                    for (lane, outcome) in outcomes.iter_mut().enumerate() {
                        let checked = checker.judge_question(
                            1 << lane,
                            &question,
                            Confirm::FirstHits,
                            Words::Without,
                        )?;
                        *outcome = (checked.comparisons > 0).then_some(checked.findings.is_empty());
                        results.wrong_answers += &checked.wrong_answers;
                        for finding in checked.findings {
                            match known.find(&finding.signature, &finding.codec_version) {
                                Some(_) => results.known_failures += 1,
                                None => fail(&finding.signature.to_string(), &finding.actual),
                            }
                        }
                    }
                }
            },
        }
        for (lane, outcome) in checker.lanes.iter().zip(outcomes) {
            let counts = results.codecs.entry(lane.info().name.clone()).or_default();
            *match outcome {
                Some(true) => &mut counts.passed,
                Some(false) => &mut counts.failed,
                None => &mut counts.skipped,
            } += 1;
        }
    }
    Ok(results)
}

fn check_reference(
    case: &VectorCase,
    NamedType { ty, .. }: &NamedType,
    bytes: &[u8],
) -> Result<(), String> {
    let view = match (View::new(ty, bytes), case.is_valid) {
        (Ok(view), true) => view,
        (Err(_), false) => return Ok(()),
        (Ok(_), false) => return Err("accepts an invalid case".into()),
        (Err(violation), true) => return Err(format!("rejects a valid case: {violation}")),
    };
    if Value::decode(ty, bytes).map_err(|violation| violation.to_string())?.encode() != bytes {
        return Err("encodes the decoded value differently".into());
    }
    for file in ["roots.yaml", "meta.yaml"] {
        if let Some(expected) =
            expected_root(&case.dir.join(file))?.filter(|expected| *expected != view.root())
        {
            return Err(format!(
                "the root is 0x{}, and {file} has 0x{}",
                hex::encode(view.root()),
                hex::encode(expected)
            ));
        }
    }
    match yaml::read(&case.dir.join("value.yaml"))?.map(|json| Value::from_json(ty, &json)) {
        Some(Ok(value)) if value.encode() != bytes => Err("value.yaml holds another value".into()),
        Some(Err(error)) => Err(format!("value.yaml: {error}")),
        _ => Ok(()),
    }
}

fn expected_root(path: &Path) -> Result<Option<Chunk>, String> {
    let Some(document) = yaml::read(path)? else { return Ok(None) };
    let root =
        document["root"].as_str().and_then(|root| text::parse_hex(root).ok()?.try_into().ok());
    root.map(Some).ok_or_else(|| format!("{} holds no `root` of 32 bytes", path.display()))
}
