//! Which probes a worker adds to a valid input, and which codecs get them.

use std::rc::Rc;
use std::time::Duration;

use rand::Rng;
use serde_json::json;
use sszdiff_codecs::{Operation, Operations};
use sszdiff_corpus_generator::input_rng;
use sszdiff_reference::View;

use super::Sweeping;
use super::origin::{Origin, Role};
use super::survey::Support;
use super::worker::Worker;
use crate::ask::{Asker, CodecSet};
use crate::error::Error;
use crate::operations::PROBES;
use crate::probe::{PROBE_GROUPS, Probe};

/// A probe costs many times what a compiled-in library takes for a value. Those get the probes of one
/// input in this many, which is still more in a second than any other codec gets. It is prime, so
/// that it keeps no step with shards or with the sweep.
const QUICK_CODECS_ONE_IN: u64 = 13;
/// The same for a type without collections, such as a BeaconVote. It has few different probes, and
/// each costs as much as several of its values.
const WITHOUT_COLLECTIONS_ONE_IN: u64 = 101;
/// Edits keep a copy of each value that they pass through. A mainnet state still fits.
const MAX_PROBED_BYTES: usize = 4 << 20;
/// One probe of each kind on each state would take an interpreter longer than the rest of its sweep.
const MAX_BYTES_FOR_EACH_PROBE: usize = 64 << 10;
/// A probe of threads takes as long as thousands of inputs. It is prime for the same reason.
const THREADS_ONE_IN: u64 = 200_003;
/// A sweep that is a check shares this time among its types' probes of threads, within these bounds for each.
const TIME_FOR_THREADS: Duration = Duration::from_secs(1);
const TIME_FOR_THREADS_ON_A_TYPE: [Duration; 2] =
    [Duration::from_millis(2), Duration::from_millis(100)];

impl Worker<'_> {
    /// Adds the probes that the valid random input just pushed draws.
    pub(super) fn add_random_probes(
        &mut self,
        index: u64,
        type_index: usize,
        codecs: CodecSet,
    ) -> Result<(), Error> {
        let Support { probes: offered, has_collections, .. } = self.shared.plan.support[type_index];
        if offered.is_empty() || self.input.len() > MAX_PROBED_BYTES {
            return Ok(());
        }
        if index.is_multiple_of(THREADS_ONE_IN) && self.input.len() <= MAX_BYTES_FOR_EACH_PROBE {
            let origin = Origin { index, type_index, role: Role::Probe };
            self.add_drawn_probe(Operation::Threads, origin, codecs, &mut input_rng(0, index))?;
        }
        let is_due = match has_collections {
            true => index.is_multiple_of(QUICK_CODECS_ONE_IN),
            false => index.is_multiple_of(WITHOUT_COLLECTIONS_ONE_IN),
        };
        let has_lists =
            self.checker.asker.types.ty(self.type_ids[type_index]).fixed_size().is_none();
        let for_all = match (is_due, has_lists) {
            (true, _) => PROBES,
            // Lists have many more steps than vectors, and their faults need several in a row.
            (false, true) => Operations::of(&[Operation::Edit, Operation::EditAndRead]),
            (false, false) => Operations::of(&[Operation::Edit]),
        };
        let is_slower =
            |codec: &usize| codecs.contains(*codec) && !self.codecs[*codec].is_compiled_in;
        let slower: CodecSet = (0..self.codecs.len()).filter(is_slower).collect();
        let wanted = if slower.is_empty() { offered & for_all } else { offered };
        if wanted.is_empty() {
            return Ok(());
        }
        for group in PROBE_GROUPS.iter().filter(|group| group.has_any(wanted)) {
            let rng = &mut input_rng(self.shared.campaign.inputs.seed() ^ group.stream, index);
            let Some(operation) = group.draw(rng).filter(|it| wanted.contains(*it)) else {
                continue;
            };
            let asked = if for_all.contains(operation) { codecs } else { slower };
            let origin = Origin { index, type_index, role: Role::Probe };
            self.add_drawn_probe(operation, origin, asked, rng)?;
        }
        Ok(())
    }

    /// Adds one probe of each kind to the sweep's case just pushed, so that no type's JSON, bounds or
    /// paths are left to chance. Like the case, they do not depend on the seed.
    pub(super) fn add_each_probe(
        &mut self,
        index: u64,
        type_index: usize,
        codecs: CodecSet,
    ) -> Result<(), Error> {
        if self.input.len() > MAX_BYTES_FOR_EACH_PROBE {
            return Ok(());
        }
        let structure = self.checker.asker.types.ty(self.type_ids[type_index]).structure();
        let seed = structure.0 as u64 ^ self.input.len() as u64;
        let mut probes = self.shared.plan.support[type_index].probes;
        // Threads that mix up their zeros still get the right results.
        if self.shared.campaign.sweeping != Sweeping::Only
            || self.input.iter().all(|byte| *byte == 0)
        {
            probes = probes.without(Operations::of(&[Operation::Threads]));
        }
        let origin = Origin { index, type_index, role: Role::Probe };
        for operation in probes.iter() {
            self.add_drawn_probe(
                operation,
                origin,
                codecs,
                &mut input_rng(seed, operation as u64),
            )?;
        }
        // Most drawn texts are malformed, and refusing one does not show that the codec reads a right one.
        if probes.contains(Operation::FromJson) {
            let right_text = Probe::new(Operation::FromJson, json!({}));
            self.add_probe(Operation::FromJson, origin, codecs, |_| Some(right_text))?;
        }
        Ok(())
    }

    fn add_drawn_probe(
        &mut self,
        operation: Operation,
        origin: Origin,
        codecs: CodecSet,
        rng: &mut impl Rng,
    ) -> Result<(), Error> {
        self.add_probe(operation, origin, codecs, |view| Probe::draw(operation, view, rng))
    }

    /// Adds a probe of the input just pushed, for those of `codecs` that offer it.
    fn add_probe(
        &mut self,
        operation: Operation,
        origin: Origin,
        codecs: CodecSet,
        probe_of: impl FnOnce(View) -> Option<Probe>,
    ) -> Result<(), Error> {
        let type_id = self.type_ids[origin.type_index];
        let campaign = self.shared.campaign;
        let with_time = |probe: Probe| match (operation, campaign.sweeping) {
            (Operation::Threads, Sweeping::Only) => {
                let [least, most] = TIME_FOR_THREADS_ON_A_TYPE;
                probe.lasting(
                    (TIME_FOR_THREADS / campaign.inputs.types().len() as u32).clamp(least, most),
                )
            }
            _ => probe,
        };
        let Asker { codecs: open, types, .. } = &mut self.checker.asker;
        let mut askers = CodecSet::NONE;
        // A codec with restricted fields has its items to itself.
        let mut restriction = None;
        for (position, codec) in open.iter_mut().enumerate() {
            if codecs.contains(position) && codec.offers(type_id, types)?.contains(operation) {
                askers.insert(position);
                restriction = codec.restriction(type_id, types);
            }
        }
        let view = View::assume_valid(types.ty(type_id), &self.input);
        if !askers.is_empty()
            && let Some(probe) = probe_of(view).map(with_time)
            && let Some(asked) = restriction.iter().fold(probe, |it, to| it.fitted(to)).ask(view)
        {
            self.batch.push_probe(Rc::new(asked), askers);
            self.origins.push(origin);
        }
        Ok(())
    }
}
