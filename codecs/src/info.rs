//! What a codec says of itself.

use crate::Only;

/// What a codec says of itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CodecInfo {
    /// What the user chose it by: `fastssz`, or `fastssz@v0.1.2` for another version.
    pub name: String,
    /// The name without a version, as the known list has it.
    pub library: String,
    /// The library's release, or `local` for a checkout.
    pub version: String,
    /// Roughly how many times slower than a Rust library in process. It sets the codec's share of inputs.
    pub cost: u64,
    /// Whether its types are a client's own definitions, found by name. A field's type, tried
    /// alone, then says nothing about that field.
    pub has_own_definitions: bool,
    /// Whether its types are a user's own Rust types, in this process.
    pub(crate) has_users_types: bool,
    /// Whether sszdiff has generated its types from the spec's, so that they all run the library's code alike.
    #[doc(hidden)]
    pub has_generated_types: bool,
    /// A digest of the user's own code and manifest that it was built from. `None` for a release.
    pub code_digest: Option<String>,
    /// The preset that those definitions are set to.
    pub preset: Option<String>,
    /// What its manifest leaves out of the client's own build.
    #[doc(hidden)]
    pub left_out: Vec<String>,
    /// The fields that its manifest restricts.
    #[doc(hidden)]
    pub only: Only,
    /// The codecs of the libraries that those definitions are sure to be built on.
    #[doc(hidden)]
    pub built_on: &'static [&'static str],
    /// The codecs of further libraries that they may be built on.
    #[doc(hidden)]
    pub may_be_built_on: &'static [&'static str],
}

impl CodecInfo {
    /// Whether someone has written its types for their purpose. A library's are generated from a list's
    /// type alone, and know no soft limit.
    #[doc(hidden)]
    #[inline]
    pub fn may_enforce_soft_limits(&self) -> bool {
        self.has_own_definitions || self.has_users_types
    }

    /// For a library with the least cost and no definitions of its own. `name` may end in `@VERSION`.
    pub fn new(name: &str, version: &str) -> Self {
        let library = name.split('@').next().unwrap_or(name);
        Self {
            name: name.into(),
            library: library.into(),
            version: version.into(),
            cost: 1,
            has_own_definitions: false,
            has_users_types: false,
            has_generated_types: false,
            code_digest: None,
            preset: None,
            left_out: Vec::new(),
            only: Only::default(),
            built_on: &[],
            may_be_built_on: &[],
        }
    }
}
