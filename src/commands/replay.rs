use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use serde_json::{Value, json};
use sszdiff_codecs::{Codec, Extend, Registry, in_own_process};
use sszdiff_engine::{Checker, Replayed};
use sszdiff_reporter::{KnownList, ReportFolder, Signature, StoredIssue, printable};
use sszdiff_schema::NamedType;

use super::Outcome;
use crate::options::{Common, KnownChoice, LimitChoice};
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
    #[command(flatten)]
    known: KnownChoice,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let known = args.known.load()?;
    let (whole, damaged) = StoredIssue::read_whole(&args.dir)?;
    let mut errors: Vec<String> = damaged.iter().map(ToString::to_string).collect();
    // A damaged folder is an error of its own, and does not say which issue it held.
    if damaged.is_empty() {
        warn_of_issues_without_folders(&args.dir, &whole);
    }
    let named = named_codecs(args, common)?;
    refuse_idle_codecs(&whole, &named)?;
    let mut replayed = Vec::new();
    for stored in whole {
        match replay(&stored, &known, &named, args, common) {
            Ok(result) => {
                if !common.json {
                    show(&stored, &result);
                }
                replayed.push(document(&stored, &result));
            }
            Err(error) => errors.push(format!("{error:#}")),
        }
    }
    let count = |result: &str| replayed.iter().filter(|issue| issue["result"] == result).count();
    let [showing, differing, unreproduced, gone] =
        ["shows", "diverges-differently", "unreproduced", "gone"].map(count);
    if common.json {
        output::json(&json!({
            "showing": showing, "diverging_differently": differing, "gone": gone,
            "unreproduced": unreproduced, "issues": replayed, "errors": errors,
        }));
    } else {
        let all = replayed.len() + errors.len();
        say!(
            "{showing} of {all} issues still show, {differing} diverge differently, {unreproduced} are unreproduced and {gone} are gone."
        );
    }
    if !errors.is_empty() {
        bail!("{}", errors.join("\n"));
    }
    Ok(Outcome::found_if(gone < replayed.len()))
}

/// A choice of `--codecs`, with the library whose issues it replays.
struct NamedCodec<'a> {
    choice: &'a str,
    library: String,
}

/// Each is opened for no type, so that nothing is built.
fn named_codecs<'a>(args: &'a Args, common: &Common) -> anyhow::Result<Vec<NamedCodec<'a>>> {
    let named = |choice| {
        let codec = common.registry().open(choice, &[], Extend::Never)?;
        Ok(NamedCodec { choice, library: codec.info().library.clone() })
    };
    args.codecs.iter().flat_map(|list| Registry::split(list)).map(named).collect()
}

/// If no issue is of a codec that was named, only the issues' own codecs would run.
fn refuse_idle_codecs(issues: &[StoredIssue], named: &[NamedCodec]) -> anyhow::Result<()> {
    let libraries: BTreeSet<_> = issues.iter().map(|it| it.issue.signature.library()).collect();
    let named: BTreeSet<_> = named.iter().map(|it| it.library.as_str()).collect();
    if !issues.is_empty() && !named.is_empty() && named.is_disjoint(&libraries) {
        bail!(
            "--codecs names {}, and the issues are of {}. `sszdiff check` gives an input to any codec",
            Vec::from_iter(named).join(", "),
            printable(&Vec::from_iter(libraries).join(", "))
        );
    }
    Ok(())
}

/// Its user may have removed a folder on purpose, so this fails nothing.
fn warn_of_issues_without_folders(dir: &Path, stored: &[StoredIssue]) {
    let runs = ReportFolder::runs(dir).unwrap_or_default();
    let found = runs.iter().flat_map(|run| run.totals.findings.values());
    let mut missing: BTreeSet<_> = found.filter(|it| !it.known).map(|it| &it.signature).collect();
    for StoredIssue { issue, .. } in stored {
        missing.remove(&issue.signature);
    }
    for signature in missing {
        note!("warning: a run found an issue that has no folder to replay: {signature}");
    }
}

fn replay(
    stored: &StoredIssue,
    known: &KnownList,
    named: &[NamedCodec],
    args: &Args,
    common: &Common,
) -> anyhow::Result<Replayed> {
    let (ty, _) = stored.input()?;
    let mut common = common.clone();
    if common.preset.is_empty() {
        common.preset.extend(stored.issue.built_in_preset().map(String::from));
    }
    let types = [vec![ty], sszdiff_engine::earlier_types(stored)?].concat();
    // The input may be one that takes the process down.
    let codec = in_own_process(&codec_for(&stored.issue.signature, &types, named, &common)?);
    let mut checker = Checker::new(&[codec], args.limits.limits())?.with_known(known.clone());
    Ok(checker.replay_issue(stored)?)
}

fn document(stored: &StoredIssue, replayed: &Replayed) -> Value {
    let (result, finding) = match replayed {
        Replayed::Shows(finding) => ("shows", Some(finding)),
        Replayed::DivergesDifferently(finding) => ("diverges-differently", Some(finding)),
        Replayed::Gone => ("gone", None),
        _ => ("unreproduced", None),
    };
    json!({
        "id": stored.issue.id, "dir": stored.dir.to_string_lossy(), "shows": result == "shows", "result": result,
        "actual": finding.map(|it| &it.actual), "now": finding.map(|it| &it.signature),
    })
}

fn show(stored: &StoredIssue, replayed: &Replayed) {
    let dir = stored.dir.display();
    let signature = &stored.issue.signature;
    let finding = match replayed {
        Replayed::Shows(finding) => {
            say!("SHOWS {dir}: {signature}");
            finding
        }
        Replayed::DivergesDifferently(finding) => {
            say!("DIVERGES DIFFERENTLY {dir}: {signature}\n  now: {}", finding.signature);
            finding
        }
        Replayed::Gone => return say!("gone  {dir}: {signature}"),
        _ => {
            return say!(
                "UNREPRODUCED {dir}: {signature}\n  It never could be repeated, so nothing shows that it is gone. Delete the folder once it is dealt with."
            );
        }
    };
    say!(
        "  the spec: {}\n  the codec: {}",
        printable(&finding.expected),
        printable(&finding.actual)
    );
}

fn codec_for(
    signature: &Signature,
    types: &[NamedType],
    named: &[NamedCodec],
    common: &Common,
) -> anyhow::Result<Arc<dyn Codec>> {
    let open = |choice: &str| common.registry().open(choice, types, Extend::AllTypes);
    if let Some(own) = named.iter().find(|it| it.library == signature.library()) {
        return Ok(open(own.choice)?);
    }
    if !named.is_empty() {
        output::note_once(&format!(
            "--codecs has no codec of {}, so its issues are replayed on {}",
            signature.library(),
            signature.codec
        ));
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
