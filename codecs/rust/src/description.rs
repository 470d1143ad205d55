//! All that sszdiff must know of a Rust library, apart from how it is called in process.
//!
//! No field has a default, so a library that leaves one out does not compile. The build script and
//! each child that is built on demand compile this file too, so it depends on nothing.

/// A crate that a library's adapter depends on.
#[derive(Clone, Copy, Debug)]
pub struct Requirement {
    /// The crate's name in the registry.
    pub name: &'static str,
    /// The version that is compiled in.
    pub version: &'static str,
    /// Whether it is released together with the library, under the library's version.
    pub follows_library: bool,
    /// Further keys of its entry in a manifest.
    pub options: &'static str,
}

impl Requirement {
    /// A crate that is released with the library.
    pub(crate) const fn own(
        name: &'static str,
        version: &'static str,
        options: &'static str,
    ) -> Self {
        Self { name, version, follows_library: true, options }
    }

    pub(crate) const fn other(
        name: &'static str,
        version: &'static str,
        options: &'static str,
    ) -> Self {
        Self { name, version, follows_library: false, options }
    }
}

#[doc(hidden)]
pub struct Description {
    /// The library's own crate comes first, and gives the codec its name and version.
    pub requirements: &'static [Requirement],
    /// The earliest release that the adapter has been run on, if that is not the pinned one.
    pub earliest_version: Option<&'static str>,
    /// The `cfg` that the adapter needs for another release.
    pub cfg_for_version: fn(&str) -> Option<&'static str>,
    /// The adapter's files, by their path under `src`.
    pub files: &'static [(&'static str, &'static str)],
    pub compiled_in: CompiledTypes,
    pub types: TypeSpellings,
    pub reproducer: CallSpellings,
}

/// Globs for the catalogue's types. Each type adds to the build's time, and any other can be built
/// on demand, as a child.
#[doc(hidden)]
pub struct CompiledTypes {
    pub mainnet: &'static str,
    /// These are not compiled in. A command that needs one builds it, without being asked to.
    pub minimal: &'static str,
    /// In a build for `cargo fuzz`, where instrumented code takes far longer to compile.
    pub fuzzing: &'static str,
}

/// How the library's users declare types. `None` is a kind of type that it lacks.
#[doc(hidden)]
pub struct TypeSpellings {
    pub imports: &'static str,
    pub uint128: &'static str,
    pub uint256: &'static str,
    /// For versions, roots, keys and the like, which clients do not hold as vectors.
    pub byte_array: Option<fn(length: usize) -> String>,
    pub vector: &'static str,
    pub list: &'static str,
    pub bitvector: &'static str,
    pub bitlist: &'static str,
    /// Whether lengths and limits are `typenum`'s types, and not constants.
    pub has_type_numbers: bool,
    pub progressive: Option<ProgressiveSpellings>,
    /// Whether `Union[None, T]` is Rust's `Option`.
    pub has_option: bool,
    pub union: Option<UnionSpellings>,
    pub derives: &'static str,
    pub root_derive: &'static str,
    /// Without it, a type that holds an `Option` has no root, and takes the adapter's `without_root`.
    pub hashes_option: bool,
    /// With it, a packed sequence takes the adapter's `packed`. All other types take its `whole`.
    pub hashes_in_pieces: bool,
    pub container_attribute: &'static str,
    /// Further source for each struct, which the adapter needs and a reproducer does not.
    pub struct_glue: fn(name: &str, field_count: usize) -> String,
    pub serde: Serde,
}

#[doc(hidden)]
pub struct ProgressiveSpellings {
    pub list: &'static str,
    pub bitlist: &'static str,
    pub container_attribute: fn(active_fields: &[u8]) -> String,
}

#[doc(hidden)]
pub struct UnionSpellings {
    pub attribute: &'static str,
    pub root_attribute: &'static str,
    pub takes_none: bool,
    pub needs_default: bool,
}

/// Which serde forms are meant to give the spec's JSON.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub enum Serde {
    None,
    /// Those of `ethereum_serde_utils`, and of sequences that need no module of their own.
    Basic,
    /// Also the modules of `ssz_types` for sequences of bytes.
    SszTypes,
}

/// How a reproducer writes each call. The texts are expressions on `value`, in a function that
/// returns an `Option`.
#[doc(hidden)]
pub struct CallSpellings {
    pub imports: &'static str,
    /// The name of the function that decodes a slice.
    pub decode: &'static str,
    pub encode: &'static str,
    pub size: Option<&'static str>,
    /// Appends to `buffer`.
    pub append: &'static str,
    pub root: &'static str,
    /// Whether `leaf`, `branch`, `depth`, `index` and `root`, with nodes as arrays, are a valid proof.
    pub verify: Option<&'static str>,
    /// Whether edits and reads are written as milhouse's calls.
    pub has_milhouse_steps: bool,
    /// These give a call to follow a type's name and `::`.
    pub uint256_from: fn(bytes: &[u8]) -> String,
    pub sequence_from: fn(elements: &str) -> String,
    pub empty_bitvector: fn(length: usize) -> String,
    pub empty_bitlist: fn(length: usize) -> String,
    pub empty_progressive_bitlist: Option<fn(length: usize) -> String>,
}
