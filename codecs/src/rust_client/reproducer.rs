//! A program that repeats one operation with a Rust client alone.

use serde_json::Value;

use super::answers::{Bound, Building, json_text};
use super::json::json_of;
use super::own_type::{Paired, Program, Spelling};
use crate::exchange::Operation::{self, *};
use crate::verdict::{in_threads, main_function};

/// `request` is the body of a `SHOW` frame.
pub fn source(program: &Program, bound: &Bound, request: &Value) -> Option<String> {
    let bytes_of = |key: &str| hex::decode(request[key].as_str()?).ok();
    let bytes = bytes_of("bytes")?;
    let operation = Operation::from_name(request["operation"].as_str()?)?;
    let own = bound.own.spelling;
    let library = program.library;
    let value = match operation {
        FromJson => from_json(&json_text(&bytes_of("extra")?)?),
        Marshal | Size | BuiltRoot => built(library, bound, &bytes)?,
        _ => decoded(own, &bytes),
    };
    let encodes = bound.own.coding.encode.is_some();
    let result = match operation {
        Unmarshal | Marshal | FromJson if encodes => own.marshal.into(),
        // The spec refuses the input, so any answer diverges.
        Unmarshal | FromJson if request["expected"].is_null() => "[0u8; 0]".into(),
        Unmarshal | FromJson | Read => {
            let mut checks = String::new();
            for (field, part) in bound.parts(&bytes).ok()? {
                let (own, expected) = match field.coding.encode {
                    Some(_) => (library.marshal, format!("{part:?}")),
                    None => (
                        "serde_json::to_value(value)?",
                        format!("serde_json::json!({})", json_of(field.spec, part)?),
                    ),
                };
                checks += &format!(
                    "assert_eq!({{ let value = &value.{}; {own} }}, {expected});\n    ",
                    field.path
                );
            }
            format!("{{ {checks}Vec::<u8>::from({:?}) }}", bytes_of("expected")?)
        }
        Size => format!("({} as u64).to_le_bytes()", own.size),
        Root | BuiltRoot => own.root.into(),
        Threads => format!(
            "{{ fn results_of(bytes: &[u8]) -> Option<Vec<u8>> {{ (|| {{
        let mut value: Subject = {};
        let value = &mut value;
        let root = AsRef::<[u8]>::as_ref(&{}).to_vec();
        Ok::<_, Refusal>([&root[..], AsRef::<[u8]>::as_ref(&{})].concat())
    }})().ok() }}
    {}.ok_or(\"refused\")? }}",
            own.unmarshal,
            own.root,
            own.marshal,
            in_threads(&bytes, &bytes_of("extra")?)?
        ),
        ToJson => "serde_json::to_vec(value)?".into(),
        _ => return None,
    };
    let main = main_function(&[], operation, bytes_of("expected").as_deref());
    let (imports, symbol) = (program.imports, bound.own.symbol);
    Some(format!(
        "#![allow(unused)]
{imports}
struct Refusal;

impl<E: std::fmt::Debug> From<E> for Refusal {{
    fn from(error: E) -> Self {{
        eprintln!(\"{{error:?}}\");
        Self
    }}
}}

fn call() -> Result<Vec<u8>, Refusal> {{
    type Subject = {symbol};
    let mut value: Subject = {value};
    let value = &mut value;
    let result = {result};
    Ok(AsRef::<[u8]>::as_ref(&result).to_vec())
}}

fn answer() -> Option<Vec<u8>> {{
    call().ok()
}}

{main}"
    ))
}

fn decoded(spelling: Spelling, bytes: &[u8]) -> String {
    format!("{{ let bytes: &[u8] = &{bytes:?}; {} }}", spelling.unmarshal)
}

fn from_json(text: &str) -> String {
    format!("serde_json::from_str({text:?})?")
}

/// An expression for the value that the child builds from `bytes`.
fn built<'a>(library: Spelling, bound: &Bound<'a>, bytes: &[u8]) -> Option<String> {
    let way = bound.building().ok()?;
    if way == Building::Json {
        return Some(from_json(&json_of(bound.spec, bytes)?.to_string()));
    }
    let value_of = |field: &Paired<'a>, part| match field.coding.decode {
        Some(_) => Some(decoded(library, part)),
        None => built(library, &bound.of_field(field)?, part),
    };
    let mut lines = String::new();
    for (field, part) in bound.parts(bytes).ok()? {
        let (path, value) = (field.path, value_of(field, part)?);
        lines += &match way {
            Building::Literal => format!("        {path}: {value},\n"),
            _ => format!("        value.{path} = {value};\n"),
        };
    }
    let symbol = bound.own.symbol;
    Some(match way {
        Building::Literal => format!("{{ type Built = {symbol}; Built {{\n{lines}    }} }}"),
        _ => {
            let value = decoded(bound.own.spelling, bytes);
            format!("{{\n        let mut value: {symbol} = {value};\n{lines}        value\n    }}")
        }
    })
}
