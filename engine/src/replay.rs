//! Whether a stored issue still shows.

use std::rc::Rc;

use sszdiff_codecs::{Operation, Operations};
use sszdiff_reporter::{Finding, ReportError, Signature, StoredIssue, printable};
use sszdiff_schema::{Catalogue, NamedType, Preset};

use crate::ask::{Batch, CodecSet, StoredProbe, Types};
use crate::checker::{Checked, Checker};
use crate::compare::describe;
use crate::error::Error;
use crate::file::{Confirm, Hit};
use crate::operations::EVERY;

/// The result of running a stored issue again.
#[derive(Debug)]
#[non_exhaustive]
pub enum Replayed {
    /// The same fault.
    Shows(Finding),
    /// The input still gets a wrong answer, but another one.
    DivergesDifferently(Finding),
    /// The issue's operation gives the spec's answer, and only known faults show in the others.
    Gone,
    /// The issue never could be repeated, so that it does not show now says nothing.
    Unreproduced,
}

/// The types of the inputs that an issue needs before its own, for which a codec must be built too.
pub fn earlier_types(stored: &StoredIssue) -> Result<Vec<NamedType>, Error> {
    let mut all = Types::default();
    let earlier = StoredProbe::read(stored.issue.probe.as_ref(), &mut all)?.earlier;
    let inputs = earlier.iter().flat_map(|(inputs, _)| inputs.iter());
    let mut types: Vec<_> = inputs.map(|input| all.named(input.type_id).clone()).collect();
    types.sort_by_key(|named| named.ty.structure());
    types.dedup_by_key(|named| named.ty.structure());
    Ok(types)
}

impl Checker {
    /// Runs an issue on this checker's first codec, which may be another version of its library.
    pub fn replay_issue(&mut self, stored: &StoredIssue) -> Result<Replayed, Error> {
        let (ty, bytes) = stored.input()?;
        let issue = &stored.issue;
        let operation = Operation::from_name(&issue.signature.operation);
        let ty = as_in_catalogue(ty, self.asker.codecs[0].info().preset.as_deref());
        let mut batch =
            self.asker.batch_for(&ty, &bytes, issue.probe.as_ref(), EVERY, CodecSet::only(0))?;
        if let (None, Some(operation)) = (&issue.digest, operation) {
            let same = self.asker.batch_of(&batch.question(0, batch.items[0].operations));
            check_expected_answer(stored, &same, operation)?;
        }
        batch.wants_reasons = true;
        let (checked, hits) = self.hits_of_one(batch, Confirm::Nothing)?;
        let answers = checked.codecs.first().map_or(&[][..], |codec| &codec.answers);
        // A definition that is mended gives no answer of its own, and lets the others be asked.
        let differs = hits.iter().any(Hit::is_of_definition);
        if operation == Some(Operation::Definition) && !differs && !answers.is_empty() {
            return Ok(Replayed::Gone);
        }
        let answer =
            answers.iter().find(|(asked, ..)| differs || operation.is_none_or(|it| it == *asked));
        let Some((asked, actual, agrees)) = answer else {
            return Err(Error::Usage(format!(
                "{} cannot be replayed: the codec has no `{}` for its type",
                stored.dir.display(),
                printable(&issue.signature.operation)
            )));
        };
        if let Some(hit) = hits.iter().find(|hit| is_filed_as(hit, &issue.signature)) {
            return Ok(Replayed::Shows(hit.finding(&self.asker)));
        }
        if !agrees {
            let finding = hit_behind(&checked, &hits, *asked).finding(&self.asker);
            // The very same answer is the same fault, whatever this release would call it.
            return Ok(match printable(actual) == issue.actual {
                true => Replayed::Shows(finding),
                false => Replayed::DivergesDifferently(finding),
            });
        }
        if let Some(hit) = hits.iter().find(|hit| !hit.is_described) {
            return Ok(Replayed::DivergesDifferently(hit.finding(&self.asker)));
        }
        if issue.unreproduced {
            return Ok(Replayed::Unreproduced);
        }
        self.replay_operation_alone(stored, &ty, &bytes, *asked)
    }

    /// The case's other operations can cover a fault up, as when it is in the first call only.
    fn replay_operation_alone(
        &mut self,
        stored: &StoredIssue,
        ty: &NamedType,
        bytes: &[u8],
        operation: Operation,
    ) -> Result<Replayed, Error> {
        if stored.issue.probe.is_some() {
            return Ok(Replayed::Gone);
        }
        let operations = Operations::of(&[operation]);
        let mut batch = self.asker.batch_for(ty, bytes, None, operations, CodecSet::only(0))?;
        batch.earlier = Some(Rc::new([]));
        Ok(match self.hits_of_one(batch, Confirm::Nothing)?.1.first() {
            Some(hit) if is_filed_as(hit, &stored.issue.signature) => {
                Replayed::Shows(hit.finding(&self.asker))
            }
            Some(hit) => Replayed::DivergesDifferently(hit.finding(&self.asker)),
            None => Replayed::Gone,
        })
    }
}

/// Format 1 has no digest of a valid input, but it has the spec's answer for it.
fn check_expected_answer(
    stored: &StoredIssue,
    batch: &Batch,
    operation: Operation,
) -> Result<(), Error> {
    let item = &batch.items[0];
    let expected = printable(&describe(operation, batch.expected(item, operation)));
    let is_as_written = item.operations.contains(operation)
        && [&expected, "any answer"].contains(&&*stored.issue.expected);
    if is_as_written || item.verdict.is_err() {
        return Ok(());
    }
    let cause = "the spec's answer for input.bin is not the one in issue.json";
    Err(ReportError::damaged_issue(&stored.dir, cause).into())
}

/// A stored schema has its containers' names without their forks, and both clients and scopes go
/// by those. The client's own preset comes first, since two can differ in soft limits alone.
fn as_in_catalogue(stored: NamedType, own_preset: Option<&str>) -> NamedType {
    let mut presets = [Preset::mainnet(), Preset::minimal()];
    presets.sort_by_key(|preset| Some(preset.name()) != own_preset);
    let mut named =
        presets.into_iter().filter_map(|preset| Catalogue::new(preset).resolve(&stored.name).ok());
    let own = named.find(|own| own.ty.structure() == stored.ty.structure());
    own.unwrap_or(stored)
}

/// The codec's name is left out, since another version has another.
fn is_filed_as(hit: &Hit, stored: &Signature) -> bool {
    let own = &hit.signature;
    own.kind == stored.kind
        && own.operation == stored.operation
        && hit.diagnoses.iter().flat_map(|it| &it.causes).any(|cause| stored.has_cause(cause))
}

/// The hit that a wrong answer is, or is explained by.
fn hit_behind<'a>(checked: &Checked, hits: &'a [Hit], operation: Operation) -> &'a Hit {
    let verdicts = &checked.codecs[0].verdicts;
    let named =
        verdicts.iter().find(|(judged, _)| *judged == operation).map(|(_, it)| it.signature());
    let hit = hits.iter().find(|hit| Some(&hit.signature) == named);
    hit.or(hits.first()).expect("a wrong answer gives a hit")
}
