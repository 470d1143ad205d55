//! Moving a codec out of this process, into a second run of the same program.

use std::sync::{Arc, Mutex};

use sszdiff_schema::Structure;

use super::RustCodec;
use crate::child::Launch;
use crate::{ChildCodec, Codec, in_process};

const SERVE_VARIABLE: &str = "SSZDIFF_SERVE";

/// The codecs that a second run of this program would serve.
static SERVED: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// The running program, even if its file has since been replaced.
pub fn this_program() -> std::path::PathBuf {
    let link = std::path::Path::new("/proc/self/exe");
    if link.exists() { link.into() } else { std::env::current_exe().unwrap_or_default() }
}

/// If this process was started as an isolated codec, serves that one of `codecs` and exits.
/// A program that isolates its codecs calls this first.
pub fn serve_if_asked(codecs: &[Arc<dyn Codec>]) {
    let Ok(name) = std::env::var(SERVE_VARIABLE) else {
        let names = codecs.iter().map(|codec| codec.info().name.clone());
        return SERVED.lock().expect("no holder panics").extend(names);
    };
    let codec = codecs
        .iter()
        .filter(|codec| codec.info().name == name)
        .find_map(|codec| codec.in_process());
    let served = codec.map(|codec| {
        in_process::serve(&name, &codec.info.version, |key, name| {
            codec.subject(Structure(key), name)
        })
    });
    std::process::exit(if matches!(served, Some(Ok(()))) { 0 } else { 2 });
}

/// `codec` with a process for each session, where that can be had. A library in this process moves
/// out only if the program has passed it to [`serve_if_asked`].
pub fn in_own_process(codec: &Arc<dyn Codec>) -> Arc<dyn Codec> {
    let is_served = SERVED.lock().expect("no holder panics").contains(&codec.info().name);
    codec.isolated().filter(|_| is_served).unwrap_or_else(|| codec.clone())
}

impl RustCodec {
    pub(super) fn as_child(&self) -> Arc<dyn Codec> {
        let launch = Launch {
            words: vec![this_program().into()],
            environment: vec![(SERVE_VARIABLE.into(), self.info.name.clone())],
            ..Launch::default()
        };
        let mut child = ChildCodec::described(self.info.clone(), launch);
        child.rust = self.reproducible();
        child.shared()
    }
}
