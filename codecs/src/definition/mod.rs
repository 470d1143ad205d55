//! Where a client's definition of a type differs from the spec's. `docs/protocol.md` gives the form
//! of a definition. Whatever it leaves out is not compared.

mod align;
mod drafts;
mod field_names;
#[cfg(test)]
mod tests;

pub(crate) use align::{align, without_casing};
pub(crate) use drafts::Drafts;
pub(crate) use field_names::FieldNames;
use serde_json::Value;
use sszdiff_schema::{Container, Kind, Type};

use crate::client::split_name;

const MAX_NAME_CHARS: usize = 64;

/// One way in which a client's definition departs from the spec's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The innermost container around it, with its catalogue prefix. Empty if there is none.
    pub container: String,
    /// The field's path in that container, as in `transactions[]`. Empty for the whole container.
    pub field: String,
    /// The same from the type that was bound.
    pub path: String,
    /// What is wrong, in words that hold for every type with this container.
    pub cause: String,
    /// What each side has.
    pub detail: String,
    /// The fields that lead to the outermost list whose elements have the difference. A value in
    /// which that list is empty is not affected. `None` if every value is.
    pub behind_list: Option<Vec<usize>>,
    /// Whether it is one of the many by which a whole fork differs.
    #[doc(hidden)]
    pub is_of_another_draft: bool,
}

/// What comes of holding a definition against the spec's.
#[derive(Default)]
pub(crate) struct Comparison {
    pub differences: Vec<Difference>,
    /// Each `Container.field` that no name matches, with the client's field at its position.
    pub paired_by_position: Vec<(String, String)>,
}

pub(crate) fn compared(ty: &Type, definition: &Value, names: &FieldNames) -> Comparison {
    let mut found = Comparison::default();
    let top = Place { fields: Some(Vec::new()), ..Place::default() };
    compare(ty, definition, &top, names, &mut found);
    found
}

#[cfg(test)]
pub(crate) fn differences(ty: &Type, definition: &Value) -> Vec<Difference> {
    compared(ty, definition, &FieldNames::default()).differences
}

#[derive(Clone, Default)]
struct Place {
    container: String,
    field: String,
    path: String,
    /// The indices that lead here, while only containers do.
    fields: Option<Vec<usize>>,
    behind_list: Option<Vec<usize>>,
}

impl Place {
    fn of_container(&self, container: &Container) -> Self {
        Self { container: container.name.clone(), field: String::new(), ..self.clone() }
    }

    fn of_field(&self, index: usize, name: &str) -> Self {
        let path = format!("{}.{name}", self.path).trim_start_matches('.').into();
        let fields = self.fields.as_ref().map(|fields| [fields, &[index][..]].concat());
        Self { field: name.into(), path, fields, ..self.clone() }
    }

    fn of_element(&self, is_list: bool) -> Self {
        Self {
            container: self.container.clone(),
            field: format!("{}[]", self.field),
            path: format!("{}[]", self.path),
            fields: None,
            behind_list: self.behind_list.clone().or(self.fields.clone().filter(|_| is_list)),
        }
    }

    fn difference(&self, what: &str, detail: String) -> Difference {
        let bare = self.container.rsplit('.').next().unwrap_or_default();
        let subject = match (bare, &*self.field) {
            ("", "") => "the type".into(),
            (name, "") | ("", name) => name.into(),
            (container, field) => format!("{container}.{field}"),
        };
        Difference {
            container: self.container.clone(),
            field: self.field.clone(),
            path: self.path.clone(),
            cause: format!("{subject} {what}"),
            detail: format!("{subject} {detail}"),
            behind_list: self.behind_list.clone(),
            is_of_another_draft: false,
        }
    }
}

/// The protocol's name for the kind, where a byte is an integer, and whether it is progressive.
fn kind_of(ty: &Type) -> (&'static str, bool) {
    match ty.kind() {
        Kind::Boolean => ("boolean", false),
        Kind::Byte | Kind::Uint { .. } => ("uint", false),
        Kind::Vector { .. } => ("vector", false),
        Kind::List { limit, .. } => ("list", limit.is_none()),
        Kind::BitVector { .. } => ("bitvector", false),
        Kind::BitList { limit } => ("bitlist", limit.is_none()),
        Kind::Container(container) => ("container", container.active_fields.is_some()),
        Kind::Union(_) => ("union", false),
    }
}

/// A container of one fixed-size container has that one's encodings and roots, so a client may
/// use the inner one for both.
fn stands_for<'a>(ty: &'a Type, definition: &Value) -> &'a Type {
    let has_several = definition["fields"].as_array().is_some_and(|fields| fields.len() > 1);
    if has_several
        && ty.fixed_size().is_some()
        && let Kind::Container(Container { fields, active_fields: None, .. }) = ty.kind()
        && let [only] = &fields[..]
        && let Kind::Container(_) = only.ty.kind()
    {
        return &only.ty;
    }
    ty
}

fn compare(ty: &Type, definition: &Value, at: &Place, names: &FieldNames, found: &mut Comparison) {
    let ty = stands_for(ty, definition);
    let (kind, is_progressive) = kind_of(ty);
    let own_kind =
        definition["kind"].as_str().map_or(kind, |it| if it == "byte" { "uint" } else { it });
    let is_own_progressive = definition["progressive"].as_bool().unwrap_or(is_progressive);
    let at = &match ty.kind() {
        Kind::Container(container) if own_kind == kind => at.of_container(container),
        _ => at.clone(),
    };
    if (own_kind, is_own_progressive) != (kind, is_progressive) {
        let word = |is_progressive| if is_progressive { "progressive " } else { "" };
        let own = word(is_own_progressive);
        let spec = word(is_progressive);
        let detail = format!("is a {own}{own_kind}, where the spec has a {spec}{kind}");
        return found.differences.push(at.difference("is of another kind", detail));
    }
    let before = found.differences.len();
    found.differences.extend(other_bound(ty, definition, at));
    match ty.kind() {
        Kind::Container(container) => compare_fields(container, definition, at, names, found),
        Kind::Vector { element, .. } | Kind::List { element, .. } => {
            compare(element, &definition["element"], &at.of_element(kind == "list"), names, found)
        }
        _ => {}
    }
    // A part that differs changes the size of all that hold it.
    if found.differences.len() == before {
        found.differences.extend(other_size(ty, definition, at));
    }
}

/// A bound that a client adds to a progressive list changes no root, and is left to the sweep.
fn other_bound(ty: &Type, definition: &Value, at: &Place) -> Option<Difference> {
    let (key, bound) = match ty.kind() {
        Kind::Vector { length, .. } | Kind::BitVector { length } => ("length", *length as u64),
        Kind::List { limit, .. } | Kind::BitList { limit } => ("limit", (*limit)?),
        _ => return None,
    };
    let own = definition[key].as_u64().or_else(|| definition[key].as_str()?.parse().ok())?;
    let detail = format!("has a {key} of {own}, where the spec has {bound}");
    (own != bound).then(|| at.difference(&format!("has another {key}"), detail))
}

fn other_size(ty: &Type, definition: &Value, at: &Place) -> Option<Difference> {
    let own = definition.get("size")?.as_u64();
    let spec = ty.fixed_size().map(|size| size as u64);
    let words =
        |size: Option<u64>| size.map_or("a variable size".into(), |it| format!("{it} bytes"));
    let detail = format!("has {}, where the spec has {}", words(own), words(spec));
    (own != spec).then(|| at.difference("has another width", detail))
}

fn compare_fields(
    container: &Container,
    definition: &Value,
    at: &Place,
    renamed: &FieldNames,
    found: &mut Comparison,
) {
    let Some(own) = definition["fields"].as_array() else { return };
    let names: Vec<_> =
        own.iter().map(|field| field["name"].as_str().unwrap_or_default()).collect();
    let spec_names: Vec<_> = container.fields.iter().map(|field| &*field.name).collect();
    let sought = spec_names.iter().map(|it| renamed.own_name(&container.name, it).unwrap_or(it));
    let sought: Vec<_> = sought.collect();
    let positions = align(&sought, &names);
    let before = found.differences.len();
    for (index, (field, position)) in container.fields.iter().zip(&positions).enumerate() {
        let at = at.of_field(index, &field.name);
        if let Some(own) = position.map(|it| names[it])
            && without_casing(own) != without_casing(sought[index])
        {
            let key = format!("{}.{}", split_name(&container.name).1, field.name);
            found.paired_by_position.push((key, own.into()));
        }
        match position {
            Some(position) => compare(&field.ty, &own[*position]["type"], &at, renamed, found),
            None => found.differences.push(at.difference("is missing", "is missing".into())),
        }
    }
    for (position, name) in names.iter().enumerate() {
        if !positions.contains(&Some(position)) {
            let name: String =
                name.chars().filter(|c| !c.is_control()).take(MAX_NAME_CHARS).collect();
            let extra = "is not in the spec";
            found.differences.push(at.of_field(position, &name).difference(extra, extra.into()));
        }
    }
    if definition["ordered"] != false {
        found.differences.extend(first_out_of_order(&spec_names, &positions, at));
    }
    let own_active = serde_json::from_value::<Vec<bool>>(definition["active_fields"].clone()).ok();
    if found.differences.len() == before
        && own_active.is_some_and(|own| Some(own) != container.active_fields)
    {
        let what = "has other active fields";
        found.differences.push(at.difference(what, what.into()));
    }
}

/// One misplaced field displaces others, so only the first is named.
fn first_out_of_order(
    names: &[&str],
    positions: &[Option<usize>],
    at: &Place,
) -> Option<Difference> {
    let present = positions.iter().enumerate();
    let present: Vec<_> = present.filter_map(|(index, own)| Some(((*own)?, index))).collect();
    let mut in_own_order = present.clone();
    in_own_order.sort_unstable();
    let ((_, due), (_, early)) = present.into_iter().zip(in_own_order).find(|(a, b)| a != b)?;
    let detail = format!("comes after {}, where the spec has it before", names[early]);
    Some(at.of_field(due, names[due]).difference("is out of order", detail))
}
