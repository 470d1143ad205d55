//! What a name means in one schema file.
//!
//! A fork sees its parent's definitions, and evaluates them anew with its own names. That is why a
//! fork's file can change `ExecutionPayload` without restating the block that holds it.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::{Catalogue, same_type};
use crate::did_you_mean;
use crate::notation::{
    Definition, Evaluator, Failure, Module, Names, Value, built_in_names, is_built_in,
    parse_expression,
};
use crate::preset::Constant;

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
    file: String,
    text: &'static str,
    module: OnceCell<Module>,
    parent: Option<usize>,
}

impl Source {
    pub fn built_in() -> Vec<Self> {
        let sources =
            STANDALONE.iter().chain(FORKS).enumerate().map(|(index, (prefix, text))| Self {
                prefix: Some(prefix),
                is_fork: index >= STANDALONE.len(),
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
            file: file.into(),
            text: "",
            module: module.into(),
            parent,
        }
    }

    pub fn module(&self) -> &Module {
        self.module.get_or_init(|| Module::parse(self.text).expect("built-in schemas are tested"))
    }

    pub fn qualify(&self, name: &str) -> String {
        self.prefix.map_or_else(|| name.into(), |prefix| format!("{prefix}.{name}"))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    catalogue: &'a Catalogue,
    /// An index into the catalogue's sources, or `NO_FILE`.
    index: usize,
}

const NO_FILE: usize = usize::MAX;

impl<'a> Scope<'a> {
    pub fn new(catalogue: &'a Catalogue, index: usize) -> Self {
        Self { catalogue, index }
    }

    /// The scope of the command line: that of the user's last file, if there is one.
    pub fn outermost(catalogue: &'a Catalogue) -> Self {
        Self::new(catalogue, catalogue.user_sources().next_back().unwrap_or(NO_FILE))
    }

    pub fn source(&self) -> &'a Source {
        &self.catalogue.sources[self.index]
    }

    /// This scope's file, then those that it inherits from.
    pub fn ancestry(&self) -> impl Iterator<Item = &'a Source> + use<'a> {
        let sources = &self.catalogue.sources;
        std::iter::successors(sources.get(self.index), |source| sources.get(source.parent?))
    }

    pub fn evaluator<'b>(&'b self, place: Option<(&'b str, usize)>, depth: usize) -> Evaluator<'b> {
        Evaluator { names: self, place, depth }
    }

    fn definition(&self, name: &str) -> Option<(&'a Source, &'a Definition)> {
        self.ancestry().find_map(|source| Some((source, source.module().get(name)?)))
    }

    pub fn value(&self, name: &str, depth: usize) -> Option<Result<Value, Failure>> {
        let preset = &self.catalogue.preset;
        let of_preset = |constant: &Constant| {
            let evaluator = self.evaluator(Some((&constant.file, constant.line)), depth);
            self.once(name, evaluator, || {
                match parse_expression(&constant.source).map(|it| evaluator.evaluate(&it)) {
                    Ok(Ok(Value::Integer(value))) => Ok(Value::Integer(value)),
                    Ok(Err(failure)) if !failure.foreign => Err(failure),
                    _ => Err(evaluator
                        .fail(format!("{name} must be a whole number, not `{}`", constant.source))),
                }
            })
        };
        let of_file = |(source, definition): (&Source, &Definition)| {
            let evaluator = self.evaluator(Some((&source.file, definition.line)), depth);
            self.once(name, evaluator, || evaluator.define(definition, self.source().qualify(name)))
        };
        (preset.overrides.get(name).map(of_preset))
            .or_else(|| self.definition(name).map(of_file))
            .or_else(|| preset.base.get(name).map(of_preset))
    }

    fn once(
        &self,
        name: &str,
        evaluator: Evaluator,
        evaluate: impl FnOnce() -> Result<Value, Failure>,
    ) -> Result<Value, Failure> {
        let evaluated = &self.catalogue.evaluated;
        let key = (self.index, name.to_string());
        if let Some(known) = evaluated.borrow().get(&key) {
            return known.clone().unwrap_or_else(|| {
                Err(evaluator.fail(format!("`{name}` is defined in terms of itself")))
            });
        }
        evaluated.borrow_mut().insert(key.clone(), None);
        let result = evaluate();
        evaluated.borrow_mut().insert(key, Some(result.clone()));
        result
    }

    /// The built-in files in which `name` is defined or inherited.
    fn holders(&self, name: &str) -> Vec<Scope<'a>> {
        let scopes =
            (0..self.catalogue.sources.len()).map(|index| Scope::new(self.catalogue, index));
        scopes
            .filter(|scope| scope.source().prefix.is_some() && scope.definition(name).is_some())
            .collect()
    }

    /// The prefix that a bare name stands for, unless it is the user's own or built in.
    pub fn home_of(&self, name: &str) -> Option<&'static str> {
        if self.definition(name).is_some() || is_built_in(name) {
            return None;
        }
        self.holders(name).first()?.source().prefix
    }

    fn unknown(&self, name: &str) -> String {
        let catalogue = self.catalogue;
        let own = self
            .ancestry()
            .flat_map(|source| &source.module().definitions)
            .map(|it| it.name.clone());
        let constants = catalogue.preset.base.keys().cloned();
        let listed = (0..catalogue.sources.len()).flat_map(|index| {
            let scope = Scope::new(catalogue, index);
            let definitions = scope.ancestry().flat_map(|source| &source.module().definitions);
            definitions.map(move |definition| scope.source().qualify(&definition.name))
        });
        // A file can hold thousands of unknown names that no type needs, and each asks for a hint.
        let candidates =
            built_in_names().chain(own.take(2000)).chain(constants).chain(listed.take(2000));
        let wants_hint =
            catalogue.hints_left.replace(catalogue.hints_left.get().saturating_sub(1)) > 0;
        format!(
            "unknown name `{name}`{}",
            if wants_hint { did_you_mean(name, candidates) } else { String::new() }
        )
    }
}

impl Names for Scope<'_> {
    fn defined(&self, name: &str, depth: usize) -> Option<Result<Value, Failure>> {
        match name.split_once('.') {
            None => self.value(name, depth),
            Some((prefix, bare)) => {
                let index = self
                    .catalogue
                    .sources
                    .iter()
                    .position(|source| source.prefix == Some(prefix))?;
                Scope::new(self.catalogue, index).value(bare, depth)
            }
        }
    }

    fn borrowed(&self, name: &str, depth: usize) -> Result<Value, String> {
        let holders = self.holders(name);
        let mut values = Vec::new();
        for holder in &holders {
            values.extend(
                holder
                    .value(name, depth)
                    .transpose()
                    .map_err(|failure| failure.error.to_string())?,
            );
        }
        let agree = values.windows(2).all(|pair| match pair {
            [Value::Type(left), Value::Type(right)] => same_type(left, right),
            [Value::Integer(left), Value::Integer(right)] => left == right,
            _ => false,
        });
        if !agree {
            let names: Vec<_> =
                holders.iter().map(|holder| holder.source().qualify(name)).collect();
            return Err(format!("`{name}` is ambiguous; write one of {}", names.join(", ")));
        }
        values.into_iter().next().ok_or_else(|| self.unknown(name))
    }
}
