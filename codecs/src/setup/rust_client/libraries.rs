//! The SSZ libraries whose traits a Rust client's types may have, and how each call is written.

/// A call. Its expression has the variables and the result that one in a manifest has.
pub(super) struct Call {
    pub package: &'static str,
    pub bound: &'static str,
    pub expression: &'static str,
}

pub(super) struct Library {
    pub imports: &'static str,
    pub unmarshal: Call,
    pub marshal: Call,
    pub size: Option<Call>,
    pub root: Call,
    /// The fixed size of `T`, if it has one. `TRAIT` is the bound of `unmarshal` or `marshal`.
    pub fixed_size: &'static str,
}

const fn call(package: &'static str, bound: &'static str, expression: &'static str) -> Call {
    Call { package, bound, expression }
}

pub(super) static LIBRARIES: [Library; 3] = [
    Library {
        imports: "",
        unmarshal: call("ethereum_ssz", "ssz::Decode", "ssz::Decode::from_ssz_bytes(bytes)?"),
        marshal: call("ethereum_ssz", "ssz::Encode", "ssz::Encode::as_ssz_bytes(&*value)"),
        size: Some(call("ethereum_ssz", "ssz::Encode", "ssz::Encode::ssz_bytes_len(&*value)")),
        root: call(
            "tree_hash",
            "tree_hash::TreeHash",
            "tree_hash::TreeHash::tree_hash_root(&*value)",
        ),
        fixed_size: "<T as TRAIT>::is_ssz_fixed_len().then(<T as TRAIT>::ssz_fixed_len)",
    },
    Library {
        imports: "",
        unmarshal: call("libssz", "libssz::SszDecode", "libssz::SszDecode::from_ssz_bytes(bytes)?"),
        marshal: call("libssz", "libssz::SszEncode", "libssz::SszEncode::to_ssz(&*value)"),
        size: Some(call("libssz", "libssz::SszEncode", "libssz::SszEncode::encoded_len(&*value)")),
        root: call(
            "libssz-merkle",
            "libssz_merkle::HashTreeRoot",
            "libssz_merkle::HashTreeRoot::hash_tree_root(&*value, &libssz_merkle::Sha2Hasher)",
        ),
        fixed_size: "<T as TRAIT>::is_fixed_size().then(<T as TRAIT>::fixed_size)",
    },
    Library {
        // The trait of `hash_tree_root` has had several names.
        imports: "use ssz_rs::prelude::*;",
        unmarshal: call("ssz_rs", "ssz_rs::SimpleSerialize", "ssz_rs::deserialize(bytes)?"),
        marshal: call("ssz_rs", "ssz_rs::SimpleSerialize", "ssz_rs::serialize(&*value)?"),
        size: None,
        root: call("ssz_rs", "ssz_rs::SimpleSerialize", "value.hash_tree_root()?"),
        fixed_size: "(!T::is_variable_size()).then(T::size_hint)",
    },
];
