//! What `init` finds in a checkout, in a form that is the same for every language.
//! The Go adapter's `build/discover.go` prints it as JSON.

use serde::Deserialize;

/// One language's findings. Which of the catalogue's types they are is decided afterwards.
#[derive(Debug, Default, Deserialize)]
pub(super) struct Discovery {
    /// The manifest's `package`.
    pub package: String,
    /// Further keys and tables of the manifest, such as `calls`, `presets` or `tags`.
    pub settings: toml::Table,
    /// The client's types that have some SSZ call. Of two that fit alike, the earlier is taken.
    pub candidates: Vec<Candidate>,
    /// Each name for `leave_out` without which the client does not build here, and why.
    pub unavailable: Vec<(String, String)>,
    /// Sentences for comments in the manifest.
    pub doubts: Vec<String>,
}

/// A type that may be one of the catalogue's.
#[derive(Clone, Debug, Default, Deserialize)]
pub(super) struct Candidate {
    /// As in a manifest: `spec/deneb.BeaconBlock` or `types::BeaconBlockDeneb<{preset}>`.
    pub path: String,
    /// The last name in that path, with any fork in it.
    pub name: String,
    /// The fields that it encodes, in order. Empty if they are not known.
    pub fields: Vec<String>,
    /// For a type that serves several forks, the names of its variants, such as `Base` and `Electra`.
    #[serde(default)]
    pub variants: Vec<String>,
    /// Why it cannot be tested, such as that it is private.
    pub obstacle: Option<String>,
}
