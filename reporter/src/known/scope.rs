//! The part of a known entry that says which hits of its signature are its fault.

use serde::de::IntoDeserializer;
use serde::{Deserialize, Serialize};
use sszdiff_schema::Rule;

use super::pattern;
use crate::{Place, Sign};

/// A hit is within a scope if, for each key that is given, it fits one of that key's patterns
/// and none of its exceptions, which are the patterns that start with `!`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Scope {
    /// For [`Place::preset`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub presets: Option<Vec<String>>,
    /// For [`Place::types`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub types: Option<Vec<String>>,
    /// For [`Place::fields`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fields: Option<Vec<String>>,
    /// For [`Place::shape`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shapes: Option<Vec<String>>,
    /// For [`Place::message`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub messages: Option<Vec<String>>,
    /// For [`Place::signs`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub signs: Option<Vec<String>>,
    /// For [`Place::steps`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<Vec<String>>,
}

fn admits<T: ToString>(patterns: &Option<Vec<String>>, texts: &[T]) -> bool {
    let Some(patterns) = patterns else { return true };
    let texts: Vec<String> = texts.iter().map(T::to_string).collect();
    let fits = |pattern: &str| texts.iter().any(|text| pattern::matches(pattern, text));
    let mut exceptions = patterns.iter().filter_map(|pattern| pattern.strip_prefix('!'));
    patterns.iter().any(|pattern| !pattern.starts_with('!') && fits(pattern))
        && !exceptions.any(fits)
}

impl Scope {
    pub(crate) fn covers(&self, place: &Place) -> bool {
        self.admits_preset(place.preset.as_deref())
            && admits(&self.signs, &place.signs)
            && admits(&self.steps, &place.steps)
            && admits(&self.shapes, &[&place.shape])
            && admits(&self.messages, place.message.as_slice())
            && admits(&self.types, &place.types)
            && admits(&self.fields, &place.fields)
    }

    /// Whether a client that is set to `preset` can have a hit within the scope.
    #[doc(hidden)]
    pub fn admits_preset(&self, preset: Option<&str>) -> bool {
        admits(&self.presets, preset.as_slice())
    }

    /// Each key that is given, with its patterns.
    pub fn keys(&self) -> impl Iterator<Item = (&'static str, &[String])> {
        let all = [
            ("presets", &self.presets),
            ("types", &self.types),
            ("fields", &self.fields),
            ("shapes", &self.shapes),
            ("messages", &self.messages),
            ("signs", &self.signs),
            ("steps", &self.steps),
        ];
        all.into_iter().filter_map(|(key, patterns)| Some((key, patterns.as_deref()?)))
    }

    pub(crate) fn is_unlimited(&self) -> bool {
        self.keys().next().is_none()
    }

    /// Refuses what could never match, since that is a slip.
    pub(crate) fn check(&self) -> Result<(), String> {
        let admits_nothing = |patterns: &[String]| patterns.iter().all(|it| it.starts_with('!'));
        if let Some((key, _)) = self.keys().find(|(_, patterns)| admits_nothing(patterns)) {
            return Err(format!("its `{key}` admit nothing; leave the key out, or add \"*\""));
        }
        let signs = self.signs.iter().flatten().map(|name| name.trim_start_matches('!'));
        for name in signs.filter(|name| *name != "*" && Rule::from_name(name).is_none()) {
            let sign: Result<Sign, serde::de::value::Error> =
                Sign::deserialize(name.into_deserializer());
            sign.map_err(|error| format!("in `signs`: {error}, or the name of a rule"))?;
        }
        Ok(())
    }
}
