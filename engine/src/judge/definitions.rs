//! The hits for an input whose type a client defines otherwise than the spec.

use sszdiff_codecs::Status;
use sszdiff_corpus_generator::{smallest, used_value};
use sszdiff_reporter::{FieldPath, printable};

use super::{Divergence, Hit, Judge};
use crate::check::Item;

impl Judge<'_> {
    /// One for each difference that affects the item.
    pub(super) fn on_definition(&self, item: &Item, bytes: &[u8], answer: &Divergence) -> Vec<Hit> {
        let types = &self.checker.types;
        let named = types.named(item.type_id);
        let differences = self.checker.lanes[self.lane].differences_for(item, bytes, types);
        let hits = differences.into_iter().map(|difference| {
            // The rule that a malformed input breaks has nothing to do with it.
            let input = match (&difference.behind_list, &item.verdict) {
                (None, _) => smallest(&named.ty),
                (Some(_), Ok(_)) => bytes.into(),
                (Some(_), Err(_)) => used_value(&named.ty),
            };
            let input = self.fitted(item.type_id, input);
            let divergence = Divergence {
                payload: difference.detail.clone().into(),
                expected: (Status::Ok, Vec::new()),
                ..answer.clone()
            };
            let mut hit =
                self.hit(item.type_id, &input, divergence, &[], vec![difference.cause.clone()]);
            // Another draft is one fault, whichever of its differences a run happens to meet.
            if !difference.cause.ends_with("follows another draft") {
                hit.place.message = Some(printable(&difference.detail));
                hit.place.note_bound(&[]);
            }
            hit.place.path.clone_from(&difference.path);
            hit.place.fields = vec![FieldPath::new(&named.name, &difference.path)];
            if difference.container != named.name {
                hit.place.fields.push(FieldPath::new(&difference.container, &difference.field));
                hit.place.types.push(difference.container.clone());
            }
            hit.place.fields.retain(|field| !field.path.is_empty());
            hit
        });
        hits.collect()
    }
}
