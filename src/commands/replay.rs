use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;
use serde_json::json;
use sszdiff_codecs::{Codec, Extend, Registry};
use sszdiff_engine::Checker;
use sszdiff_reporter::{Signature, StoredIssue, printable};
use sszdiff_schema::NamedType;

use super::Outcome;
use crate::options::{Common, LimitChoice};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// An issue folder or a report folder
    dir: PathBuf,
    /// Replay on these instead, each for the issues of its library: another version, or your own command
    #[arg(long, value_name = "A,B")]
    codecs: Vec<String>,
    #[command(flatten)]
    limits: LimitChoice,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let mut replayed = Vec::new();
    for stored in StoredIssue::read_all(&args.dir)? {
        let ((ty, input), signature) = (stored.input()?, &stored.issue.signature);
        let codec = codec_for(signature, &ty, args, common)?;
        // The input may be one that takes the process down.
        let codec = codec.isolated().unwrap_or(codec);
        let checked = Checker::new(&[codec], args.limits.limits())?.replay(
            &ty,
            &input,
            stored.issue.probe.as_ref(),
        )?;
        anyhow::ensure!(
            checked.comparisons > 0,
            "{} cannot express the type of {}",
            signature.codec,
            stored.dir.display()
        );
        let shown = checked.findings.iter().find(|finding| {
            Signature { codec: signature.codec.clone(), ..finding.signature.clone() } == *signature
        });
        if !common.json {
            say!(
                "{} {}: {signature}",
                if shown.is_some() { "SHOWS" } else { "gone " },
                stored.dir.display()
            );
            shown.iter().for_each(|it| {
                say!(
                    "  the spec: {}\n  the codec: {}",
                    printable(&it.expected),
                    printable(&it.actual)
                )
            });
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

fn codec_for(
    signature: &Signature,
    ty: &NamedType,
    args: &Args,
    common: &Common,
) -> anyhow::Result<Arc<dyn Codec>> {
    let open =
        |choice: &str| common.registry().open(choice, std::slice::from_ref(ty), Extend::AllTypes);
    for choice in args.codecs.iter().flat_map(|list| Registry::split(list)) {
        let codec = open(choice)?;
        if codec.info().library == signature.library() {
            return Ok(codec);
        }
    }
    let own = || {
        format!(
            "the issue's codec is `{}`; if it is your own, name it with --codecs",
            printable(&signature.codec)
        )
    };
    // An issue folder may come from anyone, so nothing in it is ever run as a command.
    anyhow::ensure!(Registry::command_of(&signature.codec).is_none(), own());
    open(&signature.codec).with_context(own)
}
