//! Probes: a further question about a valid input, such as a proof, a sequence of edits or its JSON.

mod edits;
mod equality;
mod given;
mod json;
mod paths;
mod proofs;
mod threads;
mod walk;

use edits::Step;
pub(crate) use edits::{Action, Purpose, after_step};
pub(crate) use json::differences as differences_in_json;
pub(crate) use paths::{bounds_in, part_type};
use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sszdiff_codecs::Operation::{self, *};
use sszdiff_codecs::{Operations, Status};
use sszdiff_reference::{GeneralizedIndex, HashFunction, Merkleizer, View};
use sszdiff_reporter::Sign;
use sszdiff_schema::Type;
pub(crate) use walk::holds_bytes;

use crate::operations::PROBES;
use crate::restriction::Restriction;

/// Operations with their chances. Each valid input draws from each group once.
pub(crate) struct ProbeGroup {
    /// Keeps the group's random numbers apart from those of the input and of other groups.
    pub stream: u64,
    chances: &'static [(Operation, usize)],
    out_of: usize,
}

pub(crate) const PROBE_GROUPS: [ProbeGroup; 2] = [
    ProbeGroup {
        stream: u64::from_le_bytes(*b"probe---"),
        chances: &[
            (Prove, 2),
            (ProveMulti, 2),
            (ProveCompressed, 1),
            (Verify, 2),
            (VerifyMulti, 3),
            (RootKeccak, 1),
            (Edit, 4),
        ],
        out_of: 20,
    },
    ProbeGroup {
        stream: u64::from_le_bytes(*b"calls---"),
        chances: &[
            (ToJson, 3),
            (FromJson, 8),
            (Equals, 3),
            (PathIndex, 2),
            (SizeBounds, 1),
            (PartialTree, 2),
            (ProveCompact, 1),
            (EditAndRead, 12),
        ],
        out_of: 32,
    },
];

impl ProbeGroup {
    pub fn has_any(&self, operations: Operations) -> bool {
        self.chances.iter().any(|(operation, _)| operations.contains(*operation))
    }

    /// The draw is among all of its operations, offered or not, so an input gets the same probe
    /// whichever codecs are in the run.
    pub fn draw(&self, rng: &mut impl Rng) -> Option<Operation> {
        let mut tickets =
            self.chances.iter().flat_map(|(it, chance)| std::iter::repeat_n(*it, *chance));
        tickets.nth(rng.random_range(0..self.out_of))
    }
}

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
    /// The values that the library holds on the way, if there are others than the input.
    pub states: Vec<Vec<u8>>,
    /// `None` for a request whose answer no one compares.
    ty: Option<Type>,
}

impl Asked {
    /// About the bytes that it holds.
    pub fn size(&self) -> usize {
        self.request.len() + self.states.iter().map(Vec::len).sum::<usize>()
    }

    /// The plainer requests that this one is made of. A sequence that compares two values is also
    /// tried as the `equals` of its first and its last.
    pub fn plainer(&self) -> Vec<Probe> {
        let mut plainer = self.probe.plainer();
        let compares = self.probe.steps().iter().flatten().any(|it| it.action == Action::Equals);
        if let (true, Some(ty), Some(last)) = (compares, &self.ty, self.states.last()) {
            plainer.extend(equality::request(ty, last.clone()).map(|it| Probe::new(Equals, it)));
        }
        if let (Some(ty), Some(first), Some(steps)) =
            (&self.ty, self.states.first(), self.probe.steps())
        {
            plainer.extend(edits::with_changes_as_sets(View::assume_valid(ty, first), &steps));
        }
        plainer
    }

    /// Whether a result that is not the expected one byte for byte is right all the same.
    pub fn tolerates(&self, input: &[u8], result: &[u8]) -> bool {
        match (self.operation, &self.ty, &self.expected) {
            (ToJson, Some(ty), _) => {
                json::differences(View::assume_valid(ty, input), result).is_empty()
            }
            (SizeBounds, _, Some((_, tightest))) => paths::admits_every_size(result, tightest),
            _ => false,
        }
    }
}

impl Probe {
    pub fn new(operation: Operation, request: Value) -> Self {
        Self { operation: operation.name().into(), request, forged: None }
    }

    /// The request alone, where no one compares its answer.
    pub fn unjudged(self) -> Option<Asked> {
        Some(Asked {
            operation: Operation::from_name(&self.operation)?,
            request: serde_json::to_vec(&self.request).ok()?,
            expected: None,
            states: Vec::new(),
            ty: None,
            probe: self,
        })
    }

    pub fn indices(&self) -> Option<Vec<GeneralizedIndex>> {
        proofs::indices_of(&self.request)
    }

    /// What a verifier that accepts this request lets through.
    pub fn forgery(&self) -> String {
        match Sign::of_indices(&self.indices().unwrap_or_default()) {
            Some(_) => "a false leaf among related indices".into(),
            None => format!("a forged {}", self.forged.as_deref().unwrap_or("proof")),
        }
    }

    /// The rule that its JSON breaks, and the steps to the part that does.
    pub fn broken_rule(&self) -> Option<(&'static str, Vec<usize>)> {
        json::broken_rule(&self.request)
    }

    pub fn operation(&self) -> Option<Operation> {
        Operation::from_name(&self.operation).filter(|operation| PROBES.contains(*operation))
    }

    /// `None` if the value has nothing to ask such a question of.
    pub fn draw(operation: Operation, view: View, rng: &mut impl Rng) -> Option<Self> {
        let request = match operation {
            Edit => return edits::draw_basic(view, rng),
            EditAndRead => return edits::draw_with_reads(view, rng),
            Verify | VerifyMulti => return proofs::draw_claim(operation, view, rng),
            Prove | ProveMulti | ProveCompressed | ProveCompact => {
                return proofs::draw_request(operation, view, rng);
            }
            RootKeccak | ToJson | SizeBounds => json!({}),
            Threads => threads::request(view),
            FromJson => json::draw(view, rng)?,
            Equals => equality::draw(view, rng)?,
            PathIndex => paths::draw_index(view.ty(), rng)?,
            PartialTree => paths::draw_partial_tree(view, rng)?,
            _ => return None,
        };
        Some(Self::new(operation, request))
    }

    /// The same probe, in which each further value is one that the restricted fields hold. The probe
    /// must have been drawn for the restriction's type.
    pub fn fitted(mut self, restriction: &Restriction) -> Self {
        if let Some(mut steps) = self.steps() {
            steps.iter_mut().for_each(|step| step.action.fit(restriction));
            self.request["steps"] = json!(steps);
        } else if let Ok(mut other) = given::Given::deserialize(&self.request) {
            other.fit(restriction);
            self.request = json!(other);
        }
        self
    }

    /// `None` if the probe does not fit the value.
    pub fn ask(mut self, view: View) -> Option<Asked> {
        let operation = self.operation()?;
        let mut states = Vec::new();
        let result = |payload: Vec<u8>| Some((Status::Ok, payload));
        let expected = match operation {
            Edit | EditAndRead => {
                let payload;
                (payload, states) = edits::expected(view, &self.steps()?)?;
                result(payload)
            }
            RootKeccak => result(Merkleizer::new(HashFunction::Keccak256).root(view).into()),
            Prove | ProveMulti | ProveCompressed | ProveCompact => {
                proofs::expected_proof(operation, view, &self.request)?
            }
            Verify | VerifyMulti => {
                proofs::expected_acceptance(view, &self.request)?.map(|status| (status, Vec::new()))
            }
            ToJson => result(serde_json::to_vec(&view).ok()?),
            FromJson => {
                self.request = json::with_texts(view, &self.request)?;
                match self.broken_rule() {
                    Some(_) => Some((Status::Rejected, Vec::new())),
                    None => result(view.bytes().into()),
                }
            }
            Equals => {
                let (payload, other) = equality::expected(view, &self.request)?;
                states = vec![view.bytes().into(), other];
                result(payload)
            }
            Threads => result(threads::expected(view)),
            PathIndex => result(paths::expected_index(view.ty(), &self.request)?),
            SizeBounds => result(paths::expected_bounds(view.ty())),
            PartialTree => result(paths::expected_partial_tree(view, &self.request)?),
            _ => return None,
        };
        Some(Asked {
            operation,
            request: serde_json::to_vec(&self.request).ok()?,
            expected,
            states,
            ty: Some(view.ty().clone()),
            probe: self,
        })
    }

    /// The same probe with one step, one index or one path fewer.
    pub fn shorter(&self) -> Vec<Self> {
        let key = match self.operation() {
            Some(Edit | EditAndRead) => "steps",
            Some(Prove | ProveMulti | ProveCompressed | ProveCompact) => "indices",
            Some(PartialTree) => "paths",
            _ => return Vec::new(),
        };
        let items = self.request[key].as_array().map_or(&[][..], Vec::as_slice);
        let without = |index: usize| {
            let mut probe = self.clone();
            probe.request[key] = [&items[..index], &items[index + 1..]].concat().into();
            probe
        };
        if items.len() > 1 { (0..items.len()).map(without).collect() } else { Vec::new() }
    }

    /// A multiproof's single proofs, another form of one as a multiproof, and basic steps as an `edit`.
    fn plainer(&self) -> Vec<Self> {
        let indices = self.request["indices"].as_array().into_iter().flatten();
        let steps = self.steps().unwrap_or_default();
        match self.operation() {
            Some(ProveCompressed | ProveCompact) => {
                vec![Self::new(ProveMulti, self.request.clone())]
            }
            Some(ProveMulti) => {
                indices.map(|index| Self::new(Prove, json!({"indices": [index]}))).collect()
            }
            Some(EditAndRead)
                if steps.iter().all(|step| step.action.purpose() <= Purpose::Cloning) =>
            {
                let usual: Vec<Step> = steps.into_iter().map(|step| step.action.into()).collect();
                vec![Self::of_steps(Edit, &usual)]
            }
            _ => Vec::new(),
        }
    }

    /// How many steps, indices, paths and nodes its request has.
    pub fn length(&self) -> usize {
        let lists = ["steps", "indices", "paths", "proof"].map(|key| self.request[key].as_array());
        lists.into_iter().flatten().map(Vec::len).sum()
    }

    /// The same probe of equality, with the other value changed.
    pub fn with_other_value(&self, ty: &Type, change: impl Fn(View) -> Vec<u8>) -> Option<Self> {
        let other = given::Given::deserialize(&self.request).ok()?;
        Some(Self::new(Equals, equality::request(ty, change(other.as_type(ty)?))?))
    }

    /// The same probe of JSON, on a container whose only field is the value.
    pub fn for_only_field(&self) -> Self {
        Self { request: json::for_only_field(&self.request), ..self.clone() }
    }

    /// The same probe on part `index` of the value, if it touches nothing else.
    pub fn within_part(&self, view: View, index: usize) -> Option<Self> {
        let mut request = self.request.clone();
        match self.operation()? {
            Edit | EditAndRead => request = edits::within_part(self.steps()?, index)?,
            Prove | ProveMulti | ProveCompressed | ProveCompact => {
                proofs::narrow(&mut request, view, index)?
            }
            FromJson => request = json::within_part(&request, index)?,
            Equals => request = equality::within_part(view, &request, index)?,
            PathIndex => request = paths::index_within_part(&request, index)?,
            PartialTree => request = paths::partial_tree_within_part(&request, index)?,
            _ => {}
        }
        Some(Self { request, operation: self.operation.clone(), forged: self.forged.clone() })
    }
}

#[cfg(test)]
mod tests {
    use sszdiff_corpus_generator::{fill, input_rng};
    use sszdiff_schema::{Catalogue, Preset};

    use super::*;

    #[test]
    fn every_probe_is_in_one_group_and_fits_the_value_that_it_is_drawn_for() {
        let types = Catalogue::new(Preset::mainnet()).select("shape.*").unwrap();
        let mut step_names = std::collections::BTreeSet::new();
        for operation in PROBES.iter() {
            let alone = Operations::of(&[operation]);
            assert_eq!(
                PROBE_GROUPS.iter().filter(|group| group.has_any(alone)).count(),
                usize::from(operation != Threads),
                "{operation:?}"
            );
            let mut drawn = 0;
            for (named, index) in types.iter().cycle().zip(0..1500) {
                let rng = &mut input_rng(1, index);
                let mut bytes = Vec::new();
                fill(&named.ty, rng, 100, &mut bytes);
                let view = View::new(&named.ty, &bytes).unwrap();
                let Some(probe) = Probe::draw(operation, view, rng) else { continue };
                step_names.extend(probe.steps().iter().flatten().map(|step| step.action.name()));
                assert!(probe.clone().ask(view).is_some(), "{} {probe:?}", named.name);
                drawn += 1;
            }
            assert!(drawn > 300, "{operation:?}");
        }
        let page = include_str!("../../../docs/protocol.md");
        let documented = page.lines().filter_map(|line| line.strip_prefix("| `{\"op\": \""));
        let documented = documented.map(|rest| rest.split('"').next().unwrap().to_string());
        assert_eq!(step_names, documented.collect());
    }

    #[test]
    fn a_fitted_probe_leads_only_through_values_that_the_client_holds() {
        use sszdiff_codecs::{Allowed, Only};
        let ty = Catalogue::new(Preset::mainnet()).resolve("gloas.BeaconBlockBody").unwrap().ty;
        let only = Only::new(vec![("*".into(), Allowed::Points { with_infinity: false })]);
        let restriction = Restriction::of(&ty, &only).unwrap();
        let mut states = 0;
        for (operation, index) in [Edit, EditAndRead, Equals].into_iter().cycle().zip(0..300) {
            let rng = &mut input_rng(2, index);
            let mut bytes = Vec::new();
            fill(&ty, rng, 4000, &mut bytes);
            restriction.fit(&mut bytes);
            let view = View::new(&ty, &bytes).unwrap();
            let Some(probe) = Probe::draw(operation, view, rng) else { continue };
            for state in probe.fitted(&restriction).ask(view).unwrap().states {
                assert!(restriction.fitted(state.clone()) == state, "{operation:?} {index}");
                states += 1;
            }
        }
        assert!(states > 600);
    }
}
