//! Which fault a wrong answer to a probe shows.

use sszdiff_codecs::{Operation, Operations, Status};
use sszdiff_reference::{HashFunction, Merkleizer, View};
use sszdiff_reporter::Sign;
use sszdiff_schema::Kind;

use super::explain::basis_explains;
use super::hit::causes_on_valid;
use super::steps::WrongSteps;
use super::{Divergence, Hit, Judge};
use crate::Error;
use crate::check::{LaneSet, TypeId};
use crate::operations::{EVERY, Expected, ON_VALID, row};
use crate::probe::{Asked, Probe};

pub(super) enum ProbeAnswer {
    Right,
    Wrong(Box<(Asked, Divergence)>),
    /// The probe does not fit the value, or the codec does not support it.
    None,
}

impl Judge<'_> {
    /// The hits of the values and plainer requests that the probe rests on, and its own unless one
    /// of those explains it.
    pub(super) fn judge_probe(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        asked: &Asked,
        divergence: Divergence,
    ) -> Result<Vec<Hit>, Error> {
        let mut hits = self.hits_of_values(id, bytes, asked, &divergence)?;
        if hits.iter().any(|hit| !hit.accounts_for.is_empty()) {
            return Ok(hits);
        }
        let mut wrong = WrongSteps { bytes: bytes.into(), asked: asked.clone(), divergence };
        if row(asked.operation).expected == Expected::EditResults {
            wrong = self.needed_steps(id, wrong)?;
        }
        let WrongSteps { bytes, asked, divergence } = wrong;
        let bytes = &bytes;
        let asked = &asked;
        for plainer in asked.plainer() {
            if hits.iter().any(|hit| !hit.accounts_for.is_empty()) {
                break;
            }
            if let Some((plainer, wrong)) = self.try_probe(id, bytes, plainer)? {
                let mut found = self.judge_probe(id, bytes, &plainer, wrong.clone())?;
                carry_over(&mut found, &[wrong], &divergence);
                hits.extend(found);
            }
        }
        if hits.iter().all(|hit| hit.accounts_for.is_empty()) {
            hits.extend(self.own_hits(id, bytes, asked, divergence)?);
        }
        Ok(hits)
    }

    /// The hits of the probe's value, and of those that its edits lead through, without the probe.
    fn hits_of_values(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        asked: &Asked,
        divergence: &Divergence,
    ) -> Result<Vec<Hit>, Error> {
        // Malformed JSON stands for no value.
        let is_malformed = asked.probe.broken_rule().is_some();
        if is_malformed || (row(asked.operation).rests_on & ON_VALID).is_empty() {
            return Ok(Vec::new());
        }
        let values: Vec<_> = match &asked.states[..] {
            [] => vec![(id, bytes)],
            states => states.iter().map(|state| (id, &state[..])).collect(),
        };
        let mut hits = Vec::new();
        for diverging in self.try_values(values.iter().copied(), EVERY, |_| ())? {
            let (_, value) = values[diverging.position];
            let mut found = self.trace(id, value, diverging.wrong.clone())?.hits;
            carry_over(&mut found, &diverging.wrong, divergence);
            hits.extend(found);
        }
        Ok(hits)
    }

    /// The probe and the codec's answer to it, if that is wrong.
    pub(super) fn try_probe(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        probe: Probe,
    ) -> Result<Option<(Asked, Divergence)>, Error> {
        Ok(match self.put_probe(id, bytes, probe)? {
            ProbeAnswer::Wrong(wrong) => Some(*wrong),
            ProbeAnswer::Right | ProbeAnswer::None => None,
        })
    }

    pub(super) fn put_probe(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        probe: Probe,
    ) -> Result<ProbeAnswer, Error> {
        let lane = self.lane;
        let ty = self.checker.types.ty(id);
        let Some(asked) = probe.ask(View::assume_valid(ty, bytes)) else {
            return Ok(ProbeAnswer::None);
        };
        self.checker.with_batch(
            LaneSet::only(lane),
            [(id, bytes)],
            Operations::NONE,
            |checker, batch| {
                batch.make_probe(0, asked.clone());
                checker.lanes[lane].ask(lane, batch, &checker.types)?;
                let mut is_compared = false;
                let diverging = checker.lanes[lane]
                    .compare(batch, &checker.types, |_, compared| {
                        is_compared = !compared.is_empty()
                    })?
                    .pop();
                Ok(match diverging.and_then(|mut it| it.wrong.pop()) {
                    Some(wrong) => ProbeAnswer::Wrong(Box::new((asked, wrong))),
                    None if is_compared => ProbeAnswer::Right,
                    None => ProbeAnswer::None,
                })
            },
        )
    }

    fn own_hits(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        asked: &Asked,
        divergence: Divergence,
    ) -> Result<Vec<Hit>, Error> {
        Ok(match row(asked.operation).expected {
            Expected::EditResults => vec![self.hit_in_step(id, bytes, asked, divergence)?],
            Expected::Acceptance | Expected::Proof | Expected::KeccakRoot => {
                vec![self.hit_in_whole(id, bytes, asked, divergence)]
            }
            _ => self.hits_in_parts(id, bytes, asked, divergence)?,
        })
    }

    fn hit_in_whole(&self, id: TypeId, bytes: &[u8], asked: &Asked, divergence: Divergence) -> Hit {
        let ty = self.checker.types.ty(id).clone();
        let causes = match divergence.is_failure() {
            true => causes_on_valid(&divergence, &[]),
            false => vec![cause_of_result(asked, divergence.status == Status::Ok)],
        };
        let sign =
            sign_of(View::assume_valid(&ty, bytes), asked, &divergence).or(asked.probe.relation());
        let mut hit = self.hit(id, bytes, divergence, &[], causes);
        hit.finding.probe = Some(serde_json::json!(asked.probe));
        hit.place.signs = sign.iter().map(Sign::to_string).collect();
        hit
    }
}

/// The cause of a wrong result or, unless `is_result`, of a wrong refusal.
fn cause_of_result(asked: &Asked, is_result: bool) -> String {
    match (row(asked.operation).expected, is_result) {
        (Expected::Acceptance, true) => format!("accepts {}", asked.probe.forgery()),
        (Expected::Acceptance, false) => "refuses a right proof".into(),
        (Expected::KeccakRoot, true) => "wrong root".into(),
        (_, true) => "wrong proof".into(),
        (_, false) => "rejects a right request".into(),
    }
}

/// Makes hits that account for `bases` account for `request` instead, where those explain it.
fn carry_over(hits: &mut [Hit], bases: &[Divergence], request: &Divergence) {
    for hit in hits {
        let mut own = bases.iter().filter(|basis| hit.accounts_for.contains(basis.operation));
        hit.accounts_for = match own.any(|basis| basis_explains(basis, request)) {
            true => Operations::of(&[request.operation]),
            false => Operations::NONE,
        };
    }
}

/// Some faults give an answer that can be told in advance, and so from that of any other fault.
fn sign_of(view: View, asked: &Asked, divergence: &Divergence) -> Option<Sign> {
    let answer = &divergence.payload[..];
    match row(asked.operation).expected {
        Expected::KeccakRoot => {
            let keccak = Merkleizer::new(HashFunction::Keccak256);
            let mispadded = keccak.padded_by(HashFunction::Sha256).root(view);
            if answer == mispadded {
                return Some(Sign::Sha256Padding);
            }
            let is_padded = divergence.expected.1 != mispadded;
            (is_padded && has_composite_elements(view)).then_some(Sign::PaddedElements)
        }
        Expected::Proof if asked.operation != Operation::ProveCompact => {
            omits_inner_nodes(view, asked, divergence).then_some(Sign::OmitsInnerNodes)
        }
        Expected::Acceptance if asked.operation == Operation::Verify => {
            let depth = asked.probe.indices()?.first()?.bits().saturating_sub(1);
            let nodes = asked.probe.request["proof"].as_array()?.len();
            (nodes as u64 > depth).then_some(Sign::SurplusNodes)
        }
        _ => None,
    }
}

fn has_composite_elements(view: View) -> bool {
    match view.ty().kind() {
        Kind::Vector { element, .. } | Kind::List { element, .. } => {
            !element.is_basic() && view.count() > 0
        }
        _ => view.parts().any(has_composite_elements),
    }
}

fn omits_inner_nodes(view: View, asked: &Asked, divergence: &Divergence) -> bool {
    let indices = asked.probe.indices().unwrap_or_default();
    let Some((leaves, helpers)) = divergence.expected.1.split_at_checked(32 * indices.len()) else {
        return false;
    };
    let Some(mut given) = divergence.payload.strip_suffix(helpers) else { return false };
    for (leaf, index) in leaves.chunks(32).zip(indices) {
        let has_children = || Merkleizer::default().node(view, &(index << 1)).is_ok();
        match given.strip_prefix(leaf) {
            Some(rest) => given = rest,
            None if has_children() => {}
            None => return false,
        }
    }
    given.is_empty()
}
