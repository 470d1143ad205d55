use std::path::PathBuf;

use anyhow::ensure;
use serde_json::json;
use sszdiff_reporter::{KnownList, Scope, StoredIssue, printable};

use super::Outcome;
use crate::options::{Common, KnownChoice};
use crate::output;

#[derive(clap::Subcommand)]
pub enum Action {
    /// Add an issue to a known list
    #[command(
        after_help = "Example:\n  sszdiff known add sszdiff-report/issues/panic-911ff0ee9ab2 --reason 'Fixed upstream, not yet released.'"
    )]
    Add {
        /// The issue's folder
        issue: PathBuf,
        /// Why this divergence may stay
        #[arg(long)]
        reason: String,
        /// The report or the fix
        #[arg(long, value_name = "URL")]
        link: Option<String>,
        /// The list to add to. A new file starts as the shipped list
        #[arg(long, value_name = "FILE", default_value = "known.toml")]
        to: PathBuf,
    },
    /// Print a known list
    #[command(after_help = "Example:\n  sszdiff known list --known known.toml")]
    List(KnownChoice),
}

pub fn run(action: &Action, common: &Common) -> anyhow::Result<Outcome> {
    match action {
        Action::Add { issue, reason, link, to } => {
            ensure!(!reason.trim().is_empty(), "an entry needs a reason");
            let stored = StoredIssue::read(issue)?;
            let added = KnownList::add(to, &stored, reason, link.as_deref())?;
            match (common.json, added) {
                (true, _) => output::json(
                    &json!({"added": added, "id": stored.issue.id, "file": to.to_string_lossy()}),
                ),
                (_, true) => {
                    say!("Added {}.", stored.issue.signature);
                    if let Some(entry) = KnownList::load(to.to_str())?.entries().last() {
                        show_scope(&entry.scope);
                    }
                    say!("Use the list with `--known {}`.", output::quoted(to));
                }
                (_, false) => say!("{} already covers this issue.", to.display()),
            }
        }
        Action::List(known) if common.json => output::json(&json!(known.load()?.entries())),
        Action::List(known) => {
            for entry in known.load()?.entries() {
                let title = format!(
                    "{} {} {}: {}",
                    [std::slice::from_ref(&entry.codec), &entry.also].concat().join(", "),
                    entry.versions.join(", "),
                    entry.operation,
                    entry.cause
                );
                say!(
                    "{}\n  {}",
                    printable(&title),
                    printable(&format!(
                        "{} {}",
                        entry.reason,
                        entry.link.as_deref().unwrap_or_default()
                    ))
                );
                show_scope(&entry.scope);
            }
        }
    }
    Ok(Outcome::NothingNew)
}

fn show_scope(scope: &Scope) {
    for (key, patterns) in scope.keys() {
        say!("  only {key}: {}", printable(&patterns.join(" | ")));
    }
}
