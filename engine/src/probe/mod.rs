//! Probes: a proof or a sequence of edits, asked of a valid input.

mod edits;
mod proofs;

pub(crate) use edits::step_json;
use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::Status;
use sszdiff_reference::{GeneralizedIndex, HashFunction, Merkleizer, View};
use sszdiff_reporter::Sign;

use crate::operations::{Expected, PROBES, row};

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
#[derive(Clone)]
pub(crate) struct Asked {
    pub probe: Probe,
    pub operation: Operation,
    pub request: Vec<u8>,
    /// `None` where the spec is silent: on true nodes at indices that repeat, or lie below another.
    pub expected: Option<(Status, Vec<u8>)>,
    /// The values that edits pass through.
    pub states: Vec<Vec<u8>>,
}

impl Probe {
    pub fn new(operation: Operation, request: Value) -> Self {
        Self { operation: operation.name().into(), request, forged: None }
    }

    /// The request alone, where no one compares its answer.
    pub fn unjudged(self) -> Option<Asked> {
        Some(Asked {
            operation: Operation::from_name(&self.operation)?,
            request: self.request.to_string().into_bytes(),
            expected: None,
            states: Vec::new(),
            probe: self,
        })
    }

    pub fn indices(&self) -> Option<Vec<GeneralizedIndex>> {
        proofs::indices_of(&self.request)
    }

    /// How its indices fall outside the spec's proofs, if they do.
    pub fn relation(&self) -> Option<Sign> {
        proofs::relation(&self.indices()?)
    }

    /// What a verifier that accepts this request lets through.
    pub fn forgery(&self) -> String {
        match self.relation() {
            Some(_) => "a false leaf among related indices".into(),
            None => format!("a forged {}", self.forged.as_deref().unwrap_or("proof")),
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
        match row(operation).expected {
            Expected::EditResults => edits::draw(view, rng),
            Expected::KeccakRoot => Some(Self::new(operation, json!({}))),
            Expected::Proof => proofs::draw_request(operation, view, rng),
            Expected::Acceptance => proofs::draw_claim(operation, view, rng),
            Expected::Encoding
            | Expected::EncodedSize
            | Expected::PlainForm
            | Expected::HashTreeRoot
            | Expected::SameDefinition
            | Expected::Anything => None,
        }
    }

    /// `None` if the probe does not fit the value.
    pub fn ask(self, view: View) -> Option<Asked> {
        let (operation, mut states) = (self.operation()?, Vec::new());
        let expected = match row(operation).expected {
            Expected::EditResults => {
                Some((Status::Ok, edits::expected(view, &self.request, &mut states)?))
            }
            Expected::KeccakRoot => {
                Some((Status::Ok, Merkleizer::new(HashFunction::Keccak256).root(view).into()))
            }
            Expected::Proof => proofs::expected_proof(operation, view, &self.request)?,
            Expected::Acceptance => {
                proofs::expected_acceptance(view, &self.request)?.map(|status| (status, Vec::new()))
            }
            Expected::Encoding
            | Expected::EncodedSize
            | Expected::PlainForm
            | Expected::HashTreeRoot
            | Expected::SameDefinition
            | Expected::Anything => return None,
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
