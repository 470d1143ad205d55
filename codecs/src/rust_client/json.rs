//! Between encodings and the spec's JSON. JSON is the only way into a type with private fields and
//! no decoder, and out of an enum with no encoder.

use serde_json::Value;

use super::parts::{fields_of, join, sought_name, split};

pub fn json_of(spec: &Value, bytes: &[u8]) -> Option<Value> {
    let element = &spec["element"];
    let kind = spec["kind"].as_str()?;
    Some(match kind {
        "boolean" => (bytes == [1]).into(),
        "uint" => decimal(bytes).into(),
        "container" => {
            let fields = fields_of(spec).iter().zip(split(spec, bytes)?);
            let member =
                |(field, part)| Some((sought_name(field).into(), json_of(&field["type"], part)?));
            Value::Object(fields.map(member).collect::<Option<_>>()?)
        }
        "vector" | "list" if element["kind"] != "byte" => {
            split(spec, bytes)?.iter().map(|part| json_of(element, part)).collect::<Option<_>>()?
        }
        "union" => return None,
        _ => format!("0x{}", hex::encode(bytes)).into(),
    })
}

/// `None` if the JSON is not the spec's for this type. A list may have any length.
pub fn encoding_of(spec: &Value, json: &Value) -> Option<Vec<u8>> {
    let parts: Vec<(&Value, &Value)> = match (spec["kind"].as_str()?, json) {
        ("boolean", Value::Bool(bit)) => return Some(vec![(*bit).into()]),
        ("uint", Value::String(digits)) => return little_endian(digits, spec["size"].as_u64()?),
        ("uint", Value::Number(it)) => {
            return little_endian(&it.to_string(), spec["size"].as_u64()?);
        }
        (_, Value::String(text)) => return hex::decode(text.strip_prefix("0x")?).ok(),
        ("vector" | "list", Value::Array(all)) => {
            all.iter().map(|it| (&spec["element"], it)).collect()
        }
        ("container", Value::Object(members)) if members.len() == fields_of(spec).len() => {
            fields_of(spec)
                .iter()
                .map(|field| (&field["type"], &json[sought_name(field)]))
                .collect()
        }
        _ => return None,
    };
    let encoded = parts.into_iter().map(|(spec, json)| Some((spec, encoding_of(spec, json)?)));
    Some(join(&encoded.collect::<Option<Vec<_>>>()?))
}

fn little_endian(decimal: &str, size: u64) -> Option<Vec<u8>> {
    let mut bytes = vec![0; size as usize];
    for digit in decimal.chars() {
        let mut carry = digit.to_digit(10)?;
        for byte in &mut bytes {
            carry += u32::from(*byte) * 10;
            *byte = carry as u8;
            carry >>= 8;
        }
        if carry > 0 {
            return None;
        }
    }
    Some(bytes)
}

fn decimal(little_endian: &[u8]) -> String {
    // The lowest digit comes first.
    let mut digits = vec![0];
    for byte in little_endian.iter().rev() {
        let mut carry = u32::from(*byte);
        for digit in &mut digits {
            carry += *digit * 256;
            *digit = carry % 10;
            carry /= 10;
        }
        while carry > 0 {
            digits.push(carry % 10);
            carry /= 10;
        }
    }
    digits.iter().rev().map(u32::to_string).collect()
}
