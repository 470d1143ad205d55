//! Reading JSON into a value's plain form, with no tree in between.

use std::fmt;
use std::ops::Range;

use num_bigint::BigUint;
use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use sszdiff_schema::{Container, Kind, Type, Union, did_you_mean};

use super::is_hex;
use crate::{Value, View};

/// 2**256 has 78.
const MAX_DIGITS: usize = 80;

/// Where and why JSON is no value of a type.
#[derive(Debug, thiserror::Error)]
#[error("at `${path}`: {problem}")]
pub struct JsonError {
    path: String,
    problem: String,
}

impl Value {
    /// Reads canonical JSON, and the looser form of the official vectors: an integer may be a
    /// number, any sequence of 8-bit values may be hex or an array, and a union's `data` may be
    /// named `value`. Members that the type lacks are passed over.
    pub fn from_json(ty: &Type, json: &serde_json::Value) -> Result<Self, JsonError> {
        Reader { max_bytes: usize::MAX, ..Reader::default() }.read(ty, &json.to_string())
    }

    /// As [`from_json`](Self::from_json), for a file's text. A member that the type lacks, or one
    /// that comes twice, is an error, and so is a value of more than about `max_bytes`.
    pub fn from_json_text(ty: &Type, text: &str, max_bytes: usize) -> Result<Self, JsonError> {
        Reader { max_bytes, is_strict: true, ..Reader::default() }.read(ty, text)
    }

    /// As [`from_json_text`](Self::from_json_text), for the value that a parser has come to. The
    /// parser's own error says where in the text that failed.
    #[doc(hidden)]
    pub fn from_json_parser<'de, D: Deserializer<'de>>(
        ty: &Type,
        parser: D,
        max_bytes: usize,
    ) -> Result<Self, (JsonError, D::Error)> {
        let mut reader = Reader { max_bytes, is_strict: true, ..Reader::default() };
        match (Part { ty, reader: &mut reader }).deserialize(parser) {
            Ok(()) => Ok(Value { ty: ty.clone(), plain: reader.plain }),
            Err(error) => Err((reader.into_error(&error), error)),
        }
    }
}

#[derive(Default)]
struct Reader {
    is_strict: bool,
    max_bytes: usize,
    plain: Vec<u8>,
    /// Grows from its end as an error passes up.
    path: String,
    /// Absent where the text is no JSON at all, which the parser describes better.
    problem: Option<String>,
}

impl Reader {
    fn read(mut self, ty: &Type, text: &str) -> Result<Value, JsonError> {
        let mut parser = serde_json::Deserializer::from_str(text);
        match (Part { ty, reader: &mut self }).deserialize(&mut parser).and_then(|()| parser.end())
        {
            Ok(()) => Ok(Value { ty: ty.clone(), plain: self.plain }),
            Err(error) => Err(self.into_error(&error)),
        }
    }

    fn into_error(self, of_parser: &dyn fmt::Display) -> JsonError {
        JsonError {
            path: self.path,
            problem: self.problem.unwrap_or_else(|| of_parser.to_string()),
        }
    }

    fn fail<E: Error>(&mut self, problem: impl ToString) -> E {
        E::custom(self.problem.insert(problem.to_string()))
    }

    fn failed_in<E>(&mut self, step: &str, error: E) -> E {
        self.path.insert_str(0, step);
        error
    }
}

/// Appends one value of `ty` to the reader's plain form.
struct Part<'a> {
    ty: &'a Type,
    reader: &'a mut Reader,
}

impl<'de> DeserializeSeed<'de> for Part<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let max_bytes = self.reader.max_bytes;
        if self.reader.plain.len() > max_bytes {
            return Err(self.reader.fail(format!("a value has at most {max_bytes} bytes")));
        }
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Part<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "a {}", self.ty)
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<(), E> {
        let Kind::Boolean = self.ty.kind() else { return Err(self.mismatch()) };
        self.reader.plain.push(value.into());
        Ok(())
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<(), E> {
        self.integer(&number.to_le_bytes())
    }

    fn visit_i64<E: Error>(self, _: i64) -> Result<(), E> {
        Err(self.mismatch())
    }

    fn visit_f64<E: Error>(self, _: f64) -> Result<(), E> {
        Err(self.mismatch())
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        Err(self.mismatch())
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        let Self { ty, reader } = self;
        if let Some(digits) = text.strip_prefix("0x").filter(|_| is_hex(ty) || holds_octets(ty)) {
            let bytes = hex::decode(digits).map_err(|error| reader.fail(error))?;
            let view = View::new(ty, &bytes).map_err(|violation| reader.fail(violation))?;
            view.write_plain(&mut reader.plain);
            return Ok(());
        }
        let part = Part { ty, reader };
        // The parsers below would also take a sign, and underscores.
        if !text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(part.mismatch());
        }
        if let Ok(number) = text.parse() {
            return part.visit_u64(number);
        }
        match Some(text).filter(|text| text.len() <= MAX_DIGITS).map(str::parse::<BigUint>) {
            Some(Ok(number)) => part.integer(&number.to_bytes_le()),
            _ => Err(part.mismatch()),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let (element, allowed) = match self.ty.kind() {
            Kind::Vector { element, length } => (element, *length as u64..=*length as u64),
            Kind::List { element, .. } => (element, 0..=self.ty.limit().unwrap_or(u64::MAX)),
            _ => return Err(self.mismatch()),
        };
        let Self { ty, reader } = self;
        let count_at = reader.plain.len();
        let is_list = matches!(ty.kind(), Kind::List { .. });
        let mut count = 0u64;
        if is_list {
            reader.plain.extend(count.to_le_bytes());
        }
        while let Some(()) = items
            .next_element_seed(Part { ty: element, reader })
            .map_err(|error| reader.failed_in(&format!("[{count}]"), error))?
        {
            count += 1;
        }
        if !allowed.contains(&count) {
            return Err(reader.fail(format!("{ty} cannot hold {count} elements")));
        }
        if is_list {
            reader.plain[count_at..][..size_of::<u64>()].copy_from_slice(&count.to_le_bytes());
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<(), A::Error> {
        match self.ty.kind() {
            Kind::Container(container) => self.container(container, members),
            Kind::Union(union) => self.union(union, members),
            _ => Err(self.mismatch()),
        }
    }
}

fn holds_octets(ty: &Type) -> bool {
    matches!(ty.kind(), Kind::Vector { element, .. } | Kind::List { element, .. }
        if matches!(element.kind(), Kind::Uint { bytes: 1 }))
}

impl Part<'_> {
    fn mismatch<E: Error>(self) -> E {
        self.reader.fail(match self.ty.kind() {
            Kind::Byte | Kind::Uint { .. } => {
                format!("expected an integer of at most {} bits", self.ty.min_size() * 8)
            }
            _ => format!("expected a {}", self.ty),
        })
    }

    fn integer<E: Error>(self, little_endian: &[u8]) -> Result<(), E> {
        let size = self.ty.min_size();
        let fits = little_endian.iter().skip(size).all(|byte| *byte == 0);
        if !fits || !matches!(self.ty.kind(), Kind::Byte | Kind::Uint { .. }) {
            return Err(self.mismatch());
        }
        let padded = little_endian.iter().copied().chain(std::iter::repeat(0));
        self.reader.plain.extend(padded.take(size));
        Ok(())
    }

    fn container<'de, A: MapAccess<'de>>(
        self,
        Container { fields, .. }: &Container,
        mut members: A,
    ) -> Result<(), A::Error> {
        let Self { ty, reader } = self;
        let start = reader.plain.len();
        let names = || fields.iter().map(|field| &field.name);
        let mut spans: Vec<Option<Range<usize>>> = vec![None; fields.len()];
        let mut next = 0;
        while let Some(name) = members.next_key::<String>()? {
            let in_order = fields.get(next).is_some_and(|field| field.name == name);
            let index = in_order.then_some(next).or_else(|| names().position(|own| *own == name));
            let Some(index) = index else {
                if reader.is_strict {
                    let shown = cut(&name);
                    let hint = did_you_mean(cut(&name), names());
                    return Err(reader.fail(format!("{ty} has no field `{shown}`{hint}")));
                }
                members.next_value::<IgnoredAny>()?;
                continue;
            };
            let from = reader.plain.len() - start;
            members
                .next_value_seed(Part { ty: &fields[index].ty, reader })
                .map_err(|error| reader.failed_in(&format!(".{name}"), error))?;
            if spans[index].replace(from..reader.plain.len() - start).is_some() {
                return Err(reader.fail(format!("`{name}` comes twice")));
            }
            next = index + 1;
        }
        if let Some(missing) = spans.iter().position(Option::is_none) {
            return Err(reader.fail(format!("`{}` is missing", fields[missing].name)));
        }
        if !spans.iter().flatten().is_sorted_by_key(|span| span.start) {
            let as_read = reader.plain.split_off(start);
            for span in spans.into_iter().flatten() {
                reader.plain.extend(&as_read[span]);
            }
        }
        Ok(())
    }

    /// The payload waits as text, since its type follows from a selector that may come after it.
    fn union<'de, A: MapAccess<'de>>(self, union: &Union, mut members: A) -> Result<(), A::Error> {
        let reader = self.reader;
        let mut selector = None;
        let mut payload = None;
        while let Some((name, text)) = members.next_entry::<String, Box<RawValue>>()? {
            let member = match name.as_str() {
                "selector" => &mut selector,
                "data" => &mut payload,
                "value" if reader.is_strict || payload.is_none() => &mut payload,
                _ if reader.is_strict => {
                    return Err(reader.fail(format!("a union has no `{}`", cut(&name))));
                }
                _ => continue,
            };
            if member.replace(text).is_some() && reader.is_strict {
                return Err(reader.fail(format!("`{name}` comes twice")));
            }
        }
        let Some(selector) = selector.and_then(|it| it.get().trim_matches('"').parse().ok()) else {
            return Err(reader.fail("expected a `selector` of at most 8 bits"));
        };
        reader.plain.push(selector);
        match (union.option(selector), payload.filter(|payload| payload.get() != "null")) {
            (None, _) => Err(reader.fail(format!("no option has selector {selector}"))),
            (Some(None), None) => Ok(()),
            (Some(None), Some(_)) => Err(reader.fail("None has no data")),
            (Some(Some(_)), None) => Err(reader.fail("`data` is missing")),
            (Some(Some(ty)), Some(payload)) => Part { ty, reader }
                .deserialize(&*payload)
                .map_err(|error| reader.failed_in(".data", Error::custom(error))),
        }
    }
}

/// A member's name, short enough for a message.
fn cut(name: &str) -> &str {
    name.char_indices().nth(80).map_or(name, |(end, _)| &name[..end])
}
