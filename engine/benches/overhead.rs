//! One worker beside a bare loop over the same libraries, as a ratio within one run.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use sszdiff_codecs::Registry;
use sszdiff_corpus_generator::{Inputs, Mix};
use sszdiff_engine::Campaign;
use sszdiff_reporter::{KnownList, ReportFolder};
use sszdiff_schema::{Catalogue, Preset};

#[global_allocator]
static ALLOCATOR: sszdiff_codecs::WatchedAllocator = sszdiff_codecs::WatchedAllocator;

mod sigma {
    use alloy_primitives::B256;
    use ssz_derive::{Decode, Encode};
    use tree_hash_derive::TreeHash;

    #[derive(Encode, Decode, TreeHash)]
    pub struct Checkpoint {
        epoch: u64,
        root: B256,
    }
    #[derive(Encode, Decode, TreeHash)]
    pub struct BeaconVote {
        block_root: B256,
        source: Checkpoint,
        target: Checkpoint,
    }
}

mod lambda {
    use libssz_derive::{HashTreeRoot, SszDecode, SszEncode};

    #[derive(SszEncode, SszDecode, HashTreeRoot)]
    pub struct Checkpoint {
        epoch: u64,
        root: [u8; 32],
    }
    #[derive(SszEncode, SszDecode, HashTreeRoot)]
    pub struct BeaconVote {
        block_root: [u8; 32],
        source: Checkpoint,
        target: Checkpoint,
    }
}

fn bare_vote(bytes: &[u8]) {
    use libssz::{SszDecode, SszEncode};
    use libssz_merkle::HashTreeRoot;
    use ssz::{Decode, Encode};
    use tree_hash::TreeHash;
    let vote = sigma::BeaconVote::from_ssz_bytes(black_box(bytes)).unwrap();
    black_box((vote.as_ssz_bytes(), vote.tree_hash_root()));
    let vote = lambda::BeaconVote::from_ssz_bytes(black_box(bytes)).unwrap();
    black_box((vote.to_ssz(), vote.hash_tree_root(&libssz_merkle::Sha2Hasher)));
}

fn main() {
    let types = Catalogue::new(Preset::mainnet()).select("BeaconVote").unwrap();
    let mut campaign = Campaign::new(
        Inputs::new(1, types, Mix::VALID, 112).unwrap(),
        Registry::built_in()[..2].into(),
    );
    campaign.duration = Some(Duration::from_secs(1));
    let (mut generator, mut votes) = (campaign.inputs.generator(), vec![Vec::new(); 256]);
    votes.iter_mut().zip(0..).for_each(|(bytes, index)| _ = generator.generate(index, bytes));
    for _ in 0..3 {
        let (started, mut count) = (Instant::now(), 0);
        while started.elapsed() < Duration::from_secs(1) {
            votes.iter().for_each(|bytes| bare_vote(bytes));
            count += votes.len();
        }
        let bare = count as f64 / started.elapsed().as_secs_f64();
        let dir = tempfile::tempdir().unwrap();
        let folder = ReportFolder::open(dir.path(), KnownList::shipped(), 10).unwrap();
        let run = campaign
            .run(&folder, folder.begin_run(BTreeMap::new(), Default::default()).unwrap(), |_| ())
            .unwrap();
        let engine = run.totals.iterations as f64 / run.seconds;
        println!(
            "valid BeaconVotes: bare loop {bare:.0}/s, one worker {engine:.0}/s, {:.0}%",
            100.0 * engine / bare
        );
    }
}
