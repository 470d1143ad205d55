//! A second try at the sweep's sites that a codec's answers have said nothing about.
//!
//! A site that shared its case is tried alone. One whose own case was refused gets other contents.
//! Those are searched for in a fixed order, so they do not depend on what a worker has met before.
//! The search's own questions are not judged: the refusal that led to it has been.

use sszdiff_codecs::Status;
use sszdiff_corpus_generator::{Filler, Filling, Site};

use super::origin::{Origin, Retry, Role};
use super::worker::Worker;
use crate::Error;
use crate::ask::CodecSet;

impl Worker<'_> {
    pub(super) fn retry_sites(&mut self) -> Result<(), Error> {
        // The input may be one that its caller has yet to add under further names.
        let input = std::mem::take(&mut self.input);
        for retry in std::mem::take(&mut self.retries) {
            self.retry(retry)?;
        }
        self.input = input;
        Ok(())
    }

    /// Checks the site's case, or counts the site as blocked if the codec accepts no contents.
    fn retry(&mut self, Retry { codec, origin, site: position }: Retry) -> Result<(), Error> {
        let shared = self.shared;
        let site = &shared.plan.sweep.sites()[position];
        let (filling, role) = if origin.role.sites().len() > 1 {
            (Some(Filling::default()), Role::Case { first: position, count: 1 })
        } else {
            (self.accepted_filling(codec, origin.type_index, site)?, Role::Refilled(position))
        };
        let Some(filling) = filling else {
            self.codecs[codec].counts.blocked_sites += 1;
            let path = site.path(&shared.campaign.inputs.types()[origin.type_index].ty);
            shared.campaign.note_compared(origin.type_index, |compared| {
                compared.note_site(&path, site.trial_name(), false)
            });
            return Ok(());
        };
        self.input.clear();
        site.write_filled(filling, &mut self.input);
        let origin = Origin { role, ..origin };
        self.for_each_fitting(
            origin.type_index,
            CodecSet::only(codec),
            |worker, only, restriction| {
                worker.push_case(site, origin, only)?;
                worker.push_twins(&site.twins(filling), origin, only, restriction)
            },
        )?;
        self.check_batch()
    }

    /// A filling other than the usual one that the codec accepts on the way to `site`.
    fn accepted_filling(
        &mut self,
        codec: usize,
        type_index: usize,
        site: &Site,
    ) -> Result<Option<Filling>, Error> {
        let Some(outside_lists) = self.accepted_outside_lists(codec, type_index)? else {
            return Ok(None);
        };
        let within_lists = std::iter::once(outside_lists).chain(Filler::all());
        let fillings = within_lists.map(|within_lists| Filling { outside_lists, within_lists });
        let others = fillings.filter(|filling| *filling != Filling::default());
        self.first_accepted(codec, type_index, others, |it| site.sample(it))
    }

    fn accepted_outside_lists(
        &mut self,
        codec: usize,
        type_index: usize,
    ) -> Result<Option<Filler>, Error> {
        if let Some(found) = self.codecs[codec].accepted_fillers.get(&type_index) {
            return Ok(*found);
        }
        let ty = &self.shared.campaign.inputs.types()[type_index].ty;
        let found = self.first_accepted(codec, type_index, Filler::all(), |it| it.value(ty))?;
        self.codecs[codec].accepted_fillers.insert(type_index, found);
        Ok(found)
    }

    /// The first of `choices` whose value the codec does not refuse. If it fails on that value in
    /// another way, the case shows that too, and is judged.
    fn first_accepted<T: Copy>(
        &mut self,
        codec: usize,
        type_index: usize,
        choices: impl IntoIterator<Item = T>,
        value_of: impl Fn(T) -> Vec<u8>,
    ) -> Result<Option<T>, Error> {
        let id = self.type_ids[type_index];
        for choice in choices {
            let value = self.checker.asker.fitted(codec, id, value_of(choice));
            if self.checker.asker.status_of(codec, id, &value)? != Status::Rejected {
                return Ok(Some(choice));
            }
        }
        Ok(None)
    }
}
