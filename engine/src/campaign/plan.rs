//! Which input an index stands for, and which codecs get it. All of it follows from the types, the
//! codecs and their stated costs, so workers and shards agree on it.

use std::collections::HashSet;
use std::ops::Range;

use rand::Rng;
use sszdiff_corpus_generator::{Pack, Site, Sweep, input_rng};
use sszdiff_reporter::Totals;

use super::Campaign;
use super::survey::Support;
use crate::ask::CodecSet;

/// A sweep among random inputs ends within this many, unless it alone has nearly as many.
const SWEEP_SPAN: u64 = 200_000;
/// Work is estimated in inputs of no size. Each this many bytes of a valid one count as one more.
const BYTES_OF_ONE_WORK: f64 = 256.0;
/// A codec's cost is stated for small inputs. Large ones are mostly hashing and copying, which every
/// language does natively, so only this share of the cost applies to their bytes.
const SLOWNESS_ON_LARGE_INPUTS: f64 = 0.25;
/// The work of an average random input of the catalogue.
const RANDOM_WORK: f64 = 2.0;
/// A slower codec would need many minutes and gigabytes for one state of mainnet's size.
const MAX_COST_FOR_REGISTRIES: u64 = 32;
pub(super) const MAX_INTERPRETED_BYTES: usize = 16 << 20;
/// A smaller case costs little, so every container gets it.
const MAX_REPEATED_BYTES: usize = 128 << 10;
/// Keeps the positions of the sweep's cases apart from the random numbers of any seed's inputs.
const POSITION_STREAM: u64 = u64::from_le_bytes(*b"place---");

/// Whether a campaign runs the sweep of its types.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sweeping {
    /// Random inputs alone.
    #[default]
    Never,
    /// Its cases are among the first inputs. A slower codec goes through them at its own pace.
    AmongRandom,
    /// Its cases are all the inputs, and every codec gets each.
    Only,
}

/// A case of the sweep that a slower codec is given beside an input.
#[derive(Clone, Copy)]
pub(super) struct LateCase {
    pub index: u64,
    pub codec: usize,
    /// Its position among the sweep's cases.
    pub case: usize,
}

pub(super) struct Plan {
    /// By type.
    pub support: Vec<Support>,
    /// By type, whether any codec has it. No input is of another.
    pub wanted: Vec<bool>,
    pub sweep: Sweep,
    /// By codec: it gets one in this many of the random inputs whose type it has.
    pub one_in: Vec<u64>,
    /// The codecs that get the sweep's cases where they stand among the inputs.
    pub prompt_codecs: CodecSet,
    /// The other codecs' cases, by ascending index.
    pub late_cases: Vec<LateCase>,
    /// The sweep's cases stand among this many inputs.
    span: u64,
    /// For each case, the work of a prompt codec on the sweep up to and with it.
    work_up_to: Vec<f64>,
    has_own_definitions: Vec<bool>,
    /// By codec, the size of the largest case that it gets.
    max_case_bytes: Vec<usize>,
    /// By site, the codecs that are spared it, since an earlier case has run the same code.
    spared: Vec<CodecSet>,
}

fn work_of(bytes: usize) -> f64 {
    1.0 + bytes as f64 / BYTES_OF_ONE_WORK
}

fn work_of_case(case: Pack) -> f64 {
    // A malformed case and a long list are mostly only decoded.
    let is_hashed = case.first().is_valid() && !case.first().is_long_list();
    work_of(if is_hashed { case.size() } else { case.size() / 8 })
}

impl Plan {
    pub fn new(campaign: &Campaign, support: Vec<Support>) -> Self {
        let wanted: Vec<bool> = support.iter().map(|it| !it.codecs.is_empty()).collect();
        let sweep = match campaign.sweeping {
            Sweeping::Never => Sweep::default(),
            Sweeping::AmongRandom | Sweeping::Only => campaign.inputs.sweep(&wanted),
        };
        let infos = || campaign.codecs.iter().map(|codec| codec.info());
        let cheapest = infos().map(|info| info.cost.max(1)).min().unwrap_or(1);
        let is_only_sweep = campaign.sweeping == Sweeping::Only;
        let slowness = infos().map(|info| match is_only_sweep {
            true => 1.0,
            false => info.cost.max(1) as f64 / cheapest as f64,
        });
        let slowness: Vec<f64> = slowness.collect();
        let prompt = (0..slowness.len()).filter(|codec| slowness[*codec] == 1.0);
        let cases = sweep.cases().len() as u64;
        let max_case_bytes = infos().map(|info| match info.cost {
            ..=MAX_COST_FOR_REGISTRIES => usize::MAX,
            _ => MAX_INTERPRETED_BYTES,
        });
        let mut plan = Self {
            span: if is_only_sweep { cases } else { SWEEP_SPAN.clamp(cases * 8 / 7, 6 * cases) },
            max_case_bytes: max_case_bytes.collect(),
            prompt_codecs: prompt.collect(),
            has_own_definitions: infos().map(|info| info.has_own_definitions).collect(),
            spared: vec![CodecSet::NONE; sweep.sites().len()],
            one_in: Vec::new(),
            late_cases: Vec::new(),
            work_up_to: Vec::new(),
            support,
            wanted,
            sweep,
        };
        for (codec, _) in infos().enumerate().filter(|(_, info)| info.has_generated_types) {
            plan.spare_repeats(codec);
        }
        plan.one_in = plan.shares(campaign, &slowness);
        plan.work_up_to = plan.cumulative_work();
        for (codec, slowness) in slowness.into_iter().enumerate().filter(|(_, it)| *it > 1.0) {
            plan.pace(codec, slowness);
        }
        plan.late_cases.sort_by_key(|case| case.index);
        plan
    }

    /// Generated types have no code of their own for any field. So a large case shows nothing new if
    /// each of its sites has been tried in another container.
    fn spare_repeats(&mut self, codec: usize) {
        let mut tried = HashSet::new();
        for sites in self.sweep.cases() {
            let case = self.sweep.pack(sites.clone());
            if case.size() <= MAX_REPEATED_BYTES || self.types_for(codec, sites.start).count() == 0
            {
                continue;
            }
            let tried_before = tried.len();
            tried.extend(case.sites().iter().map(Site::trial_in_library));
            if tried.len() == tried_before && !case.first().is_for_every_name() {
                self.spared[sites.clone()].iter_mut().for_each(|codecs| codecs.insert(codec));
            }
        }
    }

    /// The share of the prompt codecs that have a type.
    fn prompt_share(&self, type_index: usize) -> f64 {
        let having = self.support[type_index].codecs.common_with(self.prompt_codecs);
        f64::from(having.len()) / f64::from(self.prompt_codecs.len())
    }

    /// The shares at which each slower codec takes about as long as an average prompt one.
    fn shares(&self, campaign: &Campaign, slowness: &[f64]) -> Vec<u64> {
        let types = campaign.inputs.types();
        let weights = campaign.inputs.weights(&self.wanted);
        let load = |share_of: &dyn Fn(usize) -> f64| -> f64 {
            let of_type = |(index, weight): &(usize, f64)| {
                share_of(*index) * weight * work_of(types[*index].ty.min_size())
            };
            weights.iter().map(of_type).sum()
        };
        let prompt_load = load(&|index| self.prompt_share(index));
        let one_in = |(codec, slowness): (usize, &f64)| {
            if *slowness == 1.0 || prompt_load == 0.0 {
                return 1;
            }
            let own_load = load(&|index| self.support[index].has(codec).into());
            (slowness * own_load / prompt_load).round().max(1.0) as u64
        };
        slowness.iter().enumerate().map(one_in).collect()
    }

    fn cumulative_work(&self) -> Vec<f64> {
        let random_between = self.span as f64 / self.sweep.cases().len() as f64 - 1.0;
        let sums = self.sweep.cases().iter().scan(0.0, |sum, sites| {
            let case = self.sweep.pack(sites.clone());
            let types = case.first().types().iter();
            let share = types.map(|it| self.prompt_share(*it)).fold(0.0, f64::max);
            let spared = self.spared[sites.start].common_with(self.prompt_codecs);
            let share =
                (share - f64::from(spared.len()) / f64::from(self.prompt_codecs.len())).max(0.0);
            *sum += share * work_of_case(case) + random_between * RANDOM_WORK;
            Some(*sum)
        });
        sums.collect()
    }

    /// Gives a slower codec each of its cases once the prompt ones have worked as long as it has.
    fn pace(&mut self, codec: usize, slowness: f64) {
        let whole_sweep = self.work_up_to.last().copied().unwrap_or_default();
        let mut worked = 0.0;
        for (position, sites) in self.sweep.cases().iter().enumerate() {
            let case = self.sweep.pack(sites.clone());
            let names = self.types_for(codec, sites.start).count();
            if names == 0 {
                continue;
            }
            let index = match self.work_up_to.partition_point(|work| *work < worked) {
                passed if passed < self.work_up_to.len() => self.index_of(passed),
                _ => self.span + ((worked - whole_sweep) / RANDOM_WORK) as u64,
            };
            self.late_cases.push(LateCase { index, codec, case: position });
            let of_bytes =
                (work_of_case(case) - 1.0) * (slowness * SLOWNESS_ON_LARGE_INPUTS).max(1.0);
            worked += names as f64 * (slowness + of_bytes);
        }
    }

    /// The types under which a codec is given the case of the site at `position`.
    pub fn types_for(&self, codec: usize, position: usize) -> impl Iterator<Item = usize> {
        let site = &self.sweep.sites()[position];
        let is_affordable = !site.is_long_list() || site.size() <= self.max_case_bytes[codec];
        self.types_with_site(codec, position).filter(move |_| is_affordable)
    }

    /// Types of one structure are the same to a library, and not to a client, which has a definition
    /// for each name.
    fn types_with_site(&self, codec: usize, position: usize) -> impl Iterator<Item = usize> {
        let site = &self.sweep.sites()[position];
        let wants_all = self.has_own_definitions[codec] || site.is_for_every_name();
        let is_spared = self.spared[position].contains(codec);
        let had = site.types().iter().copied().filter(move |it| self.support[*it].has(codec));
        had.take(if wants_all { usize::MAX } else { usize::from(!is_spared) })
    }

    /// The indices among which a case has its position.
    fn room_of(&self, case: usize) -> Range<u64> {
        let start = |case: usize| case as u64 * self.span / self.sweep.cases().len() as u64;
        start(case)..start(case + 1)
    }

    /// With cases at fixed steps, every second shard would get all of them.
    fn index_of(&self, case: usize) -> u64 {
        let room = self.room_of(case);
        room.start + input_rng(POSITION_STREAM, case as u64).next_u64() % (room.end - room.start)
    }

    /// The case in whose room an index below the span lies.
    fn case_near(&self, index: u64) -> usize {
        (((index + 1) * self.sweep.cases().len() as u64 - 1) / self.span) as usize
    }

    /// The position of the case that is input `index`. `None` for a random input.
    #[inline]
    pub fn case_at(&self, index: u64) -> Option<usize> {
        let near = (index < self.span).then(|| self.case_near(index))?;
        (self.index_of(near) == index).then_some(near)
    }

    /// How many inputs the sweep stands among.
    pub fn span(&self) -> u64 {
        self.span
    }

    /// The share of the sweep's work that lies before input `index`.
    pub fn share_before(&self, index: u64) -> f64 {
        match self.work_up_to.last() {
            Some(whole) if index < self.span => self.work_up_to[self.case_near(index)] / whole,
            _ => 1.0,
        }
    }

    /// Enters each codec's share, and how many sites it has.
    pub fn enter(&self, campaign: &Campaign, totals: &mut Totals) {
        for (position, codec) in campaign.codecs.iter().enumerate() {
            let own = totals.codecs.entry(codec.info().name.clone()).or_default();
            let sites = 0..self.sweep.sites().len();
            let listed: usize =
                sites.clone().map(|it| self.types_with_site(position, it).count()).sum();
            let given: usize = sites.map(|it| self.types_for(position, it).count()).sum();
            own.one_in = self.one_in[position];
            own.coverage.sites = given as u64;
            own.coverage.left_out = self.sweep.left_out() + (listed - given) as u64;
        }
    }
}
