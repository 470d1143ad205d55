//! Smaller types: a part of the type, a small type of the catalogue, or the type with less in it.

use std::sync::LazyLock;

use sszdiff_corpus_generator::{input_rng, samples};
use sszdiff_reference::{View, join};
use sszdiff_schema::{Catalogue, Container, Kind, NamedType, Preset, Rule, Type};

use super::{Shrinker, rank};
use crate::Error;
use crate::operations::{Expected, row};
use crate::probe::Probe;

const MAX_STAND_IN_BYTES: usize = 64;
const CLAIM_DRAWS: u64 = 4000;

/// A type, an input and the rule that it breaks.
type StandIn = (NamedType, Vec<u8>, Option<Rule>);

/// Small inputs of the `shape.*` types, smallest first. A compiled
/// codec cannot take an invented type, but it has these.
static STAND_INS: LazyLock<Vec<StandIn>> = LazyLock::new(|| {
    let mut all = Vec::new();
    for named in
        Catalogue::new(Preset::mainnet()).select("shape.*").expect("the catalogue is tested")
    {
        let small = samples(&named.ty, 0, MAX_STAND_IN_BYTES)
            .into_iter()
            .filter(|sample| sample.bytes.len() <= MAX_STAND_IN_BYTES);
        all.extend(small.map(|sample| {
            (named.clone(), sample.bytes.clone(), broken_rule(&named.ty, &sample.bytes))
        }));
    }
    all.sort_by(|a, b| rank(&a.0.ty, &a.1).cmp(&rank(&b.0.ty, &b.1)));
    all
});

fn broken_rule(ty: &Type, bytes: &[u8]) -> Option<Rule> {
    View::new(ty, bytes).err().map(|violation| violation.rule)
}

/// Grows with the number of parts, and a little with each limit.
pub(super) fn complexity(ty: &Type) -> u64 {
    let limit = match ty.kind() {
        Kind::List { limit, .. } | Kind::BitList { limit } => {
            u64::from(limit.map_or(0, |limit| 64 - limit.leading_zeros()))
        }
        _ => 0,
    };
    100 + limit + ty.kind().parts().map(complexity).sum::<u64>()
}

impl Shrinker<'_> {
    pub(super) fn descend(&mut self) -> Result<bool, Error> {
        let ty = self.best.finding.ty.ty.clone();
        let bytes = self.best.finding.input.clone();
        let parts = match (View::new(&ty, &bytes), self.probe()) {
            (Ok(view), Some(probe)) => {
                for (index, part) in view.parts().enumerate().take(1024) {
                    if let Some(probe) = probe.within_part(view, index)
                        && self.attempt_probe(
                            &part.ty().clone().into(),
                            part.bytes(),
                            Some(&probe),
                        )?
                    {
                        return Ok(true);
                    }
                }
                return Ok(false);
            }
            (Ok(view), None) => {
                view.parts().take(1024).map(|part| (part.ty(), part.bytes())).collect()
            }
            (Err(violation), _) => {
                violation.enclosing(&ty, &bytes).into_iter().skip(1).rev().collect::<Vec<_>>()
            }
        };
        for (ty, bytes) in parts {
            if self.attempt_part(ty, bytes)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn try_stand_ins(&mut self) -> Result<(), Error> {
        let rule = broken_rule(&self.best.finding.ty.ty, &self.best.finding.input);
        let constructor = self.best.finding.ty.ty.constructor();
        // Half the budget stays for the steps that follow.
        let reserve = self.budget / 2;
        for (named, bytes, _) in STAND_INS.iter().filter(|(named, _, broken)| {
            *broken == rule && (rule.is_some() || named.ty.constructor() == constructor)
        }) {
            if self.budget <= reserve || self.attempt(named, bytes)? {
                break;
            }
        }
        Ok(())
    }

    /// A proof to verify fits only its own tree, and cannot be cut. So small ones are drawn anew.
    pub(super) fn try_small_claims(&mut self) -> Result<(), Error> {
        let operation = self.best.divergence.operation;
        if row(operation).expected != Expected::Acceptance {
            return Ok(());
        }
        let trees = STAND_INS.iter().filter(|(_, _, broken)| broken.is_none());
        for (draw, (named, bytes, _)) in (0..CLAIM_DRAWS).zip(trees.cycle()) {
            let view = View::assume_valid(&named.ty, bytes);
            let size = |probe: &Probe| probe.request.to_string().len();
            if let Some(claim) = Probe::draw(operation, view, &mut input_rng(0, draw))
                && self.probe().is_some_and(|best| size(&claim) < size(&best))
            {
                self.attempt_probe(named, bytes, Some(&claim))?;
            }
        }
        Ok(())
    }

    /// Drops a field, shortens a vector or lowers a limit.
    pub(super) fn simplify_type(&mut self) -> Result<bool, Error> {
        let ty = self.best.finding.ty.ty.clone();
        let bytes = self.best.finding.input.clone();
        let lower = |limit: u64| {
            (0..=16)
                .map(|bits| (1 << bits) - 1)
                .chain((0..=16).map(|bits| 1 << bits))
                .filter(move |lower| *lower < limit)
        };
        let candidates: Vec<(Kind, Vec<u8>)> = match (ty.kind(), View::new(&ty, &bytes)) {
            (Kind::List { element, limit: Some(limit) }, _) => lower(*limit)
                .map(|limit| {
                    (Kind::List { element: element.clone(), limit: Some(limit) }, bytes.clone())
                })
                .collect(),
            (Kind::BitList { limit: Some(limit) }, _) => lower(*limit)
                .map(|limit| (Kind::BitList { limit: Some(limit) }, bytes.clone()))
                .collect(),
            (Kind::Vector { element, length }, Ok(view)) => {
                let lengths = (1..*length).take(40).chain([length / 2]);
                lengths
                    .map(|length| {
                        (
                            Kind::Vector { element: element.clone(), length },
                            join(view.parts().take(length)),
                        )
                    })
                    .collect()
            }
            (Kind::Container(container), Ok(view)) => {
                (0..view.count()).map(|dropped| without_field(container, view, dropped)).collect()
            }
            _ => Vec::new(),
        };
        for (kind, bytes) in candidates {
            if let Ok(ty) = Type::new(kind)
                && self.attempt_part(&ty, &bytes)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn without_field(container: &Container, view: View, dropped: usize) -> (Kind, Vec<u8>) {
    let mut smaller = Container { name: "Reduced".into(), ..container.clone() };
    smaller.fields.remove(dropped);
    if let Some(active) = &mut smaller.active_fields {
        active.remove(view.ty().slots()[dropped].leaf);
    }
    let kept = view.parts().enumerate().filter(|(index, _)| *index != dropped);
    (Kind::Container(smaller), join(kept.map(|(_, part)| part)))
}
