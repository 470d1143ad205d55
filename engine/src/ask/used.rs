//! The value that a codec holds before it decodes an input into a used object.

use sszdiff_corpus_generator::{smallest, used_value};
use sszdiff_reference::{View, join};
use sszdiff_schema::{Kind, Type};

/// A sequence has about this many bytes of filled elements, or else one such element.
const FILLED_BYTES: usize = 4096;
const MAX_ELEMENTS: u64 = 3;

/// Every bit is set, and each list has elements unless one alone would take more than 4 KiB.
///
/// A part is filled just as it would be by itself. Otherwise a fault that shows in a holder could
/// vanish when the reducer takes the part alone, and the holder would be blamed.
pub(super) fn held_before(ty: &Type) -> Vec<u8> {
    if ty.kind().parts().all(|part| part.fixed_size().is_some()) {
        return used_value(ty);
    }
    match ty.kind() {
        Kind::Container(_) => {
            let fields: Vec<_> = ty.kind().parts().map(|ty| (ty, held_before(ty))).collect();
            join(fields.iter().map(|(ty, bytes)| View::assume_valid(ty, bytes)))
        }
        Kind::List { element, .. } if element.min_size() <= FILLED_BYTES => {
            let filled = held_before(element);
            let most = ty.accepted_limit().map_or(MAX_ELEMENTS, |limit| limit.min(MAX_ELEMENTS));
            let count = filled_count(&filled).min(most as usize);
            join(std::iter::repeat_n(View::assume_valid(element, &filled), count))
        }
        Kind::Vector { element, length } => {
            let (filled, empty) = (held_before(element), smallest(element));
            let bytes_at = |index| if index < filled_count(&filled) { &filled } else { &empty };
            join((0..*length).map(|index| View::assume_valid(element, bytes_at(index))))
        }
        Kind::Union(union) => {
            let (selector, option) = union.options.last().expect("a union has an option");
            std::iter::once(*selector).chain(option.iter().flat_map(held_before)).collect()
        }
        _ => used_value(ty),
    }
}

fn filled_count(element: &[u8]) -> usize {
    (FILLED_BYTES / element.len().max(1)).max(1)
}

#[cfg(test)]
mod tests {
    use sszdiff_schema::{Catalogue, Preset};

    use super::*;

    #[test]
    fn each_field_is_filled_as_it_is_alone() {
        for named in Catalogue::new(Preset::minimal()).select("*").unwrap() {
            let bytes = held_before(&named.ty);
            let value = View::new(&named.ty, &bytes).unwrap();
            if matches!(named.ty.kind(), Kind::Container(_)) {
                let is_alike = |field: View| field.bytes() == held_before(field.ty());
                assert!(value.parts().all(is_alike), "{}", named.name);
            }
        }
    }

    #[test]
    fn the_late_lists_of_a_block_have_elements() {
        let body = &Catalogue::new(Preset::mainnet()).select("fulu.BeaconBlockBody").unwrap()[0].ty;
        let bytes = held_before(body);
        let mut open = vec![View::new(body, &bytes).unwrap()];
        while let Some(part) = open.pop() {
            assert!(!part.bytes().is_empty(), "{}", part.ty());
            open.extend(part.parts().filter(|inner| inner.ty().fixed_size().is_none()));
        }
    }
}
