//! Which step of a sequence of edits and reads is to blame for its wrong result.

use sszdiff_codecs::{Operation, Status};
use sszdiff_reference::View;

use super::hit::causes_on_valid;
use super::{Divergence, Hit, Judge};
use crate::Error;
use crate::check::TypeId;
use crate::probe::{Asked, Class, Probe, Step, after_step};

/// A sequence that the codec answers wrongly, from the value that it starts with.
pub(super) struct Sequence {
    pub bytes: Vec<u8>,
    pub asked: Asked,
    pub divergence: Divergence,
}

impl Sequence {
    fn steps(&self) -> Vec<Step> {
        self.asked.probe.steps().unwrap_or_default()
    }
}

impl Judge<'_> {
    /// The sequence with only the steps that its first fault needs.
    pub(super) fn needed_steps(
        &mut self,
        id: TypeId,
        mut best: Sequence,
    ) -> Result<Sequence, Error> {
        if best.divergence.is_costly() {
            return Ok(best);
        }
        let steps = best.steps();
        for length in 1..steps.len() {
            if let Some(shorter) = self.try_steps(id, &best.bytes, &steps[..length])? {
                // An earlier fault of another kind would hide the one that was met.
                if shorter.divergence.fails_like(&best.divergence) {
                    best = shorter;
                    break;
                }
            }
        }
        while let Some(shorter) = self.without_a_step(id, &best)? {
            best = shorter;
        }
        Ok(best)
    }

    /// A change that only sets the stage is made to the input instead, and any other step is dropped.
    fn without_a_step(&mut self, id: TypeId, best: &Sequence) -> Result<Option<Sequence>, Error> {
        let ty = self.checker.types.ty(id).clone();
        let steps = best.steps();
        for index in (0..steps.len()).filter(|_| steps.len() > 1) {
            let others = [&steps[..index], &steps[index + 1..]].concat();
            let changed = after_step(View::assume_valid(&ty, &best.bytes), &steps[index]);
            for start in [Some(&best.bytes), changed.as_ref()].into_iter().flatten() {
                let shorter = self.try_steps(id, start, &others)?;
                if shorter.as_ref().is_some_and(|it| it.divergence.fails_like(&best.divergence)) {
                    return Ok(shorter);
                }
            }
        }
        Ok(None)
    }

    fn try_steps(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        steps: &[Step],
    ) -> Result<Option<Sequence>, Error> {
        let wrong = self.try_probe(id, bytes, Probe::of_steps(Operation::EditAndRead, steps))?;
        Ok(wrong.map(|(asked, divergence)| Sequence { bytes: bytes.into(), asked, divergence }))
    }

    pub(super) fn hit_in_step(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        asked: &Asked,
        divergence: Divergence,
    ) -> Hit {
        let steps = asked.probe.steps().unwrap_or_default();
        let blamed = steps.iter().map(|step| &step.action).max_by_key(|action| action.class());
        let blamed = blamed.expect("a sequence has a step");
        let name = blamed.name();
        let cause = match (divergence.status, blamed.class()) {
            (Status::Ok, Class::Misuse) => format!("allows {name}"),
            (Status::Ok, Class::Hashing | Class::Reading | Class::Comparing) => {
                format!("wrong {name}")
            }
            (Status::Ok, _) => format!("wrong after {name}"),
            (Status::Rejected, _) => format!("rejects {name}"),
            _ => causes_on_valid(&divergence, &[]).remove(0),
        };
        let ty = self.checker.types.ty(id).clone();
        let mut path = blamed.path();
        // An earlier step may have added the part.
        while View::assume_valid(&ty, bytes).get(&path).is_none() {
            path.pop();
        }
        let mut hit = self.hit(id, bytes, divergence, &path, vec![cause]);
        hit.finding.probe = Some(serde_json::json!(asked.probe));
        hit
    }
}
