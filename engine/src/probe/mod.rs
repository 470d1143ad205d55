//! Probes: a proof or a sequence of edits, asked of a valid input.

mod edits;
mod proofs;

pub(crate) use edits::step_json;
use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::{Operations, Status};
use sszdiff_reference::{HashFunction, Merkleizer, View};

pub(crate) const PROBES: Operations =
    Operations::of(&[Prove, ProveMulti, ProveCompressed, Verify, VerifyMulti, RootKeccak, Edit]);

/// As an issue stores it. It is replayed from this and the input alone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Probe {
    operation: String,
    /// What the codec is sent.
    pub request: Value,
    /// What was changed in a proof that was right.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub forged: Option<String>,
}

/// A probe with the spec's answer to it.
pub(crate) struct Asked {
    pub probe: Probe,
    pub operation: Operation,
    pub request: Vec<u8>,
    /// `None` where the spec is silent: on a set of indices with a repeat, or one below another.
    pub expected: Option<(Status, Vec<u8>)>,
    /// The values that edits pass through.
    pub states: Vec<Vec<u8>>,
}

impl Probe {
    fn new(operation: Operation, request: Value) -> Self {
        Self { operation: operation.name().into(), request, forged: None }
    }

    /// A request whose answer the spec has no say in.
    pub fn unjudged(operation: Operation, request: Value) -> Asked {
        Asked {
            operation,
            request: request.to_string().into_bytes(),
            expected: None,
            states: Vec::new(),
            probe: Self::new(operation, request),
        }
    }

    pub fn operation(&self) -> Option<Operation> {
        Operation::from_name(&self.operation).filter(|operation| PROBES.contains(*operation))
    }

    /// Which probe an input gets, if any. It does not depend on what the codecs offer.
    pub fn draw_operation(rng: &mut impl Rng) -> Option<Operation> {
        [
            Prove,
            Prove,
            ProveMulti,
            ProveMulti,
            ProveCompressed,
            Verify,
            Verify,
            VerifyMulti,
            VerifyMulti,
            VerifyMulti,
            RootKeccak,
            Edit,
            Edit,
            Edit,
            Edit,
        ]
        .get(rng.random_range(0..20))
        .copied()
    }

    pub fn draw(operation: Operation, view: View, rng: &mut impl Rng) -> Option<Self> {
        match operation {
            Edit => edits::draw(view, rng),
            RootKeccak => Some(Self::new(operation, json!({}))),
            _ => proofs::draw(operation, view, rng),
        }
    }

    /// `None` if the probe does not fit the value.
    pub fn ask(self, view: View) -> Option<Asked> {
        let (operation, mut states) = (self.operation()?, Vec::new());
        let expected = match operation {
            Edit => Some((Status::Ok, edits::expected(view, &self.request, &mut states)?)),
            RootKeccak => {
                Some((Status::Ok, Merkleizer::new(HashFunction::Keccak256).root(view).into()))
            }
            _ => proofs::expected(operation, view, &self.request)?,
        };
        Some(Asked {
            operation,
            request: self.request.to_string().into_bytes(),
            expected,
            states,
            probe: self,
        })
    }

    /// The same probe with one step or one index fewer.
    pub fn shorter(&self) -> Vec<Self> {
        let key = if self.operation() == Some(Edit) { "steps" } else { "indices" };
        let is_fixed = matches!(self.operation(), Some(Verify | VerifyMulti));
        let count = self.request[key].as_array().map_or(0, Vec::len);
        let without = |index| {
            let mut probe = self.clone();
            probe.request[key]
                .as_array_mut()
                .into_iter()
                .for_each(|items| drop(items.remove(index)));
            probe
        };
        (0..count).filter(|_| !is_fixed && count > 1).map(without).collect()
    }

    /// The plainer requests that this one is made of: a multiproof's single proofs, and a compressed
    /// one's uncompressed form.
    pub fn plainer(&self) -> Vec<Self> {
        let indices = self.request["indices"].as_array().into_iter().flatten();
        match self.operation() {
            Some(ProveCompressed) => vec![Self::new(ProveMulti, self.request.clone())],
            Some(ProveMulti) => {
                indices.map(|index| Self::new(Prove, json!({"indices": [index]}))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The same edits without their clones.
    pub fn without_clones(&self) -> Self {
        let mut probe = self.clone();
        probe.request["steps"]
            .as_array_mut()
            .into_iter()
            .for_each(|steps| steps.retain(|step| step["op"] != "clone"));
        probe
    }

    /// The same probe on part `index` of the value, if it touches nothing else.
    pub fn within_part(&self, view: View, index: usize) -> Option<Self> {
        let mut probe = self.clone();
        match self.operation()? {
            Edit => edits::narrow(&mut probe.request, index)?,
            Prove | ProveMulti | ProveCompressed => {
                proofs::narrow(&mut probe.request, view, index)?
            }
            _ => {}
        }
        Some(probe)
    }
}
