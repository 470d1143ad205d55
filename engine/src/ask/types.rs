//! The types that have been met, numbered for the codecs.

use std::cell::OnceCell;
use std::collections::HashMap;

use sszdiff_codecs::Only;
use sszdiff_schema::{NamedType, Structure, Type};

use super::used::held_before;
use crate::restriction::Restriction;

pub(crate) type TypeId = u32;

#[derive(Default)]
pub(crate) struct Types {
    entries: Vec<Entry>,
    /// A client's own definitions are found by name, so the structure alone is no key.
    by_structure: HashMap<Structure, Vec<TypeId>>,
    /// The restrictions of each codec, all of which must accept a [used](Self::used) value.
    restricted: Vec<Only>,
}

struct Entry {
    named: NamedType,
    used: OnceCell<Vec<u8>>,
    wrapper: Option<TypeId>,
    is_wrapper: bool,
}

impl Types {
    pub fn for_codecs(restricted: Vec<Only>) -> Self {
        Self { restricted, ..Self::default() }
    }

    pub fn id(&mut self, named: &NamedType) -> TypeId {
        self.find_or_add(&named.ty, |known| known.name == named.name, || named.clone())
    }

    /// The id of a type that has no name but its own.
    pub fn id_of_part(&mut self, ty: &Type) -> TypeId {
        let name = std::cell::LazyCell::new(|| ty.to_string());
        self.find_or_add(
            ty,
            |known| known.ty.address() == ty.address() || known.name == *name,
            || ty.clone().into(),
        )
    }

    /// The container whose only field is this type, unless that would nest too deep.
    pub fn wrapper_of(&mut self, id: TypeId) -> Option<TypeId> {
        if self.entries[id as usize].wrapper.is_none() {
            let wrapper = self.id_of_part(&self.ty(id).wrapped().ok()?);
            self.entries[wrapper as usize].is_wrapper = true;
            self.entries[id as usize].wrapper = Some(wrapper);
        }
        self.entries[id as usize].wrapper
    }

    /// Whether [`wrapper_of`](Self::wrapper_of) has given this id.
    pub fn is_wrapper(&self, id: TypeId) -> bool {
        self.entries[id as usize].is_wrapper
    }

    fn find_or_add(
        &mut self,
        ty: &Type,
        is_it: impl Fn(&NamedType) -> bool,
        make: impl FnOnce() -> NamedType,
    ) -> TypeId {
        let alike = self.by_structure.entry(ty.structure()).or_default();
        if let Some(id) = alike.iter().find(|id| is_it(&self.entries[**id as usize].named)) {
            return *id;
        }
        alike.push(self.entries.len() as TypeId);
        self.entries.push(Entry {
            named: make(),
            used: OnceCell::new(),
            wrapper: None,
            is_wrapper: false,
        });
        self.entries.len() as TypeId - 1
    }

    #[inline]
    pub fn named(&self, id: TypeId) -> &NamedType {
        &self.entries[id as usize].named
    }

    #[inline]
    pub fn ty(&self, id: TypeId) -> &Type {
        &self.named(id).ty
    }

    pub fn release_memory(&mut self) {
        for entry in self.entries.iter_mut() {
            drop(entry.used.take());
        }
    }

    /// The encoding that a value holds before an input is decoded into it.
    pub fn used(&self, id: TypeId) -> &[u8] {
        self.entries[id as usize].used.get_or_init(|| {
            let ty = self.ty(id);
            let restrictions = self.restricted.iter().filter_map(|only| Restriction::of(ty, only));
            restrictions.fold(held_before(ty), |value, restriction| restriction.fitted(value))
        })
    }
}
