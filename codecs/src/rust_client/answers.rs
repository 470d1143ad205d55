//! Which operations one of the client's types offers, and its answers to them.

use std::any::Any;
use std::cell::OnceCell;

use serde_json::Value;

use super::calls::{AnyValue, Coding, Outcome, Refusal};
use super::json::{encoding_of, json_of};
use super::own_type::{OwnType, Paired};
use super::parts::{join, sample, split, write_plain};
use crate::exchange::{Case, Operation, Status};
use crate::in_process::panics::guarded;
use crate::in_process::threads::in_threads;

/// One of the client's types, as it stands for one of the spec's.
pub struct Bound<'a> {
    pub own: &'a OwnType,
    /// The `TYPE` tree.
    pub spec: &'a Value,
    /// Paired on first use, since most cases only decode and hash.
    fields: OnceCell<Result<Vec<Paired<'a>>, String>>,
    /// All of the client's types, among which are those of fields that have no decoder.
    all: &'a [OwnType],
}

/// How a value is made for the operations that must not rest on the decoder alone.
#[derive(Clone, Copy, PartialEq)]
pub enum Building {
    /// A value is decoded, and each field is then assigned anew by its name. Two fields that the
    /// decoder and the encoder both swap so still show.
    Assigning,
    Literal,
    Json,
}

fn offered<T>(call: Option<T>) -> Outcome<T> {
    call.ok_or_else(|| Refusal("the operation was not offered".into()))
}

fn encoded(field: &Paired, value: &mut dyn Any) -> Outcome<Vec<u8>> {
    if let Some(encode) = field.coding.encode {
        return encode(value);
    }
    let json = serde_json::from_slice(&offered(field.coding.write_json)?(value)?)?;
    // JSON with other fields shows that the value was decoded as another type, and so is a wrong answer.
    Ok(encoding_of(field.spec, &json).unwrap_or_default())
}

/// Nothing says that a type's JSON is the spec's, so it is tried on one value.
fn can_be_read(field: &Paired) -> bool {
    let has_spec_json = || {
        let bytes = sample(field.spec);
        let mut value = field.coding.decode?(&bytes).ok()?;
        Some(encoded(field, &mut *value).ok()? == bytes)
    };
    field.coding.encode.is_some() || guarded(has_spec_json) == Ok(Some(true))
}

/// The text in the request of a `from-json`.
pub fn json_text(extra: &[u8]) -> Option<String> {
    Some(serde_json::from_slice::<Value>(extra).ok()?["json"].as_str()?.into())
}

impl<'a> Bound<'a> {
    pub fn new(own: &'a OwnType, spec: &'a Value, all: &'a [OwnType]) -> Self {
        Self { own, spec, fields: OnceCell::new(), all }
    }

    fn fields(&self) -> &Result<Vec<Paired<'a>>, String> {
        self.fields.get_or_init(|| self.own.paired(self.spec))
    }

    /// Each operation that is expected of it, or why it lacks that one.
    pub fn offers(&self) -> Vec<(Operation, Result<(), String>)> {
        let own = self.own;
        let needs = |has: bool, lack: &str| if has { Ok(()) } else { Err(lack.to_string()) };
        let both = |first: &Result<(), String>, second: &Result<(), String>| {
            first.clone().and(second.clone())
        };
        let decodes = needs(own.coding.decode.is_some(), "it has no decoder");
        let encodes = needs(own.coding.encode.is_some(), "it has no encoder");
        let hashes = needs(own.root.is_some(), "it has no hash tree root");
        let reads = self.each_field(can_be_read, "has no encoder, and its JSON is not the spec's");
        let builds = self.building().and_then(|way| self.try_out(way));
        let shows = encodes.clone().or_else(|lack| reads.clone().map_err(|_| lack));
        let mut offers = vec![
            (Operation::Unmarshal, both(&decodes, &shows)),
            (Operation::Root, both(&decodes, &hashes)),
            (Operation::Marshal, both(&encodes, &builds)),
            (Operation::BuiltRoot, both(&hashes, &builds)),
            (Operation::Read, both(&decodes, &reads)),
        ];
        if own.coding.decode.is_some() && own.coding.encode.is_some() && own.root.is_some() {
            offers.push((Operation::Threads, Ok(())));
        }
        if own.size.is_some() {
            offers.push((Operation::Size, builds));
        }
        if own.has_spec_json {
            let writes = needs(own.write_json.is_some(), "it does not implement Serialize");
            let parses = needs(own.read_json.is_some(), "it does not implement Deserialize");
            offers.push((Operation::ToJson, both(&decodes, &writes)));
            offers.push((Operation::FromJson, both(&shows, &parses)));
        }
        offers
    }

    fn each_field(&self, has: impl Fn(&Paired<'a>) -> bool, lack: &str) -> Result<(), String> {
        match self.fields().as_ref()?.iter().find(|field| !has(field)) {
            Some(field) => Err(format!("field {} {lack}", field.path)),
            None => Ok(()),
        }
    }

    pub fn building(&self) -> Result<Building, String> {
        let can_be_built = |field: &Paired<'a>| {
            field.coding.decode.is_some()
                || self.of_field(field).is_some_and(|it| it.building().is_ok())
        };
        let by_fields = self.each_field(can_be_built, "has no decoder");
        if self.own.coding.decode.is_some() {
            return by_fields.map(|()| Building::Assigning);
        }
        let has_no_others =
            self.fields().as_ref().is_ok_and(|it| it.len() == self.own.fields.len());
        match (by_fields, self.own.read_json) {
            (Ok(()), _) if self.own.literal.is_some() && has_no_others => Ok(Building::Literal),
            (_, Some(_)) => Ok(Building::Json),
            (by_fields, None) => {
                let cause = by_fields.err().unwrap_or("it has further fields".into());
                Err(format!("it has no decoder and no Deserialize, and {cause}"))
            }
        }
    }

    /// Nothing says that a type's JSON is the spec's. If it is not, its refusals would be false issues.
    fn try_out(&self, way: Building) -> Result<(), String> {
        if way == Building::Assigning {
            return Ok(());
        }
        match guarded(|| self.build(&sample(self.spec))) {
            Ok(Err(Refusal(cause))) => {
                Err(format!("it has no decoder, and refuses to be built: {cause}"))
            }
            // The sweep meets a panic again, and reports it.
            _ => Ok(()),
        }
    }

    pub fn of_field(&self, field: &Paired<'a>) -> Option<Self> {
        let own = self.all.iter().find(|it| it.coding.id == field.coding.id)?;
        Some(Self::new(own, field.spec, self.all))
    }

    /// Each field with its part of `bytes`.
    pub fn parts<'b>(&self, bytes: &'b [u8]) -> Outcome<Vec<(&Paired<'a>, &'b [u8])>> {
        let fields = offered(self.fields().as_ref().ok())?;
        Ok(fields.iter().zip(offered(split(self.spec, bytes))?).collect())
    }

    fn field_value(&self, field: &Paired<'a>, bytes: &[u8]) -> Outcome<AnyValue> {
        match field.coding.decode {
            Some(decode) => decode(bytes),
            None => offered(self.of_field(field))?.build(bytes),
        }
    }

    fn build(&self, bytes: &[u8]) -> Outcome<AnyValue> {
        match offered(self.building().ok())? {
            Building::Assigning => self.assigned(offered(self.own.coding.decode)?(bytes)?, bytes),
            Building::Json => {
                let json = offered(json_of(self.spec, bytes))?;
                offered(self.own.read_json)?(json.to_string().as_bytes())
            }
            Building::Literal => {
                let mut parts = self.parts(bytes)?;
                parts.sort_by_key(|(field, _)| field.position);
                let values = parts.into_iter().map(|(field, part)| self.field_value(field, part));
                let mut values = values.collect::<Outcome<Vec<_>>>()?.into_iter();
                Ok(offered(self.own.literal)?(&mut || {
                    values.next().expect("each field has a value")
                }))
            }
        }
    }

    fn assigned(&self, mut value: AnyValue, bytes: &[u8]) -> Outcome<AnyValue> {
        for (field, part) in self.parts(bytes)? {
            (field.coding.assign)((field.get)(&mut *value), self.field_value(field, part)?);
        }
        Ok(value)
    }

    /// The encoding of each field, by its name.
    fn encoded_fields(&self, value: &mut dyn Any) -> Outcome<Vec<(&'a Value, Vec<u8>)>> {
        let fields = offered(self.fields().as_ref().ok())?.iter();
        fields.map(|it| Ok((it.spec, encoded(it, (it.get)(value))?))).collect()
    }

    /// The result of an operation on a value that was decoded, built or read from JSON.
    fn result(&self, operation: Operation, value: &mut dyn Any) -> Outcome<Vec<u8>> {
        let Coding { encode, .. } = self.own.coding;
        match operation {
            Operation::Unmarshal | Operation::FromJson => {
                let encoding = match encode {
                    Some(encode) => encode(value),
                    None => self.encoded_fields(value).map(|parts| join(&parts)),
                };
                // The decoder has accepted it, whatever the encoder says.
                Ok(encoding.unwrap_or_default())
            }
            Operation::Marshal => offered(encode)?(value),
            Operation::Size => offered(self.own.size)?(value),
            Operation::Root | Operation::BuiltRoot => offered(self.own.root)?(value),
            Operation::ToJson => offered(self.own.write_json)?(value),
            Operation::Read => {
                let mut plain = Vec::new();
                for (spec, encoding) in self.encoded_fields(value)? {
                    // A field whose encoding is malformed leaves the answer short, and so wrong.
                    let _ = write_plain(spec, &encoding, &mut plain);
                }
                Ok(plain)
            }
            _ => offered(None),
        }
    }

    fn value_for(&self, operation: Operation, case: &Case) -> Outcome<Option<AnyValue>> {
        let value = match (operation, self.own.coding.decode) {
            (Operation::FromJson, _) => {
                offered(self.own.read_json)?(offered(json_text(case.extra))?.as_bytes())
            }
            (Operation::Marshal | Operation::Size | Operation::BuiltRoot, Some(decode)) => {
                // `unmarshal` is judged for this refusal. To repeat it would say nothing of the encoder.
                let Ok(decoded) = decode(case.bytes) else { return Ok(None) };
                self.assigned(decoded, case.bytes)
            }
            (_, Some(decode)) => decode(case.bytes),
            (_, None) => self.build(case.bytes),
        };
        value.map(Some)
    }

    fn in_threads(&self, case: &Case) -> Outcome<Option<Vec<u8>>> {
        let Coding { decode, encode, .. } = self.own.coding;
        let (decode, encode, root) = (offered(decode)?, offered(encode)?, offered(self.own.root)?);
        let results_of = |bytes: &[u8]| {
            let mut value = decode(bytes)?;
            Ok([root(&mut *value)?, encode(&mut *value).unwrap_or_default()].concat())
        };
        in_threads(case.bytes, case.extra, |bytes| results_of(bytes).map_err(|Refusal(it)| it))
            .transpose()
            .map_err(Refusal)
    }

    pub fn answer(&self, operation: Operation, case: &Case) -> (Status, Vec<u8>) {
        let result = match self.value_for(operation, case) {
            Ok(_) if operation == Operation::Threads => self.in_threads(case),
            Ok(Some(mut value)) => self.result(operation, &mut *value).map(Some),
            Ok(None) => Ok(None),
            Err(refusal) => Err(refusal),
        };
        match result {
            Ok(Some(result)) => (Status::Ok, result),
            Ok(None) => (Status::Unsupported, Vec::new()),
            Err(Refusal(reason)) => (Status::Rejected, reason.into()),
        }
    }
}
