//! The forks of the public networks. `@lodestar/config` 1.48.0 gives the same epochs and digests.

use std::path::Path;

pub(super) struct Network {
    name: &'static str,
    slots_per_epoch: u64,
    /// Each fork with its first epoch and its digest. A change of the blob limit has a digest of its own.
    forks: &'static [(&'static str, u64, u32)],
}

const NETWORKS: [Network; 4] = [
    Network {
        name: "mainnet",
        slots_per_epoch: 32,
        forks: &[
            ("phase0", 0, 0xb5303f2a),
            ("altair", 74240, 0xafcaaba0),
            ("bellatrix", 144896, 0x4a26c58b),
            ("capella", 194048, 0xbba4da96),
            ("deneb", 269568, 0x6a95a1a9),
            ("electra", 364032, 0xad532ceb),
            ("fulu", 411392, 0xcc2c5cdb),
            ("fulu", 412672, 0xcb0d1acc),
            ("fulu", 419072, 0x8c9f62fe),
        ],
    },
    Network {
        name: "sepolia",
        slots_per_epoch: 32,
        forks: &[
            ("phase0", 0, 0xa8fee8ee),
            ("altair", 50, 0x60725ca1),
            ("bellatrix", 100, 0x36fa5013),
            ("capella", 56832, 0x47eb72b3),
            ("deneb", 132608, 0xd31f6191),
            ("electra", 222464, 0x14045b5a),
            ("fulu", 272640, 0x7e0d3447),
            ("fulu", 274176, 0xfd32b622),
            ("fulu", 275712, 0x74d01459),
        ],
    },
    Network {
        name: "hoodi",
        slots_per_epoch: 32,
        forks: &[
            ("deneb", 0, 0xd2f1997f),
            ("electra", 2048, 0x82556a32),
            ("fulu", 50688, 0xe2abcca4),
            ("fulu", 52480, 0xae9f70a0),
            ("fulu", 54016, 0xc6ecb76c),
        ],
    },
    Network {
        name: "gnosis",
        slots_per_epoch: 16,
        forks: &[
            ("phase0", 0, 0xbc9a6864),
            ("altair", 512, 0x56fdb5e0),
            ("bellatrix", 385536, 0x824be431),
            ("capella", 648704, 0x21a6f836),
            ("deneb", 889856, 0x3ebfd484),
            ("electra", 1337856, 0x7d5aab40),
            ("fulu", 1714688, 0x3237dab6),
        ],
    },
];

pub(super) fn fork_with_digest(digest: [u8; 4]) -> Option<&'static str> {
    let mut forks = NETWORKS.iter().flat_map(|network| network.forks);
    forks.find(|(_, _, own)| own.to_be_bytes() == digest).map(|(fork, ..)| *fork)
}

impl Network {
    /// An era file's name starts with its network's, as in `mainnet-01234-0a1b2c3d.era`.
    pub fn of_era(path: &Path) -> Option<&'static Self> {
        let (name, _) = path.file_name()?.to_str()?.split_once('-')?;
        NETWORKS.iter().find(|network| network.name == name)
    }

    /// The last fork that is listed may have been followed by others.
    pub fn fork_at(&self, slot: u64) -> Option<&'static str> {
        let epoch = slot / self.slots_per_epoch;
        self.forks.iter().rfind(|(_, first, _)| *first <= epoch).map(|(fork, ..)| *fork)
    }

    pub fn last_fork(&self) -> Option<&'static str> {
        self.fork_at(u64::MAX)
    }
}
