//! A program that repeats one operation with a Rust client alone.

use serde_json::Value;

use super::typed::{Outline, json_text};
use crate::exchange::Operation::{self, *};
use crate::verdict::main_function;

/// `request` is the body of a `SHOW` frame, and `spec` the TYPE tree that it is of.
pub fn program(outline: &Outline, spec: &Value, request: &Value) -> Option<String> {
    let bytes_of = |key: &str| hex::decode(request[key].as_str()?).ok();
    let bytes = bytes_of("bytes")?;
    let operation = Operation::from_name(request["operation"].as_str()?)?;
    let value = match operation {
        FromJson => format!("serde_json::from_str({:?})", json_text(&bytes_of("extra")?)?),
        _ => format!("Decode::from_ssz_bytes(&{bytes:?})"),
    };
    let mut body = format!("    let mut value: {} = {value}.ok()?;\n", outline.symbol);
    if matches!(operation, Marshal | Size | BuiltRoot | Read) {
        for (position, part) in outline.assignments(spec, &bytes)? {
            let path = outline.fields[position].path;
            body += &match operation {
                Read => format!("    assert_eq!(value.{path}.as_ssz_bytes(), {part:?});\n"),
                _ => format!("    value.{path} = Decode::from_ssz_bytes(&{part:?}).ok()?;\n"),
            };
        }
    }
    let result = match operation {
        Read => &format!("vec!{:?}", bytes_of("plain")?),
        Unmarshal | Marshal | FromJson => "value.as_ssz_bytes()",
        Size => "(value.ssz_bytes_len() as u64).to_le_bytes().to_vec()",
        Root | BuiltRoot => "tree_hash::TreeHash::tree_hash_root(&value).0.to_vec()",
        ToJson => "serde_json::to_vec(&value).ok()?",
        _ => return None,
    };
    let main = main_function(&[], operation, bytes_of("expected").as_deref());
    Some(format!(
        "#![allow(unused)]
use ssz::{{Decode, Encode}};

fn answer() -> Option<Vec<u8>> {{
{body}    Some({result})
}}

{main}"
    ))
}
