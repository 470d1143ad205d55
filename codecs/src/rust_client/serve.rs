//! A Rust client's side of the protocol.

use std::collections::HashMap;
use std::io::{self, Read, Write};

use serde_json::{Value, json};

use super::answers::Bound;
use super::own_type::{OwnType, Program};
use super::parts::fields_of;
use super::reproducer;
use crate::exchange::frames::{self, HEADER_SIZE, Tag};
use crate::exchange::{Answers, Case, Status};
use crate::in_process::output::take_standard_output;
use crate::in_process::panics;

/// Some types keep megabytes of a value on the stack.
const STACK_SIZE: usize = 32 << 20;

pub(super) struct Client {
    program: Program,
    types: Vec<OwnType>,
    /// By id, a position among `types` and the `TYPE` tree.
    bound: HashMap<u64, (usize, Value)>,
}

/// Answers frames until the input ends.
pub fn serve(program: Program) -> io::Result<()> {
    let mut output = take_standard_output()?;
    let mut send = move |tag: Tag, body: &[u8]| {
        output.write_all(&frames::header(tag, body.len()))?;
        output.write_all(body)
    };
    let server = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(move || {
        panics::install_panic_hook();
        let mut client = Client::new(program);
        send(frames::HELLO, program.hello.as_bytes())?;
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

impl Client {
    pub fn new(program: Program) -> Self {
        Self { program, types: (program.types)(), bound: HashMap::new() }
    }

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

    fn position_of(&self, name: &Value) -> Option<usize> {
        self.program.names.iter().find(|(own, _)| name == own).map(|(_, position)| *position)
    }

    fn bound_as(&self, id: u64) -> Option<Bound<'_>> {
        let (position, spec) = self.bound.get(&id)?;
        Some(Bound::new(&self.types[*position], spec, &self.types))
    }

    pub fn bind(&mut self, request: &Value) -> Value {
        let lacked = |reason: &str| json!({"operations": [], "reason": reason});
        let Some(position) = self.position_of(&request["name"]) else {
            return lacked("the client has no definition of this type");
        };
        if !request["presets"].as_array().is_some_and(|it| it.contains(&json!(self.program.preset)))
        {
            return lacked("the client is set to another preset");
        }
        let (own, spec) = (&self.types[position], &request["type"]);
        let offers = Bound::new(own, spec, &self.types).offers();
        let offered: Vec<_> =
            offers.iter().filter(|it| it.1.is_ok()).map(|it| it.0.name()).collect();
        let lacks =
            offers.iter().filter_map(|it| Some((it.0.name(), it.1.as_ref().err()?.as_str())));
        if offered.is_empty() {
            // The reason that tells most is that of a call which the type does have.
            let reasons = lacks.map(|(_, reason)| reason);
            let reason = reasons.max_by_key(|reason| reason.len()).unwrap_or_default();
            let has_calls = own.coding.decode.is_some() || own.coding.encode.or(own.root).is_some();
            let reason =
                if has_calls { reason } else { "it has no decoder, encoder or hash tree root" };
            return json!({"operations": [], "reason": reason, "symbol": own.symbol});
        }
        let reply = json!({
            "operations": offered, "lacks": Value::from_iter(lacks),
            "symbol": own.symbol, "definition": self.definition(own, spec),
        });
        self.bound.insert(request["id"].as_u64().unwrap_or(0), (position, spec.clone()));
        reply
    }

    fn definition(&self, own: &OwnType, spec: &Value) -> Value {
        let mut definition = json!({});
        if let Some(size) = own.coding.fixed_size {
            definition["size"] = json!(size);
        }
        if !own.is_derived {
            return definition;
        }
        let positions = own.positions(spec);
        let fields = own.fields.iter().enumerate().map(|(position, field)| {
            let mut ty = json!({});
            if let Some((_, coding)) = field.access {
                if let Some(index) = positions.iter().position(|it| *it == Some(position)) {
                    ty = self.inner(coding.type_name, &fields_of(spec)[index]["type"]);
                }
                if let Some(size) = coding.fixed_size {
                    ty["size"] = json!(size);
                }
            }
            json!({"name": field.name(), "type": ty})
        });
        definition["fields"] = fields.collect();
        definition
    }

    /// The definitions within a field, if the name of its Rust type shows that it holds them.
    fn inner(&self, type_name: &str, spec: &Value) -> Value {
        if spec["element"].is_object() {
            return json!({"element": self.inner(type_name, &spec["element"])});
        }
        let own = self.position_of(&spec["name"]).map(|position| &self.types[position]);
        let is_held = |own: &&OwnType| {
            let mut after = type_name.split(own.coding.type_name).skip(1);
            after.any(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        own.filter(is_held).map_or(json!({}), |own| self.definition(own, spec))
    }

    pub fn run(&self, case: &Case, answers: &mut Answers) {
        let bound = self.bound_as(case.type_id.into()).expect("a type is bound before its cases");
        for operation in case.operations.iter() {
            match panics::guarded(|| bound.answer(operation, case)) {
                Ok((status, payload)) => answers.push(status, &payload),
                Err(panic) => answers.push(Status::Panic, panic.as_bytes()),
            }
        }
    }

    fn show(&self, request: &Value) -> Option<Value> {
        let bound = self.bound_as(request["id"].as_u64()?)?;
        let source = reproducer::source(&self.program, &bound, request)?;
        Some(json!({"files": ([&[("main.rs", &*source)], self.program.build_files].concat())}))
    }
}
