use serde_json::json;
use sszdiff_codecs::Registry;

use super::Outcome;
use crate::options::Common;
use crate::output;

pub fn run(common: &Common) -> anyhow::Result<Outcome> {
    let codecs = Registry::built_in();
    let infos = codecs.iter().map(|codec| codec.info());
    if common.json {
        output::json(&infos.map(|info| json!({"name": info.name, "language": "Rust", "version": info.version, "ready": true})).collect());
    } else {
        let rows: Vec<_> = infos.map(|info| vec![info.name.clone(), "Rust".into(), info.version.clone(), "ready".into()]).collect();
        output::table(&["codec", "language", "version", "state"], &rows);
    }
    Ok(Outcome::NothingNew)
}
