//! Which fault a wrong answer to a probe shows.

use sszdiff_codecs::Operation::*;
use sszdiff_codecs::{Operations, Status};
use sszdiff_reference::View;
use sszdiff_reporter::Finding;
use sszdiff_schema::NamedType;

use super::judge::Divergence;
use super::{Batch, Checker, Item};
use crate::Error;
use crate::probe::Asked;

impl Checker {
    /// The findings of the first plainer request that goes wrong too. They stand for the probe's own.
    pub(super) fn plainer_findings(
        &mut self,
        lane: usize,
        named: &NamedType,
        bytes: &[u8],
        asked: &Asked,
    ) -> Result<Vec<Finding>, Error> {
        for plainer in asked.probe.plainer() {
            let findings =
                self.check_on(1 << lane, named, bytes, Some(&serde_json::json!(plainer)))?.findings;
            if !findings.is_empty() {
                return Ok(findings);
            }
        }
        Ok(Vec::new())
    }

    /// The cause for the signature, or `None` if the codec is wrong about one of the values even
    /// without the probe. That fault is then the one to report, and other inputs will.
    pub(super) fn probe_cause(
        &mut self,
        lane: usize,
        batch: &Batch,
        item: &Item,
        asked: &Asked,
        divergence: &Divergence,
    ) -> Result<Option<String>, Error> {
        let bytes = batch.bytes(item);
        let values = [bytes]
            .into_iter()
            .chain(asked.states.iter().map(Vec::as_slice))
            .map(|bytes| (item.type_id, bytes));
        let follows_from_another = !matches!(asked.operation, Verify | VerifyMulti)
            && self.with_batch(1 << lane, values, |checker, values| {
                values.items.iter_mut().for_each(|item| {
                    item.operations = Operations::of(&[Unmarshal, Root, Marshal, BuiltRoot])
                });
                Ok(!checker.lanes[lane]
                    .diverging(lane, values, &checker.types, |_, _, _| ())?
                    .is_empty())
            })?;
        if follows_from_another {
            return Ok(None);
        }
        let ty = self.types.ty(item.type_id).clone();
        Ok(Some(match (asked.operation, divergence.status) {
            (Verify | VerifyMulti, Status::Ok) => {
                format!("accepts a forged {}", asked.probe.forged.as_deref().unwrap_or("proof"))
            }
            (Verify | VerifyMulti, Status::Rejected) => "refuses a right proof".into(),
            (Edit, Status::Ok) => {
                let control = asked.probe.without_clones().ask(View::assume_valid(&ty, bytes));
                let is_wrong_without_clones =
                    self.with_batch(1 << lane, [(item.type_id, bytes)], |checker, batch| {
                        control.into_iter().for_each(|control| batch.make_probe(0, control));
                        Ok(!checker.lanes[lane]
                            .diverging(lane, batch, &checker.types, |_, _, _| ())?
                            .is_empty())
                    })?;
                if is_wrong_without_clones { "wrong after edits" } else { "wrong once cloned" }
                    .into()
            }
            (Edit, Status::Rejected) => "rejects an edit".into(),
            (RootKeccak, Status::Ok) => "wrong root".into(),
            (_, Status::Ok) => "wrong proof".into(),
            (_, Status::Rejected) => "rejects a right request".into(),
            _ => divergence.cause(item, ty.constructor()),
        }))
    }
}
