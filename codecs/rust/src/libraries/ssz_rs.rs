//! `ssz_rs`. It has no way to ask for a value's size.

use ssz_rs::{Bitlist, Bitvector, List, SimpleSerialize, U256, Vector};

use crate::plain::{Build, Plain};
use crate::subject::{Calls, Offers, Outcome, Reply, Special, reason};

pub(crate) struct Whole;

impl<T: SimpleSerialize> Calls<T> for Whole {
    const OFFERS: Offers = Offers {
        constructors: true,
        root: true,
        size: false,
        append: true,
        default: true,
        root_in_pieces: false,
        cached_tree: false,
    };
    fn decode(bytes: &[u8], explain: bool) -> Outcome<T> {
        T::deserialize(bytes).map_err(|error| reason(&error, explain))
    }
    fn encode(value: &T) -> Outcome<Vec<u8>> {
        ssz_rs::serialize(value).map_err(|error| reason(&error, true))
    }
    fn append(value: &T, buffer: &mut Vec<u8>) -> Outcome<()> {
        value.serialize(buffer).map(drop).map_err(|error| reason(&error, true))
    }
    fn root(value: &mut T) -> Outcome<[u8; 32]> {
        let node = value.hash_tree_root().map_err(|error| reason(&error, true))?;
        Ok(AsRef::<[u8]>::as_ref(&node).try_into().expect("a node has 32 bytes"))
    }
    fn special(value: &mut Option<T>, request: Special) -> Outcome<Reply> {
        let Special::BuildDefault = request else { return Err(String::new()) };
        *value = Some(T::default());
        Ok(Reply::Done)
    }
}

impl Build for U256 {
    fn build(plain: &mut Plain) -> Option<Self> {
        Some(Self::from_bytes_le(plain.array()))
    }
}

impl<T: Build + SimpleSerialize, const N: usize> Build for Vector<T, N> {
    fn build(plain: &mut Plain) -> Option<Self> {
        T::build_many(plain, N)?.try_into().ok()
    }
}

impl<T: Build + SimpleSerialize, const N: usize> Build for List<T, N> {
    fn build(plain: &mut Plain) -> Option<Self> {
        plain.list()?.try_into().ok()
    }
}

fn booleans(plain: &mut Plain, count: usize) -> Option<Vec<bool>> {
    let mut bits = vec![false; count];
    plain.bits(count, &mut |index| bits.get_mut(index).map(|bit| *bit = true))?;
    Some(bits)
}

impl<const N: usize> Build for Bitvector<N> {
    fn build(plain: &mut Plain) -> Option<Self> {
        booleans(plain, N)?[..].try_into().ok()
    }
}

impl<const N: usize> Build for Bitlist<N> {
    fn build(plain: &mut Plain) -> Option<Self> {
        let count = plain.count();
        booleans(plain, count)?[..].try_into().ok()
    }
}
