//! From a wrong answer for a valid value to the innermost parts that are answered wrongly.
//!
//! A fault in hashing bitlists makes the root of every block wrong. Traced, it is one issue.

use std::collections::HashSet;
use std::sync::LazyLock;

use sszdiff_codecs::Status;
use sszdiff_corpus_generator::smallest;
use sszdiff_reference::{Change, View};
use sszdiff_reporter::{Finding, Signature};
use sszdiff_schema::{Catalogue, Constructor, Field, Kind, OFFSET_SIZE, Preset, Type};

use super::judge::Divergence;
use super::{Batch, Checker, Item, TypeId};
use crate::Error;

/// Containers of one plain field, two of each size class, with a value of each.
static CONTROLS: LazyLock<[(Type, Vec<u8>); 4]> = LazyLock::new(|| {
    let catalogue = Catalogue::new(Preset::mainnet());
    [
        ("InU8", &[1][..]),
        ("InFlag", &[1]),
        ("InByteList4", &[4, 0, 0, 0, 1]),
        ("InBitList8", &[4, 0, 0, 0, 3]),
    ]
    .map(|(name, bytes)| {
        (
            catalogue.resolve(&format!("shape.{name}")).expect("the catalogue is tested").ty,
            bytes.to_vec(),
        )
    })
});

/// How a part is put to a codec. Some libraries take only containers, and many take another path
/// for a field than for a whole value.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Alone,
    AsField,
}

impl Checker {
    pub(super) fn trace(
        &mut self,
        lane: usize,
        batch: &Batch,
        item: &Item,
        mut divergences: Vec<Divergence>,
    ) -> Result<Vec<Finding>, Error> {
        let (named, bytes) = (self.types.named(item.type_id).clone(), batch.bytes(item));
        // A panic has a site, and a crash or a hang is too slow to repeat on every part.
        let is_traced = |it: &Divergence| {
            item.verdict.is_ok()
                && item.probe.is_none()
                && matches!(it.status, Status::Ok | Status::Rejected)
        };
        let mut findings = item
            .probe
            .as_ref()
            .map_or(Ok(Vec::new()), |asked| self.plainer_findings(lane, &named, bytes, asked))?;
        if !findings.is_empty() {
            return Ok(findings);
        }
        for form in [Form::Alone, Form::AsField] {
            let outer: Vec<_> = divergences.iter().filter(|it| is_traced(it)).cloned().collect();
            if outer.is_empty() {
                break;
            }
            let (mut parts, mut seen) = (Vec::new(), HashSet::new());
            self.testable_parts(
                lane,
                form,
                View::assume_valid(&named.ty, bytes),
                &named.ty,
                &mut parts,
            )?;
            let distinct =
                parts.iter().map(|(id, bytes)| (*id, &bytes[..])).filter(|part| seen.insert(*part));
            self.with_batch(1 << lane, distinct, |checker, parts| {
                for (position, mut inner) in
                    checker.lanes[lane].diverging(lane, parts, &checker.types, |_, _, _| ())?
                {
                    inner.retain(|inner| outer.iter().any(|outer| inner.explains(outer)));
                    divergences.retain(|outer| {
                        !is_traced(outer) || !inner.iter().any(|inner| inner.explains(outer))
                    });
                    findings.extend(checker.trace(lane, parts, &parts.items[position], inner)?);
                }
                Ok(())
            })?;
        }
        for divergence in divergences {
            let cause = match &item.probe {
                Some(asked) => self.probe_cause(lane, batch, item, asked, &divergence)?,
                None if is_traced(&divergence) => Some(divergence.cause(
                    item,
                    self.blamed_constructor(
                        lane,
                        item.type_id,
                        View::assume_valid(&named.ty, bytes),
                        &divergence,
                    )?,
                )),
                None => Some(divergence.cause(item, named.ty.constructor())),
            };
            let Some(cause) = cause else { continue };
            let info = self.lanes[lane].info();
            findings.push(Finding {
                signature: Signature {
                    codec: info.name.clone(),
                    kind: divergence.kind(),
                    operation: divergence.operation.name().into(),
                    cause,
                },
                codec_version: info.version.clone(),
                ty: named.clone(),
                input: bytes.to_vec(),
                probe: item.probe.as_ref().map(|asked| serde_json::json!(asked.probe)),
                expected: divergence.expected,
                actual: divergence.actual,
                first_difference: divergence.first_difference,
            });
        }
        let mut seen = HashSet::new();
        findings.retain(|finding| seen.insert(finding.signature.clone()));
        Ok(findings)
    }

    /// `bytes` of type `ty` in `form`, if the codec can take that.
    pub(crate) fn testable(
        &mut self,
        lane: usize,
        form: Form,
        ty: &Type,
        bytes: &[u8],
    ) -> Result<Option<(TypeId, Vec<u8>)>, Error> {
        let id = self.types.id_of_part(ty);
        let Some(id) = (if form == Form::Alone { Some(id) } else { self.types.wrapper_of(id) })
        else {
            return Ok(None);
        };
        let offset = (OFFSET_SIZE as u32).to_le_bytes();
        let offset =
            if form == Form::Alone || ty.fixed_size().is_some() { &[][..] } else { &offset };
        Ok((!self.lanes[lane].offers(id, &self.types)?.is_empty())
            .then(|| (id, [offset, bytes].concat())))
    }

    /// The parts of `view` in `form`. For a field that the codec cannot take, or that would be
    /// `whole` again, its own parts stand in.
    fn testable_parts(
        &mut self,
        lane: usize,
        form: Form,
        view: View,
        whole: &Type,
        found: &mut Vec<(TypeId, Vec<u8>)>,
    ) -> Result<(), Error> {
        for part in view.parts().take_while(|part| !is_sequence_of_bytes(view.ty(), part.ty())) {
            match self.testable(lane, form, part.ty(), part.bytes())? {
                Some((id, bytes)) if self.types.ty(id).structure() != whole.structure() => {
                    found.push((id, bytes))
                }
                _ if form == Form::AsField => {
                    self.testable_parts(lane, form, part, whole, found)?
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The constructor at fault, for a divergence that no part shows on its own.
    fn blamed_constructor(
        &mut self,
        lane: usize,
        id: TypeId,
        view: View,
        divergence: &Divergence,
    ) -> Result<Constructor, Error> {
        let Kind::Container(container) = view.ty().kind() else {
            return Ok(view.ty().constructor());
        };
        if let ([only], None) = (&container.fields[..], &container.active_fields) {
            return self.field_or_container(lane, view.ty(), only, divergence);
        }
        // A client's own definitions have fields that cannot be tried alone. One that is to blame
        // shows it by taking the divergence with it when it is emptied.
        for (index, part) in view.parts().enumerate() {
            if self
                .testable(lane, Form::Alone, part.ty(), &[])?
                .or(self.testable(lane, Form::AsField, part.ty(), &[])?)
                .is_none()
                && let Some(emptied) = view.edited(&[index], Change::Set(&smallest(part.ty())))
                && self.count_diverging(lane, vec![(id, &emptied)], divergence)? == 0
            {
                return Ok(part.ty().constructor());
            }
        }
        Ok(view.ty().constructor())
    }

    fn count_diverging(
        &mut self,
        lane: usize,
        inputs: Vec<(TypeId, &[u8])>,
        like: &Divergence,
    ) -> Result<usize, Error> {
        let found = self.with_batch(1 << lane, inputs, |checker, batch| {
            checker.lanes[lane].diverging(lane, batch, &checker.types, |_, _, _| ())
        })?;
        Ok(found.iter().filter(|(_, found)| found.iter().any(|it| it.explains(like))).count())
    }

    /// A container of one field is blamed as that field, unless containers of other kinds of field
    /// go wrong too.
    fn field_or_container(
        &mut self,
        lane: usize,
        ty: &Type,
        only: &Field,
        divergence: &Divergence,
    ) -> Result<Constructor, Error> {
        let differs =
            |control: &Type| control.kind().parts().all(|part| !encodes_alike(part, &only.ty));
        let controls = CONTROLS.iter().filter(|(control, _)| {
            control.fixed_size().is_some() == ty.fixed_size().is_some() && differs(control)
        });
        let controls: Vec<_> =
            controls.map(|(control, bytes)| (self.types.id_of_part(control), &bytes[..])).collect();
        let all_fail = controls.len() == self.count_diverging(lane, controls, divergence)?;
        Ok(if all_fail { ty.constructor() } else { only.ty.constructor() })
    }
}

fn encodes_alike(left: &Type, right: &Type) -> bool {
    std::mem::discriminant(left.kind()) == std::mem::discriminant(right.kind())
}

fn is_sequence_of_bytes(ty: &Type, part: &Type) -> bool {
    matches!((ty.kind(), part.kind()), (Kind::Vector { .. } | Kind::List { .. }, Kind::Byte))
}
