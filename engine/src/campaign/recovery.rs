//! Going on after a library has taken the campaign's own process down.

use std::sync::Arc;

use sszdiff_codecs::Codec;
use sszdiff_reporter::{Kind, RunRecord, Signature, Tallied};

use super::Campaign;
use crate::supervise::{HUNG, crash_before_recovery};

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

    /// Whether a codec is a library of this process, or was until a recovery.
    pub(super) fn is_compiled_in(&self, codec: &Arc<dyn Codec>) -> bool {
        codec.in_process().is_some() || self.isolated.contains(&codec.info().name)
    }

    fn compiled_in_names(&self) -> Vec<&str> {
        let compiled_in = self.codecs.iter().filter(|codec| self.is_compiled_in(codec));
        compiled_in.map(|codec| codec.info().name.as_str()).collect()
    }

    /// The hits in `run` that could have taken the campaign's process down.
    pub(super) fn fatal_hits(&self, run: &RunRecord) -> u64 {
        let suspects = self.compiled_in_names();
        let is_fatal = |Tallied { signature, .. }: &&Tallied| {
            matches!(signature.kind, Kind::Crash | Kind::Memory | Kind::Timeout)
                && suspects.contains(&signature.codec.as_str())
        };
        run.totals.findings.values().filter(is_fatal).map(|tallied| tallied.hits).sum()
    }

    /// A crash or a hang of the campaign's process is explained by a library of that process that
    /// fails in a child afterwards, so that there are more than `fatal_hits_before`. A hang is also
    /// explained by a library that is only slow. If the run ends with neither, it is unreproduced.
    pub(super) fn judge_own_failure(
        &self,
        run: &mut RunRecord,
        fatal_hits_before: u64,
        has_been_slow: bool,
    ) {
        let is_explained =
            |how: &String| self.fatal_hits(run) > fatal_hits_before || how == HUNG && has_been_slow;
        if run.unexplained_crash.as_ref().is_some_and(is_explained) {
            run.unexplained_crash = None;
        }
        if run.interrupted {
            return;
        }
        let Some(how) = run.unexplained_crash.take() else { return };
        let suspects = self.compiled_in_names();
        let signature = Signature {
            codec: if suspects.is_empty() { "sszdiff".into() } else { suspects.join(" or ") },
            kind: if how == HUNG { Kind::Timeout } else { Kind::Crash },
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
