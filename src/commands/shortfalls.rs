//! The ways in which a run has compared less than it was asked to. With any, it is no pass.

use anyhow::{Result, bail};
use sszdiff_engine::Campaign;
use sszdiff_reporter::{Report, Totals, TypeCoverage};
use sszdiff_schema::NamedType;

use super::Outcome;
use crate::options::CodecChoice;

const MOST_SHOWN: usize = 20;

/// A new issue is exit status 1, and otherwise a shortfall is an error.
pub fn outcome(report: &Report) -> Result<Outcome> {
    let mut shortfalls = report.shortfalls();
    if shortfalls.len() > MOST_SHOWN + 1 {
        let more = shortfalls.split_off(MOST_SHOWN).len();
        shortfalls.push(format!("and {more} more, which --json and `sszdiff report` list"));
    }
    let text = match &shortfalls[..] {
        [] => return Ok(Outcome::found_if(report.totals.issue_count(false) > 0)),
        [only] => only.clone(),
        several => format!("less was compared than was asked for:\n  {}", several.join("\n  ")),
    };
    if report.totals.issue_count(false) == 0 {
        bail!("{text}");
    }
    note!("warning: {text}");
    Ok(Outcome::Found)
}

/// One for each codec whose checkout is no longer the one that it was built from.
pub fn of_changed_code(campaign: &Campaign) -> Vec<String> {
    let of_codec = campaign.codecs.iter().filter_map(|codec| {
        let change = codec.change_since_build()?;
        Some(format!("{} is not built from today's code: {change}", codec.info().name))
    });
    of_codec.collect()
}

/// One for each of `types` that a codec lacks although it `is_required`, or that all codecs lack.
pub fn of_lacked_types(
    types: &[NamedType],
    totals: &Totals,
    is_required: impl Fn(&str) -> bool,
) -> Vec<String> {
    let mut shortfalls = Vec::new();
    for named in types {
        let lacking = totals.codecs.iter().filter_map(|(codec, own)| {
            match own.coverage.types.get(&named.name)? {
                TypeCoverage::Lacked(reason) => Some((codec, reason)),
                _ => None,
            }
        });
        let mut lacking: Vec<_> = lacking.collect();
        if lacking.len() < totals.codecs.len() {
            lacking.retain(|(codec, _)| is_required(codec));
        }
        let in_words = |(codec, reason)| format!("{codec} lacks {}: {reason}", named.name);
        shortfalls.extend(lacking.into_iter().map(in_words));
    }
    shortfalls
}

/// A pass must not stand for a codec that was asked for and not put to the test.
pub fn of_idle_codec(totals: &Totals, campaign: &Campaign, chosen: &CodecChoice) -> Option<String> {
    if totals.comparisons() == 0 {
        return Some("nothing was compared: no input reached a codec that has its type; run longer, or narrow --types".into());
    }
    if chosen.is_default() {
        return None;
    }
    for (name, codec) in &totals.codecs {
        let has_a_type = codec.inputs > 0 || !codec.rules.is_empty();
        // A mix without valid inputs asks for none.
        let compared =
            if campaign.inputs.has_valid() { codec.valid_inputs() } else { codec.inputs };
        if compared == 0 && has_a_type {
            return Some(format!(
                "no valid input was compared in {name}: its share had none, or it answered \"unsupported\" to each; run longer, or run it alone"
            ));
        }
        if compared == 0 && chosen.requires(name) {
            return Some(format!(
                "no valid input was compared in {name}: it has none of the chosen types, or none came up; `sszdiff types --codecs {name}` shows which it has"
            ));
        }
    }
    None
}
