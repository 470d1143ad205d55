//! Which step of a sequence of edits and reads is to blame for its wrong result.

use sszdiff_codecs::{Operation, Status};
use sszdiff_reference::View;

use super::hit::causes_on_valid;
use super::{Divergence, Hit, Judge};
use crate::Error;
use crate::check::TypeId;
use crate::probe::{Action, Asked, Class, Probe, Step, after_step};

/// A sequence that the codec answers wrongly, from the value that it starts with.
pub(super) struct WrongSteps {
    pub bytes: Vec<u8>,
    pub asked: Asked,
    pub divergence: Divergence,
}

impl WrongSteps {
    fn steps(&self) -> Vec<Step> {
        self.asked.probe.steps().unwrap_or_default()
    }
}

impl Judge<'_> {
    /// The sequence with only the steps that its first fault needs.
    pub(super) fn needed_steps(
        &mut self,
        id: TypeId,
        mut best: WrongSteps,
    ) -> Result<WrongSteps, Error> {
        if best.divergence.is_costly() {
            return Ok(best);
        }
        let steps = best.steps();
        for length in 1..steps.len() {
            if let Some(shorter) = self.try_steps(id, &best.bytes, &best, &steps[..length])? {
                // A value that has gone wrong may refuse later steps. That explains no panic.
                if !best.divergence.is_failure() || shorter.divergence.fails_like(&best.divergence)
                {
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
    fn without_a_step(
        &mut self,
        id: TypeId,
        best: &WrongSteps,
    ) -> Result<Option<WrongSteps>, Error> {
        let ty = self.checker.types.ty(id).clone();
        let steps = best.steps();
        if steps.len() < 2 {
            return Ok(None);
        }
        for index in 0..steps.len() {
            let others = [&steps[..index], &steps[index + 1..]].concat();
            let changed = after_step(View::assume_valid(&ty, &best.bytes), &steps[index]);
            for start in [Some(&best.bytes), changed.as_ref()].into_iter().flatten() {
                let shorter = self.try_steps(id, start, best, &others)?;
                if shorter.as_ref().is_some_and(|it| it.divergence.fails_like(&best.divergence)) {
                    return Ok(shorter);
                }
            }
        }
        Ok(None)
    }

    /// Other steps from another start, in the operation of `like`.
    fn try_steps(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        like: &WrongSteps,
        steps: &[Step],
    ) -> Result<Option<WrongSteps>, Error> {
        let wrong = self.try_probe(id, bytes, Probe::of_steps(like.asked.operation, steps))?;
        Ok(wrong.map(|(asked, divergence)| WrongSteps { bytes: bytes.into(), asked, divergence }))
    }

    pub(super) fn hit_in_step(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        asked: &Asked,
        divergence: Divergence,
    ) -> Result<Hit, Error> {
        let mut steps = asked.probe.steps().unwrap_or_default();
        // The last step of the highest class is blamed. A clone has no place in the value, so in a
        // plain `edit` that is the last change.
        let is_plain = asked.operation == Operation::Edit;
        steps.sort_by_key(|Step { action, .. }| {
            (!is_plain || action.class() == Class::Basic).then(|| action.class())
        });
        steps.reverse();
        let blamed = steps.first().map_or(&Action::Root, |step| &step.action);
        let cause = match divergence.status {
            Status::Ok if is_plain => {
                match self.try_probe(id, bytes, asked.probe.without_clones())? {
                    Some(_) => "wrong after edits".into(),
                    None => "wrong once cloned".into(),
                }
            }
            Status::Rejected if is_plain => "rejects an edit".into(),
            Status::Ok => cause_of_result(blamed),
            Status::Rejected => format!("rejects {}", name_in_cause(blamed)),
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
        let with_way = |step: &Step| format!("{} {}", step.action.name(), step.way.unwrap_or(0));
        hit.place.steps = steps.iter().map(with_way).collect();
        Ok(hit)
    }
}

/// One fault in sharing subtrees shows after either kind of rebase, in either order.
fn name_in_cause(blamed: &Action) -> String {
    if blamed.class() == Class::Sharing { "rebase".into() } else { blamed.name().to_string() }
}

fn cause_of_result(blamed: &Action) -> String {
    let name = name_in_cause(blamed);
    match blamed.class() {
        Class::Misuse => format!("allows {name}"),
        Class::Hashing | Class::Reading | Class::Comparing => format!("wrong {name}"),
        _ => format!("wrong after {name}"),
    }
}
