//! From a finding to all that its issue folder holds.

use sszdiff_codecs::{Operation, Operations, Reproducer, Shown};
use sszdiff_reporter::{Evidence, Finding, Kind, Place, ReportFolder};

use crate::check::LaneSet;
use crate::check::Question;
use crate::judge::Hit;
use crate::sequence::{Sequence, Step, batch_of};
use crate::{Checker, Error};

impl Checker {
    /// Shrinks a finding and writes its issue folder, unless the folder has that issue already
    /// or is full. True if it wrote.
    pub fn report(&mut self, finding: &Finding, folder: &ReportFolder) -> Result<bool, Error> {
        self.report_met(finding, None, folder)
    }

    /// As [`report`](Self::report), with the place where the finding was met.
    pub(crate) fn report_met(
        &mut self,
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
        if let Some(Hit { finding, place, divergence, .. }) = self.smallest_hit(met)? {
            if finding.input != met.input || finding.ty.name != met.ty.name {
                evidence.original = Some((met.ty.clone(), met.input.clone()));
            }
            evidence.finding = finding;
            places.push(place);
            operation = Some(divergence.operation);
        }
        places.extend(place.cloned());
        if let (Some(lane), Some(operation)) = (self.lane_of(met), operation) {
            self.add_answers_and_program(&mut evidence, lane, operation)?;
        }
        folder.store_with_places(&evidence, &places)?;
        Ok(true)
    }

    fn add_answers_and_program(
        &mut self,
        evidence: &mut Evidence,
        culprit: usize,
        operation: Operation,
    ) -> Result<(), Error> {
        let finding = &evidence.finding;
        let sequence = Sequence::from_probe(finding.probe.as_ref())?;
        let probe = sequence.as_ref().map_or(finding.probe.as_ref(), |it| it.probe.as_ref());
        let operations = Operations::of(&[operation]);
        let question = Question { ty: &finding.ty, bytes: &finding.input, probe, operations };
        let mut earlier = sequence.as_ref().map_or(Vec::new(), |it| it.earlier.clone());
        // A process that fails by what it has done so far may need all of the last case too.
        if finding.signature.kind == Kind::Crash
            && let Some(sequence) = &sequence
        {
            let request = probe.map(|probe| probe["request"].clone());
            let ty = finding.ty.clone();
            let bytes = finding.input.clone();
            earlier.push(Step { ty, operations: sequence.operations, bytes, request });
        }
        evidence.reproducer = self.reproducer(culprit, &earlier, &question, operation)?;
        for lane in 0..self.lanes.len() {
            let answer = match lane == culprit {
                true => finding.actual.clone(),
                false => self.with_question(LaneSet::only(lane), &question, |checker, batch| {
                    let answer = checker.answers_of(lane, batch)?.answers.pop();
                    Ok(answer.map_or("unsupported".into(), |(_, answer, _)| answer))
                })?,
            };
            let info = self.lanes[lane].info();
            evidence.answers.push((format!("{} {}", info.library, info.version), answer));
        }
        Ok(())
    }

    /// The codec's program for `operation` after `earlier`. It has no files if the codec writes none.
    fn reproducer(
        &mut self,
        lane: usize,
        earlier: &[Step],
        question: &Question,
        operation: Operation,
    ) -> Result<Reproducer, Error> {
        let earlier = batch_of(earlier, &mut self.types);
        self.with_question(LaneSet::only(lane), question, |checker, batch| {
            let Checker { lanes, types, .. } = checker;
            let item = &batch.items[0];
            let case = batch.case(item, question.operations, types, true);
            let mut shown =
                Shown::new(question.ty, case, operation, batch.expected(item, operation));
            for item in &earlier.items {
                for operation in lanes[lane].operations_for(item, types)?.iter() {
                    let case = earlier.case(item, Operations::of(&[operation]), types, true);
                    shown.earlier.push((types.named(item.type_id), case));
                }
            }
            Ok(lanes[lane].session.reproducer(&shown).unwrap_or_default())
        })
    }
}
