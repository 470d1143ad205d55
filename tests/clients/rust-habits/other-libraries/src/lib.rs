//! A type that the catalogue lacks, in either of two libraries.

const MAX_VOTES: usize = 5;

#[cfg(feature = "libssz")]
#[derive(libssz_derive::SszEncode, libssz_derive::SszDecode, libssz_derive::HashTreeRoot)]
pub struct Ballot {
    pub slot: u64,
    pub votes: libssz_types::SszList<u64, MAX_VOTES>,
}

#[cfg(feature = "ssz_rs")]
use ssz_rs::prelude::*;

#[cfg(feature = "ssz_rs")]
#[derive(Default, SimpleSerialize)]
pub struct Ballot {
    pub slot: u64,
    pub votes: List<u64, MAX_VOTES>,
}
