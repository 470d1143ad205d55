use serde_json::json;
use sszdiff_codecs::{Listed, Registry};

use super::Outcome;
use crate::options::Common;
use crate::output;

pub fn run(common: &Common) -> anyhow::Result<Outcome> {
    let listed = Registry::default().list().into_iter();
    if common.json {
        output::json(&listed.map(|it| json!({"name": it.name, "language": it.language, "version": it.version, "ready": it.ready})).collect::<Vec<_>>());
    } else {
        let state = |it: &Listed| {
            if it.ready { "ready".into() } else { format!("run `sszdiff setup {}`", it.name) }
        };
        let rows: Vec<_> = listed
            .map(|it| vec![it.name.clone(), it.language.into(), it.version.clone(), state(&it)])
            .collect();
        output::table(&["codec", "language", "version", "state"], &rows);
    }
    Ok(Outcome::NothingNew)
}
