//! From a finding to all that its issue folder holds.

use sszdiff_codecs::{Operation, Operations, Shown};
use sszdiff_reporter::{Evidence, Finding, Kind, ReportFolder};

use crate::{Checker, Error};

impl Checker {
    /// Shrinks a finding and writes its issue folder, unless the folder has that issue already
    /// or is full. True if it wrote.
    pub fn report(&mut self, finding: &Finding, folder: &ReportFolder) -> Result<bool, Error> {
        let is_first = folder.claim(&finding.signature, &finding.codec_version);
        if is_first {
            folder.store(&self.evidence(finding)?)?;
        }
        Ok(is_first)
    }

    fn evidence(&mut self, met: &Finding) -> Result<Evidence, Error> {
        let finding = self.shrink(met)?.unwrap_or_else(|| met.clone());
        let was_shrunk = finding.input != met.input || finding.ty.name != met.ty.name;
        let mut evidence = Evidence {
            original: was_shrunk.then(|| (met.ty.clone(), met.input.clone())),
            ..finding.clone().into()
        };
        let (Some(culprit), Some(operation)) =
            (self.lane_of(&finding), Operation::from_name(&finding.signature.operation))
        else {
            return Ok(evidence);
        };
        self.with_input(
            u64::MAX,
            &finding.ty,
            &finding.input,
            finding.probe.as_ref(),
            |checker, batch| {
                let only = Operations::of(&[operation]);
                batch.items[0].operations = only;
                for lane in 0..checker.lanes.len() {
                    let stops_process = matches!(
                        finding.signature.kind,
                        Kind::Timeout | Kind::Crash | Kind::Memory
                    );
                    let answer = match lane == culprit && stops_process {
                        true => finding.actual.clone(),
                        false => checker
                            .answers_of(lane, batch)?
                            .answers
                            .pop()
                            .map_or("unsupported".into(), |(_, answer, _)| answer),
                    };
                    let info = checker.lanes[lane].info();
                    evidence.answers.push((format!("{} {}", info.library, info.version), answer));
                }
                let item = &batch.items[0];
                let shown = Shown::new(
                    &finding.ty,
                    batch.case(item, only, &checker.types, true),
                    operation,
                    batch.expected(item, operation),
                );
                evidence.reproducer =
                    checker.lanes[culprit].session.reproducer(&shown).unwrap_or_default();
                Ok(evidence)
            },
        )
    }
}
