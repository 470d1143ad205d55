//! `sszdiff init`: a manifest for a checkout.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::json;
use sszdiff_codecs::{Draft, Matches};
use sszdiff_engine::fields_that_take_only_points;
use sszdiff_reporter::printable;

use super::{Outcome, setup};
use crate::options::Common;
use crate::output;

const MANIFEST: &str = "sszdiff.toml";
const MOST_NAMED: usize = 40;

#[derive(clap::Args)]
pub struct Args {
    /// The client's checkout. Its code is built and run, so name only what you trust
    #[arg(default_value = ".")]
    dir: PathBuf,
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let file = Path::new(MANIFEST);
    ensure!(!file.exists(), "there is a {MANIFEST} here already; move it away to get a new one");
    let mut draft = common.registry().draft_manifest(&args.dir, file)?;
    let tried = try_out(&mut draft, common);
    // A manifest that does not build is still the best start for one that does.
    output::write_file(file, draft.text().as_bytes())?;
    let mut matches = tried.with_context(|| format!("wrote {MANIFEST}, but it needs a change"))?;
    matches.lacked.clone_from(&draft.unmatched);
    if common.json {
        let unavailable =
            draft.unavailable.iter().map(|(name, why)| json!({"name": name, "why": why}));
        output::json(&json!({
            "manifest": MANIFEST, "matched": matches.matched, "lacked": matches.lacked,
            "incomplete": matches.incomplete, "differences": matches.differences,
            "suggestions": draft.suggestions, "doubts": draft.doubts,
            "unavailable": unavailable.collect::<Vec<_>>(),
        }));
        return Ok(Outcome::NothingNew);
    }
    // A long list would bury the lines that need a look.
    for (reason, names) in &matches.lacked {
        if names.len() > MOST_NAMED {
            say!(
                "Not matched, as {}: {} types, which `sszdiff setup {MANIFEST}` lists.",
                printable(reason),
                names.len()
            );
        }
    }
    matches.lacked.retain(|_, names| names.len() <= MOST_NAMED);
    setup::show(&matches);
    for (name, path) in &draft.suggestions {
        say!(
            "A type has the fields of {name}. If it is that type, add under [names]: {name:?} = {path:?}"
        );
    }
    for doubt in &draft.doubts {
        say!("Check: {}", printable(doubt));
    }
    for (_, why) in &draft.unavailable {
        say!(
            "Not built as it ships: {}. Mend that, or see `leave_out` in {MANIFEST}.",
            printable(why)
        );
    }
    say!("Wrote {MANIFEST}. Read its comments. `sszdiff types` lists the spec's types.");
    if let Some(name) = matches.matched.first() {
        let name = shell_words::quote(name);
        say!("Start with a few small ones, as in `sszdiff test --bless --types {name}`.");
    }
    Ok(Outcome::NothingNew)
}

/// Builds the client, and enters in the draft what only the built client can tell.
fn try_out(draft: &mut Draft, common: &Common) -> Result<Matches> {
    let common = Common { preset: Vec::new(), ..common.clone() };
    let (codec, matches) = common.registry().open_draft(draft)?;
    let types = common.catalogue()?.select(&matches.matched.join(","))?;
    draft.learn(&matches, fields_that_take_only_points(&codec, &types)?);
    Ok(matches)
}
