//! A Rust program that repeats one operation with a library alone.

mod literal;
mod steps;

use literal::literal;
use serde_json::Value;
use sha2::{Digest, Sha256};
use sszdiff_rust_adapters::{CallSpellings, Declarations, Library};
use sszdiff_schema::Type;

use crate::in_process::requests::branch_of;
use crate::verdict::{JSON_DEPENDENCY, in_threads, main_function};
use crate::{Case, Operation, Reproducer, Shown, Status};

/// `dependencies` are the lines of a manifest that bring in the library.
pub(crate) fn program(library: Library, dependencies: &str, shown: &Shown) -> Option<Reproducer> {
    let Shown { ty, case, operation, expected, earlier } = shown;
    let mut calls = Vec::new();
    for ((named, case), number) in earlier.iter().zip(1..) {
        calls.push((format!("earlier_{number}"), &named.ty, case, case.operations.iter().next()?));
    }
    let earlier_names: Vec<String> = calls.iter().map(|(name, ..)| name.clone()).collect();
    calls.push(("answer".into(), &ty.ty, case, *operation));

    let uses_json = |operation| matches!(operation, Operation::ToJson | Operation::FromJson);
    let in_json: Vec<Type> =
        calls.iter().filter(|call| uses_json(call.3)).map(|call| call.1.clone()).collect();
    let mut declarations = Declarations::new(library).with_json(&in_json);
    let mut functions = String::new();
    for (name, ty, case, operation) in calls {
        let body = body(&mut declarations, ty, case, operation)?;
        let lines: String = body.iter().map(|line| format!("    {line}\n")).collect();
        functions += &format!("\nfn {name}() -> Option<Vec<u8>> {{\n{lines}}}\n");
    }
    let expected = match (expected.status, operation) {
        (Status::Ok, Operation::ToJson) => {
            Some(numbered(serde_json::from_slice(expected.payload).ok()?).to_string().into())
        }
        (Status::Ok, _) => Some(expected.payload.to_vec()),
        _ => None,
    };
    let source = format!(
        "#![allow(unused)]\n{}{}{functions}\n{}",
        library.description().reproducer.imports,
        declarations.source(),
        main_function(&earlier_names, *operation, expected.as_deref())
    );
    // Reproducers that share a target folder are told apart by name.
    let package = format!("reproducer-{}", hex::encode(&Sha256::digest(&source)[..4]));
    let json_dependency = if in_json.is_empty() { "" } else { JSON_DEPENDENCY };
    let manifest = super::manifest::manifest(&package, &format!("{dependencies}{json_dependency}"));
    let run = "#!/bin/sh\nset -e\ncd \"$(dirname \"$0\")\"\ncargo run --quiet --release\n";
    Some(vec![
        ("main.rs".into(), source),
        ("Cargo.toml".into(), manifest),
        ("run.sh".into(), run.into()),
    ])
}

/// The fields of the declared structs are `f0`, `f1` and so on. No union has a serde form, so
/// every object is a container.
fn numbered(json: Value) -> Value {
    match json {
        Value::Array(items) => items.into_iter().map(numbered).collect(),
        Value::Object(fields) => {
            let values = fields.into_values().map(numbered);
            values.enumerate().map(|(index, value)| (format!("f{index}"), value)).collect()
        }
        basic => basic,
    }
}

/// The lines of a function that does one operation, and gives `None` if the library refuses.
fn body(
    declarations: &mut Declarations,
    ty: &Type,
    case: &Case,
    operation: Operation,
) -> Option<Vec<String>> {
    use Operation::*;
    let request: Value = serde_json::from_slice(case.extra).unwrap_or_default();
    let spellings = &declarations.library().description().reproducer;
    if operation == Verify {
        return verification(&request, spellings.verify?);
    }
    let name = declarations.declare(ty)?;
    let CallSpellings { decode, encode, size, append, root, .. } = *spellings;
    if operation == Threads {
        return Some(vec![
            "fn results_of(bytes: &[u8]) -> Option<Vec<u8>> {".into(),
            format!("    let mut value = {name}::{decode}(bytes).ok()?;"),
            format!("    Some([{root}, {encode}].concat())"),
            "}".into(),
            in_threads(case.bytes, case.extra)?,
        ]);
    }
    let value = match operation {
        Marshal | Size | BuiltRoot | MarshalAppend => literal(declarations, ty, case.plain)?,
        DefaultRoot => "Default::default()".into(),
        FromJson => {
            let [_, deserialize] = declarations.json_functions(ty)?;
            let text = request["numbered"].as_str()?;
            format!("{deserialize}({text:?}.parse::<serde_json::Value>().ok()?).ok()?")
        }
        _ => format!("{name}::{decode}(&{:?}).ok()?", case.bytes),
    };
    let rest = match operation {
        Unmarshal | Marshal | FromJson => vec![format!("Some({encode})")],
        Root | BuiltRoot | DefaultRoot => vec![format!("Some({root})")],
        Size => vec![format!("Some(({} as u64).to_le_bytes().to_vec())", size?)],
        MarshalAppend => vec![
            "let mut buffer = vec![0xa5; 3];".into(),
            format!("{append};"),
            "Some(buffer.split_off(3))".into(),
        ],
        ToJson => {
            let [serialize, _] = declarations.json_functions(ty)?;
            vec![
                format!("let json = {serialize}(&value, serde_json::value::Serializer).ok()?;"),
                "Some(json.to_string().into())".into(),
            ]
        }
        Equals => {
            let other = literal(declarations, ty, &hex::decode(request["plain"].as_str()?).ok()?)?;
            vec![
                format!("let other: {name} = {other};"),
                "Some(vec![u8::from(value == other)])".into(),
            ]
        }
        Read | Edit | EditAndRead if !spellings.has_milhouse_steps => return None,
        Read => steps::whole_read(declarations, ty),
        Edit | EditAndRead => steps::sequence(declarations, ty, request["steps"].as_array()?)?,
        _ => return None,
    };
    Some([vec![format!("let mut value: {name} = {value};")], rest].concat())
}

fn verification(request: &Value, is_valid: &str) -> Option<Vec<String>> {
    let branch = branch_of(request)?;
    Some(vec![
        format!("let leaf: [u8; 32] = {:?};", branch.leaf),
        format!("let branch: [[u8; 32]; {}] = {:?};", branch.nodes.len(), branch.nodes),
        format!("let root: [u8; 32] = {:?};", branch.root),
        format!("let (depth, index) = ({}, {});", branch.depth, branch.index),
        format!("let is_valid = {is_valid};"),
        "is_valid.then(Vec::new)".into(),
    ])
}
