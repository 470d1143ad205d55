//! How surely a fault that needs two threads comes again.

use std::time::Duration;

use sszdiff_codecs::Operation;
use sszdiff_reporter::Finding;

use crate::ask::{Asker, CodecSet};
use crate::compare::compare;
use crate::error::Error;
use crate::operations::EVERY;
use crate::probe::Probe;

const TRIES: usize = 10;
/// It is longer than a campaign's, so that a replay is surer to show the fault.
const TIME_OF_A_TRY: Duration = Duration::from_millis(300);

/// If `finding` is a race, repeats it and adds the outcome to its answer.
pub(super) fn note_repeats(asker: &mut Asker, finding: &mut Finding) -> Result<(), Error> {
    let probe = finding.probe.clone().and_then(|it| serde_json::from_value::<Probe>(it).ok());
    let probe = probe.filter(|it| it.operation() == Some(Operation::Threads));
    let (Some(probe), Some(codec)) = (probe, asker.position_of(&finding.signature.codec)) else {
        return Ok(());
    };
    finding.probe = Some(serde_json::json!(probe.lasting(TIME_OF_A_TRY)));
    let Finding { ty, input, probe, .. } = &*finding;
    let batch = asker.batch_for(ty, input, probe.as_ref(), EVERY, CodecSet::ALL)?;
    let batch = asker.complete(batch);
    let mut repeats = 0;
    for _ in 0..TRIES {
        asker.ask(codec, &batch)?;
        repeats += compare(asker, codec, &batch, |_, _| ())?.len();
    }
    finding.actual = format!(
        "{} (wrong again in {repeats} of {TRIES} tries of {TIME_OF_A_TRY:?} each)",
        finding.actual
    );
    Ok(())
}
