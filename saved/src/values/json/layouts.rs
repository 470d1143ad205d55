//! Where the values lie in a JSON document.

use std::fmt;
use std::io::{BufReader, Read};

use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use sszdiff_reference::Value;
use sszdiff_schema::{Kind, Type};

use self::Step::{Data, Each, Wrapped};
use crate::values::{MAX_INPUT_BYTES, MAX_VALUES, too_large, too_many};

#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// Into each element of an array.
    Each,
    /// Into the `data` of the beacon API's envelope, whatever other members that has.
    Data,
    /// Into each member that [`WRAPPED`] names.
    Wrapped,
}

/// The members under which the beacon API has a value beside other facts, in its answers on headers,
/// validators, builders, finality and a node's identity.
const WRAPPED: [&str; 7] = [
    "header",
    "validator",
    "builder",
    "previous_justified",
    "current_justified",
    "finalized",
    "metadata",
];

/// The value alone comes first, since a container may have just the members of an envelope.
const LAYOUTS: [&[Step]; 7] =
    [&[], &[Each], &[Data], &[Data, Each], &[Each, Data], &[Data, Wrapped], &[Data, Each, Wrapped]];

/// The way from the top of a document to its values.
#[derive(Clone, Copy)]
pub(super) struct Layout(&'static [Step]);

pub(super) struct Failure {
    pub cause: String,
    /// Whether the text was right up to its end, which came within a value.
    pub is_only_cut_short: bool,
    /// The line and the column at which it failed. `None` if the document has no such layout.
    reach: Option<(usize, usize)>,
}

impl Failure {
    /// The layout that got furthest is the one that was meant. Of equals, the first counts.
    pub fn most_telling(failures: Vec<Self>) -> String {
        let furthest = failures.into_iter().rev().max_by_key(|failure| failure.reach);
        furthest.map(|failure| failure.cause).unwrap_or_default()
    }
}

type TypeOf<'a> = &'a dyn Fn(usize) -> &'a Type;

impl Layout {
    /// Where a value is itself an array, one that is too long must not pass for several.
    pub fn all_for(ty: &Type) -> impl Iterator<Item = Self> {
        let is_array = matches!(ty.kind(), Kind::Vector { element, .. } | Kind::List { element, .. }
            if !matches!(element.kind(), Kind::Byte));
        LAYOUTS
            .into_iter()
            .filter(move |steps| !(is_array && steps.last() == Some(&Each)))
            .map(Self)
    }

    /// Whether each value has an envelope of its own.
    pub fn has_envelopes(self) -> bool {
        self.0 == [Each, Data]
    }

    /// The encoding of each value. `type_of` gives the type of the value with an index.
    pub fn read(self, text: &mut dyn Read, type_of: TypeOf) -> Result<Vec<Vec<u8>>, Failure> {
        let mut search = Search {
            type_of,
            values: Vec::new(),
            bytes: 0,
            has_reached_value: false,
            has_passed_field: false,
            has_met_empty_array: false,
            cause: None,
            place: String::new(),
        };
        let mut parser = serde_json::Deserializer::from_reader(BufReader::new(text));
        let read = At { steps: self.0, search: &mut search }.deserialize(&mut parser);
        let error = match read.and_then(|()| parser.end()) {
            Ok(()) if search.has_reached_value => return Ok(search.values),
            Ok(()) => Error::custom("it holds no value"),
            Err(error) => error,
        };
        let is_meant = search.has_reached_value && !search.has_passed_field;
        // An empty array is also no value of the type, at the same place, and that would say less.
        let reach = if search.has_met_empty_array {
            (usize::MAX, 0)
        } else {
            (error.line(), error.column())
        };
        let cause = search.cause.filter(|_| !error.is_io()).unwrap_or_else(|| error.to_string());
        Err(Failure {
            cause: match search.place.trim_start_matches('.') {
                "" => cause,
                place => format!("in `{place}`, {cause}"),
            },
            is_only_cut_short: is_meant && error.is_eof(),
            reach: is_meant.then_some(reach),
        })
    }
}

struct Search<'a> {
    type_of: TypeOf<'a>,
    values: Vec<Vec<u8>>,
    bytes: usize,
    has_reached_value: bool,
    /// Whether what was taken for an envelope has a field of the type, and so is the value itself.
    has_passed_field: bool,
    has_met_empty_array: bool,
    cause: Option<String>,
    /// Grows from its end as an error passes up.
    place: String,
}

impl Search<'_> {
    fn take<'de, D: Deserializer<'de>>(&mut self, parser: D) -> Result<(), D::Error> {
        self.has_reached_value = true;
        let ty = (self.type_of)(self.values.len());
        let value =
            Value::from_json_parser(ty, parser, MAX_INPUT_BYTES).map_err(|(cause, error)| {
                self.cause = Some(cause.to_string());
                error
            })?;
        self.bytes += value.size();
        if self.bytes > MAX_INPUT_BYTES {
            return Err(self.fail(too_large()));
        }
        if self.values.len() == MAX_VALUES {
            return Err(self.fail(too_many()));
        }
        self.values.push(value.encode());
        Ok(())
    }

    fn fail<E: Error>(&mut self, cause: String) -> E {
        E::custom(self.cause.insert(cause))
    }

    fn is_field(&self, name: &str) -> bool {
        matches!((self.type_of)(0).kind(), Kind::Container(container)
            if container.fields.iter().any(|field| field.name == name))
    }
}

/// A place in the document, with the steps that are left.
struct At<'s, 'a> {
    steps: &'static [Step],
    search: &'s mut Search<'a>,
}

impl<'de> DeserializeSeed<'de> for At<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        match self.steps.first() {
            None => self.search.take(parser),
            Some(Each) => parser.deserialize_seq(self),
            Some(Data | Wrapped) => parser.deserialize_map(self),
        }
    }
}

impl<'de> Visitor<'de> for At<'_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if self.steps[0] == Each { "an array" } else { "an object" })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let Self { steps, search } = self;
        let mut count = 0;
        while let Some(()) = items
            .next_element_seed(At { steps: &steps[1..], search })
            .inspect_err(|_| search.place.insert_str(0, &format!("[{count}]")))?
        {
            count += 1;
        }
        if count > 0 {
            return Ok(());
        }
        (search.has_reached_value, search.has_met_empty_array) = (true, true);
        Err(search.fail("the array holds no value".into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let Self { steps, search } = self;
        let mut taken: Vec<String> = Vec::new();
        while let Some(name) = members.next_key::<String>()? {
            search.has_passed_field |=
                name != "data" && name != "version" && search.is_field(&name);
            let is_wanted =
                if steps[0] == Data { name == "data" } else { WRAPPED.contains(&&*name) };
            if !is_wanted {
                members.next_value::<IgnoredAny>()?;
                continue;
            }
            if taken.contains(&name) {
                return Err(search.fail(format!("`{name}` comes twice")));
            }
            members
                .next_value_seed(At { steps: &steps[1..], search })
                .inspect_err(|_| search.place.insert_str(0, &format!(".{name}")))?;
            taken.push(name);
        }
        if taken.is_empty() { Err(search.fail("it holds no value".into())) } else { Ok(()) }
    }
}
