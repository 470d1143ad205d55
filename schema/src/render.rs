//! Types as text: expressions, self-contained schema files and JSON.

use std::collections::HashSet;
use std::fmt::{self, Write};

use serde_json::{Value, json};

use crate::{Container, Kind, Type};

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&expression(self, &mut |_, container| container.name.clone()))
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn expression(ty: &Type, class: &mut dyn FnMut(&Type, &Container) -> String) -> String {
    let is_byte = |element: &Type| matches!(element.kind(), Kind::Byte);
    let bound = ty.progressive_limit();
    match ty.kind() {
        Kind::Boolean => "Boolean".into(),
        Kind::Byte => "Byte".into(),
        Kind::Uint { bytes } => format!("Uint{}", bytes * 8),
        Kind::Vector { element, length } if is_byte(element) => format!("ByteVector[{length}]"),
        Kind::Vector { element, length } => {
            format!("Vector[{}, {length}]", expression(element, class))
        }
        Kind::List { element, limit: Some(limit) } if is_byte(element) => {
            format!("ByteList[{limit}]")
        }
        Kind::List { element, limit: Some(limit) } => {
            format!("List[{}, {limit}]", expression(element, class))
        }
        Kind::List { element, limit: None } => {
            let bound = bound.map(|count| format!(", {count}")).unwrap_or_default();
            format!("ProgressiveList[{}{bound}]", expression(element, class))
        }
        Kind::BitVector { length } => format!("BitVector[{length}]"),
        Kind::BitList { limit: Some(limit) } => format!("BitList[{limit}]"),
        Kind::BitList { limit: None } => bound
            .map_or("ProgressiveBitList".into(), |count| format!("ProgressiveBitList[{count}]")),
        Kind::Container(container) => class(ty, container),
        Kind::Union(union) => {
            let options = union.options.iter().map(|(selector, option)| {
                let option = option.as_ref().map_or("None".into(), |ty| expression(ty, class));
                if union.compatible { format!("{selector}: {option}") } else { option }
            });
            let options = options.collect::<Vec<_>>().join(", ");
            if union.compatible {
                format!("CompatibleUnion({{{options}}})")
            } else {
                format!("Union[{options}]")
            }
        }
    }
}

/// The classes of a schema file being written, each under a name of its own.
#[derive(Default)]
struct Classes {
    text: String,
    written: Vec<(usize, String)>,
    names: HashSet<String>,
}

impl Classes {
    fn name_of(&mut self, ty: &Type, container: &Container) -> String {
        if let Some((_, name)) = self.written.iter().find(|(address, _)| *address == ty.address()) {
            return name.clone();
        }
        let mut body = String::new();
        let mut base = "Container".to_string();
        if let Some(active) = &container.active_fields {
            let bits: Vec<u8> = active.iter().map(|bit| u8::from(*bit)).collect();
            base = format!("ProgressiveContainer(active_fields={bits:?})");
        }
        for field in &container.fields {
            let ty = expression(&field.ty, &mut |ty, container| self.name_of(ty, container));
            let _ = writeln!(body, "    {}: {ty}", field.name);
        }
        let mut name = container.name.rsplit('.').next().unwrap_or_default().to_string();
        while name == Type::SUBJECT
            || crate::notation::is_built_in(&name)
            || !self.names.insert(name.clone())
        {
            name.push('_');
        }
        let _ = write!(self.text, "class {name}({base}):\n{body}\n\n");
        self.written.push((ty.address(), name.clone()));
        name
    }
}

impl Type {
    /// The name under which [`Type::to_schema`] defines the type.
    pub const SUBJECT: &str = "Subject";

    /// The type without names: its expression, with a container as `Container[FIELD TYPES]`.
    pub fn shape(&self) -> String {
        expression(self, &mut |_, container| {
            let fields: Vec<_> = container.fields.iter().map(|field| field.ty.shape()).collect();
            let prefix = if container.active_fields.is_some() { "Progressive" } else { "" };
            format!("{prefix}Container[{}]", fields.join(", "))
        })
    }

    /// A schema file that defines this type with no preset and no catalogue.
    pub fn to_schema(&self) -> String {
        let mut classes = Classes::default();
        let subject = expression(self, &mut |ty, container| classes.name_of(ty, container));
        format!("{}{} = {subject}\n", classes.text, Self::SUBJECT)
    }

    /// The type as a tree, in the form that `docs/protocol.md` gives. Limits are decimal
    /// strings, because JSON readers round numbers past 53 bits.
    pub fn to_json(&self) -> Value {
        let decimal = |limit: &Option<u64>| limit.map(|limit| limit.to_string());
        let mut tree = match self.kind() {
            Kind::Boolean => json!({"kind": "boolean"}),
            Kind::Byte => json!({"kind": "byte"}),
            Kind::Uint { bytes } => json!({"kind": "uint", "bits": bytes * 8}),
            Kind::Vector { element, length } => {
                json!({"kind": "vector", "element": element.to_json(), "length": length})
            }
            Kind::List { element, limit } => {
                json!({"kind": "list", "element": element.to_json(), "limit": decimal(limit)})
            }
            Kind::BitVector { length } => json!({"kind": "bitvector", "length": length}),
            Kind::BitList { limit } => json!({"kind": "bitlist", "limit": decimal(limit)}),
            Kind::Container(Container { name, fields, active_fields }) => {
                let fields = fields
                    .iter()
                    .map(|field| json!({"name": field.name, "type": field.ty.to_json()}));
                let fields: Vec<_> = fields.collect();
                json!({"kind": "container", "name": name, "fields": fields, "active_fields": active_fields})
            }
            Kind::Union(union) => {
                let options = union.options.iter().map(|(selector, ty)| {
                    json!({"selector": selector, "type": ty.as_ref().map(Type::to_json)})
                });
                json!({"kind": "union", "options": options.collect::<Vec<_>>(), "compatible": union.compatible})
            }
        };
        if let Some(count) = self.progressive_limit() {
            tree["progressive_limit"] = json!(count.to_string());
        }
        if let Some(count) = self.soft_limit() {
            tree["soft_limit"] = json!(count.to_string());
        }
        tree["size"] = json!(self.fixed_size());
        tree["structure"] = json!(self.structure().to_string());
        tree
    }
}
