//! The types that bytes are valid as, for one who asked about the wrong type, fork or preset.

use std::collections::HashMap;

use serde::Serialize;
use sszdiff_reference::View;
use sszdiff_schema::{Catalogue, NamedType, Preset};

/// Test types, of which some take any bytes at all.
const LEFT_OUT: [&str; 2] = ["shape.", "generic."];
const NAMES_IN_A_HINT: usize = 3;

#[derive(Clone, Serialize)]
pub struct Fit {
    #[serde(rename = "type")]
    name: String,
    /// `None` for the preset that is in use.
    preset: Option<&'static str>,
}

pub struct Candidates(Vec<(Option<&'static str>, NamedType)>);

impl Candidates {
    /// The types of `catalogue`, and then those of the other built-in presets.
    pub fn of(catalogue: &Catalogue) -> Self {
        let all = |catalogue: &Catalogue| catalogue.all().unwrap_or_default().into_iter();
        let mut types: Vec<_> = all(catalogue).map(|named| (None, named)).collect();
        for name in
            Preset::BUILT_IN_NAMES.into_iter().filter(|name| *name != catalogue.preset().name())
        {
            let other = Catalogue::new(Preset::load(name).expect("the preset is built in"));
            types.extend(all(&other).map(|named| (Some(name), named)));
        }
        types.retain(|(_, named)| !LEFT_OUT.iter().any(|prefix| named.name.starts_with(prefix)));
        Self(types)
    }

    /// Those whose name is nearest to the one that was asked for come first.
    pub fn fitting(&self, asked: &NamedType, bytes: &[u8]) -> Vec<Fit> {
        let mut is_valid = HashMap::new();
        let mut fits: Vec<Fit> = Vec::new();
        for (preset, NamedType { name, ty }) in &self.0 {
            let fits_otherwise = fits.iter().any(|fit| fit.name == *name && fit.preset.is_none());
            if !fits_otherwise
                && *is_valid.entry(ty.structure()).or_insert_with(|| View::new(ty, bytes).is_ok())
            {
                fits.push(Fit { name: name.clone(), preset: *preset });
            }
        }
        let asked = bare(&asked.name);
        fits.sort_by_key(|fit| {
            let name = bare(&fit.name);
            (name != asked, !name.contains(asked) && !asked.contains(name))
        });
        fits
    }
}

fn bare(name: &str) -> &str {
    name.split_once('.').map_or(name, |(_, bare)| bare)
}

/// As in "it is valid as SignedBeaconBlock (deneb, electra)".
pub fn hint(fits: &[Fit]) -> Option<String> {
    let mut groups: Vec<Vec<&Fit>> = Vec::new();
    for fit in fits {
        let is_alike =
            |other: &Fit| bare(&other.name) == bare(&fit.name) && other.preset == fit.preset;
        match groups.iter_mut().find(|group| is_alike(group[0])) {
            Some(group) => group.push(fit),
            None => groups.push(vec![fit]),
        }
    }
    let mut names: Vec<String> =
        groups.iter().take(NAMES_IN_A_HINT).map(|it| describe(it)).collect();
    if groups.len() > NAMES_IN_A_HINT {
        names.push(format!("{} more", groups.len() - NAMES_IN_A_HINT));
    }
    (!names.is_empty()).then(|| format!("it is valid as {}", names.join(", or ")))
}

/// One type's name, in each fork of `group`.
fn describe(group: &[&Fit]) -> String {
    let forks: Vec<&str> =
        group.iter().filter_map(|fit| Some(fit.name.split_once('.')?.0)).collect();
    let name = match forks.len() {
        0 | 1 => group[0].name.clone(),
        all if all == Catalogue::forks().count() => bare(&group[0].name).into(),
        _ => format!("{} ({})", bare(&group[0].name), forks.join(", ")),
    };
    group[0].preset.map_or(name.clone(), |preset| format!("{name} with --preset {preset}"))
}
