//! Whether a codec's answers for a case say anything about its site.

use sszdiff_codecs::Operation::{self, BuiltRoot, Definition, Marshal, Root, Unmarshal};
use sszdiff_codecs::{Operations, Status};
use sszdiff_corpus_generator::Site;

use super::origin::Role;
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
    fn reach_of_malformed(&self, position: usize, twins: usize) -> Reach {
        if !self.compared[position].contains(self.taking()) {
            return Reach::Blocked;
        }
        let mut twins = position + 1..=position + twins;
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
        let is_at_site = |hit: &Hit| match hit.route.strip_prefix(path) {
            Some("") => true,
            Some(within) => site.is_about_contents() && within.starts_with(['.', '[']),
            None => false,
        };
        let telling = with_stand_ins(TELLING, self.offered);
        let mut hits = judgement.hits.iter().filter(|it| !(it.accounts_for & telling).is_empty());
        if !hits.all(is_at_site) {
            return if self.is_refused(position) { Reach::Refused } else { Reach::Blocked };
        }
        // A fault at the site is what the case was for. A fault in one part of a whole value is not,
        // and there the judge must have got past it.
        let wrong: Operations = judgement.verdicts.iter().filter_map(|it| it.0).collect();
        let settled = match site.is_about_contents() {
            true => wrong.without(telling) | judgement.compared_on_avoiding,
            false => wrong,
        };
        let is_whole = !compared.is_empty() && asked.without(compared | settled).is_empty();
        if is_whole { Reach::Reached } else { Reach::Blocked }
    }
}

impl Worker<'_> {
    /// Counts each case of the batch that `codec` took, or sets it aside to be tried with other contents.
    pub(super) fn count_sites(
        &mut self,
        codec: usize,
        batch: &Batch,
        judgements: &[Judgement],
    ) -> Result<(), Error> {
        let shared = self.shared;
        for (position, origin) in self.origins.iter().enumerate() {
            let Some(site) = origin.role.site() else { continue };
            let item = &batch.items[position];
            if !item.codecs.contains(codec) {
                continue;
            }
            let site = &shared.plan.sweep.sites()[site];
            let path = site.path(self.checker.asker.types.ty(item.type_id));
            let offered =
                self.checker.asker.codecs[codec].offers(item.type_id, &self.checker.asker.types)?;
            let (compared, allowed_refusals) = (&self.compared, &self.allowed_refusals);
            let answered = Answered { compared, judgements, allowed_refusals, offered };
            let restriction = self.checker.asker.codecs[codec]
                .restriction(item.type_id, &self.checker.asker.types);
            let number = restriction.zip(site.steps_to_number());
            let is_number_replaced = number.is_some_and(|(it, steps)| it.at(steps).is_some());
            let followers = self.origins[position + 1..].iter();
            let followers = followers.take_while(|it| !it.role.is_input()).count();
            let is_compiled_in = self.codecs[codec].is_compiled_in;
            let counts = &mut self.codecs[codec].counts;
            let reach = if is_number_replaced {
                Reach::Blocked
            } else if site.is_valid() {
                let mut asked = (item.operations & offered).without(Operations::of(&[Definition]));
                if item.may_skip_repeats && is_compiled_in {
                    asked = asked.without(REPEATS);
                }
                answered.reach_of_valid(position, site, &path, asked)
            } else {
                answered.reach_of_malformed(position, followers)
            };
            if reach == Reach::Refused && matches!(origin.role, Role::Case(_)) {
                self.refused_cases.push((codec, *origin));
                continue;
            }
            let is_reached = matches!(reach, Reach::Reached | Reach::PastSoftLimit);
            if reach == Reach::Reached && !site.is_valid() && answered.judgement(position).is_none()
            {
                counts.count(item, true, self.compared[position], true);
            }
            let lacks_root = site.is_valid()
                && item.operations.contains(Root)
                && !(offered | shared.campaign.skipped).contains(hashing(offered));
            counts.reached_sites += u64::from(is_reached && !lacks_root);
            counts.blocked_sites += u64::from(!is_reached || lacks_root);
            shared.campaign.note_compared(origin.type_index, |compared| {
                compared.note_site(&path, site.trial_name(), is_reached);
                if site.is_valid() {
                    compared.note_operations(self.compared[position]);
                    let is_probe = |at: &usize| self.origins[*at].role == Role::Probe;
                    for probe in (position + 1..=position + followers).filter(is_probe) {
                        let asked = batch.items[probe].operations;
                        compared.note_probe(site, asked, self.compared[probe]);
                    }
                }
            });
        }
        Ok(())
    }
}
