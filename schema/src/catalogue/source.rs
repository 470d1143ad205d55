//! One schema file, built in or the user's.

use std::cell::OnceCell;

use super::Catalogue;
use crate::notation::Module;

macro_rules! files {
    ($($prefix:literal),*) => {
        &[$(($prefix, include_str!(concat!("../../catalogue/", $prefix, ".py")))),*]
    };
}

const STANDALONE: &[(&str, &str)] = files!("ssv", "shape", "generic", "ssv_v1_2_2");

/// An earlier release of the first family, `ssv`. Its types are chosen only by this prefix, so that it
/// makes no bare name ambiguous, and no campaign tests each SSV type twice.
pub(super) const EARLIER_SSV: &str = "ssv_v1_2_2";

/// A fork is its consensus types, and then those that only cross the wire.
macro_rules! forks {
    ($($prefix:literal),*) => {
        const FORKS: &[(&str, &str)] = &[$(($prefix, concat!(
            include_str!(concat!("../../catalogue/", $prefix, ".py")),
            include_str!(concat!("../../catalogue/wire/", $prefix, ".py")),
        ))),*];
        const WIRE: &str = concat!($(include_str!(concat!("../../catalogue/wire/", $prefix, ".py"))),*);
    };
}
forks!("phase0", "altair", "bellatrix", "capella", "deneb", "electra", "fulu", "gloas", "heze");

/// The position of the newest fork's source.
pub(super) const LAST_FORK: usize = STANDALONE.len() + FORKS.len() - 1;

/// What the second revision of the catalogue added to the earlier forks.
const LATER_WIRE_TYPES: [&str; 9] = [
    "BeaconBlocksByHeadRequest",
    "BlobsBundle",
    "BuilderPreferences",
    "BuilderPreferencesRequest",
    "BuilderRequestAuth",
    "ENRForkID",
    "ExecutionPayloadAndBlobsBundle",
    "SignedBuilderRequestAuth",
    "SignedExecutionPayloadEnvelopeContents",
];

impl Catalogue {
    /// Whether `name` is none of the built-in types that came after the first revision of the catalogue.
    /// Only those are compiled in, and only those can be in a run that began before.
    #[doc(hidden)]
    pub fn is_in_first_revision(name: &str) -> bool {
        !name
            .split_once('.')
            .is_some_and(|(prefix, bare)| prefix == "heze" || LATER_WIRE_TYPES.contains(&bare))
    }

    /// The prefixes that are forks, the earliest first.
    pub fn forks() -> impl DoubleEndedIterator<Item = &'static str> {
        FORKS.iter().map(|(prefix, _)| *prefix)
    }

    /// Whether `name` is a fork's req/resp message, or a type of the builder or the beacon API.
    pub fn is_wire_type(name: &str) -> bool {
        name.split_once('.').is_some_and(|(prefix, bare)| {
            Self::forks().any(|fork| fork == prefix) && WIRE.contains(&format!("\nclass {bare}("))
        })
    }
}

pub(super) struct Source {
    /// `None` for the user's files.
    pub prefix: Option<&'static str>,
    pub is_fork: bool,
    /// Markdown, in which what cannot be read is passed over.
    pub is_document: bool,
    pub file: String,
    text: &'static str,
    module: OnceCell<Module>,
    pub parent: Option<usize>,
}

impl Source {
    pub fn built_in() -> Vec<Self> {
        let sources =
            STANDALONE.iter().chain(FORKS).enumerate().map(|(index, (prefix, text))| Self {
                prefix: Some(prefix),
                is_fork: index >= STANDALONE.len(),
                is_document: false,
                file: format!("catalogue/{prefix}.py"),
                text,
                module: OnceCell::new(),
                parent: match *prefix {
                    EARLIER_SSV => Some(0),
                    _ => (index > STANDALONE.len()).then(|| index - 1),
                },
            });
        sources.collect()
    }

    pub fn user(file: &str, module: Module, parent: Option<usize>) -> Self {
        Self {
            prefix: None,
            is_fork: false,
            is_document: false,
            file: file.into(),
            text: "",
            module: module.into(),
            parent,
        }
    }

    pub fn document(file: &str, module: Module, parent: Option<usize>) -> Self {
        Self { is_document: true, ..Self::user(file, module, parent) }
    }

    pub fn module(&self) -> &Module {
        self.module.get_or_init(|| Module::parse(self.text).expect("built-in schemas are tested"))
    }

    pub fn qualify(&self, name: &str) -> String {
        self.prefix.map_or_else(|| name.into(), |prefix| format!("{prefix}.{name}"))
    }
}
