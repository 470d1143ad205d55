//! Moving a codec out of this process, into a second run of the same program.

use std::sync::Arc;

use sszdiff_schema::Structure;

use super::RustCodec;
use crate::child::Launch;
use crate::{ChildCodec, Codec, in_process};

const SERVE_VARIABLE: &str = "SSZDIFF_SERVE";

/// The running program, even if its file has since been replaced.
pub fn this_program() -> std::path::PathBuf {
    let link = std::path::Path::new("/proc/self/exe");
    if link.exists() { link.into() } else { std::env::current_exe().unwrap_or_default() }
}

/// If this process was started as an isolated codec, serves that one of `codecs` and exits.
/// A program that isolates its codecs calls this first.
pub fn serve_if_asked(codecs: &[Arc<dyn Codec>]) {
    let Ok(name) = std::env::var(SERVE_VARIABLE) else { return };
    let codec = codecs
        .iter()
        .filter(|codec| codec.info().name == name)
        .find_map(|codec| codec.in_process());
    let served = codec.map(|codec| {
        in_process::serve(&name, &codec.info.version, |key| codec.subject(Structure(key)))
    });
    std::process::exit(if matches!(served, Some(Ok(()))) { 0 } else { 2 });
}

impl RustCodec {
    pub(super) fn as_child(&self) -> Arc<dyn Codec> {
        let launch = Launch {
            words: vec![this_program().into()],
            environment: vec![(SERVE_VARIABLE.into(), self.info.name.clone())],
        };
        let mut child = ChildCodec::described(self.info.clone(), launch);
        child.rust = self.reproducible();
        child.shared()
    }
}
