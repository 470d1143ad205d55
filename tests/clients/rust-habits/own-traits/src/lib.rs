//! A client with SSZ traits of its own, whose decoder takes a context.

use sha2::{Digest, Sha256};

pub struct Config;

pub trait SszRead<Context>: Sized {
    fn from_ssz(context: &Context, bytes: &[u8]) -> Result<Self, &'static str>;
}

pub trait SszWrite {
    fn to_ssz(&self) -> Result<Vec<u8>, &'static str>;
}

pub trait SszHash {
    fn hash_tree_root(&self) -> [u8; 32];
}

pub struct HistoricalSummary {
    block_summary_root: [u8; 32],
    state_summary_root: [u8; 32],
}

impl SszRead<Config> for HistoricalSummary {
    fn from_ssz(_: &Config, bytes: &[u8]) -> Result<Self, &'static str> {
        let (first, rest) = bytes.split_first_chunk().ok_or("too short")?;
        let second = rest.try_into().map_err(|_| "another size")?;
        Ok(Self { block_summary_root: *first, state_summary_root: second })
    }
}

impl SszWrite for HistoricalSummary {
    fn to_ssz(&self) -> Result<Vec<u8>, &'static str> {
        Ok([self.block_summary_root, self.state_summary_root].concat())
    }
}

impl SszHash for HistoricalSummary {
    fn hash_tree_root(&self) -> [u8; 32] {
        let hasher = Sha256::new().chain_update(self.block_summary_root);
        hasher.chain_update(self.state_summary_root).finalize().into()
    }
}
