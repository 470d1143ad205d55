//! What all the hits of an issue had in common, from which `known add` writes a scope.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::pattern::without_numbers;
use crate::{Place, Scope};

/// A client's one habit can show in a hundred fields of each of eight forks.
const MAX_TEXTS: usize = 1024;
/// A container's shape can run to kilobytes, and its start tells it from others.
const MAX_TEXT_CHARS: usize = 120;
/// With more shapes or messages than this, what they share says more than a list of them.
const MAX_LISTED: usize = 3;

/// The places of an issue's hits. Joining them gives the same result in any order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Seen {
    fields: Texts,
    /// Whether some hit did not put the blame on its field.
    has_blameless_field: bool,
    shapes: Texts,
    messages: Texts,
    signs: Texts,
    steps: Texts,
}

/// The distinct values of one key.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Texts {
    Only(BTreeSet<String>),
    /// A hit had none, or there were too many, so the key cannot tell this fault from another.
    Any,
}

impl Default for Texts {
    fn default() -> Self {
        Self::Only(BTreeSet::new())
    }
}

impl Texts {
    fn of(text: Option<String>) -> Self {
        let Some(mut text) = text else { return Self::Any };
        if let Some((cut, _)) = text.char_indices().nth(MAX_TEXT_CHARS) {
            text.replace_range(cut.., "*");
        }
        // A library's message is no exception to a scope, whatever it starts with.
        if text.starts_with('!') {
            text.replace_range(..1, "*");
        }
        Self::Only([text].into())
    }

    fn join(&mut self, other: &Self) {
        if let (Self::Only(own), Self::Only(others)) = (&mut *self, other) {
            own.extend(others.iter().cloned());
            if own.len() <= MAX_TEXTS {
                return;
            }
        }
        *self = Self::Any;
    }

    fn listed(&self) -> Option<Vec<String>> {
        match self {
            Self::Only(texts) if !texts.is_empty() => Some(texts.iter().cloned().collect()),
            _ => None,
        }
    }
}

impl From<&Place> for Seen {
    fn from(place: &Place) -> Self {
        Self {
            fields: Texts::of(place.fields.last().map(ToString::to_string)),
            has_blameless_field: !place.blames_field,
            shapes: Texts::of(Some(place.shape.clone()).filter(|shape| !shape.is_empty())),
            messages: Texts::of(place.message.as_deref().map(without_numbers)),
            signs: Texts::of(place.signs.first().cloned()),
            steps: Texts::of(place.steps.first().map(|step| without_numbers(step))),
        }
    }
}

impl Seen {
    /// Adds the hits of `other`.
    pub fn join(&mut self, other: &Self) {
        self.fields.join(&other.fields);
        self.has_blameless_field |= other.has_blameless_field;
        self.shapes.join(&other.shapes);
        self.messages.join(&other.messages);
        self.signs.join(&other.signs);
        self.steps.join(&other.steps);
    }

    /// The narrowest scope that holds every hit, and does not list what varied by chance.
    pub(crate) fn scope(&self) -> Scope {
        // A fault of a type shows in whichever fields have that type.
        let fields_matter = |fields: &Vec<String>| !self.has_blameless_field || fields.len() == 1;
        Scope {
            types: None,
            fields: self.fields.listed().filter(fields_matter),
            shapes: self.shapes.listed().map(generalised_shapes),
            messages: self.messages.listed().filter(|messages| messages.len() <= 4 * MAX_LISTED),
            signs: self.signs.listed(),
            steps: self.steps.listed(),
        }
    }
}

/// The shapes themselves if they are few; else without their numbers; else their constructors.
fn generalised_shapes(mut shapes: Vec<String>) -> Vec<String> {
    let constructor = |shape: &str| match shape.split_once('[') {
        Some((name, _)) => format!("{name}[*"),
        None => shape.into(),
    };
    for widen in [without_numbers, constructor] {
        if shapes.len() > MAX_LISTED {
            let widened: BTreeSet<String> = shapes.iter().map(|shape| widen(shape)).collect();
            shapes = widened.into_iter().collect();
        }
    }
    shapes
}
