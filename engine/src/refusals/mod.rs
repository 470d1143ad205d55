//! What a client may refuse although it is valid, and the values that it gets instead.
//!
//! A client may refuse a list past its soft limit, and any other value in a field that its manifest
//! restricts. Such a refusal is neither a wrong answer nor a comparison. Generated values mostly stay
//! within the soft limits, and each is [fitted](Restriction::fit) to the restrictions.

mod discovery;
mod restriction;

use std::sync::Arc;

pub use discovery::fields_that_take_only_points;
pub(crate) use restriction::Restriction;
use sszdiff_codecs::{Answer, Operation, Status};
use sszdiff_reference::View;

use crate::Checker;
use crate::check::{Batch, Item, Lane, TypeId, Types};
use crate::operations::{Expected, row};

impl Lane {
    /// Whether `answer`, which is not the spec's, is a refusal that this codec is allowed.
    pub fn is_allowed_refusal(
        &self,
        batch: &Batch,
        item: &Item,
        operation: Operation,
        answer: Answer,
        types: &Types,
    ) -> bool {
        // The protocol has an empty result for a value that was read, and that the encoder refuses.
        let is_refused_by_encoder = answer.status == Status::Ok
            && answer.payload.is_empty()
            && matches!(row(operation).expected, Expected::Encoding | Expected::ValueOfJson);
        // Only a client has restricted fields, too.
        if !self.info().may_enforce_soft_limits()
            || item.verdict.is_err()
            || !(answer.status == Status::Rejected || is_refused_by_encoder)
        {
            return false;
        }
        let restriction = self.restriction(item.type_id, types);
        let states = item.probe.iter().flat_map(|asked| &asked.states).map(Vec::as_slice);
        states.chain([batch.bytes(item)]).any(|bytes| {
            View::assume_valid(types.ty(item.type_id), bytes).is_past_soft_limit()
                || restriction.as_ref().is_some_and(|it| it.fitted(bytes.into()) != bytes)
        })
    }

    /// What the codec's manifest restricts within a type, if anything.
    pub fn restriction(&self, id: TypeId, types: &Types) -> Option<Arc<Restriction>> {
        let only = &self.info().only;
        if only.is_empty() {
            return None;
        }
        let mut known = self.restrictions.borrow_mut();
        known.entry(id).or_insert_with(|| Restriction::of(types.ty(id), only).map(Arc::new)).clone()
    }
}

impl Checker {
    /// `bytes` with only such values in its restricted fields as the codec of `lane` holds.
    pub(crate) fn fitted(&self, lane: usize, id: TypeId, bytes: Vec<u8>) -> Vec<u8> {
        match self.lanes[lane].restriction(id, &self.types) {
            Some(restriction) => restriction.fitted(bytes),
            None => bytes,
        }
    }
}
