//! Going on after a library has taken the campaign's own process down.

use sszdiff_reporter::{Kind, RunRecord, Signature, Tallied};

use super::Campaign;
use crate::supervise::crash_before_recovery;

impl Campaign {
    /// Moves the libraries of this process into children, as [`Role::Recovery`](crate::Role::Recovery)
    /// demands. The input that brought the process down then comes again, and is blamed.
    pub fn recover(&mut self, run: &mut RunRecord) {
        run.recoveries += 1;
        run.unexplained_crash = crash_before_recovery().or(run.unexplained_crash.take());
        for codec in &mut self.codecs {
            if let Some(isolated) = codec.isolated() {
                self.isolated.push(codec.info().name.clone());
                *codec = isolated;
            }
        }
    }

    /// A crash of the campaign's process is explained by a library of that process that crashes in
    /// a child. If the run ends with none, the crash is reported as unreproduced.
    pub(super) fn judge_own_crash(&self, run: &mut RunRecord) {
        let in_process = self.codecs.iter().filter(|codec| codec.in_process().is_some());
        let suspects: Vec<&str> = in_process
            .map(|codec| &codec.info().name)
            .chain(&self.isolated)
            .map(|name| &**name)
            .collect();
        let is_explained = run.totals.findings.values().any(|Tallied { signature, .. }| {
            matches!(signature.kind, Kind::Crash | Kind::Memory)
                && suspects.contains(&&*signature.codec)
        });
        let Some(how) = run.unexplained_crash.take_if(|_| is_explained || !run.interrupted) else {
            return;
        };
        if is_explained {
            return;
        }
        let signature = Signature {
            codec: if suspects.is_empty() { "sszdiff".into() } else { suspects.join(" or ") },
            kind: Kind::Crash,
            operation: Signature::ANY_OPERATION.into(),
            cause: format!("the campaign's process {how}{}", Signature::UNREPRODUCED),
        };
        let tallied = Tallied {
            signature,
            codec_version: String::new(),
            known: false,
            hits: 1,
            first_input: 0,
        };
        run.totals.findings.insert(tallied.signature.id(), tallied);
    }
}
