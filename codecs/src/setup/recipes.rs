//! The codecs that sszdiff can set up.

use std::sync::{Arc, LazyLock};

use Language::{Go, JavaScript, Python};
use sszdiff_rust_adapters::Library;

use super::{LOCAL, rust, rust_client};
use crate::client::{self, ClientLanguage, Manifest};

/// Each adapter's files, by language and path.
const ADAPTERS: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/adapters.rs"));

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Language {
    Rust(Library),
    RustClient,
    Go,
    Java,
    JavaScript,
    Python,
}

/// A library that sszdiff has an adapter for, or a client that has a manifest.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub name: String,
    pub language: Language,
    pub package: String,
    pub pinned: String,
    /// The earliest release that the adapter has been run on, if that is not the pinned one.
    pub earliest: Option<&'static str>,
    pub client: Option<Arc<Manifest>>,
}

/// Name, language, package, pinned version and earliest version.
type Row = (&'static str, Language, &'static str, &'static str, Option<&'static str>);

/// The libraries in other languages than Rust. An adapter finds a library's file by its name.
const FOREIGN_LIBRARIES: &[Row] = &[
    ("fastssz", Go, "github.com/ferranbt/fastssz", "v1.0.0", None),
    ("dynamic-ssz", Go, "github.com/pk910/dynamic-ssz", "v1.4.0", Some("v1.1.1")),
    ("dynamic-ssz-gen", Go, "github.com/pk910/dynamic-ssz", "v1.4.0", None),
    ("chainsafe", JavaScript, "@chainsafe/ssz", "1.9.3", Some("0.9.0")),
    ("chainsafe-tree", JavaScript, "@chainsafe/ssz", "1.9.3", Some("0.9.0")),
    ("micro-eth-signer", JavaScript, "micro-eth-signer", "0.20.1", None),
    ("remerkleable", Python, "eth-remerkleable", "0.1.31", None),
    ("py-ssz", Python, "ssz", "0.6.0", Some("0.2.4")),
    ("pyspec", Python, "eth-ssz-specs", "0.1.0", None),
];
/// For the shipped clients of which an earlier release than the pinned one has been run.
const EARLIEST_CLIENTS: [(&str, &str); 2] = [("lodestar", "1.46.0"), ("lodestar-tree", "1.46.0")];

pub(crate) static RECIPES: LazyLock<Vec<Recipe>> = LazyLock::new(|| {
    let rust = Library::ALL.map(|library| -> Row {
        let earliest = library.description().earliest_version;
        (library.name(), Language::Rust(library), library.name(), library.version(), earliest)
    });
    let libraries =
        rust.iter().chain(FOREIGN_LIBRARIES).map(|&(name, language, package, pinned, earliest)| {
            Recipe {
                name: name.into(),
                language,
                package: package.into(),
                pinned: pinned.into(),
                earliest,
                client: None,
            }
        });
    libraries.chain(client::shipped().into_iter().map(Recipe::from)).collect()
});

impl Recipe {
    pub fn supported_releases(&self) -> String {
        match self.earliest {
            Some(earliest) => format!("{earliest} to {}", self.pinned),
            None => self.pinned.clone(),
        }
    }
}

impl From<Manifest> for Recipe {
    fn from(client: Manifest) -> Self {
        let version = client.version.as_ref().filter(|_| client.checkout.is_none());
        let earliest = EARLIEST_CLIENTS.iter().find(|(name, _)| name == client.name.get_ref());
        Self {
            earliest: earliest.map(|(_, version)| *version),
            name: client.name.get_ref().clone(),
            language: match client.language {
                ClientLanguage::Go => Language::Go,
                ClientLanguage::Java => Language::Java,
                ClientLanguage::Rust => Language::RustClient,
                ClientLanguage::JavaScript => Language::JavaScript,
            },
            package: client.package.get_ref().clone(),
            pinned: version.map_or(LOCAL, |version| version.get_ref()).into(),
            client: Some(Arc::new(client)),
        }
    }
}

impl Language {
    pub fn name(self) -> &'static str {
        match self {
            Self::Rust(_) | Self::RustClient => "Rust",
            Self::Go => "Go",
            Self::Java => "Java",
            Self::JavaScript => "JavaScript",
            Self::Python => "Python",
        }
    }

    pub(crate) fn files(self) -> Vec<(&'static str, &'static str)> {
        match self {
            Self::Rust(library) => rust::files(library),
            Self::RustClient => rust_client::files(),
            _ => ADAPTERS
                .iter()
                .filter(|(language, ..)| self.name().eq_ignore_ascii_case(language))
                .map(|(_, path, text)| (*path, *text))
                .collect(),
        }
    }
}
