//! From an index to the items of a worker's batch.

use rand::Rng;
use sszdiff_codecs::Operations;
use sszdiff_corpus_generator::{Filling, Mode, Site, input_rng};
use sszdiff_reference::View;

use super::Sweeping;
use super::rests::Class;
use super::worker::Worker;
use crate::check::{LaneSet, TypeId};
use crate::operations::{ROUND_TRIP, operations_on, with_stand_ins};
use crate::refusals::Restriction;
use crate::store::Behaviour;
use crate::{Checker, Error};

/// Keeps the choice of a codec's share apart from the input's own random numbers.
const SHARE_STREAM: u64 = u64::from_le_bytes(*b"share---");
/// An interpreter would need many minutes and gigabytes for one state of mainnet's size.
const MAX_INTERPRETED_BYTES: usize = 16 << 20;
/// Larger inputs would fill the corpus store, and the memory of every run that starts from it.
pub(super) const MAX_STORED_BYTES: usize = 1 << 20;

/// Where an item of the batch comes from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// The index of the input in the campaign.
    pub index: u64,
    pub type_index: usize,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Random,
    /// The case of the sweep's site at this position.
    Case(usize),
    /// The same with [other contents](super::refill), for a codec that refused the usual ones.
    Refilled(usize),
    /// A further question about the input before it.
    Probe,
    /// A valid value that differs from the case before it only in the broken rule, or in the number.
    Twin,
}

impl Role {
    /// Whether it counts as an input, and is not asked for the sake of another.
    pub fn is_input(self) -> bool {
        matches!(self, Self::Random | Self::Case(_) | Self::Refilled(_))
    }

    /// The position in the sweep of the site whose case it is.
    pub fn site(self) -> Option<usize> {
        match self {
            Self::Case(site) | Self::Refilled(site) => Some(site),
            Self::Random | Self::Probe | Self::Twin => None,
        }
    }
}

impl Worker<'_> {
    /// Adds input `index`. Slower codecs get the sweep's cases later than the others, and those that
    /// the plan has put at this index are added too.
    pub(super) fn feed(&mut self, index: u64) -> Result<(), Error> {
        let plan = &self.shared.plan;
        let (mode, is_valid) = match plan.site_at(index) {
            Some(site) => {
                self.feed_case(index, site, plan.prompt_lanes)?;
                let is_valid = plan.sweep.sites()[site].is_valid();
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
                self.feed_case(index, late.site, LaneSet::only(late.lane))?;
            }
        }
        Ok(())
    }

    /// Adds a site's case under each name by which one of `lanes` is to get it.
    fn feed_case(&mut self, index: u64, position: usize, lanes: LaneSet) -> Result<(), Error> {
        let plan = &self.shared.plan;
        let site: &Site = &plan.sweep.sites()[position];
        self.input.clear();
        site.write(&mut self.input);
        let twins = site.twins(Filling::default());
        for &type_index in site.types() {
            let takes = |lane: &usize| {
                lanes.contains(*lane) && plan.types_for(*lane, site).any(|it| it == type_index)
            };
            let takers: LaneSet = (0..self.lanes.len()).filter(takes).collect();
            if takers.is_empty() {
                continue;
            }
            let origin = Origin { index, type_index, role: Role::Case(position) };
            self.for_each_fitting(type_index, takers, |worker, takers, restriction| {
                worker.push_case(site, origin, takers)?;
                worker.offer_to_store(type_index);
                if site.is_for_every_name() {
                    worker.add_each_probe(index, type_index, takers)?;
                }
                worker.push_twins(&twins, origin, takers, restriction)?;
                restriction
                    .into_iter()
                    .for_each(|it| worker.push_numbers(site, origin, takers, it));
                Ok(())
            })?;
            self.check_batch_if_full()?;
        }
        Ok(())
    }

    /// Calls `push` for those of `takers` that get the present input as it is, and then for each codec
    /// with restricted fields in the type, while the input is fitted to those.
    #[inline]
    pub(super) fn for_each_fitting(
        &mut self,
        type_index: usize,
        takers: LaneSet,
        mut push: impl FnMut(&mut Self, LaneSet, Option<&Restriction>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let restricted = takers.common_with(self.shared.plan.support[type_index].restricted);
        if restricted.is_empty() {
            return push(self, takers, None);
        }
        if restricted != takers {
            push(self, takers.without(restricted), None)?;
        }
        for lane in (0..self.lanes.len()).filter(|lane| restricted.contains(*lane)) {
            let Checker { lanes, types, .. } = &self.checker;
            let restriction = lanes[lane].restriction(self.type_ids[type_index], types);
            let restriction = restriction.expect("the survey found one");
            let fitted = restriction.fitted(self.input.clone());
            let input = std::mem::replace(&mut self.input, fitted);
            push(self, LaneSet::only(lane), Some(&restriction))?;
            self.input = input;
        }
        Ok(())
    }

    /// `wanted`, with what stands in for any that one of `takers` lacks.
    fn with_stand_ins(
        &mut self,
        wanted: Operations,
        type_id: TypeId,
        takers: LaneSet,
    ) -> Result<Operations, Error> {
        let Checker { lanes, types, .. } = &mut self.checker;
        let mut all = wanted;
        for (_, lane) in lanes.iter_mut().enumerate().filter(|(at, _)| takers.contains(*at)) {
            all = all | with_stand_ins(wanted, lane.offers(type_id, types)?);
        }
        Ok(all)
    }

    /// Adds the present input as the case of `site`.
    pub(super) fn push_case(
        &mut self,
        site: &Site,
        origin: Origin,
        takers: LaneSet,
    ) -> Result<(), Error> {
        let type_id = self.type_ids[origin.type_index];
        let operations =
            self.with_stand_ins(operations_on(site, self.input.len()), type_id, takers)?;
        self.batch.push(type_id, &self.checker.types, &self.input, takers);
        self.batch.limit_last(operations);
        // A run that is only the sweep is a check, and makes every call. A longer one has to get on.
        if self.shared.campaign.sweeping != Sweeping::Only {
            self.batch.let_last_skip_repeats();
        }
        self.origins.push(origin);
        Ok(())
    }

    /// `case` is the origin of the item just added.
    pub(super) fn push_twins(
        &mut self,
        twins: &[Vec<u8>],
        case: Origin,
        takers: LaneSet,
        restriction: Option<&Restriction>,
    ) -> Result<(), Error> {
        let type_id = self.type_ids[case.type_index];
        for twin in twins {
            let operations = self.with_stand_ins(ROUND_TRIP, type_id, takers)?;
            let fitted = restriction.map(|it| it.fitted(twin.clone()));
            self.batch.push(type_id, &self.checker.types, fitted.as_ref().unwrap_or(twin), takers);
            self.batch.limit_last(operations);
            self.batch.let_last_skip_repeats();
            self.origins.push(Origin { role: Role::Twin, ..case });
        }
        Ok(())
    }

    /// A field that holds only listed numbers is given each of them, in place of its largest.
    fn push_numbers(
        &mut self,
        site: &Site,
        case: Origin,
        takers: LaneSet,
        restriction: &Restriction,
    ) {
        let numbers = site.steps_to_number().map_or(&[][..], |steps| restriction.numbers_at(steps));
        for value in numbers.iter().map_while(|number| site.in_place_of_largest(*number)) {
            let type_id = self.type_ids[case.type_index];
            self.batch.push(type_id, &self.checker.types, &restriction.fitted(value), takers);
            self.origins.push(Origin { role: Role::Twin, ..case });
        }
    }

    /// How the input was made, and whether it is valid.
    fn feed_random(&mut self, index: u64) -> Result<(Mode, bool), Error> {
        let input = self.generator.generate(index, &mut self.input);
        let type_index = input.type_index;
        let takers = self.takers_of_random(index, type_index);
        let mut is_valid = false;
        self.for_each_fitting(type_index, takers, |worker, takers, restriction| {
            let Worker { batch, checker, .. } = worker;
            batch.push(worker.type_ids[type_index], &checker.types, &worker.input, takers);
            batch.let_last_skip_repeats();
            if let (Some(root), None) = (input.root, restriction) {
                batch.set_last_root(root);
            }
            is_valid = batch.items.last().is_some_and(|item| item.verdict.is_ok());
            worker.origins.push(Origin { index, type_index, role: Role::Random });
            worker.offer_to_store(type_index);
            if is_valid { worker.add_random_probes(index, type_index, takers) } else { Ok(()) }
        })?;
        self.check_batch_if_full()?;
        Ok((input.mode, is_valid))
    }

    /// The codecs that get the random input just made.
    fn takers_of_random(&mut self, index: u64, type_index: usize) -> LaneSet {
        let campaign = self.shared.campaign;
        let plan = &self.shared.plan;
        let support = plan.support[type_index];
        let mut rng = None;
        let class = std::cell::LazyCell::new(|| {
            let ty = &campaign.inputs.types()[type_index].ty;
            Class::of(ty, &self.input, View::new(ty, &self.input).err().as_ref())
        });
        let mut takers = LaneSet::NONE;
        for (lane, (state, one_in)) in self.lanes.iter_mut().zip(&plan.one_in).enumerate() {
            if !support.has(lane) {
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
            if !state.rests.is_empty() && state.rests.is_resting(*class) {
                state.counts.spared_inputs += 1;
                continue;
            }
            takers.insert(lane);
        }
        takers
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
