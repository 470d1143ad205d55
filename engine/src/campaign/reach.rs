//! Whether a codec's answers for a case say anything about its site.

use sszdiff_codecs::Operation::{self, BuiltRoot, Definition, Marshal, Root, Unmarshal};
use sszdiff_codecs::{Operations, Status};
use sszdiff_corpus_generator::Site;
use sszdiff_reference::View;

use super::origin::{Retry, Role};
use super::worker::Worker;
use crate::Error;
use crate::ask::Batch;
use crate::file::{Hit, Judgement};
use crate::operations::{hashing, taking, with_stand_ins};

/// A fault in another operation, such as decoding into a used value, leaves these to judge the site.
const TELLING: Operations = Operations::of(&[Unmarshal, Root, Marshal]);
/// A compiled-in library may leave these out where its built value equals its decoded one.
const REPEATS: Operations = Operations::of(&[Marshal, BuiltRoot]);

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Reached,
    /// The site lies past a soft limit that the codec enforces, so there is nothing to compare.
    PastSoftLimit,
    /// The codec refuses something that the site is not about. Other contents may get past that.
    Refused,
    /// The answers for a shared case say nothing of this site. Its own case may.
    HiddenByOthers,
    Blocked,
}

/// One codec's answers for the worker's batch.
struct Answered<'a> {
    /// By item.
    compared: &'a [Operations],
    judgements: &'a [Judgement],
    allowed_refusals: &'a [usize],
    /// For the type of the case at hand.
    offered: Operations,
}

impl Answered<'_> {
    /// The operation that shows whether the codec takes a value.
    fn taking(&self) -> Operation {
        taking(self.offered)
    }

    fn judgement(&self, position: usize) -> Option<&Judgement> {
        self.judgements.iter().find(|it| it.position == position)
    }

    fn hits(&self, position: usize) -> impl Iterator<Item = &Hit> {
        self.judgement(position).into_iter().flat_map(|it| &it.hits)
    }

    fn is_refused(&self, position: usize) -> bool {
        let refuses = |hit: &Hit| hit.answer().status != Status::Ok;
        self.hits(position).any(|hit| hit.accounts_for.contains(self.taking()) && refuses(hit))
    }

    /// A refusal agrees with the spec only if it is for the rule that was broken.
    fn reach_of_malformed(&self, position: usize, twins: &[usize]) -> Reach {
        if !self.compared[position].contains(self.taking()) {
            return Reach::Blocked;
        }
        let mut twins = twins.iter().copied();
        if self.hits(position).any(|hit| hit.accounts_for.contains(self.taking())) {
            Reach::Reached
        } else if twins.clone().any(|twin| self.is_refused(twin)) {
            Reach::Refused
        } else if twins.clone().any(|twin| self.allowed_refusals.contains(&twin)) {
            Reach::PastSoftLimit
        } else if twins.all(|twin| self.compared[twin].contains(self.taking())) {
            Reach::Reached
        } else {
            Reach::Blocked
        }
    }

    /// `asked` are the operations that the case calls for and the codec offers.
    fn reach_of_valid(&self, position: usize, site: &Site, path: &str, asked: Operations) -> Reach {
        let compared = self.compared[position];
        if self.allowed_refusals.contains(&position) {
            return Reach::PastSoftLimit;
        }
        let Some(judgement) = self.judgement(position) else {
            let is_whole = !asked.is_empty() && asked.without(compared).is_empty();
            return if is_whole { Reach::Reached } else { Reach::Blocked };
        };
        let telling = with_stand_ins(TELLING, self.offered);
        let mut hits = judgement.hits.iter().filter(|it| !(it.accounts_for & telling).is_empty());
        if !hits.all(|hit| is_at_site(hit, site, path)) {
            return if self.is_refused(position) { Reach::Refused } else { Reach::Blocked };
        }
        // A fault at the site is what the case was for. A fault in one part of a whole value is not,
        // and there the judge must have got past it.
        let wrong: Operations = judgement.verdicts.iter().filter_map(|it| it.0).collect();
        let settled = match site.is_about_contents() {
            true => wrong.without(telling) | judgement.compared_on_avoiding(),
            false => wrong,
        };
        let is_whole = !compared.is_empty() && asked.without(compared | settled).is_empty();
        if is_whole { Reach::Reached } else { Reach::Blocked }
    }

    /// For a site that shares its case, `value`. Where the codec went wrong on that, the site is reached
    /// if the fault is its own, or if it was still in the value that the codec then got right.
    fn reaches_among_others(
        &self,
        position: usize,
        value: View,
        site: &Site,
        path: &str,
        asked: Operations,
    ) -> bool {
        let Some(judgement) = self.judgement(position) else {
            return self.reach_of_valid(position, site, path, asked) == Reach::Reached;
        };
        let has_own_fault =
            judgement.hits.iter().any(|it| is_at_site(it, site, path) && !it.is_of_definition());
        let is_kept = |avoiding: &[u8]| {
            let avoiding = View::assume_valid(value.ty(), avoiding);
            site.part_of(avoiding).map(|it| it.bytes()) == site.part_of(value).map(|it| it.bytes())
        };
        let agreed = judgement.avoiding.as_ref().filter(|it| asked.without(it.compared).is_empty());
        agreed.is_some_and(|it| has_own_fault || is_kept(&it.bytes))
    }
}

fn is_at_site(hit: &Hit, site: &Site, path: &str) -> bool {
    match hit.route.strip_prefix(path) {
        Some("") => true,
        Some(within) => site.is_about_contents() && within.starts_with(['.', '[']),
        None => false,
    }
}

impl Worker<'_> {
    /// Counts each site of the batch that `codec` was given, or sets it aside to be tried again.
    pub(super) fn count_sites(
        &mut self,
        codec: usize,
        batch: &Batch,
        judgements: &[Judgement],
    ) -> Result<(), Error> {
        for (position, item) in batch.items.iter().enumerate() {
            let role = self.origins[position].role;
            if role == Role::Random || role == Role::Probe || !item.codecs.contains(codec) {
                continue;
            }
            let offered = self.checker.asker.offers(codec, item.type_id)?;
            let is_taken = self.compared[position].contains(taking(offered));
            if role == Role::Twin && is_taken && judgements.iter().all(|it| it.position != position)
            {
                self.agreed_twins.note(codec, item.type_id, batch.bytes(item));
            }
            for site in role.sites() {
                self.count_site(codec, batch, position, site, judgements, offered);
            }
        }
        Ok(())
    }

    /// The item at `position` is the case of the site at `site_position`.
    fn count_site(
        &mut self,
        codec: usize,
        batch: &Batch,
        position: usize,
        site_position: usize,
        judgements: &[Judgement],
        offered: Operations,
    ) {
        let (shared, origin, item) = (self.shared, self.origins[position], &batch.items[position]);
        let site = &shared.plan.sweep.sites()[site_position];
        let asker = &self.checker.asker;
        let ty = asker.types.ty(item.type_id);
        let path = site.path(ty);
        let (compared, allowed_refusals) = (&self.compared, &self.allowed_refusals);
        let answered = Answered { compared, judgements, allowed_refusals, offered };
        let number =
            asker.codecs[codec].restriction(item.type_id, &asker.types).zip(site.steps_to_number());
        let followers = |role: Role| {
            let later = (position + 1..batch.items.len())
                .take_while(|at| !self.origins[*at].role.is_input());
            Vec::from_iter(later.filter(|at| {
                self.origins[*at].role == role && batch.items[*at].codecs.contains(codec)
            }))
        };
        let mut asked = (item.operations & offered).without(Operations::of(&[Definition]));
        if item.may_skip_repeats && self.codecs[codec].is_compiled_in {
            asked = asked.without(REPEATS);
        }
        let reach = if number.is_some_and(|(restriction, steps)| restriction.at(steps).is_some()) {
            Reach::Blocked
        } else if origin.role.sites().len() > 1 {
            let value = View::assume_valid(ty, batch.bytes(item));
            let is_reached = answered.reaches_among_others(position, value, site, &path, asked);
            if is_reached { Reach::Reached } else { Reach::HiddenByOthers }
        } else if site.is_valid() {
            answered.reach_of_valid(position, site, &path, asked)
        } else {
            answered.reach_of_malformed(position, &followers(Role::Twin))
        };
        if reach == Reach::HiddenByOthers
            || reach == Reach::Refused && matches!(origin.role, Role::Case { .. })
        {
            return self.retries.push(Retry { codec, origin, site: site_position });
        }
        let is_reached = matches!(reach, Reach::Reached | Reach::PastSoftLimit);
        shared.campaign.note_compared(origin.type_index, |noted| {
            noted.note_site(&path, site.trial_name(), is_reached);
            if site.is_valid() {
                noted.note_operations(compared[position]);
                for probe in followers(Role::Probe) {
                    noted.note_probe(site, batch.items[probe].operations, compared[probe]);
                }
            }
        });
        let counts = &mut self.codecs[codec].counts;
        if reach == Reach::Reached && !site.is_valid() && answered.judgement(position).is_none() {
            counts.count(item, true, compared[position], true);
        }
        let lacks_root = site.is_valid()
            && item.operations.contains(Root)
            && !(offered | shared.campaign.skipped).contains(hashing(offered));
        counts.reached_sites += u64::from(is_reached && !lacks_root);
        counts.blocked_sites += u64::from(!is_reached || lacks_root);
    }
}
