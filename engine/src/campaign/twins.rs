//! The valid twins of a malformed case, by which a refusal is known to be for the broken rule.

use super::origin::{Origin, Role};
use super::worker::Worker;
use crate::ask::CodecSet;
use crate::error::Error;
use crate::operations::ROUND_TRIP;
use crate::restriction::Restriction;

impl Worker<'_> {
    /// `case` is the origin of the item just added.
    pub(super) fn push_twins(
        &mut self,
        twins: &[Vec<u8>],
        case: Origin,
        codecs: CodecSet,
        restriction: Option<&Restriction>,
    ) -> Result<(), Error> {
        let type_id = self.type_ids[case.type_index];
        for twin in twins {
            let fitted = restriction.map(|it| it.fitted(twin.clone()));
            let twin = fitted.as_ref().unwrap_or(twin);
            let digest = self.agreed_twins.digest(type_id, twin);
            let has_agreed =
                |codec: &usize| digest.is_some_and(|it| self.agreed_twins.has(*codec, it));
            let codecs = codecs.without((0..self.codecs.len()).filter(has_agreed).collect());
            if !codecs.is_empty() {
                let operations = self.with_stand_ins(ROUND_TRIP, type_id, codecs)?;
                self.batch.push_asking(
                    type_id,
                    &self.checker.asker.types,
                    twin,
                    codecs,
                    operations,
                );
                self.batch.let_last_skip_repeats();
                self.origins.push(Origin { role: Role::Twin, ..case });
            }
        }
        Ok(())
    }
}
