//! One sweep of a client, on one preset.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use serde_json::json;
use sszdiff_codecs::{Codec, Matches};
use sszdiff_corpus_generator::{Inputs, Mix};
use sszdiff_engine::{Campaign, ComparedType, Sweeping};
use sszdiff_reporter::{ReportFolder, RunRecord, TypeCoverage};

use crate::commands::run::Progress;
use crate::commands::setup::notes_on_pairing;
use crate::commands::shortfalls;
use crate::logging::Waiting;
use crate::options::{Common, note_on_left_out};

const STATS_EVERY: Duration = Duration::from_secs(5);

/// A client that is ready, and which types it has.
pub type Client = (Arc<dyn Codec>, Matches);

/// What the sweeps of all presets share.
pub struct Sweeper<'a> {
    pub open_client: &'a dyn Fn(&Common) -> Result<Client>,
    pub folder: &'a ReportFolder,
    pub workers: usize,
    pub stop: Arc<AtomicBool>,
}

/// The types of one sweep.
pub struct Wanted<'a> {
    /// As for `--types`. Without any, they are those that the manifest looks for.
    pub patterns: &'a [String],
    /// Further names, which the catalogue may no longer have.
    pub names: Vec<&'a str>,
}

pub struct Swept {
    pub run: RunRecord,
    /// The types that the client has, by name.
    pub compared: BTreeMap<String, ComparedType>,
    /// What makes a pass weaker than it looks.
    pub caveats: Vec<String>,
}

impl Sweeper<'_> {
    /// `common` has the preset.
    pub fn sweep(&self, common: &Common, wanted: &Wanted) -> Result<Swept> {
        let catalogue = common.catalogue()?;
        let chosen = wanted.patterns.join(",");
        let mut types = if chosen.is_empty() { Vec::new() } else { catalogue.select(&chosen)? };
        let waiting = Waiting::on("getting the client ready");
        let (codec, matches) = (self.open_client)(common)?;
        drop(waiting);
        ensure!(matches.unmatched_names.is_empty(), "{}", matches.unmatched_names.join("\n"));
        let looked_for = matches.matched.iter().chain(matches.lacked.values().flatten());
        let looked_for = looked_for.filter(|_| chosen.is_empty()).map(String::as_str);
        for name in looked_for.chain(wanted.names.iter().copied()) {
            if types.iter().all(|named| named.name != name) {
                types.extend(catalogue.resolve(name));
            }
        }
        let inputs = Inputs::new(0, types, Mix::default(), Inputs::DEFAULT_MAX_DATA_LEN);
        let inputs =
            common.with_real_sizes(inputs.map_err(|cause| anyhow!(cause))?.with_long_tail());
        let name = codec.info().name.clone();
        let caveats =
            note_on_left_out(codec.info()).into_iter().chain(notes_on_pairing(&matches)).collect();
        let mut campaign = Campaign::new(inputs, vec![codec]);
        campaign.sweeping = Sweeping::Only;
        campaign.workers = self.workers;
        campaign.stop = self.stop.clone();
        campaign.compared_types = Some(Mutex::default());
        let arguments = json!({"test": name, "preset": common.preset});
        let (mut campaign, run) =
            campaign.begin(self.folder, None, arguments, &mut |text| note!("{text}"))?;
        let mut progress = Progress::new(&campaign, self.folder, &run, STATS_EVERY);
        let mut run = campaign.run(self.folder, run, |event| progress.show(event))?;
        drop(progress);
        // The signal may have ended a child in the middle of the last case.
        run.interrupted |= self.stop.load(Relaxed);
        run.shortfalls = shortfalls::of_changed_code(&campaign);
        let compared = campaign.compared_types.take().unwrap_or_default();
        Ok(Swept { run, caveats, compared: compared.into_inner().expect("no holder panics") })
    }
}

impl Swept {
    /// Why a type that was asked for is not among those compared.
    pub fn reason_for_lacking(&self, name: &str) -> &str {
        let mut codecs = self.run.totals.codecs.values();
        match codecs.find_map(|codec| codec.coverage.types.get(name)) {
            Some(TypeCoverage::Lacked(reason)) => reason,
            _ => "the catalogue has no such type",
        }
    }

    /// Whether the sweep was asked for this type.
    pub fn includes(&self, name: &str) -> bool {
        self.run.totals.codecs.values().any(|codec| codec.coverage.types.contains_key(name))
    }
}
