//! All that a codec is told when it is asked about one input.

use std::rc::Rc;

use sszdiff_codecs::Operations;
use sszdiff_reference::View;

use super::types::{TypeId, Types};
use crate::probe::Asked;

#[derive(Clone)]
pub(crate) struct Question {
    /// If set, the question goes to a fresh codec, which is first given these. There may be none.
    pub earlier: Option<Rc<[Question]>>,
    pub type_id: TypeId,
    pub bytes: Rc<[u8]>,
    /// With one, nothing else is asked.
    pub probe: Option<Rc<Asked>>,
    /// Only those that the input calls for and the codec offers are asked.
    pub operations: Operations,
}

impl Question {
    pub fn new(type_id: TypeId, bytes: &[u8], operations: Operations) -> Self {
        Self { earlier: None, type_id, bytes: bytes.into(), probe: None, operations }
    }

    /// The same question for a fresh codec that is given `earlier` first.
    pub fn after(&self, earlier: &[Question]) -> Self {
        Self { earlier: Some(earlier.into()), ..self.clone() }
    }

    pub fn earlier_inputs(&self) -> &[Question] {
        self.earlier.as_deref().unwrap_or_default()
    }

    pub fn is_valid(&self, types: &Types) -> bool {
        View::new(types.ty(self.type_id), &self.bytes).is_ok()
    }
}
