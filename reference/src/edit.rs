//! Edits to a value, made on its encoding, which caches nothing and so cannot go stale.

use sszdiff_schema::{Kind, OFFSET_SIZE};

use crate::View;

/// A change to the part at the end of a path. New values are encodings.
#[derive(Clone, Copy, Debug)]
pub enum Change<'a> {
    /// Replaces the part with this encoding.
    Set(&'a [u8]),
    /// Adds an element, given as its encoding, to the list.
    Append(&'a [u8]),
    /// Removes the list's last element.
    Pop,
}

/// The encoding of a container or a sequence with these parts.
pub fn join<'a>(parts: impl Iterator<Item = View<'a>> + Clone) -> Vec<u8> {
    let fixed_part: usize =
        parts.clone().map(|part| part.ty.fixed_size().unwrap_or(OFFSET_SIZE)).sum();
    let mut fixed = Vec::new();
    let mut variable = Vec::<u8>::new();
    for part in parts {
        if part.ty.fixed_size().is_some() {
            fixed.extend(part.bytes);
        } else {
            fixed.extend(((fixed_part + variable.len()) as u32).to_le_bytes());
            variable.extend(part.bytes);
        }
    }
    fixed.extend(variable);
    fixed
}

impl<'a> View<'a> {
    /// The part at `steps`, if the value has it.
    pub fn get(&self, steps: &[usize]) -> Option<View<'a>> {
        steps
            .iter()
            .try_fold(*self, |view, index| (*index < view.part_count()).then(|| view.part(*index)))
    }

    /// The encoding after a change, or `None` if the change does not fit the value.
    pub fn edited(&self, steps: &[usize], change: Change) -> Option<Vec<u8>> {
        let part = self.get(steps)?;
        let replacement = match (change, part.ty.kind()) {
            (Change::Set(bytes), _) => bytes.to_vec(),
            (Change::Append(bytes), Kind::List { element, .. }) => {
                join(part.parts().chain([View::new(element, bytes).ok()?]))
            }
            (Change::Pop, Kind::List { .. }) => {
                join(part.parts().take(part.count().checked_sub(1)?))
            }
            _ => return None,
        };
        View::new(part.ty, &replacement).ok()?;
        let mut bytes = self.bytes.to_vec();
        self.splice(steps, &replacement, &mut bytes);
        Some(bytes)
    }
}
