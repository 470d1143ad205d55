//! From an index to the items of a worker's batch.

use std::ops::Range;

use rand::Rng;
use sszdiff_codecs::Operations;
use sszdiff_corpus_generator::{Filling, Mode, Site, input_rng};
use sszdiff_reference::View;

use super::Sweeping;
use super::origin::{Origin, Role};
use super::pauses::InputKind;
use super::plan::MAX_INTERPRETED_BYTES;
use super::worker::Worker;
use crate::ask::{Asker, CodecSet, TypeId};
use crate::error::Error;
use crate::operations::{operations_on, with_stand_ins};
use crate::restriction::Restriction;
use crate::store::{Behaviour, MAX_STORED_BYTES};

/// Keeps the choice of a codec's share apart from the input's own random numbers.
const SHARE_STREAM: u64 = u64::from_le_bytes(*b"share---");

impl Worker<'_> {
    /// Adds input `index`. Slower codecs get the sweep's cases later than the others, and those that
    /// the plan has put at this index are added too.
    pub(super) fn feed(&mut self, index: u64) -> Result<(), Error> {
        let plan = &self.shared.plan;
        let (mode, is_valid) = match plan.case_at(index) {
            Some(case) => {
                let sites = plan.sweep.cases()[case].clone();
                let is_valid = plan.sweep.sites()[sites.start].is_valid();
                self.feed_case(index, sites, plan.prompt_codecs)?;
                (if is_valid { Mode::Valid } else { Mode::Mutated }, is_valid)
            }
            None => self.feed_random(index)?,
        };
        self.totals.iterations += 1;
        self.totals.successes += u64::from(is_valid);
        match mode {
            Mode::Valid => self.totals.valid_fills += 1,
            Mode::Mutated => self.totals.mutated_fills += 1,
            Mode::Raw => self.totals.random_inputs += 1,
        }
        // Those before this index belong to another worker or another shard.
        while let Some(late) = self.late_cases.first().filter(|late| late.index <= index) {
            self.late_cases = &self.late_cases[1..];
            if late.index == index {
                self.feed_case(
                    index,
                    plan.sweep.cases()[late.case].clone(),
                    CodecSet::only(late.codec),
                )?;
            }
        }
        Ok(())
    }

    /// Adds the case of some sites under each name by which one of `wanted` is to get it.
    fn feed_case(
        &mut self,
        index: u64,
        sites: Range<usize>,
        wanted: CodecSet,
    ) -> Result<(), Error> {
        let plan = &self.shared.plan;
        let role = Role::Case { first: sites.start, count: sites.len() };
        let first = sites.start;
        let pack = plan.sweep.pack(sites);
        let site = pack.first();
        self.input.clear();
        let mut twins = None;
        for &type_index in site.types() {
            let takes = |codec: &usize| {
                wanted.contains(*codec) && plan.types_for(*codec, first).any(|it| it == type_index)
            };
            let codecs: CodecSet = (0..self.codecs.len()).filter(takes).collect();
            if codecs.is_empty() {
                continue;
            }
            let twins = twins.get_or_insert_with(|| {
                pack.write(&mut self.input);
                site.twins(Filling::default())
            });
            let origin = Origin { index, type_index, role };
            self.for_each_fitting(type_index, codecs, |worker, codecs, restriction| {
                worker.push_case(site, origin, codecs)?;
                worker.offer_to_store(type_index);
                if site.is_for_every_name() {
                    worker.add_each_probe(index, type_index, codecs)?;
                }
                worker.push_twins(twins, origin, codecs, restriction)?;
                if let Some(restriction) = restriction {
                    pack.sites()
                        .iter()
                        .for_each(|it| worker.push_numbers(it, origin, codecs, restriction));
                }
                Ok(())
            })?;
            self.check_batch_if_full()?;
        }
        Ok(())
    }

    /// Calls `push` for those of `codecs` that get the present input as it is, and then for each codec
    /// with restricted fields in the type, while the input is fitted to those.
    #[inline]
    pub(super) fn for_each_fitting(
        &mut self,
        type_index: usize,
        codecs: CodecSet,
        mut push: impl FnMut(&mut Self, CodecSet, Option<&Restriction>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let restricted = codecs.common_with(self.shared.plan.support[type_index].restricted);
        if restricted.is_empty() {
            return push(self, codecs, None);
        }
        if restricted != codecs {
            push(self, codecs.without(restricted), None)?;
        }
        for codec in (0..self.codecs.len()).filter(|codec| restricted.contains(*codec)) {
            let Asker { codecs: open, types, .. } = &self.checker.asker;
            let restriction = open[codec].restriction(self.type_ids[type_index], types);
            let restriction = restriction.expect("the survey found one");
            let fitted = restriction.fitted(self.input.clone());
            let input = std::mem::replace(&mut self.input, fitted);
            push(self, CodecSet::only(codec), Some(&restriction))?;
            self.input = input;
        }
        Ok(())
    }

    /// `wanted`, with what stands in for any that one of `codecs` lacks.
    pub(super) fn with_stand_ins(
        &mut self,
        wanted: Operations,
        type_id: TypeId,
        codecs: CodecSet,
    ) -> Result<Operations, Error> {
        let Asker { codecs: open, types, .. } = &mut self.checker.asker;
        let mut all = wanted;
        for (_, codec) in open.iter_mut().enumerate().filter(|(at, _)| codecs.contains(*at)) {
            all = all | with_stand_ins(wanted, codec.offers(type_id, types)?);
        }
        Ok(all)
    }

    /// Adds the present input as the case of `site`, or of several like it.
    pub(super) fn push_case(
        &mut self,
        site: &Site,
        origin: Origin,
        codecs: CodecSet,
    ) -> Result<(), Error> {
        let type_id = self.type_ids[origin.type_index];
        let operations =
            self.with_stand_ins(operations_on(site, self.input.len()), type_id, codecs)?;
        self.batch.push_asking(type_id, &self.checker.asker.types, &self.input, codecs, operations);
        // A run that is only the sweep is a check, and makes every call. A longer one has to get on.
        if self.shared.campaign.sweeping != Sweeping::Only {
            self.batch.let_last_skip_repeats();
        }
        self.origins.push(origin);
        Ok(())
    }

    /// A field that holds only listed numbers is given each of them, in place of its largest.
    fn push_numbers(
        &mut self,
        site: &Site,
        case: Origin,
        codecs: CodecSet,
        restriction: &Restriction,
    ) {
        let numbers = site.steps_to_number().map_or(&[][..], |steps| restriction.numbers_at(steps));
        for value in numbers.iter().map_while(|number| site.in_place_of_largest(*number)) {
            let type_id = self.type_ids[case.type_index];
            self.batch.push(type_id, &self.checker.asker.types, &restriction.fitted(value), codecs);
            self.origins.push(Origin { role: Role::ListedNumber, ..case });
        }
    }

    /// How the input was made, and whether it is valid.
    fn feed_random(&mut self, index: u64) -> Result<(Mode, bool), Error> {
        let input = self.generator.generate(index, &mut self.input);
        let type_index = input.type_index;
        let codecs = self.codecs_for_random(index, type_index);
        let mut is_valid = false;
        self.for_each_fitting(type_index, codecs, |worker, codecs, restriction| {
            let Worker { batch, checker, .. } = worker;
            batch.push(worker.type_ids[type_index], &checker.asker.types, &worker.input, codecs);
            batch.let_last_skip_repeats();
            if let (Some(root), None) = (input.root, restriction) {
                batch.set_last_root(root);
            }
            is_valid = batch.items.last().is_some_and(|item| item.verdict.is_ok());
            worker.origins.push(Origin { index, type_index, role: Role::Random });
            worker.offer_to_store(type_index);
            if is_valid { worker.add_random_probes(index, type_index, codecs) } else { Ok(()) }
        })?;
        self.check_batch_if_full()?;
        Ok((input.mode, is_valid))
    }

    /// The codecs that get the random input just made.
    fn codecs_for_random(&mut self, index: u64, type_index: usize) -> CodecSet {
        let campaign = self.shared.campaign;
        let plan = &self.shared.plan;
        let support = plan.support[type_index];
        let mut rng = None;
        let kind = std::cell::LazyCell::new(|| {
            let ty = &campaign.inputs.types()[type_index].ty;
            InputKind::of(ty, &self.input, View::new(ty, &self.input).err().as_ref())
        });
        let mut codecs = CodecSet::NONE;
        for (codec, (state, one_in)) in self.codecs.iter_mut().zip(&plan.one_in).enumerate() {
            if !support.has(codec) {
                state.counts.unsupported_inputs += u64::from(*one_in == 1);
                continue;
            }
            let is_in_share = *one_in == 1 || {
                let new = || input_rng(campaign.inputs.seed() ^ SHARE_STREAM, index);
                rng.get_or_insert_with(new).next_u64().is_multiple_of(*one_in)
            };
            if !is_in_share || state.is_interpreted && self.input.len() > MAX_INTERPRETED_BYTES {
                continue;
            }
            if !state.pauses.is_empty() && state.pauses.is_paused(*kind) {
                state.counts.spared_inputs += 1;
                continue;
            }
            codecs.insert(codec);
        }
        codecs
    }

    fn offer_to_store(&mut self, type_index: usize) {
        let campaign = self.shared.campaign;
        let (Some(store), Some(item)) = (&campaign.store, self.batch.items.last()) else { return };
        let named = &campaign.inputs.types()[type_index];
        let class = Behaviour::class(item.verdict.as_ref().err(), self.input.len());
        let is_offered = &mut self.offered[type_index][class];
        if !*is_offered && self.input.len() <= MAX_STORED_BYTES {
            *is_offered = store.offer(Behaviour::of_class(named, class), named, &self.input);
        }
    }
}
