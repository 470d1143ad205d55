//! How a finding stores what is asked besides its input: a probe, and any earlier inputs.

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sszdiff_codecs::{Operation, Operations};
use sszdiff_schema::{Catalogue, NamedType};

use super::question::Question;
use super::types::{TypeId, Types};
use crate::error::Error;
use crate::operations::PROBES;
use crate::probe::Probe;

/// It stands in place of the probe where a finding needs earlier inputs.
#[derive(Serialize, Deserialize)]
struct Sequence {
    earlier: Vec<EarlierInput>,
    /// Of the earlier inputs' types, each once.
    schemas: Vec<String>,
    /// What is then asked of the finding's input.
    operations: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    probe: Option<Value>,
}

#[derive(Serialize, Deserialize)]
struct EarlierInput {
    #[serde(rename = "type")]
    type_name: String,
    /// An index into `schemas`.
    schema: usize,
    operations: String,
    #[serde(with = "hex")]
    hex: Vec<u8>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    request: Option<Value>,
}

fn names_of(operations: Operations) -> String {
    operations.iter().map(Operation::name).collect::<Vec<_>>().join(",")
}

fn operations_named(names: &str) -> Result<Operations, Error> {
    let unknown = |name: &str| unreadable(format!("there is no operation `{name}`"));
    names.split(',').map(|name| Operation::from_name(name).ok_or_else(|| unknown(name))).collect()
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::Usage(format!("cannot read the earlier inputs: {cause}"))
}

/// The `probe` of a finding that `question` shows.
pub(crate) fn stored_probe(question: &Question, types: &Types) -> Option<Value> {
    let probe = question.probe.as_ref().map(|asked| json!(asked.probe));
    if question.earlier_inputs().is_empty() {
        return probe;
    }
    let mut type_ids: Vec<TypeId> = Vec::new();
    let mut earlier = Vec::new();
    for input in question.earlier_inputs() {
        let schema = type_ids.iter().position(|id| *id == input.type_id).unwrap_or_else(|| {
            type_ids.push(input.type_id);
            type_ids.len() - 1
        });
        earlier.push(EarlierInput {
            type_name: types.named(input.type_id).name.clone(),
            schema,
            operations: names_of(input.operations),
            hex: input.bytes.to_vec(),
            request: input.probe.as_ref().map(|asked| asked.probe.request.clone()),
        });
    }
    let schemas = type_ids.iter().map(|id| types.ty(*id).to_schema()).collect();
    Some(json!(Sequence { earlier, schemas, operations: names_of(question.operations), probe }))
}

/// What a finding's `probe` holds.
pub(crate) struct StoredProbe {
    /// The earlier inputs, and the operations that are asked after them.
    pub earlier: Option<(Rc<[Question]>, Operations)>,
    pub probe: Option<Value>,
}

impl StoredProbe {
    pub fn read(probe: Option<&Value>, types: &mut Types) -> Result<Self, Error> {
        let Some(json) = probe.filter(|json| json.get("earlier").is_some()) else {
            return Ok(Self { earlier: None, probe: probe.cloned() });
        };
        let stored = Sequence::deserialize(json).map_err(unreadable)?;
        let schemas = stored.schemas.iter().map(|it| Catalogue::subject_of("a step's schema", it));
        let schemas = schemas.collect::<Result<Vec<_>, _>>()?;
        let question = |input: EarlierInput| {
            let ty = schemas.get(input.schema).ok_or_else(|| unreadable("a step has no schema"))?;
            let type_id = types.id(&NamedType { name: input.type_name, ty: ty.clone() });
            let operations = operations_named(&input.operations)?;
            let probe = (operations & PROBES).iter().next().zip(input.request);
            let probe = probe.and_then(|(it, request)| Probe::new(it, request).unjudged());
            Ok(Question {
                probe: probe.map(Rc::new),
                ..Question::new(type_id, &input.hex, operations)
            })
        };
        let earlier = stored.earlier.into_iter().map(question).collect::<Result<_, Error>>()?;
        let operations = operations_named(&stored.operations)?;
        Ok(Self { earlier: Some((earlier, operations)), probe: stored.probe })
    }
}
