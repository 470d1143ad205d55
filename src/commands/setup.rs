use serde_json::json;
use sszdiff_codecs::{Matches, Registry, in_words};
use sszdiff_reporter::printable;

use super::Outcome;
use crate::options::{Common, note_on_left_out};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// NAME for the pinned version, NAME@VERSION, NAME@PATH for a checkout (then called NAME@local), a client's FILE.toml, or `all`. Each package is built and run, so name only what you trust
    #[arg(required = true, value_name = "CODEC[@VERSION]|FILE.toml")]
    codecs: Vec<String>,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let registry = Registry::default().with_schemas(&common.schema);
    let pinned = || {
        registry
            .list()
            .into_iter()
            .map(|listed| listed.name)
            .filter(|name| !name.contains('@'))
            .collect()
    };
    let mut ready = Vec::new();
    let mut failures = Vec::new();
    for choice in args
        .codecs
        .iter()
        .flat_map(|choice| if choice == "all" { pinned() } else { vec![choice.clone()] })
    {
        note!("setting up {choice}: this builds and runs its package's code");
        // One library that cannot be had does not keep the others from being set up.
        let (info, matches) = match registry.setup_with_matches(&choice) {
            Ok(found) => found,
            Err(error) if error.0.starts_with(&choice) => {
                failures.push(error.0);
                continue;
            }
            Err(error) => {
                failures.push(format!("{choice}: {error}"));
                continue;
            }
        };
        let pairing = matches.iter().flat_map(notes_on_pairing);
        pairing.chain(note_on_left_out(&info)).for_each(|note| output::warn_once(&note));
        let mut document = json!({"name": info.name, "version": info.version});
        if let Some(Matches { matched, lacked, differences, incomplete, unmatched_names, .. }) =
            &matches
        {
            document["matched"] = json!(matched);
            document["lacked"] = json!(lacked);
            document["differences"] = json!(differences);
            document["incomplete"] = json!(incomplete);
            for line in unmatched_names {
                output::warn_once(line);
            }
        }
        ready.push(document);
        if !common.json {
            if let Some(matches) = &matches {
                show(matches);
            }
            say!("{} {} is ready: sszdiff run --codecs {}", info.library, info.version, info.name);
        }
    }
    if common.json {
        output::json(&json!({"ready": ready, "failed": failures}));
    }
    anyhow::ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(Outcome::NothingNew)
}

pub fn notes_on_pairing(matches: &Matches) -> impl Iterator<Item = String> {
    matches.paired_by_position.iter().map(|(field, own)| {
        let own = printable(own);
        format!(
            "{field} is paired with `{own}` by position alone, so a swap would not show. Under [fields], add {field:?} = {own:?}"
        )
    })
}

pub fn show(matches: &Matches) {
    let mut by_prefix: Vec<(&str, usize)> = Vec::new();
    for (prefix, _) in matches.matched.iter().filter_map(|name| name.split_once('.')) {
        match by_prefix.last_mut().filter(|(last, _)| *last == prefix) {
            Some((_, count)) => *count += 1,
            None => by_prefix.push((prefix, 1)),
        }
    }
    let counts: Vec<_> =
        by_prefix.iter().map(|(prefix, count)| format!("{prefix} {count}")).collect();
    let counts =
        if counts.is_empty() { String::new() } else { format!(" ({})", counts.join(", ")) };
    say!("Types matched: {}{counts}.", matches.matched.len());
    for (reason, names) in &matches.lacked {
        say!("Not matched, as {}: {}.", printable(reason), in_words(names));
    }
    if let Some(name) = matches.lacked.values().flatten().next() {
        say!(
            "If the client has one of those, give its path under [names], as in {name:?} = \"PATH\"."
        );
    }
    for (lack, names) in &matches.incomplete {
        say!("Matched without {}: {}.", printable(lack), in_words(names));
    }
    for cause in &matches.differences {
        say!("Differs from the spec: {}.", printable(cause));
    }
}
