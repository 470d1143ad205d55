//! The spec's canonical JSON.

use num_bigint::BigUint;
use serde_json::{Value as Json, json};
use sszdiff_schema::{Kind, Type};

use crate::{Value, View};

#[derive(Debug, thiserror::Error)]
#[error("at `${path}`: {problem}")]
pub struct JsonError {
    path: String,
    problem: String,
}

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
    pub fn to_json(&self) -> Json {
        match self.ty.kind() {
            _ if is_hex(self.ty) => json!(format!("0x{}", hex::encode(self.bytes))),
            Kind::Boolean => json!(self.bytes[0] == 1),
            Kind::Uint { .. } => json!(BigUint::from_bytes_le(self.bytes).to_string()),
            Kind::Container(container) => {
                let fields = container.fields.iter().zip(self.parts());
                fields.map(|(field, part)| (field.name.clone(), part.to_json())).collect()
            }
            Kind::Union(_) => {
                let data = self.parts().next().map(|part| part.to_json());
                json!({"selector": self.bytes[0].to_string(), "data": data})
            }
            _ => self.parts().map(|part| part.to_json()).collect(),
        }
    }
}

impl Value {
    /// Reads canonical JSON, and the looser form of the official vectors: an integer may be a
    /// number, and any sequence of 8-bit values may be hex or an array.
    pub fn from_json(ty: &Type, json: &Json) -> Result<Self, JsonError> {
        let mut plain = Vec::new();
        read(ty, json, &mut plain)?;
        Ok(Self { ty: ty.clone(), plain })
    }
}

fn problem(problem: impl ToString) -> JsonError {
    JsonError { path: String::new(), problem: problem.to_string() }
}

fn read_part(
    ty: &Type,
    json: &Json,
    step: impl Fn() -> String,
    out: &mut Vec<u8>,
) -> Result<(), JsonError> {
    read(ty, json, out).map_err(|error| JsonError { path: step() + &error.path, ..error })
}

fn integer(json: &Json, size: usize) -> Result<Vec<u8>, JsonError> {
    let digits = json.as_str().map_or_else(|| json.to_string(), String::from);
    let value = Some(digits)
        .filter(|digits| digits.len() <= 80)
        .and_then(|digits| digits.parse::<BigUint>().ok());
    let mut bytes = value
        .map(|value| value.to_bytes_le())
        .filter(|bytes| bytes.len() <= size)
        .ok_or_else(|| problem(format!("expected an integer of at most {} bits", size * 8)))?;
    bytes.resize(size, 0);
    Ok(bytes)
}

fn read(ty: &Type, json: &Json, out: &mut Vec<u8>) -> Result<(), JsonError> {
    let holds_octets = ty.kind().parts().all(|part| matches!(part.kind(), Kind::Uint { bytes: 1 }))
        && matches!(ty.kind(), Kind::Vector { .. } | Kind::List { .. });
    if let Some(digits) = json
        .as_str()
        .and_then(|text| text.strip_prefix("0x"))
        .filter(|_| is_hex(ty) || holds_octets)
    {
        let bytes = hex::decode(digits).map_err(problem)?;
        return View::new(ty, &bytes).map(|view| view.write_plain(out)).map_err(problem);
    }
    match (ty.kind(), json) {
        (Kind::Boolean, Json::Bool(value)) => out.push(u8::from(*value)),
        (Kind::Byte | Kind::Uint { .. }, _) => out.extend(integer(json, ty.min_size())?),
        (Kind::Vector { element, .. } | Kind::List { element, .. }, Json::Array(items)) => {
            match ty.kind() {
                Kind::Vector { length, .. } if *length == items.len() => {}
                Kind::List { limit, .. }
                    if limit.is_none_or(|limit| items.len() as u64 <= limit) =>
                {
                    out.extend((items.len() as u64).to_le_bytes());
                }
                _ => return Err(problem(format!("{ty} cannot hold {} elements", items.len()))),
            }
            for (index, item) in items.iter().enumerate() {
                read_part(element, item, || format!("[{index}]"), out)?;
            }
        }
        (Kind::Container(container), Json::Object(members)) => {
            for field in &container.fields {
                let member = members
                    .get(&field.name)
                    .ok_or_else(|| problem(format!("`{}` is missing", field.name)))?;
                read_part(&field.ty, member, || format!(".{}", field.name), out)?;
            }
        }
        (Kind::Union(union), Json::Object(_)) => {
            let selector = integer(&json["selector"], 1)?[0];
            out.push(selector);
            match union
                .option(selector)
                .ok_or_else(|| problem(format!("no option has selector {selector}")))?
            {
                Some(option) => read_part(option, &json["data"], || ".data".into(), out)?,
                None if json["data"].is_null() => {}
                None => return Err(problem("None has no data")),
            }
        }
        _ => return Err(problem(format!("expected a {ty}"))),
    }
    Ok(())
}
