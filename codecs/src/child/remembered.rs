//! What a library's child said of the catalogue's types when it was set up.
//!
//! A campaign must know each codec's types before its first input, and asking takes seconds. With
//! this, a child is sent a type only with its first case. A pass never rests on what is remembered,
//! since only answers are counted. A client is always asked, because its definitions are under test.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sszdiff_schema::{NamedType, Type};

use super::binding::Binding;
use crate::{CodecError, Operations, Session};

/// By the type's structure: the bits of its operations, and the reason if there is none.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Remembered(HashMap<String, (u64, Option<String>)>);

impl Remembered {
    pub fn from_asking(session: &mut dyn Session, types: &[NamedType]) -> Result<Self, CodecError> {
        let mut remembered = Self::default();
        for (named, id) in types.iter().zip(0..) {
            let structure = named.ty.structure().to_string();
            if let Entry::Vacant(entry) = remembered.0.entry(structure) {
                let operations = session.bind(id, named)?;
                let reason =
                    session.reason_for_lacking(id, named).filter(|_| operations.is_empty());
                entry.insert((operations.0, reason));
            }
        }
        Ok(remembered)
    }

    /// A file that is missing or damaged only means that the child is asked.
    pub fn read(path: &Path) -> Self {
        serde_json::from_slice(&std::fs::read(path).unwrap_or_default()).unwrap_or_default()
    }

    pub(super) fn binding(&self, ty: &Type) -> Option<Binding> {
        let (bits, reason) = self.0.get(&ty.structure().to_string())?;
        Some(Binding {
            operations: Operations(*bits),
            reason: reason.clone(),
            ..Binding::default()
        })
    }
}
