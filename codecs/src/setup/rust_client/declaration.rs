//! What the declaration of a Rust type says of its SSZ: its fields, and whether its calls are derived.

use std::fs;

use serde_json::Value;

use super::rustdoc::{Crates, Item};
use crate::CodecError;

/// Aliases of aliases end long before this.
const MAX_ALIASES: usize = 16;

/// A struct or an enum.
pub(crate) struct Declaration {
    pub item: Item,
    /// Those that are encoded, in order. Empty unless it is a struct with named fields.
    pub fields: Vec<Field>,
    /// Whether a macro wrote some of its SSZ calls from `fields`.
    pub is_derived: bool,
    pub has_ssz_calls: bool,
    /// Whether one of those looks like a decoder, or an encoder. Only the compiler knows for sure.
    pub decodes: bool,
    pub encodes: bool,
    /// Whether another crate can make one from `fields` alone.
    pub has_literal: bool,
}

pub(crate) struct Field {
    pub name: String,
    /// Whether another crate can reach it, and its type's encoding is the field's.
    pub is_plain: bool,
    /// Its type, and then those in that type's arguments.
    pub types: Vec<Item>,
}

/// An item's attributes, without their spaces.
fn attributes(item: &Item) -> impl Iterator<Item = String> {
    let all = item.json()["attrs"].as_array().into_iter().flatten();
    all.filter_map(|it| it.as_str().or(it["other"].as_str()))
        .map(|it| it.split_whitespace().collect())
}

fn has_attribute(item: &Item, name: &str, word: &str) -> bool {
    attributes(item).any(|it| it.starts_with(&format!("#[{name}(")) && it.contains(word))
}

/// The type and const parameters of a struct, an enum or an alias.
pub(crate) fn parameters(item: &Item) -> Vec<&Value> {
    let lists = ["struct", "enum", "type_alias"]
        .map(|kind| item.inner(kind)["generics"]["params"].as_array());
    lists.into_iter().flatten().flatten().map(|it| &it["kind"]).collect()
}

/// Those that have no default.
pub(crate) fn required_parameters(item: &Item) -> Vec<&Value> {
    let has_none =
        |it: &&Value| it["type"]["default"].is_null() && it["const"]["default"].is_null();
    parameters(item).into_iter().filter(has_none).collect()
}

fn types_in(holder: &Item, ty: &Value, found: &mut Vec<Item>) {
    let path = &ty["resolved_path"];
    if !path.is_null() {
        found.push(holder.with_id(&path["id"]));
    }
    for argument in path["args"]["angle_bracketed"]["args"].as_array().into_iter().flatten() {
        types_in(holder, &argument["type"], found);
    }
}

/// The place of a derived `impl` is the macro's name. That of any other starts with code.
fn is_derived(implementation: &Item) -> bool {
    let span = &implementation.json()["span"];
    let number = |end: &str, at: usize| span[end][at].as_u64().unwrap_or(1) as usize - 1;
    let source =
        fs::read_to_string(span["filename"].as_str().unwrap_or_default()).unwrap_or_default();
    let line = source.lines().nth(number("begin", 0)).unwrap_or_default();
    let text: String = line.chars().take(number("end", 1)).skip(number("begin", 1)).collect();
    number("begin", 0) == number("end", 0)
        && !text.is_empty()
        && text.chars().all(|c| c.is_alphanumeric() || "_:".contains(c))
}

impl Declaration {
    /// `None` for an alias of a type that is neither, such as an array.
    pub fn of(mut item: Item, crates: &Crates) -> Result<Option<Self>, CodecError> {
        for _ in 0..MAX_ALIASES {
            let alias = item.inner("type_alias");
            if alias.is_null() {
                return Ok(Some(Self::read(item)));
            }
            match crates.defined(&item.with_id(&alias["type"]["resolved_path"]["id"]))? {
                Some(aliased) => item = aliased,
                None => break,
            }
        }
        Ok(None)
    }

    pub fn read(item: Item) -> Self {
        let (mut has_ssz_calls, mut derives_coding, mut derives_root) = (false, false, false);
        let (mut decodes, mut encodes) = (false, false);
        for implementation in &item.implementations() {
            let inner = implementation.inner("impl");
            let name = item.with_id(&inner["trait"]["id"]).home().join("::").to_lowercase();
            if name.contains("ssz") || name.starts_with("tree_hash") {
                has_ssz_calls = true;
                encodes |= ["encode", "::serialize", "write"].iter().any(|end| name.ends_with(end));
                decodes |= ["decode", "deserialize", "read"].iter().any(|end| name.ends_with(end));
                let is_root = name.contains("hash") || name.contains("merkle");
                *(if is_root { &mut derives_root } else { &mut derives_coding }) |=
                    is_derived(implementation);
            }
        }
        let is_skipped = |field: &Item| {
            has_attribute(field, "ssz", "skip")
                || !derives_coding && has_attribute(field, "tree_hash", "skip")
        };
        let is_transparent = has_attribute(&item, "ssz", "transparent");
        let all = item.with_ids(&item.inner("struct")["kind"]["plain"]["fields"]);
        let fields =
            all.iter().filter(|field| !is_skipped(field) && !is_transparent).map(|field| {
                let mut types = Vec::new();
                types_in(field, field.inner("struct_field"), &mut types);
                let is_plain = field.is_public() && !has_attribute(field, "ssz", "with");
                Field { name: field.name().into(), is_plain, types }
            });
        let fields: Vec<_> = fields.collect();
        let is_exhaustive = !attributes(&item).any(|it| it.contains("non_exhaustive"));
        Self {
            is_derived: (derives_coding || derives_root) && !fields.is_empty(),
            has_literal: is_exhaustive
                && fields.iter().filter(|it| it.is_plain).count() == all.len().max(1),
            has_ssz_calls,
            decodes,
            encodes,
            fields,
            item,
        }
    }
}
