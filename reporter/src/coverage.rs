//! What a run has put to one codec, and what it has not.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::printable;

/// How far one codec has come through the sweep, and through the chosen types.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Coverage {
    /// The sites of the types that the codec has.
    pub sites: u64,
    /// Those whose case was compared on all that it is for, with no fault in the way.
    pub reached: u64,
    /// Those whose case says less: the codec went wrong elsewhere in the value, refused a malformed
    /// case's valid twin, has no root, or left an operation unanswered.
    pub blocked: u64,
    /// At least this many sites of the run's types are not in its sweep, for its mix or its limit on size.
    pub left_out: u64,
    /// Every chosen type, by name.
    pub types: BTreeMap<String, TypeCoverage>,
}

/// What became of one type in one codec. Where runs differ, the later variant holds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TypeCoverage {
    /// The codec lacks it, for this reason.
    Lacked(String),
    /// No valid value was compared.
    Untried,
    /// A valid value was.
    Compared,
}

impl Coverage {
    /// The types that the codec has, and of which no valid value was compared.
    pub fn untried_types(&self) -> Vec<&str> {
        let untried = self.types.iter().filter(|(_, state)| **state == TypeCoverage::Untried);
        untried.map(|(name, _)| name.as_str()).collect()
    }

    /// The types that the codec lacks, by reason.
    pub fn lacked_types(&self) -> BTreeMap<&str, Vec<&str>> {
        let mut by_reason: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (name, state) in &self.types {
            if let TypeCoverage::Lacked(reason) = state {
                by_reason.entry(reason.as_str()).or_default().push(name.as_str());
            }
        }
        by_reason
    }

    /// A line for the untried types, and one for each reason for lacking some.
    pub(crate) fn uncovered_types(&self) -> Vec<String> {
        let listed =
            |names: Vec<&str>| names.into_iter().map(printable).collect::<Vec<_>>().join(", ");
        let untried = listed(self.untried_types());
        let untried =
            (!untried.is_empty()).then(|| format!("No valid value was compared of {untried}"));
        let lacked = self.lacked_types().into_iter();
        let lacked =
            lacked.map(|(reason, names)| format!("Lacks {}: {}", listed(names), printable(reason)));
        untried.into_iter().chain(lacked).collect()
    }

    /// As `run --json` has it.
    pub fn to_json(&self) -> serde_json::Value {
        serde_json::json!({
            "sites": self.sites, "reached": self.reached, "blocked": self.blocked,
            "left_out": self.left_out, "untried_types": self.untried_types(),
            "lacked_types": self.lacked_types(),
        })
    }

    /// Adds what another part of the same campaign has covered.
    pub(crate) fn add(&mut self, other: &Self) {
        self.sites = self.sites.max(other.sites);
        self.left_out = self.left_out.max(other.left_out);
        self.reached += other.reached;
        self.blocked += other.blocked;
        for (name, state) in &other.types {
            let own = self.types.entry(name.clone()).or_insert_with(|| state.clone());
            if state > own {
                own.clone_from(state);
            }
        }
    }
}

impl std::fmt::Display for Coverage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.types.is_empty() {
            return write!(f, "not recorded");
        }
        write!(f, "{} of {} sites reached", self.reached, self.sites)?;
        if self.blocked > 0 {
            write!(f, ", {} blocked", self.blocked)?;
        }
        if self.left_out > 0 {
            write!(f, ", {} left out", self.left_out)?;
        }
        let lacked: usize = self.lacked_types().values().map(Vec::len).sum();
        let had = self.types.len() - lacked;
        let compared = had - self.untried_types().len();
        write!(f, "; a valid value of {compared} of {had} types; lacks {lacked}")
    }
}
