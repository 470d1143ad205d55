//! The sweep of each preset, held against the lock or entered in it.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use sszdiff_corpus_generator::Sweep;
use sszdiff_reporter::Report;

use super::lock::{Lock, Promise};
use super::sweep::{Sweeper, Swept, Wanted};
use super::{compare, presets};
use crate::commands::shortfalls;
use crate::options::Common;
use crate::output::counted;

/// What the command line asks for.
pub struct Request<'a> {
    /// The lock's folder.
    pub home: &'a Path,
    /// As for `--types`. Without any, all that the lock promises is checked.
    pub patterns: &'a [String],
    pub bless: bool,
}

pub struct Verdict {
    /// Its shortfalls are those against the lock too.
    pub report: Report,
    /// What is no failure: more than the lock promises or, when blessing, less.
    pub notes: Vec<String>,
    /// How many of the lock's types were swept.
    pub types_held: usize,
}

/// How one preset's sweep differs from the lock.
#[derive(Default)]
struct Differences {
    less: Vec<String>,
    /// The names of the types of which more was compared.
    more: Vec<String>,
    /// How many of the lock's types were held against it.
    held: usize,
}

/// With `request.bless`, this changes `lock`, which is then only of use if there is no shortfall.
pub fn reach(
    lock: &mut Lock,
    request: &Request,
    sweeper: &Sweeper,
    common: &Common,
) -> Result<Verdict> {
    let Request { home, patterns, .. } = *request;
    let presets = match common.preset.is_empty() && !lock.types.is_empty() {
        true => lock.types.keys().cloned().collect(),
        false => vec![presets::name_of(&common.preset, home)],
    };
    let mut runs = Vec::new();
    let mut notes = Vec::new();
    let mut types_held = 0;
    let types_promised: usize = lock.types.values().map(BTreeMap::len).sum();
    for preset in &presets {
        let common = Common { preset: presets::layers_of(preset, home), ..common.clone() };
        let mut swept = sweeper.sweep(&common, &wanted(lock, preset, patterns))?;
        // A later run replaces this one's shortfalls in reports only if it has the same arguments.
        if !patterns.is_empty() {
            swept.run.arguments["types"] = patterns.into();
        }
        swept.caveats.retain(|caveat| !notes.contains(caveat));
        notes.append(&mut swept.caveats);
        if swept.run.interrupted {
            sweeper.folder.save_run(&swept.run)?;
            runs.push(swept.run);
            break;
        }
        let named = common.catalogue()?.named_in_full(&patterns.join(","))?;
        let lacked = shortfalls::of_lacked_types(&named, &swept.run.totals, |_| true);
        swept.run.shortfalls.extend(lacked);
        let found = differences(lock, preset, &swept, !patterns.is_empty());
        types_held += found.held;
        if request.bless {
            if swept.run.totals.comparisons() == 0 {
                swept.run.shortfalls.push(format!("nothing was compared on {preset}"));
            }
            notes.extend(found.less);
            bless(lock, preset, &swept, patterns);
        } else {
            notes.extend(note_on_more(&found.more, preset));
            swept.run.shortfalls.extend(found.less);
            if types_held == 0 && Some(preset) == presets.last() {
                let nothing =
                    format!("the lock has none of these types on {preset}; --bless adds them");
                swept.run.shortfalls.push(nothing);
            }
        }
        sweeper.folder.save_run(&swept.run)?;
        runs.push(swept.run);
    }
    if request.bless && types_held < types_promised {
        let kept = counted((types_promised - types_held) as u64, "type");
        notes.push(format!(
            "the lock keeps {kept} that this run did not check; to start anew, delete it and bless again"
        ));
    }
    let is_whole_lock =
        types_held == types_promised || patterns.is_empty() && presets.len() == lock.types.len();
    if request.bless && is_whole_lock {
        lock.sweep = Sweep::REVISION;
    }
    if lock.sweep != Sweep::REVISION {
        notes.push("this sszdiff has other sites than the lock names; a --bless of all its types enters them".into());
    }
    Ok(Verdict { report: Report::of_runs(sweeper.folder.dir(), runs)?, notes, types_held })
}

/// Unless the command chooses types, every type of the lock is swept, whatever the manifest says now.
fn wanted<'a>(lock: &'a Lock, preset: &str, patterns: &'a [String]) -> Wanted<'a> {
    if !patterns.is_empty() {
        return Wanted { patterns, names: Vec::new() };
    }
    let names = lock.types.get(preset).into_iter().flat_map(BTreeMap::keys);
    Wanted {
        patterns: lock.chosen.get(preset).map_or(&[], Vec::as_slice),
        names: names.map(String::as_str).collect(),
    }
}

fn differences(lock: &Lock, preset: &str, swept: &Swept, is_partial: bool) -> Differences {
    let none = BTreeMap::new();
    let promises = lock.types.get(preset).unwrap_or(&none);
    let mut found = Differences::default();
    for (name, promised) in promises.iter().filter(|(name, _)| !is_partial || swept.includes(name))
    {
        found.held += 1;
        let less = match swept.compared.get(name) {
            Some(compared) => {
                compare::shortfalls(promised, compared, lock.sweep == Sweep::REVISION)
            }
            None => vec![format!("no longer tested, as {}", swept.reason_for_lacking(name))],
        };
        found.less.extend(less.iter().map(|what| format!("{name} on {preset}: {what}")));
    }
    let more = swept.compared.iter().filter(|(name, compared)| {
        promises.get(*name).is_none_or(|promised| compare::is_more(promised, compared))
    });
    found.more = more.map(|(name, _)| name.clone()).collect();
    found
}

/// Replaces the promises for the types that were swept, and keeps the others.
fn bless(lock: &mut Lock, preset: &str, swept: &Swept, patterns: &[String]) {
    let has_all_types = lock.types.contains_key(preset) && !lock.chosen.contains_key(preset);
    if !patterns.is_empty() && !has_all_types {
        let chosen = lock.chosen.entry(preset.into()).or_default();
        chosen.extend_from_slice(patterns);
        chosen.sort();
        chosen.dedup();
    }
    let promises = lock.types.entry(preset.into()).or_default();
    promises.retain(|name, _| !patterns.is_empty() && !swept.includes(name));
    promises.extend(swept.compared.iter().map(|(name, it)| (name.clone(), Promise::from(it))));
}

fn note_on_more(names: &[String], preset: &str) -> Option<String> {
    let others = match names.len().checked_sub(1)? {
        0 => String::new(),
        others => format!(" and {}", counted(others as u64, "other type")),
    };
    let first = &names[0];
    Some(format!(
        "on {preset}, more was compared of {first}{others} than the lock promises; --bless adds it"
    ))
}
