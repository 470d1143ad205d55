//! From a wrong answer for a valid value to the innermost parts that are answered wrongly, and on to
//! a value without them.
//!
//! A fault in hashing bitlists makes the root of every block wrong. Traced, it is one issue. But a
//! part that fails alone may not be all that fails in the whole. So the parts at fault are replaced
//! and the codec is asked again, until it agrees: what lay behind the first fault is then checked.

use std::collections::{BTreeMap, HashMap};

use sszdiff_codecs::Operations;
use sszdiff_corpus_generator::{smallest, used_value};
use sszdiff_reference::{View, join};
use sszdiff_schema::{Kind, OFFSET_SIZE, Type};

use super::explain::part_explains;
use super::{Divergence, Hit, Judge};
use crate::check::TypeId;
use crate::operations::{EVERY, MAX_FULLY_CHECKED_BYTES};
use crate::probe::holds_bytes;
use crate::{Checker, Error};

/// Each round gets past all the faults that it finds, so few are needed.
const MAX_ROUNDS: usize = 8;
/// A long list can hold one fault thousands of times. Parts past these are only replaced.
const MAX_TRACED_PARTS: usize = 64;
const MAX_STRAYS: usize = 4;

/// How a part is put to a codec. Some libraries take only containers, and many take another path
/// for a field than for a whole value.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Alone,
    AsField,
}

#[derive(Clone)]
pub(super) struct Traced {
    pub hits: Vec<Hit>,
    /// A value that the codec gets right, or else the input with as many faults avoided as could be.
    avoiding: Vec<u8>,
    /// The operations that agreed on `avoiding`. Empty if the codec still gets that wrong.
    pub agreed_on_avoiding: Operations,
}

/// Replacements for parts of a value.
#[derive(Default)]
pub(super) struct Repairs {
    whole: Option<Vec<u8>>,
    parts: BTreeMap<usize, Repairs>,
}

impl Repairs {
    pub fn replace(&mut self, steps: &[usize], bytes: Vec<u8>) {
        let place = steps.iter().fold(self, |place, step| place.parts.entry(*step).or_default());
        place.whole = Some(bytes);
    }

    fn applied_to(&self, view: View) -> Vec<u8> {
        if let Some(bytes) = &self.whole {
            return bytes.clone();
        }
        let repaired =
            |(index, repairs): (&usize, &Self)| (*index, repairs.applied_to(view.part(*index)));
        with_parts(view, &self.parts.iter().map(repaired).collect())
    }
}

/// The encoding of `view` with the parts at some indices replaced.
pub(super) fn with_parts(view: View, replaced: &HashMap<usize, Vec<u8>>) -> Vec<u8> {
    if replaced.is_empty() {
        return view.bytes().into();
    }
    if let Kind::Union(_) = view.ty().kind() {
        return [&view.bytes()[..1], &replaced[&0]].concat();
    }
    join(view.parts().enumerate().map(|(index, part)| {
        replaced.get(&index).map_or(part, |bytes| View::assume_valid(part.ty(), bytes))
    }))
}

/// The smallest value like `view` that has `part` where that has its part at `steps`, and the steps
/// that lead there in it.
fn holding_only(view: View, steps: &[usize], part: &[u8]) -> (Vec<u8>, Vec<usize>) {
    let [step, rest @ ..] = steps else { return (part.into(), Vec::new()) };
    let (inner, inner_steps) = holding_only(view.part(*step), rest, part);
    if let Kind::List { element, .. } = view.ty().kind() {
        let only = View::assume_valid(element, &inner);
        return (join([only].into_iter()), [&[0], &inner_steps[..]].concat());
    }
    let mut parts: HashMap<_, _> =
        view.parts().map(|part| smallest(part.ty())).enumerate().collect();
    parts.insert(*step, inner);
    (with_parts(view, &parts), [&[*step], &inner_steps[..]].concat())
}

/// A part as it is put to the codec, and everywhere that the value has it.
struct Part {
    id: TypeId,
    bytes: Vec<u8>,
    places: Vec<Vec<usize>>,
}

impl Checker {
    /// `bytes` of type `ty` in `form`, if the codec can take that.
    pub(crate) fn testable(
        &mut self,
        lane: usize,
        form: Form,
        ty: &Type,
        bytes: &[u8],
    ) -> Result<Option<(TypeId, Vec<u8>)>, Error> {
        let is_a_definition = form == Form::Alone && matches!(ty.kind(), Kind::Container(_));
        if self.lanes[lane].info().has_own_definitions && !is_a_definition {
            return Ok(None);
        }
        let id = self.types.id_of_part(ty);
        let Some(id) = (if form == Form::Alone { Some(id) } else { self.types.wrapper_of(id) })
        else {
            return Ok(None);
        };
        let offset = (OFFSET_SIZE as u32).to_le_bytes();
        let offset = &offset[..form.bytes_before(ty)];
        let is_offered = !self.lanes[lane].offers(id, &self.types)?.is_empty();
        Ok(is_offered.then(|| (id, [offset, bytes].concat())))
    }
}

impl Form {
    /// The bytes that come before a part of type `ty` in this form.
    fn bytes_before(self, ty: &Type) -> usize {
        if self == Self::AsField && ty.fixed_size().is_none() { OFFSET_SIZE } else { 0 }
    }
}

impl Judge<'_> {
    /// The hits behind the independent wrong answers for a valid value.
    pub(super) fn trace(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        mut open: Vec<Divergence>,
    ) -> Result<Traced, Error> {
        let key = (id, bytes.to_vec());
        if let Some(traced) = self.traced.get(&key) {
            let is_accounted = |it: &Divergence| {
                traced.hits.iter().any(|hit| hit.accounts_for.contains(it.operation))
            };
            if open.iter().all(is_accounted) {
                return Ok(traced.clone());
            }
        }
        let ty = self.checker.types.ty(id).clone();
        let mut traced = Traced {
            hits: Vec::new(),
            avoiding: bytes.into(),
            agreed_on_avoiding: Operations::NONE,
        };
        let asked = open.iter().fold(Operations::NONE, |all, it| all | it.asked_with);
        let operations = if bytes.len() > MAX_FULLY_CHECKED_BYTES { asked } else { EVERY };
        let mut tried = vec![bytes.to_vec()];
        for round in 0..MAX_ROUNDS {
            let is_costly = open.iter().any(Divergence::is_costly);
            let current = View::assume_valid(&ty, &tried[round]);
            let (mut hits, repaired) = self.trace_once(id, current, open)?;
            if round > 0 {
                for hit in hits.iter_mut() {
                    hit.accounts_for = Operations::NONE;
                }
            }
            traced.hits.extend(hits);
            if traced.avoiding == tried[round] {
                traced.avoiding.clone_from(&repaired);
            }
            // Where no part can be replaced, another value of the type may still avoid the fault.
            let others = [smallest, used_value].into_iter().map(|value_of| value_of(&ty));
            let values = std::iter::once(repaired).chain(others);
            let next = values.map(|it| self.fitted(id, it)).find(|it| !tried.contains(it));
            let (Some(next), false) = (next, is_costly) else { break };
            let agreed = |operations| traced.agreed_on_avoiding = operations;
            let Some(diverging) = self.try_values([(id, &next[..])], operations, agreed)?.pop()
            else {
                traced.avoiding = next;
                break;
            };
            open = diverging.wrong;
            tried.push(next);
        }
        merge_repeats(&mut traced.hits);
        self.traced.insert(key, traced.clone());
        Ok(traced)
    }

    fn forms(&self) -> &'static [Form] {
        if self.has_own_definitions() { &[Form::Alone] } else { &[Form::Alone, Form::AsField] }
    }

    /// The hits for `open`, and the value with the parts at fault replaced.
    fn trace_once(
        &mut self,
        id: TypeId,
        view: View,
        mut open: Vec<Divergence>,
    ) -> Result<(Vec<Hit>, Vec<u8>), Error> {
        let mut hits = Vec::new();
        let mut repairs = Repairs::default();
        for form in self.forms() {
            if open.iter().all(Divergence::is_costly) {
                break;
            }
            hits.extend(self.trace_parts(id, view, *form, &open, &mut repairs)?);
            open.retain(|it| !hits.iter().any(|hit| hit.accounts_for.contains(it.operation)));
        }
        for divergence in open {
            hits.extend(self.blame(id, view, divergence, &mut repairs)?);
        }
        Ok((hits, repairs.applied_to(view)))
    }

    /// The hits in the parts of `view`, each with those of `open` that it explains.
    fn trace_parts(
        &mut self,
        id: TypeId,
        view: View,
        form: Form,
        open: &[Divergence],
        repairs: &mut Repairs,
    ) -> Result<Vec<Hit>, Error> {
        let parts = self.testable_parts(form, view)?;
        let values = parts.iter().map(|part| (part.id, &part.bytes[..]));
        let mut hits = Vec::new();
        for (count, diverging) in self.try_values(values, EVERY, |_| ())?.into_iter().enumerate() {
            let part = &parts[diverging.position];
            let part_type = view.descend(&part.places[0]).ty();
            let mut replacement = smallest(part_type);
            if count < MAX_TRACED_PARTS {
                let traced = self.trace(part.id, &part.bytes, diverging.wrong.clone())?;
                replacement = traced.avoiding[form.bytes_before(part_type)..].into();
                for mut hit in traced.hits {
                    let is_shown_in_place =
                        self.place_in_whole(&mut hit, id, view, &part.places[0])?;
                    let explains = |whole: &&Divergence| match is_shown_in_place {
                        Some(is_shown) => is_shown && part_explains(&hit.divergence, whole),
                        None => diverging.wrong.iter().any(|inner| {
                            hit.accounts_for.contains(inner.operation)
                                && part_explains(inner, whole)
                        }),
                    };
                    hit.accounts_for =
                        open.iter().filter(explains).map(|whole| whole.operation).collect();
                    hits.push(hit);
                }
            }
            for steps in part.places.iter() {
                repairs.replace(steps, replacement.clone());
            }
        }
        Ok(hits)
    }

    /// Adds to the hit of a part where `view` has that part.
    ///
    /// A client may define a field otherwise than the container of the same name, so for a client
    /// the part is tried again in its field. The result is whether the fault showed there, or `None`
    /// if that was not tried.
    fn place_in_whole(
        &mut self,
        hit: &mut Hit,
        id: TypeId,
        view: View,
        steps: &[usize],
    ) -> Result<Option<bool>, Error> {
        let is_tried = self.has_own_definitions() && !hit.divergence.is_costly();
        if is_tried && !hit.is_elsewhere {
            let (bytes, steps) = holding_only(view, steps, &hit.finding.input);
            let bytes = self.fitted(id, bytes);
            // Another message is another fault, which the place has of its own.
            let answer = self.answer_like(id, &bytes, &hit.divergence)?;
            match answer.filter(|it| it.message() == hit.place.message) {
                Some(divergence) => self.restate(hit, id, &bytes, &steps, divergence),
                None => hit.is_elsewhere = true,
            }
        }
        if !hit.is_elsewhere {
            self.enclose(hit, id, view, steps);
        }
        Ok(is_tried.then_some(!hit.is_elsewhere))
    }

    /// The distinct parts of `view` that the codec can take in `form`.
    fn testable_parts(&mut self, form: Form, view: View) -> Result<Vec<Part>, Error> {
        let mut parts: Vec<Part> = Vec::new();
        let mut positions = HashMap::new();
        // A part that cannot be tried in its last form has its own parts stand in for it.
        let is_last_form = Some(&form) == self.forms().last();
        let mut holders = vec![Vec::new()];
        while let Some(steps) = holders.pop() {
            let holder = view.descend(&steps);
            if holds_bytes(holder.ty()) {
                continue;
            }
            for (index, part) in holder.parts().enumerate() {
                let place = [&steps[..], &[index]].concat();
                let value = self.checker.testable(self.lane, form, part.ty(), part.bytes())?;
                let is_whole_again =
                    |id: TypeId| self.checker.types.ty(id).structure() == view.ty().structure();
                match value.filter(|(id, _)| !is_whole_again(*id)) {
                    Some((id, bytes)) => {
                        let position = *positions.entry((id, bytes.clone())).or_insert(parts.len());
                        if position == parts.len() {
                            parts.push(Part { id, bytes, places: Vec::new() });
                        }
                        parts[position].places.push(place);
                    }
                    None if is_last_form && part.part_count() > 0 => holders.push(place),
                    None => {}
                }
            }
        }
        Ok(parts)
    }

    /// The hits of the values that went wrong in passing. They account for nothing in the input.
    pub(super) fn trace_strays(&mut self) -> Result<Vec<Hit>, Error> {
        let mut hits = Vec::new();
        for _ in 0..MAX_STRAYS {
            let Some((id, bytes)) = self.strays.pop() else { break };
            if let Some(diverging) = self.try_values([(id, &bytes[..])], EVERY, |_| ())?.pop() {
                hits.extend(self.trace(id, &bytes, diverging.wrong)?.hits);
            }
        }
        for hit in hits.iter_mut() {
            hit.accounts_for = Operations::NONE;
        }
        Ok(hits)
    }
}

/// Keeps one hit for each signature and place.
pub(super) fn merge_repeats(hits: &mut Vec<Hit>) {
    let mut distinct: Vec<Hit> = Vec::new();
    for hit in hits.drain(..) {
        let is_repeat = |other: &&mut Hit| {
            other.finding.signature == hit.finding.signature && other.place == hit.place
        };
        match distinct.iter_mut().find(is_repeat) {
            Some(first) => first.accounts_for = first.accounts_for | hit.accounts_for,
            None => distinct.push(hit),
        }
    }
    *hits = distinct;
}
