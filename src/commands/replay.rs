use std::path::PathBuf;

use serde_json::json;
use sszdiff_codecs::Limits;
use sszdiff_engine::Checker;
use sszdiff_reporter::{StoredIssue, printable};

use super::Outcome;
use crate::options::{CodecChoice, Common};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// An issue folder or a report folder
    dir: PathBuf,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let mut replayed = Vec::new();
    for stored in StoredIssue::read_all(&args.dir)? {
        let ((ty, input), signature) = (stored.input()?, &stored.issue.signature);
        let codecs = CodecChoice { codecs: vec![signature.codec.clone()] }.open(std::slice::from_ref(&ty))?;
        let checked = Checker::new(&codecs, Limits::default())?.check(&ty, &input)?;
        anyhow::ensure!(checked.comparisons > 0, "{} cannot express the type of {}", signature.codec, stored.dir.display());
        let shown = checked.findings.iter().find(|finding| finding.signature == *signature);
        if !common.json {
            say!("{} {}: {signature}", if shown.is_some() { "SHOWS" } else { "gone " }, stored.dir.display());
            shown.iter().for_each(|it| say!("  the spec: {}\n  the codec: {}", printable(&it.expected), printable(&it.actual)));
        }
        replayed.push(json!({"id": stored.issue.id, "dir": stored.dir, "shows": shown.is_some(), "actual": shown.map(|it| &it.actual)}));
    }
    let showing = replayed.iter().filter(|issue| issue["shows"] == true).count();
    if common.json {
        output::json(&json!({"showing": showing, "issues": replayed}));
    } else {
        say!("{showing} of {} issues still show.", replayed.len());
    }
    Ok(Outcome::found_if(showing > 0))
}
