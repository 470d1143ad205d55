//! Which entries of the known list have outlived their faults.

use std::sync::Arc;

use sszdiff_codecs::Codec;
use sszdiff_reporter::{CodecTotals, Example, Kind, KnownEntry, KnownList, Signature, Totals};
use sszdiff_schema::Rule;

use super::Campaign;
use crate::ask::CodecSet;
use crate::file::{Confirm, accepting};
use crate::operations::EVERY;
use crate::{Checker, Error};

/// Without an example, this many agreeing inputs that break an entry's rule count as exercising it.
const CONVINCING_INPUTS: u64 = 1000;
/// Larger examples would add seconds to the end of every run.
const MAX_REPLAYED_BYTES: usize = 64 << 10;

impl Campaign {
    /// The entries for this campaign's codecs that were exercised and did not match. An entry with
    /// no hits is exercised by replaying its example.
    pub(super) fn outdated(
        &self,
        known: &KnownList,
        totals: &Totals,
    ) -> Result<Vec<Signature>, Error> {
        let by_codec = self.for_each_codec(|codec| self.outdated_for(codec, known, totals));
        Ok(by_codec.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
    }

    fn outdated_for(
        &self,
        codec: &Arc<dyn Codec>,
        known: &KnownList,
        totals: &Totals,
    ) -> Result<Vec<Signature>, Error> {
        let info = codec.info();
        let mut checker =
            Checker::new(std::slice::from_ref(codec), self.limits)?.with_known(known.clone());
        let mut outdated = Vec::new();
        let preset = info.preset.as_deref();
        let applies = |entry: &&KnownEntry| {
            entry.covers(&info.library, &info.version) && entry.scope.admits_preset(preset)
        };
        for entry in known.entries().iter().filter(applies) {
            let signature = Signature {
                codec: info.name.clone(),
                kind: entry.kind,
                operation: entry.operation.clone(),
                cause: entry.cause.clone(),
            };
            if totals.findings.contains_key(&signature.id()) {
                continue;
            }
            // Such an example would stop the process, or keep it waiting, at the end of every run.
            let is_costly = matches!(entry.kind, Kind::Crash | Kind::Timeout | Kind::Memory);
            let is_outdated = match &entry.example {
                Some(example) if !is_costly => {
                    has_lost_its_fault(example, preset, &signature, &mut checker)?
                }
                _ => {
                    totals.codecs.get(&info.name).is_some_and(|codec| agrees_on_rule(entry, codec))
                }
            };
            if is_outdated {
                outdated.push(signature);
            }
        }
        Ok(outdated)
    }
}

/// False also where the example is not replayed.
fn has_lost_its_fault(
    example: &Example,
    preset: Option<&str>,
    signature: &Signature,
    checker: &mut Checker,
) -> Result<bool, Error> {
    // A client may rightly take what shows a fault on another preset.
    if preset.is_some_and(|own| own != example.preset.as_deref().unwrap_or("mainnet")) {
        return Ok(false);
    }
    let (ty, bytes) = example.input()?;
    if bytes.len() > MAX_REPLAYED_BYTES {
        return Ok(false);
    }
    let probe = example.probe.as_deref().and_then(|probe| serde_json::from_str(probe).ok());
    let batch = checker.asker.batch_for(&ty, &bytes, probe.as_ref(), EVERY, CodecSet::ALL)?;
    let checked = checker.check_one(batch, Confirm::Nothing)?;
    Ok(checked.comparisons > 0 && checked.findings.iter().all(|it| it.signature != *signature))
}

fn agrees_on_rule(entry: &KnownEntry, codec: &CodecTotals) -> bool {
    let rule = Rule::ALL.iter().find(|rule| accepting(rule.name()) == entry.cause);
    let cells = rule.and_then(|rule| codec.rules.get(rule.name()));
    // Inputs that break the rule may all have lain outside a scope.
    entry.scope.keys().next().is_none()
        && codec.operations.contains_key(&entry.operation)
        && cells.is_some_and(|cells| {
            cells.values().map(|cell| cell.agreed).sum::<u64>() >= CONVINCING_INPUTS
        })
}
