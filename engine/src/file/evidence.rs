//! From a finding to all that its issue folder holds.

use sszdiff_codecs::{Codec, Operation, Operations, Reproducer, Shown, Status};
use sszdiff_reporter::{Declaration, Evidence, Finding, Kind, Place, ReportFolder};

use super::judge::Judge;
use super::needed_fields::fields_with_zeros;
use super::race::note_repeats;
use super::shrink::smallest_hit;
use crate::ask::{Asker, Batch, CodecSet, Question};
use crate::compare::describe;
use crate::error::Error;
use crate::operations::EVERY;

/// A program holds its input as text, which no compiler or interpreter would take at a registry's size.
const MAX_REPRODUCED_BYTES: usize = 32 << 20;

/// Shrinks a finding and writes its issue folder, unless the folder has that issue already or is
/// full. True if it wrote. `place` is where the finding was met.
pub(crate) fn report(
    asker: &mut Asker,
    judge: &mut Judge,
    met: &Finding,
    place: Option<&Place>,
    folder: &ReportFolder,
) -> Result<bool, Error> {
    if !folder.claim(&met.signature, &met.codec_version) {
        return Ok(false);
    }
    let mut evidence = Evidence::from(met.clone());
    let mut places = Vec::new();
    let mut operation = Operation::from_name(&met.signature.operation);
    if let Some(hit) = smallest_hit(asker, judge, met)? {
        evidence.finding = hit.finding(asker);
        if evidence.finding.input != met.input || evidence.finding.ty.name != met.ty.name {
            evidence.original = Some((met.ty.clone(), met.input.clone()));
        }
        let mut own_place = hit.place().clone();
        if own_place.together.is_empty() {
            own_place.together =
                fields_with_zeros(&mut judge.filer(asker, hit.codec).0.trials, &hit)?;
        }
        places.push(own_place);
        operation = Some(hit.answer().operation);
    }
    note_repeats(asker, &mut evidence.finding)?;
    places.extend(place.cloned());
    if let (Some(codec), Some(operation)) = (asker.position_of(&met.signature.codec), operation) {
        add_answers_and_program(asker, &mut evidence, codec, operation)?;
    }
    if let Some(codec) = asker.position_of(&met.signature.codec) {
        note_declaration(&*asker.codecs[codec].codec, &evidence.finding, &mut places);
    }
    folder.store_with_places(&evidence, &places)?;
    Ok(true)
}

/// The innermost field at fault is what a client's engineer has to look at.
fn note_declaration(codec: &dyn Codec, finding: &Finding, places: &mut [Place]) {
    let Some(place) = places.first_mut() else { return };
    let declaration = match place.fields.last() {
        Some(field) => codec.declaration(&field.container, field.path.split(['.', '[']).next()),
        None => codec.declaration(&finding.ty.name, None),
    };
    place.declared_at =
        declaration.map(|(file, line)| Declaration { file: file.to_string_lossy().into(), line });
}

fn add_answers_and_program(
    asker: &mut Asker,
    evidence: &mut Evidence,
    culprit: usize,
    operation: Operation,
) -> Result<(), Error> {
    let Finding { ty, input, probe, signature, actual, .. } = &evidence.finding;
    let stored = asker.batch_for(ty, input, probe.as_ref(), EVERY, CodecSet::ALL)?;
    let whole = stored.question(0, stored.items[0].operations);
    let mut earlier = whole.earlier_inputs().to_vec();
    // A process that fails by what it has done so far may need all of the last case too.
    if signature.kind == Kind::Crash && whole.earlier.is_some() {
        earlier.push(whole.clone());
    }
    let question = Question { earlier: None, operations: Operations::of(&[operation]), ..whole };
    let batch = asker.batch_of(&question);
    if input.len() <= MAX_REPRODUCED_BYTES {
        evidence.reproducer = reproducer(asker, culprit, &earlier, &batch, operation)?;
    }
    for codec in 0..asker.codecs.len() {
        let answer = if codec == culprit {
            actual.clone()
        } else {
            asker.ask(codec, &batch)?;
            let mut given = asker.codecs[codec].answers.iter();
            let answer = given.find(|it| it.status != Status::Unsupported);
            answer.map_or("unsupported".into(), |it| describe(operation, it))
        };
        let info = asker.codecs[codec].info();
        evidence.answers.push((format!("{} {}", info.library, info.version), answer));
    }
    Ok(())
}

/// The codec's program for `operation` after `earlier`. It has no files if the codec writes none.
fn reproducer(
    Asker { codecs, types, .. }: &mut Asker,
    codec: usize,
    earlier: &[Question],
    batch: &Batch,
    operation: Operation,
) -> Result<Reproducer, Error> {
    let earlier = Batch::of(earlier, types, CodecSet::ALL);
    let item = &batch.items[0];
    let case = batch.case(item, Operations::of(&[operation]), types, true);
    let expected = batch.expected(item, operation);
    let mut shown = Shown::new(types.named(item.type_id), case, operation, expected);
    for item in &earlier.items {
        for operation in codecs[codec].operations_for(item, types)?.iter() {
            let case = earlier.case(item, Operations::of(&[operation]), types, true);
            shown.earlier.push((types.named(item.type_id), case));
        }
    }
    Ok(codecs[codec].session.reproducer(&shown).unwrap_or_default())
}
