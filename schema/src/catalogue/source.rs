//! One schema file, built in or the user's.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::Catalogue;
use super::scope::Scope;
use crate::notation::{Module, Value};

macro_rules! files {
    ($($prefix:literal),*) => {
        &[$(($prefix, include_str!(concat!("../../catalogue/", $prefix, ".py")))),*]
    };
}

const STANDALONE: &[(&str, &str)] = files!("ssv", "shape", "generic");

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
forks!("phase0", "altair", "bellatrix", "capella", "deneb", "electra", "fulu", "gloas");

impl Catalogue {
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

    /// The preset's constants that are whole numbers.
    pub fn constants(&self) -> BTreeMap<String, u64> {
        let scope = Scope::new(self, STANDALONE.len() + FORKS.len() - 1);
        let constant = |name: &String| match scope.value(name, 0)? {
            Ok(Value::Integer(value)) => Some((name.clone(), u64::try_from(value).ok()?)),
            _ => None,
        };
        self.preset.base.keys().chain(self.preset.overrides.keys()).filter_map(constant).collect()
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
                parent: (index > STANDALONE.len()).then(|| index - 1),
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
