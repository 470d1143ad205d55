//! The codecs that sszdiff can set up.

use std::sync::{Arc, LazyLock};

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
    pub client: Option<Arc<Manifest>>,
}

pub(crate) static RECIPES: LazyLock<Vec<Recipe>> = LazyLock::new(|| {
    let rust = Library::ALL.map(|library| {
        (library.name(), Language::Rust(library), library.name(), library.version())
    });
    let others = [
        ("fastssz", Language::Go, "github.com/ferranbt/fastssz", "v1.0.0"),
        ("dynamic-ssz", Language::Go, "github.com/pk910/dynamic-ssz", "v1.4.0"),
        ("dynamic-ssz-gen", Language::Go, "github.com/pk910/dynamic-ssz", "v1.4.0"),
        ("chainsafe", Language::JavaScript, "@chainsafe/ssz", "1.9.3"),
        ("chainsafe-tree", Language::JavaScript, "@chainsafe/ssz", "1.9.3"),
        ("micro-eth-signer", Language::JavaScript, "micro-eth-signer", "0.20.1"),
        ("remerkleable", Language::Python, "eth-remerkleable", "0.1.31"),
        ("py-ssz", Language::Python, "ssz", "0.6.0"),
        ("pyspec", Language::Python, "eth-ssz-specs", "0.1.0"),
    ];
    let libraries =
        rust.into_iter().chain(others).map(|(name, language, package, pinned)| Recipe {
            name: name.into(),
            language,
            package: package.into(),
            pinned: pinned.into(),
            client: None,
        });
    libraries.chain(client::shipped().into_iter().map(Recipe::from)).collect()
});

/// The earliest releases that the adapters have been run on.
const EARLIEST: [(&str, &str); 7] = [
    ("ssz_rs", "0.8.0"),
    ("dynamic-ssz", "v1.1.1"),
    ("chainsafe", "0.9.0"),
    ("chainsafe-tree", "0.9.0"),
    ("py-ssz", "0.2.4"),
    ("lodestar", "1.46.0"),
    ("lodestar-tree", "1.46.0"),
];

impl Recipe {
    pub fn supported_releases(&self) -> String {
        match EARLIEST.iter().find(|(name, _)| *name == self.name) {
            Some((_, earliest)) => format!("{earliest} to {}", self.pinned),
            None => self.pinned.clone(),
        }
    }
}

impl From<Manifest> for Recipe {
    fn from(client: Manifest) -> Self {
        let version = client.version.as_ref().filter(|_| client.checkout.is_none());
        Self {
            name: client.name.get_ref().clone(),
            language: match client.language {
                ClientLanguage::Go => Language::Go,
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
            Self::JavaScript => "JavaScript",
            Self::Python => "Python",
        }
    }

    pub(super) fn files(self) -> Vec<(&'static str, &'static str)> {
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
