//! The serde forms that give the spec's JSON, as Lighthouse declares them.

use sszdiff_schema::{Kind, Type};

use crate::description::Serde;

/// Byte vectors that clients hold as arrays: versions, addresses, roots, keys and signatures.
const ARRAY_LENGTHS: [usize; 5] = [4, 20, 32, 48, 96];

/// How a field of some type is declared to serde.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum JsonForm {
    /// Its own `Serialize` and `Deserialize` give the spec's mapping.
    Own,
    /// It needs `#[serde(with = ...)]` and this module.
    With(&'static str),
}

impl JsonForm {
    /// `None` where the libraries have no form that is meant to give the spec's mapping.
    pub fn of(serde: Serde, ty: &Type) -> Option<Self> {
        if serde == Serde::None {
            return None;
        }
        let (element, is_list) = match ty.kind() {
            Kind::Boolean | Kind::BitVector { .. } | Kind::BitList { .. } => {
                return Some(Self::Own);
            }
            Kind::Byte => return Some(Self::With("serde_utils::u8_hex")),
            Kind::Uint { bytes: 1 } => return Some(Self::With("serde_utils::quoted_u8")),
            Kind::Uint { bytes: 4 } => return Some(Self::With("serde_utils::quoted_u32")),
            Kind::Uint { bytes: 8 } => return Some(Self::With("serde_utils::quoted_u64")),
            Kind::Uint { bytes: 32 } => return Some(Self::With("serde_utils::quoted_u256")),
            Kind::Container(_) => {
                let has_forms = ty.kind().parts().all(|part| Self::of(serde, part).is_some());
                return has_forms.then_some(Self::Own);
            }
            Kind::Vector { .. } if is_byte_array(ty) => return Some(Self::Own),
            Kind::Vector { element, .. } => (element, false),
            Kind::List { element, .. } => (element, true),
            _ => return None,
        };
        const BYTE_LIST: JsonForm = JsonForm::With("ssz_types::serde_utils::hex_var_list");
        const BYTE_VECTOR: JsonForm = JsonForm::With("ssz_types::serde_utils::hex_fixed_vec");
        match (element.kind(), Self::of(serde, element)?) {
            (_, Self::Own) => Some(Self::Own),
            (Kind::Uint { bytes: 8 }, _) if is_list => {
                Some(Self::With("ssz_types::serde_utils::quoted_u64_var_list"))
            }
            (Kind::Uint { bytes: 8 }, _) => {
                Some(Self::With("ssz_types::serde_utils::quoted_u64_fixed_vec"))
            }
            _ if serde != Serde::SszTypes => None,
            (Kind::Byte, _) => Some(if is_list { BYTE_LIST } else { BYTE_VECTOR }),
            (_, BYTE_LIST) if is_list => {
                Some(Self::With("ssz_types::serde_utils::list_of_hex_var_list"))
            }
            (_, BYTE_VECTOR) if is_list => {
                Some(Self::With("ssz_types::serde_utils::list_of_hex_fixed_vec"))
            }
            _ => None,
        }
    }

    /// The paths of its functions `serialize` and `deserialize`.
    pub fn functions(self) -> [String; 2] {
        match self {
            Self::Own => {
                ["serde::Serialize::serialize", "serde::Deserialize::deserialize"].map(Into::into)
            }
            Self::With(module) => {
                ["serialize", "deserialize"].map(|name| format!("{module}::{name}"))
            }
        }
    }
}

pub(super) fn is_byte_array(ty: &Type) -> bool {
    matches!(ty.kind(), Kind::Vector { element, length }
        if matches!(element.kind(), Kind::Byte) && ARRAY_LENGTHS.contains(length))
}
