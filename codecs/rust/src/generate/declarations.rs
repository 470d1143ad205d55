//! Types as each library's users would write them. This part depends on the library alone.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use sszdiff_schema::{Container, Kind, Structure, Type, Union};

use super::json::{JsonForm, is_byte_array};
use crate::description::TypeSpellings;
use crate::libraries::Library;

/// A growing piece of Rust source that declares SSZ types for one library.
pub struct Declarations {
    library: Library,
    source: String,
    names: HashMap<Structure, Option<String>>,
    declared: Vec<(Type, String)>,
    /// Serde's derives take long to compile, so only these types get them.
    wanted_in_json: HashSet<Structure>,
}

/// Whether a union is what Rust's `Option` encodes as.
fn is_option(union: &Union) -> bool {
    matches!(union.options[..], [(0, None), (1, _)])
}

impl Declarations {
    /// With no type yet.
    pub fn new(library: Library) -> Self {
        Self {
            library,
            source: library.description().types.imports.into(),
            names: HashMap::new(),
            declared: Vec::new(),
            wanted_in_json: HashSet::new(),
        }
    }

    /// These types and their parts are to be declared with their serde forms, where they have any.
    #[doc(hidden)]
    pub fn with_json(mut self, types: &[Type]) -> Self {
        let with_parts = types.iter().flat_map(Type::with_parts);
        self.wanted_in_json = with_parts.map(|ty| ty.structure()).collect();
        self
    }

    /// The paths of the functions that serialize and deserialize `ty`.
    #[doc(hidden)]
    pub fn json_functions(&self, ty: &Type) -> Option<[String; 2]> {
        self.json_form(ty).map(JsonForm::functions)
    }

    fn json_form(&self, ty: &Type) -> Option<JsonForm> {
        self.wanted_in_json
            .contains(&ty.structure())
            .then(|| JsonForm::of(self.spellings().serde, ty))?
    }

    #[doc(hidden)]
    pub fn library(&self) -> Library {
        self.library
    }

    /// Whether `ty` is declared as an array of bytes, and not as the library's own vector.
    #[doc(hidden)]
    pub fn is_array(&self, ty: &Type) -> bool {
        self.spellings().byte_array.is_some() && is_byte_array(ty)
    }

    /// Whether `ty` is declared as Rust's `Option`.
    #[doc(hidden)]
    pub fn is_option(&self, ty: &Type) -> bool {
        self.spellings().has_option && matches!(ty.kind(), Kind::Union(union) if is_option(union))
    }

    pub(super) fn spellings(&self) -> &'static TypeSpellings {
        &self.library.description().types
    }

    pub(super) fn has_root(&self, ty: &Type) -> bool {
        self.spellings().hashes_option || !ty.with_parts().iter().any(|part| self.is_option(part))
    }

    /// All that has been declared so far.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// Each type with its Rust name, parts before wholes.
    pub fn declared(&self) -> &[(Type, String)] {
        &self.declared
    }

    /// The Rust name of `ty`, or `None` if the library cannot express it.
    pub fn declare(&mut self, ty: &Type) -> Option<String> {
        if let Some(known) = self.names.get(&ty.structure()) {
            return known.clone();
        }
        // All parts are declared even if one fails, so that the others can still be tested alone.
        let parts: Vec<_> = ty.kind().parts().map(|part| self.declare(part)).collect();
        let name = format!("T{}", self.declared.len());
        let item = parts
            .into_iter()
            .collect::<Option<Vec<_>>>()
            .and_then(|parts| self.item(ty, &name, &parts));
        let name = item.map(|item| {
            let _ = writeln!(self.source, "{item}");
            self.declared.push((ty.clone(), name.clone()));
            name
        });
        self.names.insert(ty.structure(), name.clone());
        name
    }

    fn item(&self, ty: &Type, name: &str, parts: &[String]) -> Option<String> {
        match ty.kind() {
            Kind::Container(container) => self.container(ty, container, name, parts),
            Kind::Union(union) if !self.is_option(ty) => self.union(ty, union, name, parts),
            _ => Some(format!(
                "pub type {name} = {};",
                self.alias(ty, parts.first().map_or("", String::as_str))?
            )),
        }
    }

    fn alias(&self, ty: &Type, part: &str) -> Option<String> {
        let spellings = self.spellings();
        let TypeSpellings { vector, list, bitvector, bitlist, progressive, .. } = spellings;
        let number = |value: u64| {
            if spellings.has_type_numbers { type_number(value) } else { value.to_string() }
        };
        Some(match ty.kind() {
            Kind::Boolean => "bool".into(),
            Kind::Uint { bytes: 16 } => spellings.uint128.into(),
            Kind::Uint { bytes: 32 } => spellings.uint256.into(),
            Kind::Byte | Kind::Uint { .. } => format!("u{}", ty.min_size() * 8),
            Kind::Vector { length, .. } if self.is_array(ty) => spellings.byte_array?(*length),
            Kind::Vector { length, .. } => format!("{vector}<{part}, {}>", number(*length as u64)),
            Kind::List { limit: Some(limit), .. } => format!("{list}<{part}, {}>", number(*limit)),
            Kind::BitVector { length } => format!("{bitvector}<{}>", number(*length as u64)),
            Kind::BitList { limit: Some(limit) } => format!("{bitlist}<{}>", number(*limit)),
            Kind::List { .. } => format!("{}<{part}>", progressive.as_ref()?.list),
            Kind::BitList { .. } => progressive.as_ref()?.bitlist.into(),
            Kind::Union(_) => format!("Option<{part}>"),
            Kind::Container(_) => return None,
        })
    }

    fn derives(&self, ty: &Type) -> String {
        let TypeSpellings { derives, root_derive, .. } = self.spellings();
        format!("{derives}{}", if self.has_root(ty) { root_derive } else { "" })
    }

    fn container(
        &self,
        ty: &Type,
        container: &Container,
        name: &str,
        parts: &[String],
    ) -> Option<String> {
        let attribute = match &container.active_fields {
            None => self.spellings().container_attribute.into(),
            Some(active) => {
                let bits: Vec<u8> = active.iter().map(|bit| u8::from(*bit)).collect();
                (self.spellings().progressive.as_ref()?.container_attribute)(&bits)
            }
        };
        let has_json = self.json_form(ty).is_some();
        let mut fields = String::new();
        for (index, (field, part)) in container.fields.iter().zip(parts).enumerate() {
            if has_json && let Some(JsonForm::With(module)) = self.json_form(&field.ty) {
                let _ = writeln!(fields, "    #[serde(with = \"{module}\")]");
            }
            let _ = writeln!(fields, "    f{index}: {part},");
        }
        let serde = if has_json { ", serde::Serialize, serde::Deserialize" } else { "" };
        Some(format!(
            "#[derive({}{serde})]\n{attribute}pub struct {name} {{\n{fields}}}",
            self.derives(ty)
        ))
    }

    fn union(&self, ty: &Type, union: &Union, name: &str, parts: &[String]) -> Option<String> {
        let has_none = union.options[0].1.is_none();
        let spellings = self.spellings().union.as_ref()?;
        if union.compatible || union.options.len() > 127 || has_none && !spellings.takes_none {
            return None;
        }
        let attribute = spellings.attribute;
        let root_attribute = if self.has_root(ty) { spellings.root_attribute } else { "" };
        let mut after = String::new();
        if spellings.needs_default {
            let first = if has_none { "None" } else { "V0(Default::default())" };
            after =
                format!("\nimpl Default for {name} {{ fn default() -> Self {{ Self::{first} }} }}");
        }
        let variants = parts
            .iter()
            .zip(usize::from(has_none)..)
            .map(|(part, selector)| format!("    V{selector}({part}),\n"));
        let variants: String =
            has_none.then(|| "    None,\n".to_string()).into_iter().chain(variants).collect();
        Some(format!(
            "#[derive({})]\n{attribute}{root_attribute}pub enum {name} {{\n{variants}}}{after}",
            self.derives(ty)
        ))
    }
}

/// A number as `typenum` spells it. Its ready-made constants cover only some.
fn type_number(value: u64) -> String {
    match value {
        0 => "UTerm".into(),
        _ if value <= 1024 || value.is_power_of_two() => format!("ssz_types::typenum::U{value}"),
        _ => format!("UInt<{}, B{}>", type_number(value / 2), value % 2),
    }
}
