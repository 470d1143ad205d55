//! Which field of a container is to blame, where no part shows the wrong answer on its own.
//!
//! A client's own definitions have fields that cannot be tried alone. So fields are varied in place:
//! all but a few are set to a neutral value that the codec gets right, until one is left.

use std::ops::Range;
use std::sync::LazyLock;

use sszdiff_codecs::Operations;
use sszdiff_corpus_generator::{smallest, used_value};
use sszdiff_reference::View;
use sszdiff_schema::{Catalogue, Kind, Preset, Type};

use super::explain::part_explains;
use super::hit::causes_on_valid;
use super::parts::{Form, Repairs, with_parts};
use super::{Divergence, Hit, Judge};
use crate::Error;
use crate::check::TypeId;
use crate::operations::{EVERY, Expected, row};
use crate::probe::holds_bytes;

/// Containers of one plain field, two of each size class, with a value of each.
static CONTROLS: LazyLock<[(Type, Vec<u8>); 4]> = LazyLock::new(|| {
    let catalogue = Catalogue::new(Preset::mainnet());
    let controls = [
        ("shape.InU8", &[1][..]),
        ("shape.InFlag", &[1]),
        ("shape.InByteList4", &[4, 0, 0, 0, 1]),
        ("shape.InBitList8", &[4, 0, 0, 0, 3]),
    ];
    controls.map(|(name, bytes)| {
        (catalogue.resolve(name).expect("the catalogue is tested").ty, bytes.to_vec())
    })
});

/// A value of the container that goes wrong, and the part of it that is to blame.
#[derive(Clone)]
struct Culprit {
    bytes: Vec<u8>,
    steps: Vec<usize>,
    divergence: Divergence,
}

/// What stays the same while one container's fields are varied.
struct Search<'a> {
    id: TypeId,
    ty: &'a Type,
    neutral: fn(&Type) -> Vec<u8>,
}

impl Search<'_> {
    fn neutralised(&self, view: View, kept: Range<usize>) -> Vec<u8> {
        let others = view.parts().enumerate().filter(|(index, _)| !kept.contains(index));
        with_parts(view, &others.map(|(index, part)| (index, (self.neutral)(part.ty()))).collect())
    }
}

impl Judge<'_> {
    /// The hits for a wrong answer that no part shows on its own. There is at least one.
    pub(super) fn blame(
        &mut self,
        id: TypeId,
        view: View,
        divergence: Divergence,
        repairs: &mut Repairs,
    ) -> Result<Vec<Hit>, Error> {
        let mut whole = Culprit { bytes: view.bytes().into(), steps: Vec::new(), divergence };
        let ty = view.ty();
        let container = match ty.kind() {
            Kind::Container(container) if !whole.divergence.is_costly() => container,
            _ => return Ok(vec![self.hit_on(id, whole, &[ty])]),
        };
        // Such a container is how a part is tried as a field, so it stands for that part.
        if let ([only], None) = (&container.fields[..], &container.active_fields)
            && !self.has_own_definitions()
        {
            if self.other_fields_fail_too(ty, &only.ty, &whole.divergence)? {
                return Ok(vec![self.hit_on(id, whole, &[ty])]);
            }
            whole.steps.push(0);
            return Ok(vec![self.hit_on(id, whole, &[&only.ty])]);
        }
        let culprits = self.culprits(id, view, &whole, repairs)?;
        culprits.into_iter().map(|culprit| self.hit_on_field(id, ty, culprit)).collect()
    }

    /// `culprit`'s value, in which the parts of the blamed one are neutral outside `kept`.
    fn keeping(&self, search: &Search, culprit: &Culprit, kept: Range<usize>) -> Vec<u8> {
        let whole = View::assume_valid(search.ty, &culprit.bytes);
        let mut bytes = culprit.bytes.clone();
        let blamed = search.neutralised(whole.descend(&culprit.steps), kept);
        whole.splice(&culprit.steps, &blamed, &mut bytes);
        self.fitted(search.id, bytes)
    }

    fn hit_on(&self, id: TypeId, culprit: Culprit, blamed: &[&Type]) -> Hit {
        let causes = causes_on_valid(&culprit.divergence, blamed);
        self.hit(id, &culprit.bytes, culprit.divergence, &culprit.steps, causes)
    }

    fn hit_on_field(&mut self, id: TypeId, ty: &Type, culprit: Culprit) -> Result<Hit, Error> {
        let bytes = culprit.bytes.clone();
        let view = View::assume_valid(ty, &bytes);
        let depths = (0..=culprit.steps.len()).rev();
        let mut blamed: Vec<_> =
            depths.map(|depth| view.descend(&culprit.steps[..depth]).ty()).collect();
        // A part that is right when it is tried alone is mishandled by what holds it.
        if blamed.len() > 1 && self.is_testable(blamed[0])? {
            blamed.swap(0, 1);
        }
        let blames_field = !culprit.steps.is_empty();
        let mut hit = self.hit_on(id, culprit, &blamed);
        hit.place.blames_field = blames_field;
        Ok(hit)
    }

    /// Whether trying a part of this type alone says all about a field that has it.
    fn is_testable(&mut self, ty: &Type) -> Result<bool, Error> {
        if self.has_own_definitions() {
            return Ok(false);
        }
        let alone = self.checker.testable(self.lane, Form::Alone, ty, &[])?;
        Ok(alone.is_some() || self.checker.testable(self.lane, Form::AsField, ty, &[])?.is_some())
    }

    /// Whether containers whose only field is of another kind go wrong in the same way.
    fn other_fields_fail_too(
        &mut self,
        container: &Type,
        field: &Type,
        divergence: &Divergence,
    ) -> Result<bool, Error> {
        let is_other_kind = |part: &Type| {
            std::mem::discriminant(part.kind()) != std::mem::discriminant(field.kind())
        };
        let controls = CONTROLS.iter().filter(|(control, _)| {
            control.fixed_size().is_some() == container.fixed_size().is_some()
                && control.kind().parts().all(is_other_kind)
        });
        let controls: Vec<_> =
            controls.map(|(ty, bytes)| (self.checker.types.id_of_part(ty), &bytes[..])).collect();
        let diverging = self.try_values(controls.iter().copied(), EVERY, |_| ())?;
        let failing =
            diverging.iter().filter(|it| it.wrong.iter().any(|it| part_explains(it, divergence)));
        Ok(failing.count() == controls.len())
    }

    /// The wrong answer that `bytes` gets, if it is like `like`.
    pub(super) fn answer_like(
        &mut self,
        id: TypeId,
        bytes: &[u8],
        like: &Divergence,
    ) -> Result<Option<Divergence>, Error> {
        let only = Operations::of(&[like.operation]);
        let diverging = self.try_values([(id, bytes)], only, |_| ())?.pop();
        match diverging.and_then(|mut it| it.wrong.pop()) {
            Some(wrong) if wrong.fails_like(like) => {
                Ok(Some(Divergence { filed_as: like.filed_as, ..wrong }))
            }
            Some(_) => {
                self.strays.push((id, bytes.into()));
                Ok(None)
            }
            None => Ok(None),
        }
    }

    /// Every field of `view` that shows the wrong answer among neutral ones, or else the whole.
    fn culprits(
        &mut self,
        id: TypeId,
        view: View,
        whole: &Culprit,
        repairs: &mut Repairs,
    ) -> Result<Vec<Culprit>, Error> {
        let mut on_smallest = None;
        for neutral in [smallest, used_value] {
            let search = Search { id, ty: view.ty(), neutral };
            let bytes = self.keeping(&search, whole, 0..0);
            if let Some(divergence) = self.answer_like(id, &bytes, &whole.divergence)? {
                on_smallest.get_or_insert(Culprit { bytes, steps: Vec::new(), divergence });
                continue;
            }
            let culprits = self.narrow(&search, whole.clone(), 0..view.part_count())?;
            for Culprit { steps, .. } in &culprits {
                repair(&search, view, steps, repairs);
            }
            return Ok(culprits);
        }
        let smallest = on_smallest.expect("both neutral values went wrong");
        Ok(vec![self.with_wrong_tree(id, view.ty(), &smallest)?.unwrap_or(whole.clone())])
    }

    /// The culprits among the parts `suspects` of the part that `culprit` blames. Its other parts
    /// are neutral, and with all of them neutral the codec is right.
    fn narrow(
        &mut self,
        search: &Search,
        culprit: Culprit,
        suspects: Range<usize>,
    ) -> Result<Vec<Culprit>, Error> {
        if suspects.len() == 1 {
            let steps = [&culprit.steps[..], &[suspects.start]].concat();
            return self.descend(search, Culprit { steps, ..culprit });
        }
        let holder = View::assume_valid(search.ty, &culprit.bytes).descend(&culprit.steps);
        // All the elements of a sequence have one definition, so one of them says enough.
        let wants_all = matches!(holder.ty().kind(), Kind::Container(_));
        let all_neutral = self.keeping(search, &culprit, 0..0);
        let middle = suspects.start + suspects.len() / 2;
        let mut found = Vec::new();
        for half in [suspects.start..middle, middle..suspects.end] {
            let bytes = self.keeping(search, &culprit, half.clone());
            if (wants_all || found.is_empty())
                && bytes != all_neutral
                && let Some(divergence) =
                    self.answer_like(search.id, &bytes, &culprit.divergence)?
            {
                let steps = culprit.steps.clone();
                found.extend(self.narrow(search, Culprit { bytes, steps, divergence }, half)?);
            }
        }
        // If neither half goes wrong, it takes several parts together, and their holder is to blame.
        Ok(if found.is_empty() { vec![culprit] } else { found })
    }

    /// The culprits within the part that `culprit` blames, or else that part.
    fn descend(&mut self, search: &Search, culprit: Culprit) -> Result<Vec<Culprit>, Error> {
        let part = View::assume_valid(search.ty, &culprit.bytes).descend(&culprit.steps);
        let count = part.part_count();
        // Packed elements have no roots of their own.
        let is_hashed_whole = row(culprit.divergence.operation).expected == Expected::HashTreeRoot
            && !matches!(part.ty().kind(), Kind::Container(_))
            && part.ty().kind().parts().all(Type::is_basic);
        if count == 0 || holds_bytes(part.ty()) || is_hashed_whole || self.is_testable(part.ty())? {
            return Ok(vec![culprit]);
        }
        let bytes = self.keeping(search, &culprit, 0..0);
        match self.answer_like(search.id, &bytes, &culprit.divergence)? {
            // Its length or its selector is enough, or a part is wrong whatever it holds.
            Some(divergence) => {
                let neutral = Culprit { bytes, divergence, ..culprit };
                Ok(vec![self.with_wrong_tree(search.id, search.ty, &neutral)?.unwrap_or(neutral)])
            }
            None => self.narrow(search, culprit, 0..count),
        }
    }

    /// The part inside the blamed one that has a wrong tree, whatever it holds.
    fn with_wrong_tree(
        &mut self,
        id: TypeId,
        ty: &Type,
        culprit: &Culprit,
    ) -> Result<Option<Culprit>, Error> {
        let view = View::assume_valid(ty, &culprit.bytes);
        let steps = self.part_with_wrong_tree(id, view, &culprit.steps, &culprit.divergence)?;
        Ok(steps.map(|steps| Culprit { steps, ..culprit.clone() }))
    }
}

/// Makes the part at `steps` neutral. A search finds one element of a sequence, so all go with it.
fn repair(search: &Search, view: View, steps: &[usize], repairs: &mut Repairs) {
    let is_sequence = |depth: &usize| {
        matches!(
            view.descend(&steps[..*depth]).ty().kind(),
            Kind::Vector { .. } | Kind::List { .. }
        )
    };
    match (0..steps.len()).find(is_sequence) {
        Some(depth) => {
            let sequence = &steps[..depth];
            repairs.replace(sequence, search.neutralised(view.descend(sequence), 0..0));
        }
        None => repairs.replace(steps, (search.neutral)(view.descend(steps).ty())),
    }
}
