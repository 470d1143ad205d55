//! The spec's JSON for an encoding. It is the only way into a type with private fields and no decoder.

use serde_json::Value;

use super::parts::{fields_of, sought_name, split};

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
