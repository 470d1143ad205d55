//! The moves to smaller types: a small type of the catalogue, or the type with less in it.

use std::sync::LazyLock;

use sszdiff_corpus_generator::{input_rng, samples};
use sszdiff_reference::{View, join};
use sszdiff_schema::{Catalogue, Container, Kind, NamedType, Preset, Rule, Type};

use super::case::{Case, Failure};
use super::parts::offer_part;
use super::search::Search;
use super::smaller_bytes::rank_of_value;
use crate::error::Error;
use crate::operations::{Expected, row};
use crate::probe::Probe;

const MAX_SMALL_BYTES: usize = 64;
const CLAIM_DRAWS: u64 = 4000;

/// A type, an input and the rule that it breaks.
type SmallInput = (NamedType, Vec<u8>, Option<Rule>);

/// Small inputs of the `shape.*` types, smallest first. A compiled
/// codec cannot take an invented type, but it has these.
static SMALL_INPUTS: LazyLock<Vec<SmallInput>> = LazyLock::new(|| {
    let mut all = Vec::new();
    for named in
        Catalogue::new(Preset::mainnet()).select("shape.*").expect("the catalogue is tested")
    {
        let small = samples(&named.ty, 0, MAX_SMALL_BYTES)
            .into_iter()
            .filter(|sample| sample.bytes.len() <= MAX_SMALL_BYTES);
        all.extend(small.map(|sample| {
            (named.clone(), sample.bytes.clone(), broken_rule(&named.ty, &sample.bytes))
        }));
    }
    all.sort_by(|a, b| rank_of_value(&a.0.ty, &a.1).cmp(&rank_of_value(&b.0.ty, &b.1)));
    all
});

fn broken_rule(ty: &Type, bytes: &[u8]) -> Option<Rule> {
    View::new(ty, bytes).err().map(|violation| violation.rule)
}

/// Offers the question about a small input, if the codec has its type.
fn offer_small(
    from: &Failure,
    search: &mut Search,
    (named, bytes, _): &SmallInput,
    probe: Option<Probe>,
) -> Result<(), Error> {
    let asker = &mut *search.trials.asker;
    // A type keeps the name that the user knows it by.
    let is_same = named.ty.structure() == from.case.ty.structure();
    let id = if is_same { from.case.question.type_id } else { asker.types.id(named) };
    if search.trials.is_spent() || search.trials.asker.offers(search.trials.codec, id)?.is_empty() {
        return Ok(());
    }
    search.first_of(from.case.of_type(id, &search.trials.asker.types).with(bytes, probe))
}

/// The small inputs that break the same rule, or else are of the same kind of type.
pub(super) fn small_types(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let Case { ty, question, .. } = &from.case;
    let rule = broken_rule(ty, &question.bytes);
    let own = rank_of_value(ty, &question.bytes);
    let smaller = SMALL_INPUTS.partition_point(|it| rank_of_value(&it.0.ty, &it.1) < own);
    for small @ (named, _, broken) in &SMALL_INPUTS[..smaller] {
        let is_alike =
            *broken == rule && (rule.is_some() || named.ty.constructor() == ty.constructor());
        if is_alike && !search.is_over() {
            offer_small(from, search, small, from.case.probe().cloned())?;
        }
    }
    Ok(())
}

/// A proof to verify fits only its own tree, and cannot be cut. So small ones are drawn anew.
pub(super) fn small_claims(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let operation = from.answer.operation;
    let Some(own) = from.case.probe().filter(|_| row(operation).expected == Expected::Acceptance)
    else {
        return Ok(());
    };
    let trees = SMALL_INPUTS.iter().filter(|(_, _, broken)| broken.is_none());
    for (draw, small) in (0..CLAIM_DRAWS).zip(trees.cycle()) {
        if search.is_over() {
            break;
        }
        let view = View::assume_valid(&small.0.ty, &small.1);
        let claim = Probe::draw(operation, view, &mut input_rng(0, draw));
        if claim.as_ref().is_some_and(|claim| claim.length() < own.length()) {
            offer_small(from, search, small, claim)?;
        }
    }
    Ok(())
}

/// Drops a field, shortens a vector or lowers a limit.
pub(super) fn simplify_type(from: &Failure, search: &mut Search) -> Result<(), Error> {
    let (ty, bytes) = (&from.case.ty, &from.case.question.bytes[..]);
    let lower = |limit: u64| {
        (0..=16)
            .map(|bits| (1 << bits) - 1)
            .chain((0..=16).map(|bits| 1 << bits))
            .filter(move |lower| *lower < limit)
    };
    let candidates: Vec<(Kind, Vec<u8>)> = match (ty.kind(), View::new(ty, bytes)) {
        (Kind::List { element, limit: Some(limit) }, _) => lower(*limit)
            .map(|limit| {
                (Kind::List { element: element.clone(), limit: Some(limit) }, bytes.to_vec())
            })
            .collect(),
        (Kind::BitList { limit: Some(limit) }, _) => lower(*limit)
            .map(|limit| (Kind::BitList { limit: Some(limit) }, bytes.to_vec()))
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
        if let Ok(ty) = Type::new(kind) {
            offer_part(from, search, View::assume_valid(&ty, &bytes), from.case.probe().cloned())?;
        }
    }
    Ok(())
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
