//! Running test vectors in the reference and in the codecs.

use std::collections::BTreeMap;

use serde::Serialize;
use sszdiff_reporter::{KnownList, Verdicts, printable};
use sszdiff_saved::{VectorCase, VectorOutcome};

use crate::ask::CodecSet;
use crate::file::Confirm;
use crate::operations::{DECODING, EVERY};
use crate::{Checker, Error};

/// What became of the cases, in the reference or in one codec.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct VectorCounts {
    /// Those answered as their files say.
    pub passed: u64,
    /// Those answered otherwise.
    pub failed: u64,
    /// Those that it has no type for.
    pub skipped: u64,
}

/// The outcome of [`run_vectors`].
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct VectorResults {
    /// By the reference.
    #[serde(flatten)]
    pub reference: VectorCounts,
    /// By the codec's name.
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
    checker.judge.known = known.clone();
    for case in cases {
        let mut outcomes = vec![None; checker.asker.codecs.len()];
        let mut fail = |who: &str, why: &str| {
            results.failures.push(format!("{}: {who}: {}", case.path().display(), printable(why)))
        };
        match (case.check(), case.ty()) {
            (VectorOutcome::Failed(why), _) => {
                results.reference.failed += 1;
                fail("the reference", &why);
            }
            (VectorOutcome::Skipped(reason), _) => {
                results.reference.skipped += 1;
                *results.skipped_because.entry(reason).or_default() += 1;
            }
            (VectorOutcome::PassedWith { bytes, is_valid, probes }, Some(named)) => {
                results.reference.passed += 1;
                // An invalid case says only that its bytes do not decode.
                let operations = if is_valid { EVERY } else { DECODING };
                let probes = || std::iter::once(None).chain(probes.iter().map(Some));
                let codecs = 0..outcomes.len();
                for (codec, probe) in codecs.flat_map(|it| probes().map(move |probe| (it, probe))) {
                    let only = CodecSet::only(codec);
                    let batch = checker.asker.batch_for(named, &bytes, probe, operations, only)?;
                    let checked = checker.check_one(batch, Confirm::FirstHits)?;
                    if checked.comparisons > 0 {
                        *outcomes[codec].get_or_insert(true) &= checked.findings.is_empty();
                    }
                    results.wrong_answers += &checked.wrong_answers;
                    for finding in checked.findings {
                        match known.find(&finding.signature, &finding.codec_version) {
                            Some(_) => results.known_failures += 1,
                            None => fail(&finding.signature.to_string(), &finding.actual),
                        }
                    }
                }
            }
            _ => results.reference.passed += 1,
        }
        for (codec, outcome) in checker.asker.codecs.iter().zip(outcomes) {
            let counts = results.codecs.entry(codec.info().name.clone()).or_default();
            *match outcome {
                Some(true) => &mut counts.passed,
                Some(false) => &mut counts.failed,
                None => &mut counts.skipped,
            } += 1;
        }
    }
    Ok(results)
}
