//! Which part of a value is to blame for a wrong answer about its JSON, equality, paths or sizes.

use sszdiff_codecs::{Operation, Status};
use sszdiff_corpus_generator::smallest;
use sszdiff_reference::View;
use sszdiff_reporter::Sign;
use sszdiff_schema::Kind;

use super::hit::{causes_on_valid, encoding_family};
use super::parts::merge_repeats;
use super::probes::ProbeAnswer;
use super::{Divergence, Form, Hit, Judge};
use crate::Error;
use crate::check::TypeId;
use crate::probe::{Asked, Probe, differences_in_json, holds_bytes, part_type};

/// Of a long sequence, only this many elements are tried alone.
const MAX_TRIED_PARTS: usize = 48;

/// A value with a probe that the codec answers wrongly.
struct WrongCall {
    id: TypeId,
    bytes: Vec<u8>,
    asked: Asked,
    divergence: Divergence,
}

impl Judge<'_> {
    /// One hit for each part at fault, so that a known fault in one field hides none in another.
    pub(super) fn hits_in_parts(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        asked: &Asked,
        divergence: Divergence,
    ) -> Result<Vec<Hit>, Error> {
        let whole = WrongCall { id, bytes: bytes.into(), asked: asked.clone(), divergence };
        let ty = self.checker.types.ty(id).clone();
        let view = View::assume_valid(&ty, bytes);
        let evident = evident_parts(view, asked, &whole.divergence);
        if !evident.is_empty() {
            let parts = evident.into_iter().take(MAX_TRIED_PARTS);
            let mut hits = parts
                .map(|steps| self.hit_at(view, &whole, Some(steps)))
                .collect::<Result<_, _>>()?;
            merge_repeats(&mut hits);
            return Ok(hits);
        }
        let Some((steps, inner)) = self.failing_part(view, &asked.probe, &whole.divergence)? else {
            return Ok(vec![self.hit_at(view, &whole, None)?]);
        };
        let mut hits =
            self.hits_in_parts(inner.id, &inner.bytes, &inner.asked, inner.divergence)?;
        if view.get(&steps).is_some() {
            for hit in &mut hits {
                self.enclose(hit, id, view, &steps);
            }
        }
        Ok(hits)
    }

    /// `evident` leads to a part that the request or the answer shows to be at fault.
    fn hit_at(
        &mut self,
        view: View,
        whole: &WrongCall,
        evident: Option<Vec<usize>>,
    ) -> Result<Hit, Error> {
        let asked = &whole.asked;
        let holder = match &evident {
            Some(steps) if !whole.divergence.is_failure() => {
                self.holder_at_fault(view, &asked.probe, steps)?
            }
            _ => None,
        };
        let steps = match holder.clone().or(evident) {
            Some(steps) => steps,
            None => self.field_at_fault(view, whole)?,
        };
        let blamed = view.descend(&steps).ty();
        let causes = match (asked.probe.broken_rule(), whole.divergence.status) {
            (Some(_), Status::Ok) if holder.is_some() => {
                vec![format!("accepts a malformed part of {}", blamed.constructor())]
            }
            (Some((rule, _)), Status::Ok) => vec![format!("accepts {rule}")],
            (_, Status::Ok) if matches!(asked.operation, Operation::PathIndex) => {
                vec![format!("wrong {}", blamed.constructor())]
            }
            (_, Status::Ok) => vec![format!("wrong {}", encoding_family(blamed.constructor()))],
            _ => causes_on_valid(&whole.divergence, &[blamed]),
        };
        let mut hit = self.hit(whole.id, &whole.bytes, whole.divergence.clone(), &steps, causes);
        hit.finding.probe = Some(serde_json::json!(asked.probe));
        hit.place.blames_field = self.has_own_definitions() && !steps.is_empty();
        if asked.probe.broken_rule().is_some() {
            hit.place.signs.push(Sign::MalformedJson.to_string());
        }
        Ok(hit)
    }

    /// The answer shows the part at `evident` as wrong. If that part, or one on the way to it, is
    /// answered rightly by itself, the fault is in the innermost holder that is not: these are the
    /// steps to that one.
    fn holder_at_fault(
        &mut self,
        view: View,
        probe: &Probe,
        evident: &[usize],
    ) -> Result<Option<Vec<usize>>, Error> {
        let mut probe = probe.clone();
        let mut failing_depth = 0;
        for (depth, index) in evident.iter().enumerate() {
            let holder = view.descend(&evident[..depth]);
            let part = holder.part(*index);
            // A field that is missing is a flaw of its container alone.
            let inner = probe.within_part(holder, *index);
            let Some(inner) = inner.filter(|it| it.clone().ask(part).is_some()) else { break };
            probe = inner;
            match self.fails_by_itself(part, &probe)? {
                Some(true) => failing_depth = depth + 1,
                Some(false) => return Ok(Some(evident[..failing_depth].into())),
                None => {}
            }
        }
        Ok(None)
    }

    /// For a probe of JSON. `None` if the codec takes the part neither alone nor as an only field.
    fn fails_by_itself(&mut self, part: View, probe: &Probe) -> Result<Option<bool>, Error> {
        let mut verdict = None;
        for (form, probe) in [(Form::Alone, probe.clone()), (Form::AsField, probe.for_only_field())]
        {
            let testable = self.checker.testable(self.lane, form, part.ty(), part.bytes())?;
            let Some((id, bytes)) = testable else { continue };
            let is_malformed = probe.broken_rule().is_some();
            match self.put_probe(id, &bytes, probe)? {
                ProbeAnswer::Wrong(_) => return Ok(Some(true)),
                ProbeAnswer::None => continue,
                ProbeAnswer::Right => {}
            }
            // A refusal is no right answer if the codec refuses the well-formed text too.
            let well_formed = Probe::new(Operation::FromJson, serde_json::json!({}));
            if !is_malformed
                || matches!(self.put_probe(id, &bytes, well_formed)?, ProbeAnswer::Right)
            {
                verdict = Some(false);
            }
        }
        Ok(verdict)
    }

    /// The outermost part that goes wrong alone in the same way, and the steps to it.
    fn failing_part(
        &mut self,
        view: View,
        probe: &Probe,
        whole: &Divergence,
    ) -> Result<Option<(Vec<usize>, WrongCall)>, Error> {
        if whole.is_costly() || holds_bytes(view.ty()) {
            return Ok(None);
        }
        for (index, ty, bytes) in parts_to_try(view, probe) {
            let Some(probe) = probe.within_part(view, index) else { continue };
            let Some((id, bytes)) = self.checker.testable(self.lane, Form::Alone, ty, &bytes)?
            else {
                // What the codec cannot take alone has its own parts stand in for it.
                let deeper = self.failing_part(View::assume_valid(ty, &bytes), &probe, whole)?;
                if let Some((steps, failing)) = deeper {
                    return Ok(Some(([vec![index], steps].concat(), failing)));
                }
                continue;
            };
            let bytes = self.fitted(id, bytes);
            if let Some((asked, divergence)) = self.try_probe(id, &bytes, probe)?
                && divergence.fails_like(whole)
            {
                return Ok(Some((vec![index], WrongCall { id, bytes, asked, divergence })));
            }
        }
        Ok(None)
    }

    /// A client's fields cannot be tried alone. One is at fault if its smallest value mends the answer.
    fn field_at_fault(&mut self, view: View, whole: &WrongCall) -> Result<Vec<usize>, Error> {
        let is_of_value = matches!(whole.asked.operation, Operation::ToJson | Operation::FromJson);
        let is_container = matches!(view.ty().kind(), Kind::Container(_));
        if !self.has_own_definitions()
            || !is_of_value
            || !is_container
            || whole.divergence.is_costly()
        {
            return Ok(Vec::new());
        }
        for (index, field) in view.parts().enumerate() {
            let mut varied = view.bytes().to_vec();
            view.splice(&[index], &smallest(field.ty()), &mut varied);
            let varied = self.fitted(whole.id, varied);
            if varied == view.bytes() {
                continue;
            }
            let answer = self.try_probe(whole.id, &varied, whole.asked.probe.clone())?;
            if answer.is_none_or(|(_, it)| it.message() != whole.divergence.message()) {
                return Ok(vec![index]);
            }
        }
        Ok(Vec::new())
    }
}

/// Each with its position. A question about the type is also put to parts that the value lacks.
fn parts_to_try<'a>(
    view: View<'a>,
    probe: &Probe,
) -> Vec<(usize, &'a sszdiff_schema::Type, Vec<u8>)> {
    let of_type = |(index, ty)| (index, ty, smallest(ty));
    match probe.operation() {
        Some(Operation::SizeBounds) => view.ty().kind().parts().enumerate().map(of_type).collect(),
        Some(Operation::PathIndex) => {
            let first = probe.request["path"][0].as_u64().map(|position| position as usize);
            let part = first.and_then(|index| Some((index, part_type(view.ty(), index)?)));
            part.into_iter().map(of_type).collect()
        }
        _ => {
            let is_asked = |index: &usize| probe.within_part(view, *index).is_some();
            let asked = (0..view.part_count()).filter(is_asked).take(MAX_TRIED_PARTS);
            let of_value = |index| (index, view.part(index).ty(), view.part(index).bytes().into());
            asked.map(of_value).collect()
        }
    }
}

/// The steps to each part at fault, where the request or the answer shows them.
fn evident_parts(view: View, asked: &Asked, divergence: &Divergence) -> Vec<Vec<usize>> {
    if let Some((_, steps)) = asked.probe.broken_rule() {
        return vec![steps];
    }
    match (asked.operation, divergence.status, View::new(view.ty(), &divergence.payload)) {
        (Operation::ToJson, Status::Ok, _) => differences_in_json(view, &divergence.payload),
        (Operation::FromJson, Status::Ok, Ok(read)) => {
            differences_in_json(view, read.to_json().to_string().as_bytes())
        }
        _ => Vec::new(),
    }
}
