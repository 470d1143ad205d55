//! What the codecs can do with a campaign's types, found once before it starts.

use std::sync::Arc;

use sszdiff_codecs::{Codec, Operations};
use sszdiff_reporter::{CodecTotals, Totals, TypeCoverage, printable};
use sszdiff_schema::{Kind, RuleSet, Type};

use super::Campaign;
use crate::ask::{Asker, CodecSet};
use crate::error::Error;
use crate::operations::PROBES;
use crate::probe::holds_bytes;
use crate::restriction::Restriction;

#[derive(Clone, Copy, Default)]
pub(super) struct Support {
    /// The codecs that can express the type.
    pub codecs: CodecSet,
    /// Those of them whose manifests restrict a field in it.
    pub restricted: CodecSet,
    /// The probes that any of them offers.
    pub probes: Operations,
    /// Whether the type holds more than numbers, booleans and vectors of bytes.
    pub has_collections: bool,
}

impl Support {
    pub fn has(self, codec: usize) -> bool {
        self.codecs.contains(codec)
    }
}

/// What one codec can do with one type.
enum Offer {
    Operations(Operations),
    Lacked(String),
}

impl Campaign {
    /// The support for each type. Each codec's types, and every rule that it could be shown, are
    /// entered in `totals`.
    pub(super) fn survey(&self, totals: &mut Totals) -> Result<Vec<Support>, Error> {
        Asker::refuse_too_many(&self.codecs)?;
        let types = self.inputs.types();
        let by_codec = self.for_each_codec(|codec| self.offers_of(codec));
        let mut support = Vec::from_iter(types.iter().map(|named| Support {
            has_collections: has_collections(&named.ty),
            ..Support::default()
        }));
        for (position, (codec, offers)) in self.codecs.iter().zip(by_codec).enumerate() {
            let own = totals.codecs.entry(codec.info().name.clone()).or_default();
            own.version.clone_from(&codec.info().version);
            for ((named, support), offer) in types.iter().zip(&mut support).zip(offers?) {
                let state = match offer {
                    Offer::Lacked(reason) => TypeCoverage::Lacked(reason),
                    Offer::Operations(operations) => {
                        support.codecs.insert(position);
                        let only = &codec.info().only;
                        if !only.is_empty() && Restriction::of(&named.ty, only).is_some() {
                            support.restricted.insert(position);
                        }
                        support.probes = support.probes | operations & PROBES;
                        enter_rules(&named.ty, true, own);
                        TypeCoverage::Untried
                    }
                };
                own.coverage.types.entry(named.name.clone()).or_insert(state);
            }
        }
        if support.iter().all(|support| support.codecs.is_empty()) {
            let names: Vec<_> = self.codecs.iter().map(|codec| &*codec.info().name).collect();
            let first = &types[0].name;
            let of_first_codec = names.first().map(|name| &totals.codecs[*name].coverage);
            let reason = match of_first_codec.and_then(|it| it.types.get(first)) {
                Some(TypeCoverage::Lacked(reason)) => printable(reason),
                _ => String::new(),
            };
            return Err(Error::Usage(format!(
                "nothing to compare: {} has none of the chosen types, such as {first} ({reason}); `sszdiff types` shows which codec has which, and --build-missing builds a Rust library for more",
                names.join(" or ")
            )));
        }
        Ok(support)
    }

    /// One for each of the campaign's types.
    fn offers_of(&self, codec: &Arc<dyn Codec>) -> Result<Vec<Offer>, Error> {
        let Asker { codecs, types, .. } = &mut self.checker_of(std::slice::from_ref(codec))?.asker;
        let open = &mut codecs[0];
        let mut offers = Vec::new();
        for (type_index, named) in self.inputs.types().iter().enumerate() {
            let id = types.id(named);
            let operations = open.offers(id, types)?;
            offers.push(if operations.is_empty() {
                let reason = open.session.reason_for_lacking(id, named);
                Offer::Lacked(reason.unwrap_or("the codec gives no reason".into()))
            } else {
                self.note_compared(type_index, |it| {
                    it.note_client_type(open.session.client_type(id));
                    it.only = open.restriction(id, types).map(|it| it.fields()).unwrap_or_default();
                });
                Offer::Operations(operations)
            });
        }
        log::info!("{} has said which types it has", codec.info().name);
        Ok(offers)
    }
}

fn has_collections(ty: &Type) -> bool {
    match ty.kind() {
        Kind::Container(_) => ty.kind().parts().any(has_collections),
        Kind::Vector { .. } => !holds_bytes(ty),
        _ => !ty.is_basic(),
    }
}

fn enter_rules(ty: &Type, has_own_span: bool, totals: &mut CodecTotals) {
    let of_size = if has_own_span && ty.fixed_size().is_some() {
        RuleSet::WRONG_SIZE
    } else {
        RuleSet::default()
    };
    for rule in (ty.own_rules() | of_size).iter() {
        totals
            .rules
            .entry(rule.name().into())
            .or_default()
            .entry(ty.constructor().name().into())
            .or_default();
    }
    let is_union = matches!(ty.kind(), Kind::Union(_));
    if ty.limit() != Some(0) {
        ty.kind()
            .parts()
            .filter(|part| is_union || !part.nested_rules().is_empty())
            .for_each(|part| enter_rules(part, is_union, totals));
    }
}
