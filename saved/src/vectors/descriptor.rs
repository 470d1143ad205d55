//! The type that a fixture's `typeDescriptor` declares.

use serde_json::Value as Json;
use sszdiff_schema::{Container, Field, Kind, Type, Union};

/// Why a descriptor gives no type.
pub(super) enum NoType {
    Illegal(String),
    /// This reader does not know its kind, so refusing it shows nothing.
    Unknown(String),
}

impl<Cause: Into<String>> From<Cause> for NoType {
    fn from(cause: Cause) -> Self {
        Self::Illegal(cause.into())
    }
}

pub(super) fn described(descriptor: &Json) -> Result<Type, NoType> {
    let number = |key: &str| descriptor[key].as_u64().ok_or(format!("`{key}` is no whole number"));
    let items = |key: &str| descriptor[key].as_array().ok_or(format!("`{key}` is no array"));
    let element = || described(&descriptor["elementType"]);
    let byte = || Type::new(Kind::Byte).map_err(|error| error.to_string());
    let name = descriptor["kind"].as_str().ok_or(NoType::Unknown("`kind` is missing".into()))?;
    let kind = match name {
        "Boolean" | "Bit" => Kind::Boolean,
        "Byte" => Kind::Byte,
        "BitVector" => Kind::BitVector { length: number("length")? as usize },
        "BitList" => Kind::BitList { limit: Some(number("limit")?) },
        "ProgressiveBitList" => Kind::BitList { limit: None },
        "ByteVector" => Kind::Vector { element: byte()?, length: number("length")? as usize },
        "ByteList" => Kind::List { element: byte()?, limit: Some(number("limit")?) },
        "Vector" => Kind::Vector { element: element()?, length: number("length")? as usize },
        "List" => Kind::List { element: element()?, limit: Some(number("limit")?) },
        "ProgressiveList" => Kind::List { element: element()?, limit: None },
        "Container" | "ProgressiveContainer" => Kind::Container(Container {
            name: "Fixture".into(),
            fields: items("fields")?.iter().map(field).collect::<Result<_, _>>()?,
            active_fields: match name {
                "Container" => None,
                _ => Some(items("activeFields")?.iter().map(bit).collect::<Result<_, _>>()?),
            },
        }),
        "Union" | "CompatibleUnion" => {
            let mut options =
                items("options")?.iter().map(option).collect::<Result<Vec<_>, _>>()?;
            options.sort_by_key(|(selector, _)| *selector);
            Kind::Union(Union { options, compatible: name == "CompatibleUnion" })
        }
        _ => match number("bits") {
            Ok(bits) if bits % 8 == 0 => Kind::Uint { bytes: bits as usize / 8 },
            Ok(bits) => return Err(format!("{bits} bits are no whole bytes").into()),
            Err(cause) if name.starts_with("Uint") => return Err(NoType::Unknown(cause)),
            Err(_) => return Err(NoType::Unknown(format!("unknown kind `{name}`"))),
        },
    };
    let (has_length, has_limit) = match &kind {
        Kind::Vector { .. } | Kind::BitVector { .. } => (true, false),
        Kind::List { .. } | Kind::BitList { .. } => (false, true),
        _ => (false, false),
    };
    for (key, has_it) in [("length", has_length), ("limit", has_limit)] {
        if !has_it && descriptor.get(key).is_some() {
            return Err(format!("a {name} has no `{key}`").into());
        }
    }
    let ty = Type::new(kind).map_err(|error| error.to_string())?;
    match descriptor["limit"] {
        Json::Null => Ok(ty),
        _ => Ok(ty.with_progressive_limit(number("limit")?).unwrap_or(ty)),
    }
}

/// Names go into generated programs, so they must be identifiers.
fn field(field: &Json) -> Result<Field, NoType> {
    let is_identifier = |name: &&str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let name =
        field["name"].as_str().filter(is_identifier).ok_or("a field's `name` is no identifier")?;
    Ok(Field { name: name.into(), ty: described(&field["type"])? })
}

fn option(option: &Json) -> Result<(u8, Option<Type>), NoType> {
    let selector = option["selector"].as_u64().and_then(|selector| u8::try_from(selector).ok());
    Ok((selector.ok_or("a `selector` is no byte")?, option.get("type").map(described).transpose()?))
}

fn bit(bit: &Json) -> Result<bool, String> {
    let of_number = || bit.as_u64().filter(|number| *number <= 1).map(|number| number == 1);
    bit.as_bool().or_else(of_number).ok_or_else(|| "`activeFields` holds more than bits".into())
}
