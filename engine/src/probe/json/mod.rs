//! The spec's canonical JSON, written and read by a library.

mod flaw;

use flaw::Flaw;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};
use sszdiff_reference::View;
use sszdiff_schema::{Field, Kind, Type};

use super::walk::{draw_part, holds_bytes};

const TRIES_FOR_A_FLAW: usize = 24;

/// Generated types have numbered fields, so that no name from a schema reaches a program.
#[derive(Clone, Copy)]
enum Names {
    OfSchema,
    Numbered,
}

/// What is wrong with a request's JSON. The texts follow from this and the value.
#[derive(Serialize, Deserialize)]
struct Damage {
    flaw: Flaw,
    at: Vec<usize>,
}

fn numbered(index: usize) -> String {
    format!("f{index}")
}

/// Gives each field in the JSON of a `ty` its number in place of its name. What has a flaw stays as it is.
fn number_fields(json: &mut Json, ty: &Type) {
    match (json, ty.kind()) {
        (Json::Object(members), Kind::Container(container)) => {
            let mut named = std::mem::take(members);
            for (index, field) in container.fields.iter().enumerate() {
                if let Some(member) = named.get_mut(&field.name) {
                    number_fields(member, &field.ty);
                    members.insert(numbered(index), member.take());
                }
            }
        }
        (Json::Object(members), Kind::Union(union)) => {
            let selector = members["selector"].as_str().and_then(|digits| digits.parse().ok());
            if let Some(option) = selector.and_then(|it| union.option(it)).flatten() {
                number_fields(&mut members["data"], option);
            }
        }
        (Json::Array(items), Kind::Vector { element, .. } | Kind::List { element, .. }) => {
            items.iter_mut().for_each(|item| number_fields(item, element));
        }
        _ => {}
    }
}

/// The JSON of part `index`, in a value's canonical JSON.
fn member(json: &mut Json, index: usize) -> Option<&mut Json> {
    match json {
        Json::Array(items) => items.get_mut(index),
        Json::Object(members) => members.values_mut().nth(index),
        _ => None,
    }
}

/// Puts the flaw into the canonical JSON of `view`. `None` if it does not fit.
fn spoil(mut json: &mut Json, view: View, damage: &Damage) -> Option<()> {
    let part = view.get(&damage.at)?;
    for (depth, index) in damage.at.iter().enumerate() {
        let holder = view.descend(&damage.at[..depth]).ty().kind();
        if damage.flaw == Flaw::Missing && depth + 1 == damage.at.len() {
            let members = json.as_object_mut().filter(|_| matches!(holder, Kind::Container(_)))?;
            let key = members.keys().nth(*index)?.clone();
            members.shift_remove(&key);
            return Some(());
        }
        // A union's payload follows its selector.
        json = member(json, index + usize::from(matches!(holder, Kind::Union(_))))?;
    }
    *json = damage.flaw.applied(part, json)?;
    Some(())
}

fn damage_in(request: &Json) -> Option<Damage> {
    request.get("flaw")?;
    Damage::deserialize(request).ok()
}

/// Three in four requests have a flaw. It is drawn before its place, or a rare one would hardly ever be.
pub(super) fn draw(view: View, rng: &mut impl Rng) -> Option<Json> {
    if rng.random_ratio(1, 4) {
        return Some(json!({}));
    }
    let mut flaw = *Flaw::ALL.choose(rng)?;
    for attempt in 1..=TRIES_FOR_A_FLAW {
        let at = draw_part(view, rng);
        let part = view.descend(&at);
        let fits = match (flaw, at.split_last()) {
            (Flaw::Missing, Some((_, holder))) => {
                matches!(view.descend(holder).ty().kind(), Kind::Container(_))
            }
            _ => flaw.applied(part, &part.to_json()).is_some(),
        };
        if fits {
            return Some(json!(Damage { flaw, at }));
        }
        if attempt % 4 == 0 {
            flaw = *Flaw::ALL.choose(rng)?;
        }
    }
    Some(json!({}))
}

/// The request with its texts written for `view`. `None` if its flaw does not fit.
pub(super) fn with_texts(view: View, request: &Json) -> Option<Json> {
    let damage = damage_in(request);
    let mut complete = damage.as_ref().map_or(json!({}), |damage| json!(damage));
    let mut json = view.to_json();
    if let Some(damage) = &damage {
        spoil(&mut json, view, damage)?;
    }
    complete["json"] = serde_json::to_string(&json).ok()?.into();
    number_fields(&mut json, view.ty());
    complete["numbered"] = serde_json::to_string(&json).ok()?.into();
    Some(complete)
}

/// The rule that the request's JSON breaks, and the steps to the part that does.
pub(super) fn broken_rule(request: &Json) -> Option<(&'static str, Vec<usize>)> {
    damage_in(request).map(|damage| (damage.flaw.rule(), damage.at))
}

pub(super) fn within_part(request: &Json, index: usize) -> Option<Json> {
    let Some(Damage { flaw, at }) = damage_in(request) else { return Some(json!({})) };
    Some(json!(Damage { flaw, at: at.strip_prefix(&[index])?.into() }))
}

pub(super) fn for_only_field(request: &Json) -> Json {
    let Some(Damage { flaw, at }) = damage_in(request) else { return json!({}) };
    json!(Damage { flaw, at: [vec![0], at].concat() })
}

/// The steps to each part that a library's text has otherwise than the spec. The order of members,
/// further members and the case of hex digits are no difference. In a sequence, only the first
/// element that differs is looked into.
pub(crate) fn differences(view: View, text: &[u8]) -> Vec<Vec<usize>> {
    let Ok(json) = serde_json::from_slice(text) else { return vec![Vec::new()] };
    let by_name = differences_from(view, &json, Names::OfSchema);
    if by_name.is_empty() {
        return by_name;
    }
    // A schema may itself have fields named `f1` and `f0`, so the keys do not show the kind of name.
    let by_number = differences_from(view, &json, Names::Numbered);
    let depth = |places: &[Vec<usize>]| places.iter().map(Vec::len).min().unwrap_or(usize::MAX);
    if depth(&by_number) > depth(&by_name) { by_number } else { by_name }
}

fn differences_from(view: View, json: &Json, names: Names) -> Vec<Vec<usize>> {
    let members: Option<Vec<&Json>> = match view.ty().kind() {
        Kind::Container(container) => {
            let member = |(index, field): (usize, &Field)| match names {
                Names::OfSchema => json.get(&field.name),
                Names::Numbered => json.get(numbered(index)),
            };
            container.fields.iter().enumerate().map(member).collect()
        }
        Kind::Union(_) => {
            let has_payload = view.part_count() == 1;
            let is_alike = json["selector"] == view.bytes()[0].to_string().as_str()
                && json["data"].is_null() != has_payload;
            is_alike.then(|| vec![&json["data"]])
        }
        Kind::Vector { .. } | Kind::List { .. } if !holds_bytes(view.ty()) => {
            json.as_array().filter(|items| items.len() == view.count()).map(Vec::from_iter)
        }
        _ => {
            let is_alike = match (view.to_json(), json) {
                (Json::String(right), Json::String(text)) => right.eq_ignore_ascii_case(text),
                (right, _) => right == *json,
            };
            return if is_alike { Vec::new() } else { vec![Vec::new()] };
        }
    };
    let Some(members) = members else { return vec![Vec::new()] };
    let mut places = Vec::new();
    for (index, (part, member)) in view.parts().zip(members).enumerate() {
        let inner = differences_from(part, member, names);
        places.extend(inner.into_iter().map(|steps| [vec![index], steps].concat()));
        if !places.is_empty() && !matches!(view.ty().kind(), Kind::Container(_)) {
            break;
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use sszdiff_corpus_generator::{fill, input_rng};
    use sszdiff_reference::Value;
    use sszdiff_schema::{Catalogue, Preset};

    use super::*;

    #[test]
    fn the_reference_refuses_exactly_the_texts_with_a_flaw() {
        let mut drawn = Vec::new();
        for named in Catalogue::new(Preset::mainnet()).select("shape.*").unwrap() {
            for seed in 0..20 {
                let rng = &mut input_rng(seed, 0);
                let mut bytes = Vec::new();
                fill(&named.ty, rng, 100, &mut bytes);
                let view = View::new(&named.ty, &bytes).unwrap();
                let request = with_texts(view, &draw(view, rng).unwrap()).unwrap();
                let text = request["json"].as_str().unwrap();
                let read = Value::from_json(&named.ty, &serde_json::from_str(text).unwrap());
                let flaw = damage_in(&request).map(|damage| damage.flaw);
                assert_eq!(read.is_ok(), flaw.is_none(), "{} {request}", named.name);
                let numbered = request["numbered"].as_str().unwrap();
                for text in [text, numbered] {
                    assert_eq!(differences(view, text.as_bytes()).is_empty(), flaw.is_none());
                }
                drawn.extend(flaw);
            }
        }
        assert!(Flaw::ALL.iter().all(|flaw| drawn.contains(flaw)));
    }

    #[test]
    fn values_are_compared_and_not_text() {
        let ty = Catalogue::new(Preset::mainnet()).resolve("phase0.Fork").unwrap().ty;
        let view = View::new(&ty, &[0xab, 0, 0, 0, 0, 0, 0, 0, 7, 0, 0, 0, 0, 0, 0, 0]).unwrap();
        let text = r#"{"epoch": "7", "more": 1, "current_version": "0x00000000", "previous_version": "0xAB000000"}"#;
        assert!(differences(view, text.as_bytes()).is_empty());
        let text = text.replace("\"7\"", "7");
        assert_eq!(differences(view, text.as_bytes()), [[2]]);
        assert_eq!(differences(view, text.replace("AB", "AC").as_bytes()), [[0], [2]]);
    }

    #[test]
    fn fields_that_are_named_as_each_others_numbers_are_no_difference() {
        let schema = "class Subject(Container):\n    f1: Uint8\n    f0: Uint8\n";
        let ty = Catalogue::subject_of("swapped.py", schema).unwrap();
        let view = View::new(&ty, &[1, 2]).unwrap();
        let texts = with_texts(view, &json!({})).unwrap();
        assert_eq!(texts["numbered"], r#"{"f0":"1","f1":"2"}"#);
        for key in ["json", "numbered"] {
            assert!(differences(view, texts[key].as_str().unwrap().as_bytes()).is_empty());
        }
    }
}
