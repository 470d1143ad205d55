//! The spec's canonical JSON.

mod read;

use num_bigint::BigUint;
pub use read::JsonError;
use serde::ser::{Serialize, SerializeMap, Serializer};
use sszdiff_schema::{Kind, Type};

use crate::View;

fn is_hex(ty: &Type) -> bool {
    match ty.kind() {
        Kind::Byte | Kind::BitVector { .. } | Kind::BitList { .. } => true,
        Kind::Vector { element, .. } | Kind::List { element, .. } => {
            matches!(element.kind(), Kind::Byte)
        }
        _ => false,
    }
}

impl View<'_> {
    /// The value as a tree, which takes up to a hundred times its size. Serialising the view does not.
    pub fn to_json(&self) -> serde_json::Value {
        serde_json::to_value(self).expect("field names are strings")
    }
}

/// In the spec's canonical mapping.
impl Serialize for View<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.ty.kind() {
            _ if is_hex(self.ty) => {
                serializer.serialize_str(&const_hex::encode_prefixed(self.bytes))
            }
            Kind::Boolean => serializer.serialize_bool(self.bytes[0] == 1),
            Kind::Uint { bytes: ..=8 } => {
                let digits = self.bytes.iter().rev();
                serializer
                    .collect_str(&digits.fold(0, |number, byte| number << 8 | u64::from(*byte)))
            }
            Kind::Uint { .. } => serializer.collect_str(&BigUint::from_bytes_le(self.bytes)),
            Kind::Container(container) => {
                let names = container.fields.iter().map(|field| &field.name);
                serializer.collect_map(names.zip(self.parts()))
            }
            Kind::Union(_) => {
                let mut members = serializer.serialize_map(Some(2))?;
                members.serialize_entry("selector", &self.bytes[0].to_string())?;
                members.serialize_entry("data", &self.parts().next())?;
                members.end()
            }
            _ => serializer.collect_seq(self.parts()),
        }
    }
}
