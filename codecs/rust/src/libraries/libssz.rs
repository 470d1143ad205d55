//! `libssz`, with its `-types`, `-merkle` and `-derive` crates.

use crate::description::*;

pub(crate) const DESCRIPTION: Description = Description {
    requirements: &[
        Requirement::own("libssz", "0.3.0", ", features = [\"ethereum_types\"]"),
        Requirement::own("libssz-derive", "0.3.0", ""),
        Requirement::own("libssz-merkle", "0.3.0", ", features = [\"ethereum_types\"]"),
        Requirement::own("libssz-types", "0.3.0", ""),
        Requirement::other("ethereum-types", "0.15", ", default-features = false"),
    ],
    earliest_version: None,
    cfg_for_version: |_| None,
    files: &[("libraries/libssz.rs", include_str!("libssz.rs"))],
    compiled_in: CompiledTypes {
        mainnet: "ssv.*,generic.*,shape.*,deneb.*BeaconBlock,fulu.*,gloas.*",
        minimal: "fulu.SignedBeaconBlock,fulu.BeaconState",
        fuzzing: "ssv.*,shape.*,fulu.SignedBeaconBlock,gloas.SignedBeaconBlock",
    },
    types: TypeSpellings {
        imports: "",
        uint128: "u128",
        uint256: "ethereum_types::U256",
        byte_array: Some(|length| format!("[u8; {length}]")),
        vector: "libssz_types::SszVector",
        list: "libssz_types::SszList",
        bitvector: "libssz_types::SszBitvector",
        bitlist: "libssz_types::SszBitlist",
        has_type_numbers: false,
        progressive: Some(ProgressiveSpellings {
            list: "libssz_types::ProgressiveList",
            bitlist: "libssz_types::ProgressiveBitlist",
            container_attribute: |active| {
                format!("#[ssz(progressive_container, active_fields = {active:?})]\n")
            },
        }),
        has_option: false,
        union: Some(UnionSpellings {
            attribute: "#[ssz(enum_behaviour = \"union\")]\n",
            root_attribute: "",
            takes_none: true,
            needs_default: false,
        }),
        derives: "PartialEq, libssz_derive::SszEncode, libssz_derive::SszDecode",
        root_derive: ", libssz_derive::HashTreeRoot",
        hashes_option: true,
        hashes_in_pieces: false,
        container_attribute: "",
        struct_glue: |_, _| String::new(),
        serde: Serde::None,
    },
    reproducer: CallSpellings {
        imports: "use libssz::{SszDecode, SszEncode};\nuse libssz_merkle::{HashTreeRoot, Sha2Hasher};\n",
        decode: "from_ssz_bytes",
        encode: "value.to_ssz()",
        size: Some("value.encoded_len()"),
        append: "value.ssz_append(&mut buffer)",
        root: "value.hash_tree_root(&Sha2Hasher).to_vec()",
        verify: None,
        has_milhouse_steps: false,
        uint256_from: |bytes| format!("from_little_endian(&{bytes:?})"),
        sequence_from: |elements| format!("try_from(vec![{elements}]).ok()?"),
        empty_bitvector: |_| "new()".into(),
        empty_bitlist: |length| format!("with_length({length}).ok()?"),
        empty_progressive_bitlist: Some(|length| format!("with_length({length})")),
    },
};

#[cfg(has_libraries)]
pub(crate) mod calls {
    use ethereum_types::U256;
    use libssz::{SszDecode, SszEncode};
    use libssz_merkle::{HashTreeRoot, Sha2Hasher};
    use libssz_types::{
        ProgressiveBitlist, ProgressiveList, SszBitlist, SszBitvector, SszList, SszVector,
    };

    use crate::plain::{Build, Plain};
    use crate::subject::{Outcome, reason};
    use crate::table::{Calls, Filled, Slot};

    fn decode<T: SszDecode>(slot: Slot<T>, bytes: &[u8], explain: bool) -> Outcome<Filled> {
        match T::from_ssz_bytes(bytes) {
            Ok(value) => Ok(slot.fill(value)),
            Err(error) => Err(reason(&error, explain)),
        }
    }

    fn encode<T: SszEncode>(value: &T) -> Outcome<Vec<u8>> {
        Ok(value.to_ssz())
    }

    fn append<T: SszEncode>(value: &T, buffer: &mut Vec<u8>) -> Outcome<()> {
        value.ssz_append(buffer);
        Ok(())
    }

    fn root<T: HashTreeRoot>(value: &mut T) -> Outcome<[u8; 32]> {
        Ok(value.hash_tree_root(&Sha2Hasher))
    }

    pub(crate) const fn whole<T: SszEncode + SszDecode + HashTreeRoot>() -> Calls<T> {
        Calls {
            append: Some(append),
            size: Some(T::encoded_len),
            root: Some(root),
            ..Calls::new(decode, encode)
        }
    }

    impl Build for U256 {
        fn build(plain: &mut Plain) -> Option<Self> {
            Some(Self::from_little_endian(&plain.array::<32>()))
        }
    }

    impl<T: Build, const N: usize> Build for SszVector<T, N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            T::build_many(plain, N)?.try_into().ok()
        }
    }

    impl<T: Build, const N: usize> Build for SszList<T, N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            plain.list()?.try_into().ok()
        }
    }

    impl<T: Build> Build for ProgressiveList<T> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            plain.list().map(Self::from)
        }
    }

    impl<const N: usize> Build for SszBitvector<N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            let mut bits = Self::new();
            plain.bits(N, &mut |index| bits.set(index, true).ok().map(drop))?;
            Some(bits)
        }
    }

    impl<const N: usize> Build for SszBitlist<N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            let count = plain.count();
            let mut bits = Self::with_length(count).ok()?;
            plain.bits(count, &mut |index| bits.set(index, true).ok().map(drop))?;
            Some(bits)
        }
    }

    impl Build for ProgressiveBitlist {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            let count = plain.count();
            let mut bits = Self::with_length(count);
            plain.bits(count, &mut |index| bits.set(index, true).ok().map(drop))?;
            Some(bits)
        }
    }
}
