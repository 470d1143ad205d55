//! The one [`Subject`] for all generated types.

use std::alloc::{self, Layout};
use std::any::Any;

use crate::calls::{Action, Answered, Call, Called, Step};
use crate::subject::{Offers, Outcome, Reply, Special, Subject, reason};
use crate::table::{Filled, Place, Table};

/// Room for one value of its table's type.
struct Holder {
    table: &'static Table,
    /// It has the table's layout, and nothing else points to it.
    place: Place,
    is_full: bool,
}

/// An empty subject.
pub(crate) fn hold(table: &'static Table) -> Box<dyn Subject> {
    Box::new(Holder::new(table))
}

/// The allocator takes no request for zero bytes.
fn layout_of(table: &Table) -> Layout {
    Layout::from_size_align(table.layout.size().max(1), table.layout.align())
        .expect("a type's layout is valid")
}

impl Holder {
    fn new(table: &'static Table) -> Self {
        let layout = layout_of(table);
        // SAFETY: the layout's size is not zero.
        let place = Place::new(unsafe { alloc::alloc(layout) });
        Self {
            table,
            place: place.unwrap_or_else(|| alloc::handle_alloc_error(layout)),
            is_full: false,
        }
    }

    /// The place, which holds a value.
    #[inline]
    fn value(&self) -> Place {
        assert!(self.is_full, "a subject is read only while it holds a value");
        self.place
    }

    /// Gives `fill` the place while that is empty.
    #[inline]
    fn replace<E>(&mut self, fill: impl FnOnce(Place) -> Result<Filled, E>) -> Result<(), E> {
        self.clear();
        fill(self.place).map(|_| self.is_full = true)
    }
}

impl Drop for Holder {
    fn drop(&mut self) {
        self.clear();
        // SAFETY: `new` allocated the place with this layout.
        unsafe { alloc::dealloc(self.place.as_ptr(), layout_of(self.table)) }
    }
}

/// The refusal of a call that was not offered.
fn lacking<T>(call: Option<T>) -> Outcome<T> {
    call.ok_or_else(String::new)
}

impl Subject for Holder {
    fn offers(&self) -> Offers {
        let table = self.table;
        Offers {
            constructors: table.has_constructors,
            root: table.root.is_some(),
            size: table.size.is_some(),
            append: table.append.is_some(),
            default: table.default.is_some(),
            root_in_pieces: table.root_in_pieces.is_some(),
            cached_tree: table.clone.is_some(),
        }
    }

    fn maker(&self) -> Option<Box<dyn Fn() -> Box<dyn Subject> + Sync>> {
        let table = self.table;
        Some(Box::new(move || hold(table)))
    }

    fn answered(&self) -> Answered {
        let Table { to_json, verify, step, .. } = self.table;
        Answered { json: to_json.is_some(), branches: verify.is_some(), steps: step.is_some() }
    }

    #[inline]
    fn clear(&mut self) {
        if std::mem::take(&mut self.is_full) {
            // SAFETY: the place held a value, and now counts as empty even if dropping panics.
            unsafe { (self.table.drop)(self.place) }
        }
    }

    fn decode(&mut self, bytes: &[u8], explain: bool) -> Outcome<()> {
        let decode = self.table.decode;
        // SAFETY: the slot is for the table's type.
        self.replace(|slot| unsafe { decode(slot, bytes, explain) })
    }

    fn build(&mut self, plain: &[u8]) -> bool {
        let build = self.table.build;
        // SAFETY: the slot is for the table's type.
        self.replace(|slot| unsafe { build(slot, plain) }.ok_or(())).is_ok()
    }

    fn encode(&self) -> Outcome<Vec<u8>> {
        // SAFETY: the value is of the table's type, and is only read.
        unsafe { (self.table.encode)(self.value()) }
    }

    fn append(&self, buffer: &mut Vec<u8>) -> Outcome<()> {
        // SAFETY: the value is of the table's type, and is only read.
        unsafe { lacking(self.table.append)?(self.value(), buffer) }
    }

    fn size(&self) -> usize {
        // SAFETY: the value is of the table's type, and is only read.
        self.table.size.map_or(0, |size| unsafe { size(self.value()) })
    }

    fn root(&mut self) -> Outcome<[u8; 32]> {
        // SAFETY: the value is of the table's type, and `self` is borrowed mutably.
        unsafe { lacking(self.table.root)?(self.value()) }
    }

    fn equals(&self, other: &dyn Subject) -> bool {
        let Some(other) = (other as &dyn Any).downcast_ref::<Self>() else { return false };
        let are_alike = std::ptr::eq(self.table, other.table) && self.is_full && other.is_full;
        // SAFETY: both values are of the table's type, and are only read.
        are_alike && unsafe { (self.table.equals)(self.place, other.place) }
    }

    fn special(&mut self, request: Special) -> Outcome<Reply> {
        let table = self.table;
        match request {
            Special::BuildDefault => {
                let default = lacking(table.default)?;
                // SAFETY: the slot is for the table's type.
                self.replace(|slot| Ok(unsafe { default(slot) })).map(|()| Reply::Done)
            }
            Special::RootInPieces => lacking(table.root_in_pieces)?(&self.encode()?),
            Special::Edit(path, change) => {
                let step = Step { path, action: Action::Change(change), way: 0 };
                lacking(self.call(Call::Step(step)))?.map(|_| Reply::Done)
            }
            Special::Duplicate => {
                let clone = lacking(table.clone)?;
                let mut copy = Self::new(table);
                // SAFETY: the slot and the value are of the table's type, and the value is only read.
                copy.replace(|slot| Outcome::Ok(unsafe { clone(slot, self.value()) }))?;
                Ok(Reply::Value(Box::new(copy)))
            }
        }
    }

    fn call(&mut self, call: Call) -> Called {
        let table = self.table;
        let refusal = |error: serde_json::Error| reason(&error, true);
        let value = self.is_full.then_some(self.place);
        Some(match call {
            Call::Verify(branch) if table.verify?(branch) => Ok(Vec::new()),
            Call::Verify(_) => Err("the branch is not valid".into()),
            Call::ToJson => {
                // SAFETY: the value is of the table's type.
                let json = unsafe { table.to_json?(value?) };
                json.map(|json| json.to_string().into()).map_err(refusal)
            }
            Call::FromJson(json) => {
                let from_json = table.from_json?;
                // SAFETY: the slot is for the table's type.
                let read = self.replace(|slot| unsafe { from_json(slot, json.clone()) });
                read.map(|()| Vec::new()).map_err(refusal)
            }
            // SAFETY: the value is of the table's type, and `self` is borrowed mutably.
            Call::Commit | Call::Step(_) => unsafe { table.step?(value?, call)? },
        })
    }
}
