//! Types as each library's users would write them. This part depends on the library alone.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use sszdiff_schema::{Container, Kind, Structure, Type, Union};

use super::Library::{self, EthereumSsz, LibSsz, Milhouse, SszRs};
use super::json::Form;

/// Byte vectors that clients hold as arrays: versions, addresses, roots, keys and signatures.
const ARRAY_LENGTHS: [usize; 5] = [4, 20, 32, 48, 96];

pub struct Declarations {
    library: Library,
    source: String,
    names: HashMap<Structure, Option<String>>,
    declared: Vec<(Type, String)>,
    /// Serde's derives take long to compile, so only these types get them.
    wanted_in_json: HashSet<Structure>,
}

pub(super) fn is_byte_array(ty: &Type) -> bool {
    matches!(ty.kind(), Kind::Vector { element, length }
        if matches!(element.kind(), Kind::Byte) && ARRAY_LENGTHS.contains(length))
}

/// Whether a union is what Rust's `Option` encodes as.
pub(super) fn is_option(union: &Union) -> bool {
    matches!(union.options[..], [(0, None), (1, _)])
}

impl Declarations {
    pub fn new(library: Library) -> Self {
        let source = match library {
            EthereumSsz | Milhouse => "use ssz_types::typenum::{B0, B1, UInt, UTerm};\n",
            SszRs => "use ssz_rs::prelude::*;\n",
            LibSsz => "",
        };
        Self {
            library,
            source: source.into(),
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
        self.json_form(ty).map(Form::functions)
    }

    fn json_form(&self, ty: &Type) -> Option<Form> {
        self.wanted_in_json.contains(&ty.structure()).then(|| Form::of(self.library, ty))?
    }

    #[doc(hidden)]
    pub fn library(&self) -> Library {
        self.library
    }

    /// Whether `ty` is declared as an array of bytes, and not as the library's own vector.
    #[doc(hidden)]
    pub fn is_array(&self, ty: &Type) -> bool {
        self.library != SszRs && is_byte_array(ty)
    }

    /// Whether `ty` is declared as Rust's `Option`.
    #[doc(hidden)]
    pub fn is_option(&self, ty: &Type) -> bool {
        self.library != LibSsz && matches!(ty.kind(), Kind::Union(union) if is_option(union))
    }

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
        let library = self.library;
        let [vector, list, bitvector, bitlist] = match library {
            EthereumSsz => [
                "ssz_types::FixedVector",
                "ssz_types::VariableList",
                "ssz::BitVector",
                "ssz::BitList",
            ],
            Milhouse => ["milhouse::Vector", "milhouse::List", "ssz::BitVector", "ssz::BitList"],
            LibSsz => [
                "libssz_types::SszVector",
                "libssz_types::SszList",
                "libssz_types::SszBitvector",
                "libssz_types::SszBitlist",
            ],
            SszRs => ["Vector", "List", "Bitvector", "Bitlist"],
        };
        let number = |value: u64| {
            if matches!(library, LibSsz | SszRs) { value.to_string() } else { type_number(value) }
        };
        Some(match (ty.kind(), library) {
            (Kind::Boolean, _) => "bool".into(),
            (Kind::Uint { bytes: 32 }, LibSsz) => "ethereum_types::U256".into(),
            (Kind::Uint { bytes: 32 }, SszRs) => "U256".into(),
            (Kind::Uint { bytes: bytes @ 16.. }, EthereumSsz | Milhouse) => {
                format!("alloy_primitives::U{}", bytes * 8)
            }
            (Kind::Byte | Kind::Uint { .. }, _) => format!("u{}", ty.min_size() * 8),
            (Kind::Vector { length, .. }, LibSsz) if self.is_array(ty) => format!("[u8; {length}]"),
            (Kind::Vector { length, .. }, _) if self.is_array(ty) => {
                format!("alloy_primitives::FixedBytes<{length}>")
            }
            (Kind::Vector { length, .. }, _) => {
                format!("{vector}<{part}, {}>", number(*length as u64))
            }
            (Kind::List { limit: Some(limit), .. }, _) => {
                format!("{list}<{part}, {}>", number(*limit))
            }
            (Kind::BitVector { length }, _) => format!("{bitvector}<{}>", number(*length as u64)),
            (Kind::BitList { limit: Some(limit) }, _) => format!("{bitlist}<{}>", number(*limit)),
            (Kind::List { .. }, LibSsz) => format!("libssz_types::ProgressiveList<{part}>"),
            (Kind::BitList { .. }, LibSsz) => "libssz_types::ProgressiveBitlist".into(),
            (Kind::Union(_), EthereumSsz | SszRs) => format!("Option<{part}>"),
            _ => return None,
        })
    }

    fn derives(&self, ty: &Type) -> &'static str {
        match self.library {
            EthereumSsz if !hashable(ty) => "PartialEq, ssz_derive::Encode, ssz_derive::Decode",
            EthereumSsz => {
                "PartialEq, ssz_derive::Encode, ssz_derive::Decode, tree_hash_derive::TreeHash"
            }
            Milhouse => {
                "Clone, PartialEq, ssz_derive::Encode, ssz_derive::Decode, tree_hash_derive::TreeHash"
            }
            LibSsz => {
                "PartialEq, libssz_derive::SszEncode, libssz_derive::SszDecode, libssz_derive::HashTreeRoot"
            }
            SszRs => "Clone, PartialEq, SimpleSerialize",
        }
    }

    fn container(
        &self,
        ty: &Type,
        container: &Container,
        name: &str,
        parts: &[String],
    ) -> Option<String> {
        let attribute = match (&container.active_fields, self.library) {
            (None, SszRs) => "#[derive(Default)]\n".into(),
            (None, _) => String::new(),
            (Some(active), LibSsz) => {
                let bits: Vec<u8> = active.iter().map(|bit| u8::from(*bit)).collect();
                format!("#[ssz(progressive_container, active_fields = {bits:?})]\n")
            }
            _ => return None,
        };
        let has_json = self.json_form(ty).is_some();
        let mut fields = String::new();
        for (index, (field, part)) in container.fields.iter().zip(parts).enumerate() {
            if has_json && let Some(Form::With(module)) = self.json_form(&field.ty) {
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
        let (attribute, after) = match self.library {
            _ if union.compatible || union.options.len() > 127 => return None,
            EthereumSsz if !has_none && hashable(ty) => (
                "#[ssz(enum_behaviour = \"union\")]\n#[tree_hash(enum_behaviour = \"union\")]\n",
                String::new(),
            ),
            EthereumSsz if !has_none => ("#[ssz(enum_behaviour = \"union\")]\n", String::new()),
            LibSsz => ("#[ssz(enum_behaviour = \"union\")]\n", String::new()),
            SszRs => {
                let first = if has_none { "None" } else { "V0(Default::default())" };
                (
                    "",
                    format!(
                        "\nimpl Default for {name} {{ fn default() -> Self {{ Self::{first} }} }}"
                    ),
                )
            }
            _ => return None,
        };
        let variants = parts
            .iter()
            .zip(usize::from(has_none)..)
            .map(|(part, selector)| format!("    V{selector}({part}),\n"));
        let variants: String =
            has_none.then(|| "    None,\n".to_string()).into_iter().chain(variants).collect();
        Some(format!(
            "#[derive({})]\n{attribute}pub enum {name} {{\n{variants}}}{after}",
            self.derives(ty)
        ))
    }
}

/// `tree_hash` has no root for `Option`.
pub(super) fn hashable(ty: &Type) -> bool {
    !matches!(ty.kind(), Kind::Union(union) if is_option(union)) && ty.kind().parts().all(hashable)
}

/// A number as `typenum` spells it. Its ready-made constants cover only some.
fn type_number(value: u64) -> String {
    match value {
        0 => "UTerm".into(),
        _ if value <= 1024 || value.is_power_of_two() => format!("ssz_types::typenum::U{value}"),
        _ => format!("UInt<{}, B{}>", type_number(value / 2), value % 2),
    }
}
