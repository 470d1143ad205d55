//! One of the client's types, as the generated code describes it.

use std::any::Any;

use serde_json::Value;

use super::calls::{AnyValue, Coding, Reader, Writer};
use super::parts::{fields_of, sought_name};
use crate::definition::align;

/// Leads from a value to one of its fields.
pub type Getter = fn(&mut dyn Any) -> &mut dyn Any;
/// A struct literal. It takes the fields' values in the order of their declaration.
pub type Literal = fn(&mut dyn FnMut() -> AnyValue) -> AnyValue;

pub struct Field {
    /// As in `payload_inner.gas_limit`.
    pub path: &'static str,
    /// `None` if it is private, or is not encoded as its Rust type is.
    pub access: Option<(Getter, Coding)>,
}

/// The source of each call, for reproducers.
#[derive(Clone, Copy, Default)]
pub struct Spelling {
    pub unmarshal: &'static str,
    pub marshal: &'static str,
    pub size: &'static str,
    pub root: &'static str,
}

pub struct OwnType {
    pub symbol: &'static str,
    pub coding: Coding,
    pub size: Option<Writer>,
    pub root: Option<Writer>,
    /// Whether its JSON is meant to be the spec's.
    pub has_spec_json: bool,
    pub read_json: Option<Reader>,
    pub write_json: Option<Writer>,
    pub literal: Option<Literal>,
    /// In the order of their declaration, without those that are skipped.
    pub fields: Vec<Field>,
    /// Whether `fields` say how it is encoded. Hand-written calls can do anything with them.
    pub is_derived: bool,
    pub spelling: Spelling,
}

impl Field {
    pub fn name(&self) -> &'static str {
        self.path.rsplit('.').next().unwrap_or_default().trim_start_matches("r#")
    }
}

/// A field that can be reached, and the spec's type for it.
pub struct Paired<'a> {
    pub position: usize,
    pub path: &'static str,
    pub get: Getter,
    pub coding: Coding,
    pub spec: &'a Value,
}

impl OwnType {
    /// With no field, and no call but those of `coding`.
    pub fn new(symbol: &'static str, coding: Coding) -> Self {
        Self {
            symbol,
            coding,
            size: None,
            root: None,
            has_spec_json: false,
            read_json: None,
            write_json: None,
            literal: None,
            fields: Vec::new(),
            is_derived: false,
            spelling: Spelling::default(),
        }
    }

    /// For each field of the spec's container, the position of this type's.
    pub fn positions(&self, spec: &Value) -> Vec<Option<usize>> {
        let names: Vec<_> = fields_of(spec).iter().map(sought_name).collect();
        align(&names, &self.fields.iter().map(Field::name).collect::<Vec<_>>())
    }

    /// Its fields in the spec's order, or why some cannot be reached.
    pub fn paired<'a>(&self, spec: &'a Value) -> Result<Vec<Paired<'a>>, String> {
        if self.fields.is_empty() || fields_of(spec).is_empty() {
            return Err("it is no struct with the spec's fields".into());
        }
        let pair = |(wanted, position): (&'a Value, Option<usize>)| {
            let position = position.ok_or(format!("it has no field {}", sought_name(wanted)))?;
            let Field { path, access } = self.fields[position];
            let (get, coding) =
                access.ok_or(format!("field {path} is private, or has an encoding of its own"))?;
            let spec = &wanted["type"];
            let size = spec["size"].as_u64().map(|size| size as usize);
            if !self.is_derived && coding.fixed_size != Some(size) {
                return Err(format!("hand-written code converts field {path}"));
            }
            Ok(Paired { position, path, get, coding, spec })
        };
        fields_of(spec).iter().zip(self.positions(spec)).map(pair).collect()
    }
}

/// What the generated code says of the client.
#[derive(Clone, Copy)]
pub struct Program {
    pub hello: &'static str,
    pub preset: &'static str,
    pub types: fn() -> Vec<OwnType>,
    /// Each name of the catalogue that the client has, with a position among `types`.
    pub names: &'static [(&'static str, usize)],
    /// How its SSZ library is called, and what those calls need in scope.
    pub library: Spelling,
    pub imports: &'static str,
    /// The files that build a reproducer as this child was built, by name.
    pub build_files: &'static [(&'static str, &'static str)],
}
