//! A Go checkout's types and settings. The adapter's builder reads them, since it has Go's parser.

use std::path::Path;

use super::discovery::Discovery;
use crate::CodecError;
use crate::setup::go;

pub(super) fn discover(dir: &Path, cache: &Path) -> Result<Discovery, CodecError> {
    let work = cache.join(format!("init-go-{}", std::process::id()));
    let printed = go::discover(dir, &work);
    let _ = std::fs::remove_dir_all(&work);
    serde_json::from_slice(&printed?)
        .map_err(|error| CodecError(format!("cannot read the builder's findings: {error}")))
}
