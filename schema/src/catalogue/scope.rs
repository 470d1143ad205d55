//! What a name means in one schema file.
//!
//! A fork sees its parent's definitions, and evaluates them anew with its own names. That is why a
//! fork's file can change `ExecutionPayload` without restating the block that holds it.

use super::source::{EARLIER_SSV, LAST_FORK, Source};
use super::{Catalogue, same_type};
use crate::did_you_mean;
use crate::notation::{
    Body, Definition, Evaluator, Failure, Names, Value, built_in_names, is_built_in,
    parse_expression,
};
use crate::preset::Constant;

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

    pub fn has_documents(&self) -> bool {
        self.ancestry().any(|source| source.is_document)
    }

    pub fn is_users_own(&self, name: &str) -> bool {
        self.definition(name).is_some_and(|(source, _)| source.prefix.is_none())
    }

    pub fn is_in_catalogue(&self, name: &str) -> bool {
        !self.holders(name).is_empty()
    }

    pub fn value(&self, name: &str, depth: usize) -> Option<Result<Value, Failure>> {
        let preset = &self.catalogue.preset;
        let definition = self.definition(name);
        let constant = match definition {
            None => preset.overrides.get(name).or(preset.base.get(name)),
            Some((_, Definition { body: Body::Row { .. }, .. })) => preset.chosen(name),
            Some(_) => preset.overrides.get(name),
        };
        if let Some(constant) = constant {
            let evaluator = self.evaluator(Some((&constant.file, constant.line)), depth);
            return Some(
                self.once(name, evaluator, || self.value_of_constant(name, constant, depth)),
            );
        }
        definition.map(|(source, definition)| self.value_once(source, definition, depth))
    }

    pub fn value_of_constant(
        &self,
        name: &str,
        constant: &Constant,
        depth: usize,
    ) -> Result<Value, Failure> {
        let evaluator = self.evaluator(Some((&constant.file, constant.line)), depth);
        match parse_expression(&constant.source).map(|it| evaluator.evaluate(&it)) {
            Ok(Ok(Value::Integer(value))) => Ok(Value::Integer(value)),
            Ok(Err(failure)) if !failure.foreign => Err(failure),
            _ => {
                let source = &constant.source;
                Err(evaluator.fail(format!("{name} must be a whole number, not `{source}`")))
            }
        }
    }

    /// Of this one definition, whatever outranks it.
    pub fn value_of_definition(
        &self,
        source: &Source,
        definition: &Definition,
        depth: usize,
    ) -> Result<Value, Failure> {
        let evaluator = self.evaluator(Some((&source.file, definition.line)), depth);
        evaluator.define(definition, self.source().qualify(&definition.name))
    }

    fn value_once(
        &self,
        source: &Source,
        definition: &Definition,
        depth: usize,
    ) -> Result<Value, Failure> {
        let evaluator = self.evaluator(Some((&source.file, definition.line)), depth);
        self.once(&definition.name, evaluator, || {
            let value = self.agreed_value(source, definition, evaluator)?;
            // A fork's type that the user's files leave as it is keeps its name, for clients to find it by.
            let of_fork = self.fork_below().filter(|_| source.is_fork);
            Ok(match of_fork.and_then(|fork| fork.value(&definition.name, depth)) {
                Some(Ok(of_fork)) if same_value(&of_fork, &value) => of_fork,
                _ => value,
            })
        })
    }

    /// A Python file defines a name once. A document may repeat itself, or show the same name in code
    /// that is not SSZ.
    fn agreed_value(
        &self,
        source: &Source,
        definition: &Definition,
        evaluator: Evaluator,
    ) -> Result<Value, Failure> {
        let mut value = self.value_of_definition(source, definition, evaluator.depth);
        // A table of custom types may sketch what a class below it defines.
        let is_sketch = |earlier: &&Definition| {
            matches!((&earlier.body, &definition.body), (Body::Row { .. }, Body::Class { .. }))
        };
        for earlier in source.module().earlier_than(definition).filter(|it| !is_sketch(it)) {
            let name = &definition.name;
            let line = earlier.line;
            if !source.is_document {
                return value.and(Err(
                    evaluator.fail(format!("`{name}` is already defined on line {line}"))
                ));
            }
            value = match (value, self.value_of_definition(source, earlier, evaluator.depth)) {
                (kept, Err(Failure { foreign: true, .. }))
                | (Err(Failure { foreign: true, .. }), kept) => kept,
                (Ok(later), Ok(earlier)) if same_value(&later, &earlier) => Ok(later),
                (Err(failure), _) | (_, Err(failure)) => return Err(failure),
                (Ok(later), Ok(_)) => {
                    let message = format!("`{name}` is defined otherwise on line {line}");
                    // Examples assign many values to one variable.
                    let foreign = !matches!(later, Value::Type(_));
                    return Err(Failure { foreign, ..evaluator.fail(message) });
                }
            };
        }
        value
    }

    /// The fork that this scope builds on, if it is the user's.
    fn fork_below(&self) -> Option<Self> {
        let sources = &self.catalogue.sources;
        let own = self.ancestry().take_while(|source| source.prefix.is_none());
        own.last()?
            .parent
            .filter(|index| sources[*index].is_fork)
            .map(|it| Self::new(self.catalogue, it))
    }

    /// Whether `name` means in the user's scope just what it does in the fork below.
    pub fn inherits_unchanged(&self, name: &str) -> bool {
        let Some(fork) = self.fork_below().filter(|_| !self.is_users_own(name)) else {
            return false;
        };
        matches!((self.value(name, 0), fork.value(name, 0)),
            (Some(Ok(own)), Some(Ok(of_fork))) if same_value(&own, &of_fork))
    }

    fn of_neighbour(&self, name: &str, depth: usize) -> Option<Result<Value, String>> {
        let mut neighbours = self.catalogue.neighbours.iter();
        let (source, definition) = neighbours.find_map(|it| Some((it, it.module().get(name)?)))?;
        let value = self.value_once(source, definition, depth);
        if value.is_ok() {
            self.catalogue
                .note(format!("names that nothing else defines are taken from {}", source.file));
        }
        Some(value.map_err(|failure| failure.error.to_string()))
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

    /// The built-in files that define `name`, or inherit it and have not retired it.
    fn holders(&self, name: &str) -> Vec<Scope<'a>> {
        let scopes =
            (0..self.catalogue.sources.len()).map(|index| Scope::new(self.catalogue, index));
        let is_current = |scope: &Scope| scope.source().prefix.is_some_and(|it| it != EARLIER_SSV);
        scopes.filter(|scope| is_current(scope) && scope.holds(name)).collect()
    }

    fn holds(&self, name: &str) -> bool {
        let last_word = self.ancestry().map(Source::module).find_map(|module| {
            let is_retired = module.deleted.iter().any(|deleted| deleted == name);
            module.get(name).map(|_| true).or(is_retired.then_some(false))
        });
        last_word.unwrap_or(false)
    }

    /// The prefix that a bare name stands for, unless it is the user's own or built in.
    pub fn home_of(&self, name: &str) -> Option<&'static str> {
        if self.inherits_unchanged(name) {
            return self.catalogue.fork();
        }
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

fn same_value(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Type(left), Value::Type(right)) => same_type(left, right),
        (Value::Integer(left), Value::Integer(right)) => left == right,
        _ => false,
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
        if let Some(value) = self.of_neighbour(name, depth) {
            return value;
        }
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
        // Stored runs and schemas have bare names that were unambiguous before Heze changed their types.
        if values.len() > 1 && holders.last().is_some_and(|it| it.source().prefix == Some("heze")) {
            values.pop();
        }
        if !values.windows(2).all(|pair| same_value(&pair[0], &pair[1])) {
            let names: Vec<_> =
                holders.iter().map(|holder| holder.source().qualify(name)).collect();
            return Err(format!(
                "`{name}` is ambiguous; write one of {}, or give --fork",
                names.join(", ")
            ));
        }
        values.into_iter().next().ok_or_else(|| self.unknown(name))
    }
}

impl Catalogue {
    /// The preset's constants that are whole numbers.
    pub fn constants(&self) -> std::collections::BTreeMap<String, u64> {
        let scope = Scope::new(self, LAST_FORK);
        let constant = |name: &String| match scope.value(name, 0)? {
            Ok(Value::Integer(value)) => Some((name.clone(), u64::try_from(value).ok()?)),
            _ => None,
        };
        self.preset.base.keys().chain(self.preset.overrides.keys()).filter_map(constant).collect()
    }
}
