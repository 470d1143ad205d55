//! One of the client's types, with those of its fields that can be reached by name.

use std::any::type_name;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use ssz::{Decode, Encode};

use super::parts::{fields_of, split, write_plain};
use crate::definition::align;
use crate::exchange::{Case, Operation, Status};

const NOT_OFFERED: &str = "the operation was not offered";
const OTHER_FIELDS: &str = "the type has other fields than the spec's";

pub struct Field {
    /// As in `payload_inner.gas_limit`.
    pub path: &'static str,
    pub size: Option<usize>,
    pub type_name: &'static str,
}

/// Whether some calls are offered. An error says why not, where they are expected.
pub type Offer = Result<bool, &'static str>;

/// What is known of a type, apart from its values.
pub struct Outline {
    pub symbol: &'static str,
    pub type_name: &'static str,
    pub size: Option<usize>,
    pub root: Offer,
    pub json: Offer,
    /// To the fields, by name.
    pub access: Offer,
    /// In the order of their declaration. Empty unless all are public.
    pub fields: Vec<Field>,
}

pub trait Defined {
    fn outline(&self) -> &Outline;
    /// `spec` is the TYPE tree that the case is of.
    fn answer(&self, operation: Operation, spec: &Value, case: &Case) -> (Status, Vec<u8>);
}

type Outcome<T> = Result<T, String>;
type Setter<T> = Box<dyn Fn(&mut T, &[u8]) -> Outcome<()>>;
type Getter<T> = Box<dyn Fn(&mut T) -> Vec<u8>>;

struct Json<T> {
    write: fn(&T) -> serde_json::Result<Vec<u8>>,
    read: fn(&str) -> serde_json::Result<T>,
}

pub struct Typed<T> {
    pub outline: Outline,
    root: Option<fn(&T) -> [u8; 32]>,
    json: Option<Json<T>>,
    setters: Vec<Setter<T>>,
    getters: Vec<Getter<T>>,
}

/// The text in the request of a `from-json`.
pub fn json_text(extra: &[u8]) -> Option<String> {
    Some(serde_json::from_slice::<Value>(extra).ok()?["json"].as_str()?.into())
}

fn decode<T: Decode>(bytes: &[u8]) -> Outcome<T> {
    T::from_ssz_bytes(bytes).map_err(|error| format!("{error:?}"))
}

fn size_of<T: Encode>() -> Option<usize> {
    T::is_ssz_fixed_len().then(T::ssz_fixed_len)
}

impl<T: Encode + Decode + 'static> Typed<T> {
    pub fn new(symbol: &'static str) -> Self {
        let type_name = type_name::<T>();
        let size = size_of::<T>();
        let outline = Outline {
            symbol,
            type_name,
            size,
            root: Ok(false),
            json: Ok(false),
            access: Ok(true),
            fields: Vec::new(),
        };
        Self { outline, root: None, json: None, setters: Vec::new(), getters: Vec::new() }
    }

    pub fn root(&mut self, root: fn(&T) -> [u8; 32]) {
        self.outline.root = Ok(true);
        self.root = Some(root);
    }

    pub fn json(&mut self)
    where
        T: Serialize + DeserializeOwned,
    {
        self.outline.json = Ok(true);
        self.json =
            Some(Json { write: serde_json::to_vec, read: |text| serde_json::from_str(text) });
    }

    pub fn field<F: Encode + Decode + 'static>(
        &mut self,
        path: &'static str,
        of: fn(&mut T) -> &mut F,
    ) {
        self.outline.fields.push(Field { path, size: size_of::<F>(), type_name: type_name::<F>() });
        self.setters.push(Box::new(move |value, bytes| {
            *of(value) = decode(bytes)?;
            Ok(())
        }));
        self.getters.push(Box::new(move |value| of(value).as_ssz_bytes()));
    }

    /// Rust has no way to make a value of an unknown type but to decode one. Each field of that is
    /// then assigned by its name, so two that the decoder and the encoder both swap still show.
    fn assign(&self, spec: &Value, bytes: &[u8], value: &mut T) -> Outcome<()> {
        let assignments = self.outline.assignments(spec, bytes).ok_or(OTHER_FIELDS)?;
        assignments.into_iter().try_for_each(|(position, part)| self.setters[position](value, part))
    }

    /// The result of an operation on a value that was decoded or read from JSON.
    fn result(&self, operation: Operation, spec: &Value, mut value: T) -> Outcome<Vec<u8>> {
        match operation {
            Operation::Unmarshal | Operation::Marshal | Operation::FromJson => {
                Ok(value.as_ssz_bytes())
            }
            Operation::Size => Ok((value.ssz_bytes_len() as u64).to_le_bytes().into()),
            Operation::Root | Operation::BuiltRoot => {
                Ok(self.root.ok_or(NOT_OFFERED)?(&value).into())
            }
            Operation::Read => self.read(spec, &mut value),
            Operation::ToJson => {
                (self.json.as_ref().ok_or(NOT_OFFERED)?.write)(&value).map_err(|it| it.to_string())
            }
            _ => Err(NOT_OFFERED.into()),
        }
    }

    fn read_json(&self, extra: &[u8]) -> Outcome<T> {
        let text = json_text(extra).ok_or("the request has no JSON")?;
        (self.json.as_ref().ok_or(NOT_OFFERED)?.read)(&text).map_err(|error| error.to_string())
    }

    /// The plain form of `value`, from the encoding of each field by its name.
    fn read(&self, spec: &Value, value: &mut T) -> Outcome<Vec<u8>> {
        let mut plain = Vec::new();
        for (field, position) in fields_of(spec).iter().zip(self.outline.positions(spec)) {
            let encoding = self.getters[position.ok_or(OTHER_FIELDS)?](value);
            // A field whose encoding is malformed leaves the answer short, and so wrong.
            let _ = write_plain(&field["type"], &encoding, &mut plain);
        }
        Ok(plain)
    }
}

impl Outline {
    /// Whether values can be built and read, field by field.
    pub fn access(&self) -> Offer {
        self.access?;
        if self.fields.is_empty() {
            Err("it is no struct with only public fields")
        } else {
            Ok(true)
        }
    }

    /// For each field of the spec's container, the position of this type's.
    pub fn positions(&self, spec: &Value) -> Vec<Option<usize>> {
        let names: Vec<_> = fields_of(spec).iter().filter_map(|it| it["name"].as_str()).collect();
        align(&names, &self.fields.iter().map(Field::name).collect::<Vec<_>>())
    }

    /// The position of each field, and its part of `bytes`.
    pub fn assignments<'a>(&self, spec: &Value, bytes: &'a [u8]) -> Option<Vec<(usize, &'a [u8])>> {
        let parts = split(spec, bytes)?;
        self.positions(spec).into_iter().zip(parts).map(|(at, part)| Some((at?, part))).collect()
    }
}

impl Field {
    pub fn name(&self) -> &'static str {
        self.path.rsplit('.').next().unwrap_or_default()
    }
}

impl<T: Encode + Decode + 'static> Defined for Typed<T> {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn answer(&self, operation: Operation, spec: &Value, case: &Case) -> (Status, Vec<u8>) {
        let value = match operation {
            Operation::FromJson => self.read_json(case.extra),
            Operation::Marshal | Operation::Size | Operation::BuiltRoot => {
                // `unmarshal` is judged for this refusal. To repeat it would say nothing of the encoder.
                let Ok(mut value) = decode(case.bytes) else {
                    return (Status::Unsupported, Vec::new());
                };
                self.assign(spec, case.bytes, &mut value).map(|()| value)
            }
            _ => decode(case.bytes),
        };
        match value.and_then(|value| self.result(operation, spec, value)) {
            Ok(result) => (Status::Ok, result),
            Err(reason) => (Status::Rejected, reason.into()),
        }
    }
}
