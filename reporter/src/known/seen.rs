//! What all the hits of an issue had in common, from which `known add` writes a scope.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use sszdiff_schema::Catalogue;

use super::numbers::{masking, with_shared_numbers, without_numbers};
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
    presets: Texts,
    bounds: Values<Bound>,
}

/// A limit or a width that a message stated, and where.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Bound {
    preset: Option<String>,
    field: Option<String>,
    /// A pattern that has the bound as its only numbers.
    message: String,
}

type Texts = Values<String>;

/// The distinct values of one key.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Values<T: Ord> {
    Only(BTreeSet<T>),
    /// A hit had none, or there were too many, so the key cannot tell this fault from another.
    Any,
}

impl<T: Ord> Default for Values<T> {
    fn default() -> Self {
        Self::Only(BTreeSet::new())
    }
}

impl Texts {
    fn of(text: Option<String>) -> Self {
        text.map_or(Self::Any, |text| Self::Only([as_pattern(&text)].into()))
    }
}

impl<T: Ord + Clone> Values<T> {
    fn join(&mut self, other: &Self) {
        if let (Self::Only(own), Self::Only(others)) = (&mut *self, other) {
            own.extend(others.iter().cloned());
            if own.len() <= MAX_TEXTS {
                return;
            }
        }
        *self = Self::Any;
    }

    fn listed(&self) -> Option<Vec<T>> {
        match self {
            Self::Only(texts) if !texts.is_empty() => Some(texts.iter().cloned().collect()),
            _ => None,
        }
    }
}

impl From<&Place> for Seen {
    fn from(place: &Place) -> Self {
        let field = place.fields.last().map(ToString::to_string);
        let bound = place.bound.clone().map(|message| Bound {
            preset: place.preset.clone(),
            field: field.clone(),
            message,
        });
        Self {
            presets: Texts::of(place.preset.clone()),
            bounds: Values::Only(bound.into_iter().collect()),
            fields: Texts::of(field),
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
        self.presets.join(&other.presets);
        self.bounds.join(&other.bounds);
    }

    /// The narrowest scopes that together hold every hit, and do not list what varied by chance.
    /// Each limit or width gets its own, so that one field's, or one preset's, excuses no other.
    pub(crate) fn scopes(&self, is_of_definition: bool) -> Vec<Scope> {
        let mut whole = self.scope();
        let bounds = self.bounds_by_field();
        // A library's bounds follow from its types, so they stay only while the shapes do.
        let has_exact_shapes = whole.shapes.is_none() || whole.shapes == self.shapes.listed();
        let Some(mut unbounded) = self.messages.listed() else { return vec![whole] };
        if is_of_definition {
            // The cause names the field, and the shape is only that of some type that holds it.
            whole = Scope { presets: whole.presets, messages: whole.messages, ..Scope::default() };
        } else if !has_exact_shapes {
            return vec![whole];
        }
        let mut fields_by_bound: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for Bound { preset, field, message } in &bounds {
            unbounded.retain(|other| *other != as_pattern(&without_numbers(message)));
            // A holder's message is often its field's, with more words in front.
            let inner = bounds.iter().filter(|other| {
                self.is_of_fields() && other.field == *field && message.ends_with(&other.message)
            });
            let innermost = inner.map(|other| &other.message).min_by_key(|it| it.len());
            let pattern = self.message_pattern(innermost.unwrap_or(message));
            fields_by_bound.entry((preset.clone(), pattern)).or_default().extend(field.clone());
        }
        let bounded = fields_by_bound.into_iter().map(|((preset, pattern), fields)| Scope {
            presets: preset.map(|preset| vec![preset]),
            fields: whole.fields.as_ref().map(|_| each_once(&fields, field_in_any_fork)),
            messages: Some(vec![pattern]),
            ..whole.clone()
        });
        let mut scopes: Vec<_> = bounded.collect();
        if !unbounded.is_empty() {
            scopes.push(Scope { messages: self.message_patterns(&unbounded), ..whole });
        }
        scopes
    }

    /// One scope for all the hits, in which every number of a message is widened.
    fn scope(&self) -> Scope {
        // A fault of a type shows in whichever fields have that type.
        let fields_matter = |fields: &Vec<String>| !self.has_blameless_field || fields.len() == 1;
        let fields = self.fields.listed().filter(fields_matter);
        Scope {
            presets: self.presets.listed(),
            types: None,
            fields: fields.map(|fields| each_once(&fields, field_in_any_fork)),
            // A fault of a field stays with it when a fork gives it another type.
            shapes: self.shapes.listed().filter(|_| !self.is_of_fields()).map(generalised_shapes),
            messages: self.messages.listed().and_then(|messages| self.message_patterns(&messages)),
            signs: self.signs.listed(),
            steps: self.steps.listed(),
        }
    }

    /// Whether every hit put the blame on its field.
    fn is_of_fields(&self) -> bool {
        !self.has_blameless_field && self.fields.listed().is_some()
    }

    /// Fits the message in every fork and, for a field, behind the words that its holders add.
    fn message_pattern(&self, message: &str) -> String {
        let pattern = without_exception(masking(message, |_, word| is_fork(word)));
        if self.is_of_fields() && !pattern.starts_with('*') {
            format!("*{pattern}")
        } else {
            pattern
        }
    }

    fn message_patterns(&self, messages: &[String]) -> Option<Vec<String>> {
        let patterns = each_once(messages, |message| self.message_pattern(message));
        (patterns.len() <= 4 * MAX_LISTED).then_some(patterns)
    }

    /// A field has one bound on one preset. So a number that takes many values there is the input's.
    fn bounds_by_field(&self) -> Vec<Bound> {
        let mut alike: BTreeMap<_, Vec<Bound>> = BTreeMap::new();
        for bound in self.bounds.listed().unwrap_or_default() {
            let key = Bound { message: without_numbers(&bound.message), ..bound.clone() };
            alike.entry(key).or_default().push(bound);
        }
        for (key, bounds) in alike.iter_mut().filter(|(_, bounds)| bounds.len() > MAX_LISTED) {
            let messages: Vec<_> = bounds.iter().map(|bound| &*bound.message).collect();
            *bounds = vec![Bound { message: with_shared_numbers(&messages), ..key.clone() }];
        }
        alike.into_values().flatten().collect()
    }
}

fn as_pattern(text: &str) -> String {
    without_exception(match text.char_indices().nth(MAX_TEXT_CHARS) {
        Some((cut, _)) => format!("{}*", &text[..cut]),
        None => text.into(),
    })
}

/// A library's message is no exception to a scope, whatever it starts with.
fn without_exception(text: String) -> String {
    text.strip_prefix('!').map_or(text.clone(), |rest| format!("*{rest}"))
}

fn is_fork(word: &str) -> bool {
    Catalogue::forks().any(|fork| fork.eq_ignore_ascii_case(word))
}

fn field_in_any_fork(field: &str) -> String {
    masking(field, |before, word| before.is_empty() && is_fork(word))
}

fn each_once(texts: &[String], widen: impl Fn(&str) -> String) -> Vec<String> {
    Vec::from_iter(BTreeSet::from_iter(texts.iter().map(|text| widen(text))))
}

/// The shapes themselves if they are few; else without their numbers; else their constructors.
fn generalised_shapes(mut shapes: Vec<String>) -> Vec<String> {
    let constructor = |shape: &str| match shape.split_once('[') {
        Some((name, _)) => format!("{name}[*"),
        None => shape.into(),
    };
    for widen in [without_numbers, constructor] {
        if shapes.len() > MAX_LISTED {
            shapes = each_once(&shapes, widen);
        }
    }
    shapes
}
