//! A wrong answer with its cause and its place: one hit of an issue.

use sszdiff_codecs::{CodecInfo, Operation, Operations};
use sszdiff_reference::View;
use sszdiff_reporter::{Finding, KnownList, Place, Signature};

use crate::ask::{Asker, stored_probe};
use crate::compare::WrongAnswer;
use crate::reduce::Failure;

#[derive(Clone)]
pub(crate) struct Hit {
    pub signature: Signature,
    /// The position of its codec.
    pub codec: usize,
    /// The case that its finding shows.
    pub failure: Failure,
    /// The exact one, and then any that earlier releases gave the same fault.
    pub diagnoses: Vec<Diagnosis>,
    /// The wrong answers, for the input being judged, that it accounts for.
    pub accounts_for: Operations,
    /// Whether a known entry for any version of the library describes it.
    pub is_described: bool,
    /// The steps to the failing part in the case that its finding shows.
    pub steps: Vec<usize>,
    /// The way to the failing part from the input being judged, as in `.body.deposits[]`.
    pub route: String,
    /// What a child last wrote to its standard error, where nothing else says what happened.
    pub last_errors: String,
}

#[derive(Clone)]
pub(crate) struct Diagnosis {
    /// The most exact first.
    pub causes: Vec<String>,
    pub place: Place,
}

impl Hit {
    /// It is not yet [filed](Self::file).
    pub(super) fn new(
        asker: &Asker,
        codec: usize,
        failure: Failure,
        diagnoses: Vec<Diagnosis>,
    ) -> Self {
        let answer = &failure.answer;
        Self {
            signature: Signature {
                codec: asker.codecs[codec].info().name.clone(),
                kind: answer.kind(),
                operation: answer.filed_as.name().into(),
                cause: String::new(),
            },
            accounts_for: answer.only_operation(),
            is_described: false,
            steps: Vec::new(),
            route: String::new(),
            last_errors: String::new(),
            codec,
            failure,
            diagnoses,
        }
    }

    pub fn answer(&self) -> &WrongAnswer {
        &self.failure.answer
    }

    pub fn place(&self) -> &Place {
        &self.diagnoses[0].place
    }

    /// Whether it comes from reading a definition, and so from no call that could be repeated.
    pub fn is_of_definition(&self) -> bool {
        self.answer().operation == Operation::Definition
    }

    /// Gives it the cause that the known entries' scopes call for. A less exact diagnosis counts only
    /// where an entry is for that.
    pub(super) fn file(&mut self, known: &KnownList, info: &CodecInfo) {
        let mut best = None;
        for Diagnosis { causes, place } in &self.diagnoses {
            let mut signature = Signature { cause: causes[0].clone(), ..self.signature.clone() };
            let (cause, is_described) =
                known.filed_cause(&signature, &info.version, &causes[1..], place);
            signature.cause = cause;
            let is_known =
                self.diagnoses.len() > 1 && known.find(&signature, &info.version).is_some();
            if best.as_ref().is_none_or(|(_, merit)| (is_known, is_described) > *merit) {
                best = Some((signature, (is_known, is_described)));
            }
        }
        (self.signature, (_, self.is_described)) = best.expect("a hit has a diagnosis");
    }

    /// Its words are only made for a hit that someone will read of.
    pub fn finding(&self, asker: &Asker) -> Finding {
        let Failure { case, answer } = &self.failure;
        let mut actual = answer.describe();
        if !self.last_errors.trim().is_empty() {
            actual += &format!("\nThe child's last standard error:\n{}", self.last_errors);
        }
        Finding {
            signature: self.signature.clone(),
            codec_version: asker.codecs[self.codec].info().version.clone(),
            ty: asker.types.named(case.question.type_id).clone(),
            input: case.question.bytes.to_vec(),
            probe: stored_probe(&case.question, &asker.types),
            expected: match View::new(&case.ty, &case.question.bytes) {
                Ok(_) => answer.describe_expected(),
                Err(violation) => {
                    format!("rejected: {}", violation.explanation(&case.ty, &case.question.bytes))
                }
            },
            actual,
            first_difference: answer.first_difference(),
        }
    }
}
