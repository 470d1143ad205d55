//! What makes two campaigns the same one, and so whether a stored run can be continued.

use std::collections::BTreeMap;

use sha2::{Digest, Sha256};
use sszdiff_codecs::Operation;
use sszdiff_corpus_generator::Sweep;
use sszdiff_reporter::{ReportFolder, RunRecord};

use super::{Campaign, Sweeping};
use crate::{Error, restore_starting_points, save_starting_points};

/// The setting that holds the digest of a run's starting points.
const STARTING_POINTS: &str = "corpus";
/// The setting that says what kinds of input there are. Runs of format 1 lack it.
const INPUTS: &str = "inputs";
/// The setting that holds digests of the user's own code. Runs that earlier releases began lack it.
const CODE: &str = "code";
/// The setting that holds the revision of the sweep. A run may be continued with another.
const SWEEP: &str = "sweep";
/// The setting that holds the revision of the catalogue. Runs that began with the first one lack it.
const CATALOGUE: &str = "catalogue";
/// The other half is generated, so that what the corpus lacks is still tried.
const STARTING_SHARE: f64 = 0.5;

impl Campaign {
    /// All that decides the inputs and the answers, in a form that tells two campaigns apart.
    fn settings(&self) -> BTreeMap<String, String> {
        let types = self.inputs.types();
        let digest = types.iter().fold(Sha256::new(), |digest, named| {
            digest.chain_update(format!("{} {}\n", named.name, named.ty.structure()))
        });
        let digest = hex::encode(&digest.finalize()[..6]);
        let infos = self.codecs.iter().map(|codec| codec.info());
        let mut codecs: Vec<_> =
            infos.map(|info| format!("{} {}", info.name, info.version)).collect();
        if self.is_built_for_all_types {
            codecs.push("built for all types".into());
        }
        let kinds = match self.sweeping {
            Sweeping::Never => "random",
            Sweeping::AmongRandom => "the sweep and random",
            Sweeping::Only => "the sweep",
        };
        let sizes = if self.inputs.has_long_tail() { "of any size" } else { "within max-data-len" };
        let own = [
            (INPUTS, format!("{kinds}, {sizes}")),
            (SWEEP, Sweep::REVISION.to_string()),
            (CATALOGUE, "2".into()),
            ("types", format!("{} from {} on, with digest {digest}", types.len(), types[0].name)),
            ("codecs", codecs.join(", ")),
            ("skip", self.skipped.iter().map(Operation::name).collect::<Vec<_>>().join(",")),
            ("shard", self.shard.to_string()),
        ];
        let digests = self.codecs.iter().map(|codec| codec.info());
        let digests =
            digests.filter_map(|it| Some(format!("{} {}", it.name, it.code_digest.as_ref()?)));
        let code = Some(Vec::from_iter(digests).join(", ")).filter(|text| !text.is_empty());
        let all = self.inputs.settings().into_iter().chain(own).chain(code.map(|it| (CODE, it)));
        all.map(|(name, value)| (name.to_string(), value)).collect()
    }

    /// The record to [`run`](Self::run) with: `stored` if it is of this campaign, or without one a
    /// new record in `folder`. A campaign with a [`store`](Self::store) takes its starting points
    /// here. `arguments` are kept with the record, and `note` gets what a user should be told.
    pub fn begin(
        mut self,
        folder: &ReportFolder,
        stored: Option<RunRecord>,
        arguments: serde_json::Value,
        note: &mut dyn FnMut(String),
    ) -> Result<(Self, RunRecord), Error> {
        let mut settings = self.settings();
        if let Some(store) = &self.store {
            let found = store.scan(self.inputs.types(), &mut |it| note(format!("warning: {it}")));
            let frozen = stored.as_ref().and_then(|run| run.settings.get(STARTING_POINTS));
            let (digest, points) = match frozen {
                Some(digest) => (digest.clone(), restore_starting_points(folder, digest)?),
                None => (save_starting_points(folder, &found)?, found),
            };
            note(format!("{} starting points from {}", points.len(), store.dir().display()));
            settings.insert(STARTING_POINTS.into(), digest);
            self.inputs = self.inputs.with_starting_points(points, STARTING_SHARE);
        }
        let Some(mut run) = stored else {
            return Ok((self, folder.begin_run(settings, arguments)?));
        };
        self.check_resumable(&run, &settings)?;
        if settings.contains_key(CODE) && !run.settings.contains_key(CODE) {
            note("warning: the run did not record its code, which is taken to be unchanged".into());
        }
        if self.sweeping != Sweeping::Never && run.settings.get(SWEEP) != settings.get(SWEEP) {
            self.forget_sweep(&mut run, note);
        }
        note(format!("resuming after {} inputs", run.totals.iterations));
        run.arguments = arguments;
        Ok((self, run))
    }

    /// Another revision has other cases at the indices that are done, so what it reached says nothing of
    /// this one's sites. Its issues and counts stay.
    fn forget_sweep(&self, run: &mut RunRecord, note: &mut dyn FnMut(String)) {
        for codec in run.totals.codecs.values_mut() {
            let coverage = &mut codec.coverage;
            (coverage.sites, coverage.reached, coverage.blocked, coverage.left_out) = (0, 0, 0, 0);
        }
        run.settings.insert(SWEEP.into(), Sweep::REVISION.to_string());
        if self.sweeping == Sweeping::Only {
            run.done = Default::default();
            note("the run began with another release's sweep, so this one starts from its first case".into());
        } else {
            note("the run began with another release's sweep, so only the sites from here on count as reached".into());
        }
    }

    fn check_resumable(
        &self,
        stored: &RunRecord,
        settings: &BTreeMap<String, String>,
    ) -> Result<(), Error> {
        let mut differences = Vec::new();
        for (name, now) in settings {
            let before = stored.settings.get(name).map_or("not set", String::as_str);
            let predates_it = !stored.settings.contains_key(name)
                && (name == CODE
                    || name == CATALOGUE
                    || name == INPUTS && self.sweeping != Sweeping::Only);
            if before != now && !predates_it && name != SWEEP {
                differences.push(format!("{name} was {before} and is now {now}"));
            }
        }
        if !differences.is_empty() {
            return Err(Error::Usage(format!(
                "cannot resume: {}. Leave out --resume to start a new run",
                differences.join("; ")
            )));
        }
        if stored.done.end() > self.positions() {
            return Err(Error::Usage("cannot resume: the run is already past --iterations".into()));
        }
        Ok(())
    }

    /// How many inputs this shard is to run.
    pub(super) fn positions(&self) -> u64 {
        self.iterations.map_or(u64::MAX, |all| self.shard.places(all))
    }

    /// Whether `run` has had all of its `positions` or, unless it is a sweep, all of its time.
    pub(super) fn has_ended(&self, run: &RunRecord, positions: u64) -> bool {
        let is_out_of_time = self.duration.is_some_and(|all| run.seconds >= all.as_secs_f64());
        run.done.first_gap(1, positions).is_empty()
            || is_out_of_time && self.sweeping != Sweeping::Only
    }
}
