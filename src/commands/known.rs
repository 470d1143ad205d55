use std::path::{Path, PathBuf};

use anyhow::ensure;
use serde_json::json;
use sszdiff_reporter::{KnownEntry, KnownList, Scope, StoredIssue, printable};
use sszdiff_schema::text;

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
        /// The list to add to. A new file extends the shipped list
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
            let listed = if to.exists() { own_entries(to)?.len() } else { 0 };
            let added = KnownList::add(to, &stored, reason, link.as_deref())?;
            match (common.json, added) {
                (true, _) => output::json(
                    &json!({"added": added, "id": stored.issue.id, "file": to.to_string_lossy()}),
                ),
                (_, true) => {
                    for entry in &own_entries(to)?[listed..] {
                        say!("Added {}.", stored.issue.signature);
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

fn own_entries(file: &Path) -> anyhow::Result<Vec<KnownEntry>> {
    let source = text::read(file, text::MAX_TEXT_BYTES)?;
    Ok(KnownList::parse(&file.display().to_string(), &source)?.own_entries().into())
}

fn show_scope(scope: &Scope) {
    for (key, patterns) in scope.keys() {
        say!("  only {key}: {}", printable(&patterns.join(" | ")));
    }
}
