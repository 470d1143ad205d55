//! Inputs that must come before another, in one process, for a fault to show.

mod rerun;

pub(crate) use rerun::Rerun;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sszdiff_codecs::{Operation, Operations};
use sszdiff_schema::{Catalogue, NamedType};

use crate::Error;
use crate::check::{Batch, LaneSet, Types};
use crate::operations::PROBES;
use crate::probe::Probe;

/// Operations on one input.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub ty: NamedType,
    pub operations: Operations,
    pub bytes: Vec<u8>,
    /// The request of a probe, if the step is one.
    pub request: Option<Value>,
}

impl Step {
    /// The step's probe, as a finding holds it.
    pub fn probe(&self) -> Option<Probe> {
        Some(Probe::new((self.operations & PROBES).iter().next()?, self.request.clone()?))
    }
}

/// A batch with one item for each step. No answer to it is compared.
pub(crate) fn batch_of(steps: &[Step], types: &mut Types) -> Batch {
    let mut batch = Batch::default();
    for (position, step) in steps.iter().enumerate() {
        batch.push(types.id(&step.ty), types, &step.bytes, LaneSet::ALL);
        batch.limit_last(step.operations);
        if let Some(asked) = step.probe().and_then(Probe::unjudged) {
            batch.make_probe(position, asked);
        }
    }
    batch
}

/// What is asked besides a finding's own input. It stands where a finding has its probe.
#[derive(Clone, Debug)]
pub(crate) struct Sequence {
    pub earlier: Vec<Step>,
    /// What is then asked of the finding's input.
    pub operations: Operations,
    /// The probe, if one of those operations takes a request.
    pub probe: Option<Value>,
}

#[derive(Serialize, Deserialize)]
struct StoredSequence {
    earlier: Vec<StoredStep>,
    /// Of the steps' types, each once.
    schemas: Vec<String>,
    operations: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    probe: Option<Value>,
}

#[derive(Serialize, Deserialize)]
struct StoredStep {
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

impl Sequence {
    pub fn to_json(&self) -> Value {
        let mut types: Vec<&NamedType> = Vec::new();
        let mut earlier = Vec::new();
        for step in &self.earlier {
            let is_same = |other: &&NamedType| other.ty.address() == step.ty.ty.address();
            let schema = types.iter().position(is_same).unwrap_or_else(|| {
                types.push(&step.ty);
                types.len() - 1
            });
            earlier.push(StoredStep {
                type_name: step.ty.name.clone(),
                schema,
                operations: names_of(step.operations),
                hex: step.bytes.clone(),
                request: step.request.clone(),
            });
        }
        serde_json::json!(StoredSequence {
            earlier,
            schemas: types.iter().map(|named| named.ty.to_schema()).collect(),
            operations: names_of(self.operations),
            probe: self.probe.clone(),
        })
    }

    /// `None` for a probe without earlier inputs.
    pub fn from_probe(probe: Option<&Value>) -> Result<Option<Self>, Error> {
        let Some(json) = probe.filter(|json| json.get("earlier").is_some()) else {
            return Ok(None);
        };
        let stored = StoredSequence::deserialize(json).map_err(unreadable)?;
        let types =
            stored.schemas.iter().map(|schema| Catalogue::subject_of("a step's schema", schema));
        let types = types.collect::<Result<Vec<_>, _>>()?;
        let step = |stored: StoredStep| {
            let ty = types.get(stored.schema).ok_or_else(|| unreadable("a step has no schema"))?;
            Ok(Step {
                ty: NamedType { name: stored.type_name, ty: ty.clone() },
                operations: operations_named(&stored.operations)?,
                bytes: stored.hex,
                request: stored.request,
            })
        };
        Ok(Some(Self {
            earlier: stored.earlier.into_iter().map(step).collect::<Result<_, Error>>()?,
            operations: operations_named(&stored.operations)?,
            probe: stored.probe,
        }))
    }
}
