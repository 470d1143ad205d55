//! Campaigns as the tests make and run them.

use std::collections::BTreeMap;
use std::sync::Arc;

use sszdiff_codecs::Codec;
use sszdiff_corpus_generator::{Inputs, Mix};
use sszdiff_engine::{Campaign, Sweeping};
use sszdiff_reporter::{KnownList, ReportFolder, RunRecord};
use sszdiff_schema::{Catalogue, NamedType, Preset};

pub fn types(patterns: &str) -> Vec<NamedType> {
    Catalogue::new(Preset::mainnet()).select(patterns).unwrap()
}

pub fn campaign(
    codecs: Vec<Arc<dyn Codec>>,
    patterns: &str,
    seed: u64,
    iterations: u64,
) -> Campaign {
    let mut campaign =
        Campaign::new(Inputs::new(seed, types(patterns), Mix::default(), 512).unwrap(), codecs);
    campaign.iterations = Some(iterations);
    campaign
}

pub fn sweep(types: Vec<NamedType>, codecs: Vec<Arc<dyn Codec>>, max_data_len: usize) -> Campaign {
    let mut campaign =
        Campaign::new(Inputs::new(0, types, Mix::default(), max_data_len).unwrap(), codecs);
    campaign.sweeping = Sweeping::Only;
    campaign
}

/// Writes no issue folder, and so shrinks nothing.
pub fn run_counting(campaign: &Campaign) -> RunRecord {
    run_writing(campaign, 0).0
}

pub fn run(campaign: &Campaign) -> (RunRecord, tempfile::TempDir) {
    run_writing(campaign, 100)
}

fn run_writing(campaign: &Campaign, max_issues: usize) -> (RunRecord, tempfile::TempDir) {
    let dir = tempfile::tempdir().unwrap();
    let folder = ReportFolder::open(dir.path(), KnownList::default(), max_issues).unwrap();
    let run = campaign
        .run(&folder, folder.begin_run(BTreeMap::new(), Default::default()).unwrap(), |_| ())
        .unwrap();
    (run, dir)
}
