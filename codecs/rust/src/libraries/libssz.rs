//! `libssz`, with its `-types`, `-merkle` and `-derive` crates.

use ethereum_types::U256;
use libssz::{SszDecode, SszEncode};
use libssz_merkle::{HashTreeRoot, Sha2Hasher};
use libssz_types::{
    ProgressiveBitlist, ProgressiveList, SszBitlist, SszBitvector, SszList, SszVector,
};

use crate::plain::{Build, Plain};
use crate::subject::{Calls, Offers, Outcome, reason};

pub(crate) struct Whole;

impl<T: SszEncode + SszDecode + HashTreeRoot> Calls<T> for Whole {
    const OFFERS: Offers = Offers {
        constructors: true,
        root: true,
        size: true,
        append: true,
        default: false,
        root_in_pieces: false,
        cached_tree: false,
    };
    #[inline(always)]
    fn decode(bytes: &[u8], explain: bool) -> Outcome<T> {
        T::from_ssz_bytes(bytes).map_err(|error| reason(&error, explain))
    }
    #[inline(always)]
    fn encode(value: &T) -> Outcome<Vec<u8>> {
        Ok(value.to_ssz())
    }
    #[inline(always)]
    fn append(value: &T, buffer: &mut Vec<u8>) -> Outcome<()> {
        value.ssz_append(buffer);
        Ok(())
    }
    #[inline(always)]
    fn size(value: &T) -> usize {
        value.encoded_len()
    }
    #[inline(always)]
    fn root(value: &mut T) -> Outcome<[u8; 32]> {
        Ok(value.hash_tree_root(&Sha2Hasher))
    }
}

impl Build for U256 {
    fn build(plain: &mut Plain) -> Option<Self> {
        Some(Self::from_little_endian(&plain.array::<32>()))
    }
}

impl<T: Build, const N: usize> Build for SszVector<T, N> {
    fn build(plain: &mut Plain) -> Option<Self> {
        T::build_many(plain, N)?.try_into().ok()
    }
}

impl<T: Build, const N: usize> Build for SszList<T, N> {
    fn build(plain: &mut Plain) -> Option<Self> {
        plain.list()?.try_into().ok()
    }
}

impl<T: Build> Build for ProgressiveList<T> {
    fn build(plain: &mut Plain) -> Option<Self> {
        plain.list().map(Self::from)
    }
}

impl<const N: usize> Build for SszBitvector<N> {
    fn build(plain: &mut Plain) -> Option<Self> {
        let mut bits = Self::new();
        plain.bits(N, &mut |index| bits.set(index, true).ok().map(drop))?;
        Some(bits)
    }
}

impl<const N: usize> Build for SszBitlist<N> {
    fn build(plain: &mut Plain) -> Option<Self> {
        let count = plain.count();
        let mut bits = Self::with_length(count).ok()?;
        plain.bits(count, &mut |index| bits.set(index, true).ok().map(drop))?;
        Some(bits)
    }
}

impl Build for ProgressiveBitlist {
    fn build(plain: &mut Plain) -> Option<Self> {
        let count = plain.count();
        let mut bits = Self::with_length(count);
        plain.bits(count, &mut |index| bits.set(index, true).ok().map(drop))?;
        Some(bits)
    }
}
