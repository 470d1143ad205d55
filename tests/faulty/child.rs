//! A child that calls the real `ethereum_ssz`, and spoils its answers as its argument says.

use std::collections::HashMap;
use std::io::{Read, Write};

use serde_json::{Value, json};
use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::{Answers, Case, Limits, Operations, Registry, Session, Status};
use sszdiff_reference::View;
use sszdiff_schema::{Catalogue, Kind, NamedType, Preset};

struct Child {
    faults: Vec<String>,
    library: Box<dyn Session>,
    types: HashMap<u32, NamedType>,
    cases: u64,
    /// What the library has left behind.
    buffer: Vec<u8>,
    roots: HashMap<(u32, Vec<u8>), Vec<u8>>,
}

/// The values of the fields called `name`, at any depth, in containers whose names end in `holder`.
fn fields<'a>(view: View<'a>, holder: &str, name: &str) -> Vec<View<'a>> {
    let mut found = Vec::new();
    if let Kind::Container(container) = view.ty().kind()
        && container.name.ends_with(holder)
    {
        let own = container.fields.iter().zip(view.parts());
        found.extend(own.filter(|(field, _)| field.name == name).map(|(_, part)| part));
    }
    if !view.ty().kind().parts().all(|part| part.is_basic()) {
        found.extend(view.parts().flat_map(|part| fields(part, holder, name)));
    }
    found
}

impl Child {
    fn has(&self, fault: &str) -> bool {
        self.faults.iter().any(|own| own == fault)
    }

    /// True the first time in all the processes of a test.
    fn is_first_time(&self) -> bool {
        std::fs::File::create_new("happened").is_ok()
    }

    fn bind(&mut self, request: &Value, catalogue: &Catalogue) -> Vec<&'static str> {
        let id = request["id"].as_u64().unwrap() as u32;
        let Ok(named) = catalogue.resolve(request["name"].as_str().unwrap()) else { return vec![] };
        if self.has("client") && !matches!(named.ty.kind(), Kind::Container(_)) {
            return vec![];
        }
        let json = if self.has("json-is-read-as-zeros") { &[FromJson][..] } else { &[] };
        let wanted = Operations::of(&[Unmarshal, Root, Marshal]) | Operations::of(json);
        let offered = self.library.bind(id, &named).unwrap() & wanted;
        self.types.insert(id, named);
        let proves = (self.has("panics-in-prove") && !offered.is_empty()).then_some(Prove);
        offered.iter().chain(proves).map(Operation::name).collect()
    }

    fn answer(&mut self, operation: Operation, case: Case) -> (Status, Vec<u8>) {
        if operation == Prove {
            return (Status::Panic, b"tree.rs:7\nno node".into());
        }
        let mut answers = Answers::default();
        let alone = Case { operations: Operations::of(&[operation]), ..case };
        self.library.run(&[alone], &mut answers).unwrap();
        let answer = answers.iter().next().unwrap();
        let (status, mut payload) = (answer.status, answer.payload.to_vec());
        let ty = self.types[&case.type_id].ty.clone();
        let Ok(view) = View::new(&ty, case.bytes) else {
            return self.on_malformed(operation, case.bytes).unwrap_or((status, payload));
        };
        let is_large =
            |holder, name| fields(view, holder, name).iter().any(|it| it.bytes()[7] != 0);
        let refuses = self.has("slot-is-a-float") && is_large("BeaconBlock", "slot")
            || self.has("gas-limit-is-a-float") && is_large("ExecutionPayload", "gas_limit")
            || self.has("amount-is-a-float") && is_large("DepositData", "amount")
            || self.has("refuses-some-proofs") && is_large("Deposit", "proof");
        let limit =
            self.faults.iter().find_map(|it| it.strip_prefix("deposits-up-to-")?.parse().ok());
        let excess = limit.and_then(|limit: usize| {
            let mut counts =
                fields(view, "ExecutionRequests", "deposits").into_iter().map(|it| it.count());
            Some(format!("length {} over limit {limit}", counts.find(|count| *count > limit)?))
        });
        if let (Unmarshal | Root, Some(message)) = (operation, excess) {
            return (Status::Rejected, message.into());
        }
        match operation {
            _ if self.has("unsupported") => return (Status::Unsupported, Vec::new()),
            Unmarshal | Root if refuses => return (Status::Rejected, b"too large".into()),
            Unmarshal | Marshal if self.has("wrong-marshal") => payload.push(0),
            FromJson if status == Status::Ok => payload.fill(0),
            Unmarshal if self.has("dirty-after-rejection") => payload.append(&mut self.buffer),
            Unmarshal | Marshal if self.has("dirty-after-longer") => {
                let rest = self.buffer.get(payload.len()..).unwrap_or_default().to_vec();
                self.buffer.clone_from(&payload);
                payload.extend(rest);
            }
            Root if self.has("stale-cache") => {
                let key = (case.type_id, case.bytes.iter().copied().take(8).collect());
                payload = self.roots.entry(key).or_insert(payload).clone();
            }
            Root if self.has("wrong-once") && self.cases > 50 && self.is_first_time() => {
                eprintln!("a cosmic ray");
                payload[0] ^= 1;
            }
            // Only a block that is refused for its slot has this, so only an avoiding value shows it.
            Root if self.has("wrong-root-behind") && is_large("BeaconBlock", "proposer_index") => {
                payload[0] ^= 1
            }
            _ => {}
        }
        (status, payload)
    }

    fn on_malformed(&mut self, operation: Operation, bytes: &[u8]) -> Option<(Status, Vec<u8>)> {
        if self.has("dirty-after-rejection") {
            self.buffer = bytes.iter().copied().take(2).collect();
        }
        if self.has("hangs-on-short-inputs") && bytes.len() < 112 {
            std::thread::sleep(std::time::Duration::from_secs(60));
        }
        let line = self.faults.iter().find_map(|fault| fault.strip_prefix("panics-at-"));
        match (operation, line) {
            (Unmarshal, Some(line)) => Some((Status::Panic, format!("de.rs:{line}\nrange").into())),
            (Unmarshal, _) if self.has("accepts") => Some((Status::Ok, Vec::new())),
            _ => None,
        }
    }

    fn answer_cases(&mut self, mut body: &[u8]) -> Vec<u8> {
        let word =
            |body: &mut &[u8]| u32::from_le_bytes(body.split_off(..4).unwrap().try_into().unwrap());
        let mut reply = Vec::new();
        while !body.is_empty() {
            let (type_id, bits) = (word(&mut body), word(&mut body));
            let [bytes, plain, extra] = [(); 3].map(|()| {
                let length = word(&mut body) as usize;
                body.split_off(..length).unwrap()
            });
            self.cases += 1;
            if self.cases == 300
                && (self.has("aborts") || self.has("aborts-once") && self.is_first_time())
            {
                eprintln!("the heap is corrupt");
                std::process::abort();
            }
            let case =
                Case { type_id, operations: Operations::NONE, bytes, plain, extra, explain: true };
            for operation in Operation::ALL.iter().filter(|it| bits >> **it as u32 & 1 == 1) {
                let (status, payload) = self.answer(*operation, case);
                reply.push(status as u8);
                reply.extend((payload.len() as u32).to_le_bytes());
                reply.extend(payload);
            }
        }
        reply
    }
}

fn drop_amount(tree: &mut Value) {
    if tree["name"].as_str().is_some_and(|name| name.ends_with(".DepositData")) {
        tree["fields"].as_array_mut().unwrap().retain(|field| field["name"] != "amount");
    }
    match tree {
        Value::Array(items) => items.iter_mut().for_each(drop_amount),
        Value::Object(members) => members.values_mut().for_each(drop_amount),
        _ => {}
    }
}

fn limit_extra_data(tree: &mut Value, limit: &str) {
    if tree["name"] == "extra_data" {
        tree["type"]["limit"] = limit.into();
    }
    match tree {
        Value::Array(items) => items.iter_mut().for_each(|it| limit_extra_data(it, limit)),
        Value::Object(members) => members.values_mut().for_each(|it| limit_extra_data(it, limit)),
        _ => {}
    }
}

fn send(tag: &[u8], body: &[u8]) {
    let mut out = std::io::stdout();
    out.write_all(&[tag, &(body.len() as u32).to_le_bytes(), body].concat()).unwrap();
    out.flush().unwrap();
}

pub fn serve(faults: &str) {
    let catalogue = Catalogue::new(Preset::mainnet());
    let mut child = Child {
        faults: faults.split('+').map(String::from).collect(),
        library: Registry::built_in()[0].session(Limits::default()).unwrap(),
        types: HashMap::new(),
        cases: 0,
        buffer: Vec::new(),
        roots: HashMap::new(),
    };
    let hello = json!({"protocol": 1, "name": "faulty", "version": "1", "own_definitions": child.has("client")});
    send(b"HELO", hello.to_string().as_bytes());
    let mut header = [0; 8];
    while std::io::stdin().read_exact(&mut header).is_ok() {
        let mut body = vec![0; u32::from_le_bytes(header[4..].try_into().unwrap()) as usize];
        std::io::stdin().read_exact(&mut body).unwrap();
        let reply = match &header[..4] {
            b"TYPE" => {
                let mut request: Value = serde_json::from_slice(&body).unwrap();
                let operations = child.bind(&request, &catalogue);
                let is_block = request["name"].as_str().unwrap().ends_with(".BeaconBlock");
                if is_block && child.has("block-is-hand-written") {
                    request["type"] = Value::Null;
                }
                if child.has("deposit-lacks-amount") && !(is_block && child.has("except-in-block"))
                {
                    drop_amount(&mut request["type"]);
                }
                for limit in child.faults.iter().filter_map(|it| it.strip_prefix("extra-data-of-"))
                {
                    limit_extra_data(&mut request["type"], limit);
                }
                json!({"operations": operations, "definition": request["type"]}).to_string().into()
            }
            b"CASE" => child.answer_cases(&body),
            _ => b"null".into(),
        };
        send(&header[..4], &reply);
    }
}
