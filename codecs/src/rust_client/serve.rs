//! A Rust client's side of the protocol.

use std::collections::HashMap;
use std::io::{self, Read, Write};

use serde_json::{Value, json};

use super::parts::fields_of;
use super::reproducer::program;
use super::typed::{Defined, Outline};
use crate::exchange::frames::{self, HEADER_SIZE, Tag};
use crate::exchange::{Answers, Case, Operation, Status};
use crate::in_process::panics;
use crate::verdict::JSON_DEPENDENCY;

/// Some types keep megabytes of a value on the stack.
const STACK_SIZE: usize = 32 << 20;

/// A position among the types, or the path of a type that has no SSZ encoding.
pub type Found = Result<usize, &'static str>;

pub(super) struct Client {
    /// The preset that `types` are of.
    pub preset: String,
    pub types: Vec<Box<dyn Defined>>,
    /// By the catalogue's name.
    pub names: HashMap<&'static str, Found>,
    /// A `Cargo.toml` with the client's crates, for reproducers.
    pub manifest: &'static str,
    pub bound: HashMap<u64, (usize, Value)>,
}

/// Answers frames until the input ends. `names` are by preset; the argument chooses one.
pub fn serve(
    hello: &'static str,
    manifest: &'static str,
    names: &'static [(&str, &str, Found)],
    types: fn() -> Vec<Box<dyn Defined>>,
) -> io::Result<()> {
    let server = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(move || {
        panics::install_panic_hook();
        let preset = std::env::args().nth(1).unwrap_or_default();
        let names = names.iter().filter(|it| it.0 == preset).map(|it| (it.1, it.2)).collect();
        let mut client = Client { preset, types: types(), names, manifest, bound: HashMap::new() };
        send(frames::HELLO, hello.as_bytes())?;
        let mut header = [0; HEADER_SIZE];
        while io::stdin().read_exact(&mut header).is_ok() {
            let (tag, length) = frames::parse_header(header);
            let mut body = vec![0; length];
            io::stdin().read_exact(&mut body)?;
            send(tag, &client.reply(tag, &body)?)?;
        }
        Ok(())
    })?;
    server.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn send(tag: Tag, body: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(&frames::header(tag, body.len()))?;
    output.write_all(body)?;
    output.flush()
}

impl Client {
    fn reply(&mut self, tag: Tag, mut body: &[u8]) -> io::Result<Vec<u8>> {
        let reply = match tag {
            frames::TYPE => self.bind(&serde_json::from_slice(body)?),
            frames::SHOW => self.show(&serde_json::from_slice(body)?).unwrap_or_default(),
            frames::CASES => {
                let mut answers = Answers::default();
                while let Some(case) = Case::take(&mut body) {
                    self.run(&case, &mut answers);
                }
                return Ok(answers.0);
            }
            _ => Value::Null,
        };
        Ok(reply.to_string().into())
    }

    pub fn bind(&mut self, request: &Value) -> Value {
        let lacked = |reason: &str| json!({"operations": [], "reason": reason});
        let Some(&found) = self.names.get(request["name"].as_str().unwrap_or_default()) else {
            return lacked("the client has no definition of this type");
        };
        if !request["presets"].as_array().is_some_and(|it| it.contains(&json!(self.preset))) {
            return lacked("the client is set to another preset");
        }
        let position = match found {
            Ok(position) => position,
            Err(symbol) => {
                let reason = "it does not implement Encode and Decode";
                return json!({"operations": [], "reason": reason, "symbol": symbol});
            }
        };
        let outline = self.types[position].outline();
        let access = outline.access();
        let operations = [
            (Operation::Unmarshal, Ok(true)),
            (Operation::Root, outline.root),
            (Operation::Marshal, access),
            (Operation::Size, access),
            (Operation::BuiltRoot, outline.root.and(access)),
            (Operation::Read, access),
            (Operation::ToJson, outline.json),
            (Operation::FromJson, outline.json),
        ];
        let offered = operations.iter().filter(|it| it.1 == Ok(true)).map(|it| it.0.name());
        let lacks = operations.iter().filter_map(|it| Some((it.0.name(), it.1.err()?)));
        self.bound.insert(request["id"].as_u64().unwrap_or(0), (position, request["type"].clone()));
        json!({
            "operations": Value::from_iter(offered), "lacks": Value::from_iter(lacks),
            "symbol": outline.symbol, "definition": self.definition(outline, &request["type"]),
        })
    }

    fn definition(&self, outline: &Outline, spec: &Value) -> Value {
        let mut definition = json!({"size": outline.size});
        if outline.access().is_err() {
            return definition;
        }
        let positions = outline.positions(spec);
        let fields = outline.fields.iter().enumerate().map(|(position, field)| {
            let index = positions.iter().position(|it| *it == Some(position));
            let inner = index.map(|it| self.inner(field.type_name, &fields_of(spec)[it]["type"]));
            let mut ty = inner.unwrap_or_default();
            ty["size"] = json!(field.size);
            json!({"name": field.name(), "type": ty})
        });
        definition["fields"] = fields.collect();
        // Where one struct holds another's fields, only the encoder knows their order.
        definition["ordered"] = outline.fields.iter().all(|it| !it.path.contains('.')).into();
        definition
    }

    /// The definitions within a field, if the name of its Rust type shows that it holds them.
    fn inner(&self, type_name: &str, spec: &Value) -> Value {
        if spec["element"].is_object() {
            return json!({"element": self.inner(type_name, &spec["element"])});
        }
        let position = self.names.get(spec["name"].as_str().unwrap_or_default());
        let outline = position.and_then(|it| it.ok()).map(|it| self.types[it].outline());
        let held = outline.filter(|outline| type_name.contains(outline.type_name));
        held.map_or(json!({}), |outline| self.definition(outline, spec))
    }

    pub fn run(&self, case: &Case, answers: &mut Answers) {
        let (position, spec) = &self.bound[&case.type_id.into()];
        for operation in case.operations.iter() {
            match panics::guarded(|| self.types[*position].answer(operation, spec, case)) {
                Ok((status, payload)) => answers.push(status, &payload),
                Err(panic) => answers.push(Status::Panic, panic.as_bytes()),
            }
        }
    }

    fn show(&self, request: &Value) -> Option<Value> {
        let (position, spec) = self.bound.get(&request["id"].as_u64()?)?;
        let program = program(self.types[*position].outline(), spec, request)?;
        let manifest = format!("{}{JSON_DEPENDENCY}", self.manifest);
        let run = "#!/bin/sh\nset -e\ncd \"$(dirname \"$0\")\"\ntouch main.rs\ncargo run --quiet --release\n";
        Some(json!({"files": [["main.rs", program], ["Cargo.toml", manifest], ["run.sh", run]]}))
    }
}
