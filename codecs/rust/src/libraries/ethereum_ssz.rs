//! `ethereum_ssz`, with the collections of `ssz_types` and the roots of `tree_hash`.

use crate::description::*;

pub(crate) const DESCRIPTION: Description = Description {
    requirements: &[
        Requirement::own("ethereum_ssz", "0.10.4", ""),
        Requirement::own("ethereum_ssz_derive", "0.10.4", ""),
        Requirement::other("ssz_types", "0.14.1", ""),
        Requirement::other("tree_hash", "0.12.1", ""),
        Requirement::other("tree_hash_derive", "0.12.1", ""),
        Requirement::other("alloy-primitives", "1", ", default-features = false"),
        Requirement::other("ethereum_serde_utils", "0.8", ""),
        Requirement::other("serde", "1", ", features = [\"derive\"]"),
    ],
    earliest_version: None,
    cfg_for_version: |_| None,
    files: &[("libraries/ethereum_ssz.rs", include_str!("ethereum_ssz.rs"))],
    compiled_in: CompiledTypes {
        mainnet: "*",
        minimal: "*",
        fuzzing: "ssv.*,shape.*,*.SignedBeaconBlock",
    },
    types: TypeSpellings {
        imports: "use ssz_types::typenum::{B0, B1, UInt, UTerm};\n",
        uint128: "alloy_primitives::U128",
        uint256: "alloy_primitives::U256",
        byte_array: Some(|length| format!("alloy_primitives::FixedBytes<{length}>")),
        vector: "ssz_types::FixedVector",
        list: "ssz_types::VariableList",
        bitvector: "ssz::BitVector",
        bitlist: "ssz::BitList",
        has_type_numbers: true,
        progressive: None,
        has_option: true,
        union: Some(UnionSpellings {
            attribute: "#[ssz(enum_behaviour = \"union\")]\n",
            root_attribute: "#[tree_hash(enum_behaviour = \"union\")]\n",
            takes_none: false,
            needs_default: false,
        }),
        derives: "PartialEq, ssz_derive::Encode, ssz_derive::Decode",
        root_derive: ", tree_hash_derive::TreeHash",
        hashes_option: false,
        hashes_in_pieces: true,
        container_attribute: "",
        struct_glue: |_, _| String::new(),
        serde: Serde::SszTypes,
    },
    reproducer: CallSpellings {
        imports: "use ssz::{Decode, Encode};\nuse tree_hash::TreeHash;\n",
        decode: "from_ssz_bytes",
        encode: "value.as_ssz_bytes()",
        size: Some("value.ssz_bytes_len()"),
        append: "value.ssz_append(&mut buffer)",
        root: "value.tree_hash_root().to_vec()",
        verify: None,
        has_milhouse_steps: false,
        uint256_from: |bytes| format!("from_le_bytes({bytes:?})"),
        sequence_from: |elements| format!("try_from(vec![{elements}]).ok()?"),
        empty_bitvector: |_| "new()".into(),
        empty_bitlist: |length| format!("with_capacity({length}).ok()?"),
        empty_progressive_bitlist: None,
    },
};

#[cfg(has_libraries)]
pub(crate) mod calls {
    use alloy_primitives::{FixedBytes, U128, U256};
    use ssz::{Decode, Encode};
    use ssz_types::typenum::Unsigned;
    use ssz_types::{BitList, BitVector, FixedVector, VariableList};
    use tree_hash::{MerkleHasher, TreeHash};

    use crate::plain::{Build, Plain};
    use crate::subject::{Outcome, Reply, reason};
    use crate::table::{Calls, Filled, Slot};

    fn decode<T: Decode>(slot: Slot<T>, bytes: &[u8], explain: bool) -> Outcome<Filled> {
        match T::from_ssz_bytes(bytes) {
            Ok(value) => Ok(slot.fill(value)),
            Err(error) => Err(refusal(error, explain)),
        }
    }

    /// Not inlined, since each type would get the code that drops an error.
    #[inline(never)]
    fn refusal(error: ssz::DecodeError, explain: bool) -> String {
        reason(&error, explain)
    }

    fn encode<T: Encode>(value: &T) -> Outcome<Vec<u8>> {
        Ok(value.as_ssz_bytes())
    }

    fn append<T: Encode>(value: &T, buffer: &mut Vec<u8>) -> Outcome<()> {
        value.ssz_append(buffer);
        Ok(())
    }

    fn root<T: TreeHash>(value: &mut T) -> Outcome<[u8; 32]> {
        Ok(value.tree_hash_root().0)
    }

    /// For types that hold an `Option`, which `tree_hash` cannot hash. `milhouse` starts from it too.
    pub(crate) const fn without_root<T: Encode + Decode>() -> Calls<T> {
        Calls { append: Some(append), size: Some(T::ssz_bytes_len), ..Calls::new(decode, encode) }
    }

    pub(crate) const fn whole<T: Encode + Decode + TreeHash>() -> Calls<T> {
        Calls { root: Some(root), ..without_root() }
    }

    /// For packed sequences, which can also be hashed as their bytes arrive. `ELEMENT` is the size
    /// of a list's element, and 0 for a vector.
    pub(crate) const fn packed<T, const LEAVES: usize, const ELEMENT: usize>() -> Calls<T>
    where
        T: Encode + Decode + TreeHash,
    {
        Calls { root_in_pieces: Some(root_in_pieces::<LEAVES, ELEMENT>), ..whole() }
    }

    fn root_in_pieces<const LEAVES: usize, const ELEMENT: usize>(bytes: &[u8]) -> Outcome<Reply> {
        hash_in_pieces(bytes, LEAVES, ELEMENT)
    }

    #[inline(never)]
    fn hash_in_pieces(bytes: &[u8], leaves: usize, element: usize) -> Outcome<Reply> {
        let refusal = |error| reason(&error, true);
        let mut hasher = MerkleHasher::with_leaves(leaves);
        let mut rest = bytes;
        for length in [1, 3, 7, 32, 33, 61].into_iter().cycle() {
            if rest.is_empty() {
                break;
            }
            let piece;
            (piece, rest) = rest.split_at(length.min(rest.len()));
            hasher.write(piece).map_err(refusal)?;
        }
        let root = hasher.finish().map_err(refusal)?;
        Ok(Reply::Root(
            bytes
                .len()
                .checked_div(element)
                .map_or(root, |count| tree_hash::mix_in_length(&root, count))
                .0,
        ))
    }

    impl Build for U128 {
        fn build(plain: &mut Plain) -> Option<Self> {
            Some(Self::from_le_bytes::<16>(plain.array()))
        }
    }

    impl Build for U256 {
        fn build(plain: &mut Plain) -> Option<Self> {
            Some(Self::from_le_bytes::<32>(plain.array()))
        }
    }

    impl<const N: usize> Build for FixedBytes<N> {
        #[inline]
        fn build(plain: &mut Plain) -> Option<Self> {
            Some(Self(plain.array()))
        }
    }

    impl<T: Build, N: Unsigned> Build for FixedVector<T, N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            Self::new(T::build_many(plain, N::USIZE)?).ok()
        }
    }

    impl<T: Build, N: Unsigned> Build for VariableList<T, N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            Self::new(plain.list()?).ok()
        }
    }

    impl<N: Unsigned + Clone> Build for BitVector<N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            let mut bits = Self::new();
            plain.bits(N::USIZE, &mut |index| bits.set(index, true).ok())?;
            Some(bits)
        }
    }

    impl<N: Unsigned + Clone> Build for BitList<N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            let count = plain.count();
            let mut bits = Self::with_capacity(count).ok()?;
            plain.bits(count, &mut |index| bits.set(index, true).ok())?;
            Some(bits)
        }
    }
}
