//! `ssz_rs`. It has no way to ask for a value's size.

use crate::description::*;

pub(crate) const DESCRIPTION: Description = Description {
    requirements: &[Requirement::own(
        "ssz_rs",
        "0.9.0",
        ", default-features = false, features = [\"std\"]",
    )],
    earliest_version: Some("0.8.0"),
    cfg_for_version: |version| version.starts_with("0.8.").then_some("ssz_rs_before_0_9"),
    files: &[("libraries/ssz_rs.rs", include_str!("ssz_rs.rs"))],
    compiled_in: CompiledTypes {
        mainnet: "ssv.*,generic.*,shape.*,fulu.*",
        minimal: "fulu.SignedBeaconBlock,fulu.BeaconState",
        fuzzing: "ssv.*,shape.*,fulu.SignedBeaconBlock,gloas.SignedBeaconBlock",
    },
    types: TypeSpellings {
        imports: "use ssz_rs::prelude::*;\n",
        uint128: "u128",
        uint256: "U256",
        byte_array: None,
        vector: "Vector",
        list: "List",
        bitvector: "Bitvector",
        bitlist: "Bitlist",
        has_type_numbers: false,
        progressive: None,
        has_option: true,
        union: Some(UnionSpellings {
            attribute: "",
            root_attribute: "",
            takes_none: true,
            needs_default: true,
        }),
        derives: "Clone, PartialEq, SimpleSerialize",
        root_derive: "",
        hashes_option: true,
        hashes_in_pieces: false,
        container_attribute: "#[derive(Default)]\n",
        struct_glue: |_, _| String::new(),
        serde: Serde::None,
    },
    reproducer: CallSpellings {
        imports: "",
        decode: "deserialize",
        encode: "serialize(&value).ok()?",
        size: None,
        append: "value.serialize(&mut buffer).ok()?",
        root: "AsRef::<[u8]>::as_ref(&value.hash_tree_root().ok()?).to_vec()",
        verify: Some(VERIFY),
        has_milhouse_steps: false,
        uint256_from: |bytes| format!("from_bytes_le({bytes:?})"),
        sequence_from: |elements| format!("try_from(vec![{elements}]).ok()?"),
        empty_bitvector: |length| format!("try_from(&[false; {length}][..]).ok()?"),
        empty_bitlist: |length| format!("try_from(&[false; {length}][..]).ok()?"),
        empty_progressive_bitlist: None,
    },
};

const VERIFY: &str = "{
        let node = |chunk: [u8; 32]| Node::try_from(&chunk[..]).unwrap();
        ssz_rs::is_valid_merkle_branch(&node(leaf), branch.map(node).iter(), depth, index, &node(root))
    }";

#[cfg(has_libraries)]
pub(crate) mod calls {
    use ssz_rs::{Bitlist, Bitvector, List, Node, SimpleSerialize, U256, Vector};

    use crate::calls::Branch;
    use crate::plain::{Build, Plain};
    use crate::subject::{Outcome, reason};
    use crate::table::{Calls, Filled, Slot};

    /// Before 0.9, no constructor takes bits without cutting them to fit.
    const HAS_CONSTRUCTORS: bool = cfg!(not(ssz_rs_before_0_9));

    fn decode<T: SimpleSerialize>(slot: Slot<T>, bytes: &[u8], explain: bool) -> Outcome<Filled> {
        match T::deserialize(bytes) {
            Ok(value) => Ok(slot.fill(value)),
            Err(error) => Err(reason(&error, explain)),
        }
    }

    fn encode<T: SimpleSerialize>(value: &T) -> Outcome<Vec<u8>> {
        ssz_rs::serialize(value).map_err(refusal)
    }

    fn append<T: SimpleSerialize>(value: &T, buffer: &mut Vec<u8>) -> Outcome<()> {
        value.serialize(buffer).map(drop).map_err(refusal)
    }

    fn root<T: SimpleSerialize>(value: &mut T) -> Outcome<[u8; 32]> {
        let node = value.hash_tree_root().map_err(refusal)?;
        Ok(AsRef::<[u8]>::as_ref(&node).try_into().expect("a node has 32 bytes"))
    }

    fn refusal(error: impl std::fmt::Debug) -> String {
        reason(&error, true)
    }

    fn default<T: Default>(slot: Slot<T>) -> Filled {
        slot.fill(T::default())
    }

    pub(crate) const fn whole<T: SimpleSerialize>() -> Calls<T> {
        Calls {
            has_constructors: HAS_CONSTRUCTORS,
            append: if HAS_CONSTRUCTORS { Some(append) } else { None },
            root: Some(root),
            default: Some(default),
            verify: Some(holds),
            ..Calls::new(decode, encode)
        }
    }

    fn holds(branch: &Branch) -> bool {
        let node = |chunk: &[u8; 32]| Node::try_from(&chunk[..]).expect("a node has 32 bytes");
        let nodes: Vec<Node> = branch.nodes.iter().map(node).collect();
        let Branch { leaf, depth, index, root, .. } = branch;
        ssz_rs::is_valid_merkle_branch(&node(leaf), nodes.iter(), *depth, *index, &node(root))
    }

    impl Build for U256 {
        fn build(plain: &mut Plain) -> Option<Self> {
            Some(Self::from_bytes_le(plain.array()))
        }
    }

    impl<T: Build + SimpleSerialize, const N: usize> Build for Vector<T, N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            T::build_many(plain, N)?.try_into().ok()
        }
    }

    impl<T: Build + SimpleSerialize, const N: usize> Build for List<T, N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            plain.list()?.try_into().ok()
        }
    }

    #[cfg(not(ssz_rs_before_0_9))]
    fn from_bits<T: for<'a> TryFrom<&'a [bool]>>(plain: &mut Plain, count: usize) -> Option<T> {
        let mut bits = vec![false; count];
        plain.bits(count, &mut |index| bits.get_mut(index).map(|bit| *bit = true))?;
        bits[..].try_into().ok()
    }

    #[cfg(ssz_rs_before_0_9)]
    fn from_bits<T>(_: &mut Plain, _: usize) -> Option<T> {
        None
    }

    impl<const N: usize> Build for Bitvector<N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            from_bits(plain, N)
        }
    }

    impl<const N: usize> Build for Bitlist<N> {
        #[inline(never)]
        fn build(plain: &mut Plain) -> Option<Self> {
            let count = plain.count();
            from_bits(plain, count)
        }
    }
}
