//! A codec of our own for tests, into which the faults of real libraries can be planted. It is
//! written apart from the reference, as a library would be: with a tree of values.

#![allow(dead_code)]

mod coding;
mod faults;
mod habits;
mod hashing;
mod json;
mod paths;
mod reading;
mod running;
mod trees;

use std::collections::BTreeMap;
use std::sync::Arc;

use coding::{Failure, Node};
pub use faults::*;
pub use running::*;
use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::{
    Answers, Case, Codec, CodecError, CodecInfo, Limits, Only, Operations, Session, Status,
};
use sszdiff_schema::{Kind, NamedType, Type};

/// One part of one named type.
#[derive(Clone, Debug)]
pub struct Target {
    pub name: String,
    /// A field's or an element's index, [`LAST`], or a union's selector.
    pub steps: Vec<usize>,
}

pub const LAST: usize = usize::MAX;

impl Target {
    /// `path` has fields' names and elements' indices between dots.
    pub fn new(name: &str, path: &str) -> Self {
        let mut ty = types(name).remove(0).ty;
        let step = |word: &str| {
            let index = match ty.kind() {
                Kind::Container(it) => it.fields.iter().position(|field| field.name == word),
                _ => word.parse().ok(),
            };
            ty = coding::part_type(&ty, index.unwrap()).clone();
            index.unwrap()
        };
        Self { name: name.into(), steps: path.split_terminator('.').map(step).collect() }
    }
}

/// A client with a fault in one definition. It has every type, and answers only for that one.
pub fn planted_at(fault: Fault, target: Target) -> Arc<dyn Codec> {
    planted_behind(&[], fault, target)
}

/// The same, in a client that refuses some valid values.
pub fn planted_behind(habits: &[Fault], fault: Fault, target: Target) -> Arc<dyn Codec> {
    planted_client(&[Unmarshal, Root], &[habits, &[fault]].concat(), target, Only::default())
}

/// The same, with any operations and a manifest's `[only]`.
pub fn planted_client(
    operations: &[Operation],
    faults: &[Fault],
    target: Target,
    only: Only,
) -> Arc<dyn Codec> {
    let mut info = CodecInfo::new("planted", "1");
    info.has_own_definitions = true;
    info.only = only;
    Arc::new(Planted {
        info,
        faults: faults.into(),
        place: Place::Anywhere,
        target: Some(target),
        operations: Operations::of(operations),
    })
}

#[derive(Clone)]
pub struct Planted {
    info: CodecInfo,
    faults: Vec<Fault>,
    place: Place,
    target: Option<Target>,
    operations: Operations,
}

pub fn planted(faults: &[Fault], place: Place) -> Arc<dyn Codec> {
    let all = [
        Unmarshal,
        Root,
        Marshal,
        Size,
        BuiltRoot,
        DefaultRoot,
        MarshalAppend,
        UnmarshalStream,
        UnmarshalReuse,
        Verify,
        VerifyMulti,
        Edit,
        Read,
        ToJson,
        FromJson,
        Equals,
        PathIndex,
        SizeBounds,
        PartialTree,
        ProveCompact,
        EditAndRead,
    ];
    planted_offering(&all, faults, place)
}

pub fn planted_offering(
    operations: &[Operation],
    faults: &[Fault],
    place: Place,
) -> Arc<dyn Codec> {
    Arc::new(Planted {
        info: CodecInfo::new("planted", "1"),
        faults: faults.into(),
        place,
        target: None,
        operations: Operations::of(operations),
    })
}

/// The library at one depth of a value.
#[derive(Clone, Copy)]
struct Library<'a> {
    planted: &'a Planted,
    depth: usize,
    /// Whether every step so far has been the target's.
    is_on_the_way: bool,
    operation: Operation,
}

impl Library<'_> {
    fn has(self, fault: Fault) -> bool {
        let is_there = |target: &Target| self.is_on_the_way && self.depth == target.steps.len();
        self.planted.faults.contains(&fault)
            && self.planted.target.as_ref().is_none_or(is_there)
            && self.planted.place != if self.depth == 0 { Place::Nested } else { Place::TopLevel }
    }

    fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    /// As [`inner`](Self::inner), for part `index` of `count`.
    fn part(self, index: usize, count: usize) -> Self {
        let step = self.planted.target.as_ref().and_then(|target| target.steps.get(self.depth));
        let is_taken =
            step.is_some_and(|step| *step == index || *step == LAST && index + 1 == count);
        Self { is_on_the_way: self.is_on_the_way && is_taken, ..self.inner() }
    }

    fn perform(self, ty: &Type, case: &Case) -> Result<Vec<u8>, Failure> {
        let decoded = || self.held(ty, self.decode(ty, case.bytes)?);
        let built = || self.held(ty, self.build(ty, &mut &case.plain[..])?);
        let request = || serde_json::from_slice::<serde_json::Value>(case.extra).unwrap();
        let reused = || {
            Ok(self.decode_into(
                self.decode(ty, case.extra)
                    .and_then(|old| self.held(ty, old))
                    .unwrap_or(Node::Parts(vec![])),
                ty,
                decoded()?,
            ))
        };
        Ok(match self.operation {
            Unmarshal | UnmarshalStream => self.encode(ty, &decoded()?),
            UnmarshalReuse => self.encode(ty, &reused()?),
            Marshal | MarshalAppend => self.encode(ty, &built()?),
            Size => (self.size(ty, &built()?) as u64).to_le_bytes().into(),
            Root => self.root(ty, &decoded()?).into(),
            BuiltRoot | DefaultRoot => self.root(ty, &built()?).into(),
            Verify | VerifyMulti => self.verify(&request())?,
            Edit | EditAndRead => self.edit(ty, decoded()?, &request())?,
            Read => self.plain(ty, &decoded()?),
            ToJson => self.write_json(ty, &decoded()?).to_string().into(),
            FromJson => {
                let json = serde_json::from_str(request()["json"].as_str().unwrap()).unwrap();
                self.encode(ty, &self.read_json(ty, &json)?)
            }
            Equals => {
                let other = self.build(ty, &mut &trees::bytes(&request()["plain"])[..])?;
                vec![u8::from(self.equals(ty, &decoded()?, &other))]
            }
            PathIndex => self.index(ty, &request()).to_string().into(),
            SizeBounds => self.bounds(ty).map(u64::to_le_bytes).concat(),
            PartialTree => self.partial_tree(ty, &decoded()?, &request()),
            ProveCompact => self.prove_compact(ty, case.bytes, &request()),
            _ => return Err((Status::Unsupported, "")),
        })
    }
}

impl Codec for Planted {
    fn info(&self) -> &CodecInfo {
        &self.info
    }

    fn session(&self, _: Limits) -> Result<Box<dyn Session>, CodecError> {
        Ok(Box::new(PlantedSession(self.clone(), BTreeMap::new())))
    }
}

struct PlantedSession(Planted, BTreeMap<u32, NamedType>);

impl Session for PlantedSession {
    fn bind(&mut self, id: u32, ty: &NamedType) -> Result<Operations, CodecError> {
        self.1.insert(id, ty.clone());
        Ok(self.0.operations)
    }

    fn run(&mut self, cases: &[Case], answers: &mut Answers) -> Result<(), CodecError> {
        for case in cases {
            let named = &self.1[&case.type_id];
            let is_answered = self.0.target.as_ref().is_none_or(|it| it.name == named.name);
            for operation in case.operations.iter() {
                let library =
                    Library { planted: &self.0, depth: 0, is_on_the_way: true, operation };
                let unsupported = Err((Status::Unsupported, ""));
                match if is_answered { library.perform(&named.ty, case) } else { unsupported } {
                    Ok(payload) => answers.push(Status::Ok, &payload),
                    Err((status, text)) => answers.push(status, text.as_bytes()),
                }
            }
        }
        Ok(())
    }
}
